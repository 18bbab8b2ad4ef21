"""Solves the compiled LP with HiGHS. Nothing here imports Pyomo."""

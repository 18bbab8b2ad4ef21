"""Solves the compiled LP with HiGHS. Nothing here imports Pyomo."""

# fmt: off
from ddplink.bottom_up.solver.solve import solve_compiled as solve_program  # noqa  # SHIM

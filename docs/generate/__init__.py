"""Rewrites the generated blocks of the manual. `python docs/generate --help` says how."""

"""The reader of Dynare's language: `macros` expands a file, and `reader` makes it a `ModFile`."""

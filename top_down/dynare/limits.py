"""The limits on what a model file may ask for. The manual states the same figures."""

FILE_BYTES = 1_000_000
EXPANDED_CHARACTERS = 2_000_000
TOKENS = 300_000
"""Names, numbers and signs in the expanded file, outside comments."""
MACRO_STEPS = 200_000
"""Lines, loop turns, operations and elements of arrays, over the whole expansion."""
MACRO_NESTING = 30
"""Includes, loops and conditions within each other."""
EXPRESSION_DEPTH = 100
COPIED_OPERATIONS = 1_000_000
"""Operations that `diff()` and `steady_state()` copy, which can double at each level."""
LEAD_OR_LAG = 500
VARIABLES = 5_000
NAMES = 20_000
COMMANDS = 200
PERIODS = 10_000
PATH_VALUES = 2_000_000
"""Periods times variables, each lead and lag counted, in one simulation or set of responses."""
FIRST_ORDER_SIZE = 1_500
"""Variables plus states, with one more for each further period of a long lead or lag."""
REPORTED_PROBLEMS = 20

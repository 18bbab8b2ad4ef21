"""A run's configuration: the default file, its schema, and the reading of YAML."""
def __getattr__(n):  # SHIM
    from . import layers, schema  # SHIM
    if n in ("Config", "configuration", "gather", "BY_USERS_NAMES"): return getattr(schema, n, None) or getattr(layers, n)  # SHIM
    raise AttributeError(n)  # SHIM

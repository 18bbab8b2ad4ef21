"""A run's configuration: the default file, its schema, and the reading of YAML."""

"""Reading what users write: settings, units, YAML files and tables."""

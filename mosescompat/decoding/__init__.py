"""From a configuration to features, search and output."""

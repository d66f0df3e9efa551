"""Metrics, weight optimisers and the tuning loop."""

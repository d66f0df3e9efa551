"""Whole pipelines, from a corpus to a tuned system."""

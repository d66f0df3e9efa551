"""Measure trained systems on a test set, and show how they differ."""

"""Phrases and rules from a word-aligned corpus: one module for each kind, over one driver."""

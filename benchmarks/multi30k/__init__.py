"""Trains and measures every system on Multi30k, and prints the tables of docs/results.md."""

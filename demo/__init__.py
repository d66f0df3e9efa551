"""A synthetic English-German corpus, and the demonstration that `make demo` runs on it."""

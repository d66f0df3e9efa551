"""A drop-in replacement for the Moses statistical machine translation tools."""

__version__ = "0.1.0"

"""Readers and writers. All text enters through `reading` and leaves through `writing`."""

"""Everything that is timed. docs/performance.md and docs/results.md give the commands."""

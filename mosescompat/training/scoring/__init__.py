"""From extracted rules and orientations to probabilities. docs/scoring.md is the manual."""

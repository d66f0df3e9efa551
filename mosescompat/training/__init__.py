"""From an aligned corpus to rule tables: extraction, scoring and filtering."""

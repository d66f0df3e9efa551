"""Raw text: from it to an aligned corpus and to decoder input, and from translations back to it."""

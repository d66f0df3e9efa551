"""A decoder that lists every derivation, written from the definitions and sharing no kernel code.

It has no state, no recombination and no estimates. A search only says which derivations exist
(`phrases`, `grammars`), and a feature only sees finished ones (`features`). `trial` holds the real
decoder to that, on the models that `random_models` makes up.
"""

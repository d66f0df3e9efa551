"""N-gram language models: estimating, loading and compiling them."""

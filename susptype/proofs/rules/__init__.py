"""The proof that the rules of a calculus keep types, from the Python functions that state them."""

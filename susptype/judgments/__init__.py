"""An object language's clauses, and proof search over them."""

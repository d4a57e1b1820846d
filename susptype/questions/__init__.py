"""`query`, `run`, `falsify` and `prove`: what a user can ask of a module's clauses."""

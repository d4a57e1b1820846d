"""Object languages: their rewrite rules, and their judgments as clauses."""

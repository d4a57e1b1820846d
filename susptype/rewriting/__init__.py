"""An object language's rewrite rules."""

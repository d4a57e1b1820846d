"""Types, terms, environments, signatures and errors; the notation and its printer."""

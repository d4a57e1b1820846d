"""Type inference, derivations, and the small checker that they answer to."""

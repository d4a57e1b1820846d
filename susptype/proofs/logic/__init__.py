"""From a module to the kernel's theory, what a derivation says of `query`, and solving goals."""

"""The trusted files. The tables and their tests import them from here alone."""

from susptype.proofs.kernel import checker, sequents, terms, theory, trees, unification
from susptype.proofs.logic import reliability, translation

#: The checker, and all that it may import from outside `support`.
KERNEL = [checker, sequents, terms, theory, trees, unification]
#: What relates the kernel's theory to a module, and to `query`.
LOGIC = [reliability, translation]

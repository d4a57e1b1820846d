"""The trusted files. The tables and their tests import them from here alone."""

from susptype.proofs.kernel import (
    anchors,
    checker,
    derivations,
    sequents,
    terms,
    theory,
    trees,
    types,
    unification,
)
from susptype.proofs.logic import kinds, reliability, translation

#: The checker, and all that it may import from outside `support`.
KERNEL = [anchors, checker, derivations, sequents, terms, theory, trees, types, unification]
#: What relates the kernel's theory to a module, and to `query`.
LOGIC = [kinds, reliability, translation]

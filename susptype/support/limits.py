"""Every default limit."""

from typing import Final

#: Machine steps: contractions, arguments set aside and environment entries read.
MAX_STEPS: Final = 25_000_000
#: Nodes of a normal form, or of a term to be typed, counted as a tree.
MAX_SIZE: Final = 20_000_000
#: Characters in one printed term or type.
MAX_LENGTH: Final = 50_000_000
#: Nodes or characters of one term or rule that is set in a language's own notation.
MAX_TYPESET: Final = 1_000_000
#: Nodes of all the states of one run of a language's own program.
MAX_RUN_SIZE: Final = 2_000_000
#: Steps of one rule-by-rule reduction.
MAX_TRACE_STEPS: Final = 10_000
#: Object-language rewrite steps in one normalisation.
MAX_REWRITES: Final = 100_000
#: Imitations and projections on one branch of Huet's search, and problems in all of it.
MAX_HUET_DEPTH: Final = 40
MAX_HUET_NODES: Final = 1_000
#: Clause applications in one query.
MAX_INFERENCES: Final = 500_000
#: Steps that one search for a counterexample to a judgment spends, and its seconds.
FALSIFY_BUDGET: Final = 200_000
FALSIFY_SECONDS: Final = 60
#: Nodes of one value that such a search tries.
MAX_INSTANCE: Final = 100_000
#: Holes that are filled between one enumerated term of `susptype.hoas` and the next.
MAX_REFINEMENTS: Final = 100_000
#: Expressions in one reduction graph.
MAX_GRAPH: Final = 200
#: Entries of an inferred context.
MAX_CONTEXT: Final = 1_000_000
#: Distinct nodes in the type of one polymorphic constant.
MAX_SCHEME: Final = 100_000
#: Digits in an index or level.
MAX_DIGITS: Final = 1_000
#: Files in one chain of imports.
MAX_IMPORT_DEPTH: Final = 100
#: The size up to which `validate` enumerates, and that of one expression given to it.
MAX_ENUMERATED: Final = 16
MAX_REPLAYED: Final = 1_000
#: Processes in one pool.
MAX_JOBS: Final = 256
#: Bytes in one input file.
MAX_FILE: Final = 256 * 2**20
#: Parts of one schema, or of a node that a Python rule builds while it is read.
MAX_SCHEMA: Final = 500
#: Paths through one such rule's function, tests on one path, and expressions that it evaluates.
MAX_PATHS: Final = 5_000
MAX_BRANCHINGS: Final = 200
MAX_READ: Final = 20_000
#: Seconds for the proof of one schema or theorem. Even a busy machine spends the steps sooner.
PROOF_SECONDS: Final = 60
#: Steps, which are mostly attempts to unify, in the search for the proof of one theorem.
PROOF_BUDGET: Final = 60_000
#: Nodes to which one side of a theorem reduces.
MAX_STATEMENT: Final = 200_000
#: Terms inside one another in a clause about which something is to be proved.
MAX_CLAUSE_DEPTH: Final = 100
#: Parts of one term in a proof, or in the search for one.
MAX_PROOF_TERM: Final = 20_000

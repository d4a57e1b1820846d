"""Modules whose exports Abella has accepted, and the digests of those exports.

CI has no Abella, so a test compares each export with its digest. After a change to the export or to
the search, `python tests/abella_scripts.py` has `abella` replay them all, and renews the digests
only if it accepts every one.
"""

import hashlib
import json
import sys
import tempfile
from pathlib import Path

from random_verdicts import complaint_of_abella, prove

DIGESTS = Path(__file__).parent / "proofs/abella_digests.json"
DECLARATIONS = """\
kind t type.  type a, b t.  type f t -> t.  type g t -> t -> t.  type lam (t -> t) -> t.
type p, q, v t -> o.  type r t -> t -> o.  type w o.
type all A -> o.  type lst list A -> o.  type cat list A -> list A -> list A -> o.
"""
LISTS = "lst []. lst [X | L] :- lst L. cat [] L L. cat [X | L] M [X | N] :- cat L M N."
#: The clauses and the theorems of each module.
MODULES = {
    "a false conclusion in a world": (r"p (lam R) :- pi x\ v x => p (R x). p M :- v M. r (g (lam R) N) (R N). r (lam R) (lam S) :- pi x\ v x => r (R x) (S x).", ["p M, r M N ==> fail"]),
    "binders that nothing uses": (r"q X :- pi x\ p X.", [r"(pi x\ p X) ==> p X", r"q X ==> sigma y\ pi x\ p X"]),
    "open types": ("all X.", ["w ==> X = Y", r"w ==> pi x\ all x", "all X ==> all [Y]"]),
    "an assumption that nothing reaches": ("p a. q X :- w => p X.", ["q X ==> p X", "(w => p X) ==> q X"]),
    "such an assumption in an induction": (r"p (lam R) :- pi x\ v x => p (R x). q (lam R) :- pi x\ q (R x).", ["p X ==> q X"]),
    "a conclusion that forgets an assumption": (r"p (lam R) :- pi x\ v x => r x a => p (R x). p (f X) :- v X, r X a. q (lam R) :- pi x\ r x a => q (R x). q (f X) :- r X a.", ["p X ==> q X"]),
    "disjunctions": ("p a.", ["(q X ; v X) ==> w ; q X ; v X", r"(w ; pi x\ (q x ; v X)) ==> v X ; w ; pi x\ q x ; v X", "(q X ; v X) ==> w => (q X ; v X)"]),
    "premises that contradict each other": ("", ["X = a, p X, X = b, q X ==> w", "fail ==> w"]),
    "lists": (LISTS, ["lst L ==> cat L [] L", "lst L, lst M ==> cat L M N, lst N", "w ==> lst []", "cat L M N, lst M ==> lst N", "cat L [] N ==> lst N"]),
    "substitution": (r"r (lam R) (g T U) :- pi x\ r x T => r (R x) U. r a b.", ["r (lam R) (g T U), r M T ==> r (R M) U"]),
    "an equation that waits": ("r (R a) (lam R). p a.", [r"r X (lam x\ x) ==> p X"]),
    "cuts and negations in the premises": ("p X :- not (r X Y), !, q X.", ["p X ==> q X"]),
    "names that Abella reserves": ("type member, n1, x1, fewer1 t -> o. member X :- n1 X, x1 X, fewer1 X.", ["member X ==> n1 X"]),
}  # fmt: skip


def write_module(folder, clauses, theorems):
    lines = [f"%! theorem t{number}: {text}.\n" for number, text in enumerate(theorems, 1)]
    path = Path(folder, "m.mod")
    path.write_text(f"{DECLARATIONS}{clauses}\n{''.join(lines)}", encoding="utf-8")
    return path


def export(name, folder):
    """The script that `prove` writes in `folder` for the module `name`."""
    path, out = write_module(folder, *MODULES[name]), Path(folder, "out")
    record = prove(path, "--abella", out, "--seconds", 100)
    assert all(result["verdict"] == "proved" for result in record["results"]), (name, record)
    assert "errors" not in record, (name, record["errors"])
    return out / "m.thm"


def digest(script):
    texts = (script.with_suffix(end).read_text("utf-8") for end in (".sig", ".mod", ".thm"))
    return hashlib.sha256("".join(texts).encode()).hexdigest()


def renew():
    digests = {}
    for name in MODULES:
        with tempfile.TemporaryDirectory() as folder:
            script = export(name, folder)
            if complaint := complaint_of_abella(script):
                sys.exit(f"{complaint}\nAbella refuses the script for: {name}")
            digests[name] = digest(script)
    DIGESTS.write_text(json.dumps(digests, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    renew()

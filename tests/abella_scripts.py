"""Modules whose exports Abella has accepted, and the digests of those exports.

CI has no Abella, so a test compares each export with its digest. After a change to the export or to
the search, `python tests/abella_scripts.py` has `abella` replay them all, and renews the digests
only if it accepts every one.
"""

import hashlib
import json
import re
import sys
import tempfile
from pathlib import Path

from random_verdicts import complaint_of_abella, prove, skips_in

DIGESTS = Path(__file__).parent / "proofs/abella_digests.json"
DECLARATIONS = """\
kind t type.  type a, b t.  type f t -> t.  type g t -> t -> t.  type lam (t -> t) -> t.
type p, q, v t -> o.  type r t -> t -> o.  type w o.
type all A -> o.  type lst list A -> o.  type cat list A -> list A -> list A -> o.
"""
LISTS = "lst []. lst [X | L] :- lst L. cat [] L L. cat [X | L] M [X | N] :- cat L M N."
NUMBERS = f"""kind n type. type z n. type s n -> n. type le n -> n -> o. type plus n -> n -> n -> o.
le z N. le (s M) (s N) :- le M N. plus z N N. plus (s M) N (s K) :- plus M N K. {LISTS}"""
#: The clauses and the theorems of each module. A theorem may start with variables and a colon.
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
    "a variable that is in no pattern": ("r (R b) a. q X :- r X a.", ["r X Y ==> q X"]),
    "cuts and negations in the premises": ("p X :- not (r X Y), !, q X.", ["p X ==> q X"]),
    "names that Abella reserves": ("type member, n1, x1, fewer1 t -> o. member X :- n1 X, x1 X, fewer1 X.", ["member X ==> n1 X"]),
    "names that a script uses": (r"kind entry type. type y1 entry. type rank0 (entry -> entry) -> entry. type block1, wf_t, either1 entry -> o. block1 y1. block1 (rank0 R) :- pi x\ block1 x => block1 (R x). wf_t X :- X = y1 ; either1 X. either1 (rank0 R) :- pi x\ wf_t x => wf_t (R x).", ["block1 X ==> wf_t X"]),
    "equations and disjunctions in clauses": (r"p X :- X = a ; sigma y\ X = f y, q y ; fail. q X :- X = b, w. v X :- X = a ; (sigma y\ X = f y, q y). r X X :- pi x\ v x => (v X ; x = X). q a :- a = b.", ["p X ==> X = a ; X = f b", "p X ==> v X", "(q X ; X = a), w ==> p (f X) ; p X", "r X Y ==> X = Y"]),
    "a disjunction that an induction goes through": (r"p X :- X = a ; (X = lam R, pi x\ p x => p (R x)). q a. q (lam R) :- pi x\ q x => q (R x).", ["p X ==> q X"]),
    "a disjunction of a clause that is used whole": (r"p (lam R) :- pi x\ v x => (p (R x) ; w, (q x ; x = a)). q (lam R) :- pi x\ v x => (p (R x) ; w, (q x ; x = a)). r X X :- q X ; v X.", ["p X ==> q X", "(q X ; v X) ==> r X X", "r X Y ==> q X ; v X"]),
    "a mutual induction": ("p a. p (f X) :- q X. q (g X Y) :- p X, q Y. q b. v a. v b. v (f X) :- v X. v (g X Y) :- v X, v Y.", ["p X ==> v X.\n%! and other: q X ==> v X"]),
    "a lexicographic induction": ("p a. p (f X) :- p X. r a a. r X (f Y) :- r X Y. r (f X) a :- r X (f X).", ["p X, p Y ==> r X Y"]),
    "an induction under binders": (r"p a. p (g X Y) :- p X, p Y. p (lam R) :- pi x\ p x => p (R x). q a. q (g X Y) :- q Y, q X. q (lam R) :- pi x\ q x => q (R x).", [r"(pi x\ pi y\ v x => v y => r (R x y) x) ==> fail", r"(pi x\ r x a => r x b => r (R x) Y) ==> R = (x\ x), (Y = a ; Y = b)"]),
    "a substitution that no cut gives": (r"p a. p X :- v X. p (g X Y) :- p X, p Y. p (lam R) :- pi x\ v x => p (R x).", [r"(pi x\ v x => p (R x)), p M ==> p (R M)"]),
    "a block with a fact": (r"p a. p (g X Y) :- p X, p Y. r (g (lam R) X) (g X Y) :- p X, pi x\ r x X => r (R x) Y. r a a.", ["r X Y ==> p Y"]),
    "entries that share a name": (r"r (g X (lam R)) (g X Y) :- pi x\ r x X => r (R x) Y. r (f (lam (x\ lam (R x)))) Y :- pi x\ pi y\ r x a => r y b => r (R x y) Y. r a b.", ["r X Y, r X Z ==> Y = Z"]),
    "implications": (r"q a. q (f X) :- p X, q X. v a. v (f X) :- w, r X X, v X.", ["q M, (p X ==> r X X), w ==> v M", "(p X ==> r X Y, q Y), p a ==> q Z", "q M, (p X ==> v X), (v X ==> r X X), w ==> v M"]),
    "splits of terms": (NUMBERS, ["N: le N N", "M N: le M N ; le N M", "M N: plus M N _", "plus M N K ==> le K K", "L: cat L [] L", "L M: cat L M _"]),
    "a term that comes out of a derivation": (NUMBERS + " type twice n -> n -> o. twice N K :- plus N N K. type fine n -> o. fine N :- twice N K, le K K.", ["N: le N N", "twice N K ==> fine N"]),
    "a function that ignores its argument": (NUMBERS + r" type size t -> n -> o. size a z. size (f X) (s N) :- size X N.", [r"(pi x\ size (R x) (N x)) ==> N = (x\ K)", r"(pi x\ v x => le (M x) (N x)) ==> le (M a) (N b)"]),
}  # fmt: skip
#: `far` holds, but only after a binary counter has run down from a million. So what needs it is
#: neither proved nor refuted.
FAR = f"""type far o. type down t -> o. type less t -> t -> o. far :- down {"(f " * 20}a{")" * 20}.
down a. down X :- less X Y, down Y.
less (f a) a. less (f X) (g a X). less (g a X) (f Y) :- less X Y."""
HARD = f"p a. p b. p (f X) :- p X. q a. q b :- far. {FAR} q (f X) :- q X."
MUTUAL = f"p a. p b. p (f X) :- v X. v (g X Y) :- p X, v Y. v b. q a. q b :- far. {FAR} q (f X) :- q X. q (g X Y) :- q X, q Y."
#: Modules with undecided theorems, each with the number of their open cases.
PARTIAL = {
    "an open case": (HARD, ["p X ==> q X", "q X ==> p X"], 1),
    "an open case before any use of the induction": (f"p a. p b. q a. q b :- far. {FAR}", ["p X ==> q X"], 1),
    "an open case in a world": (rf"p b. p (lam R) :- pi x\ p x => p (R x). q b :- far. {FAR} q (lam R) :- pi x\ q x => q (R x).", ["p X ==> q X"], 1),
    "open cases in a mutual induction": (MUTUAL, ["p X ==> q X.\n%! and other: v X ==> q X"], 2),
    "an open case of a term": (f"kind n type. type z, y n. type s n -> n. type e n -> o. e z. e y :- far. {FAR} e (s N) :- e N.", ["N: e N"], 1),
    "an open case with a string": (rf'type say string -> o. type ok string -> o. say "b\n*/ skip. \r/*". say "a". ok "a". ok X :- far. {FAR}', ["say X ==> ok X"], 1),
    "no attempt": ("local c t. type c t. r X c.", ["p X ==> r X Y"], 1),
}  # fmt: skip


def write_module(folder, clauses, theorems):
    texts = (f" {text}" if re.match(r"[A-Z ]+: ", text) else f": {text}" for text in theorems)
    lines = [f"%! theorem t{number}{text}.\n" for number, text in enumerate(texts, 1)]
    path = Path(folder, "m.mod")
    path.write_text(f"{DECLARATIONS}{clauses}\n{''.join(lines)}", encoding="utf-8")
    return path


def open_cases(name):
    return PARTIAL[name][2] if name in PARTIAL else 0


def export(name, folder):
    """The script that `prove` writes in `folder` for the module `name`."""
    path, out = write_module(folder, *(MODULES | PARTIAL)[name][:2]), Path(folder, "out")
    flags = ["--partial", "--budget", 1000] if name in PARTIAL else []
    record = prove(path, "--abella", out, "--seconds", 100, *flags)
    assert record["status"] == ("undecided" if name in PARTIAL else "yes"), (name, record)
    assert skips_in((out / "m.thm").read_text("utf-8")) == open_cases(name), name
    assert "errors" not in record, (name, record["errors"])
    return out / "m.thm"


def digest(script):
    texts = (script.with_suffix(end).read_text("utf-8") for end in (".sig", ".mod", ".thm"))
    return hashlib.sha256("".join(texts).encode()).hexdigest()


def renew():
    digests = {}
    for name in MODULES | PARTIAL:
        with tempfile.TemporaryDirectory() as folder:
            script = export(name, folder)
            if complaint := complaint_of_abella(script, open_cases(name)):
                sys.exit(f"{complaint}\nAbella refuses the script for: {name}")
            digests[name] = digest(script)
    DIGESTS.write_text(json.dumps(digests, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    renew()

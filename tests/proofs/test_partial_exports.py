"""`prove --abella DIR --partial` writes undecided theorems, with `skip` at their open cases."""

import re
import shutil

import pytest

import susptype as st
from susptype.proofs.induction.prover import Campaign
from susptype.proofs.kernel.checker import Closed
from susptype.proofs.logic.budget import Budget
from susptype.questions.prove import Proving, question_of

from abella_scripts import FAR, HARD, MUTUAL, PARTIAL, export, write_module
from helpers import thorough
from random_verdicts import complaint_of_abella, skips_in


def checked(script, skips):
    text = script.read_text("utf-8")
    assert skips_in(text) == skips == len(re.findall(r"%.*\n *skip\.$", text, flags=re.M))
    assert not (shutil.which("abella") and complaint_of_abella(script, skips))
    return text


def theorems_in(text):
    return re.findall(r"^Theorem ([\w']+)", text, flags=re.M)


def exported(cli, folder, clauses, theorems, *flags):
    path = write_module(folder, clauses, theorems)
    return cli("prove", path, "--abella", folder / "out", "--partial", "--budget", 1000, *flags)


def test_an_open_case_is_shown_above_its_skip(cli, tmp_path):
    clauses = f"p a. p (f X) :- p X,\n v X. v a. q a. q (f X) :- far. {FAR}"
    done = exported(cli, tmp_path, clauses, ["p M ==> q M"])
    assert done.status == 3 and "wrote" in done.out and not done.err
    text = checked(tmp_path / "out/m.thm", 1)
    assert "induction on 1." in text and [line.strip() for line in text.splitlines()[-6:]] == [
        "% Open case of the clause at line 4:  p (f X) :- p X, v X.",
        "%   (1) p (f X)",
        "%   (2) p X  (smaller)",
        "%   (3) v X  (smaller)",
        "%   To show: q (f X)",
        "skip.",
    ]


def test_a_string_stays_in_its_comment(tmp_path):
    text = checked(export("an open case with a string", tmp_path), 1)
    lines = [line.strip() for line in text.splitlines() if "*/" in line or "/*" in line]
    assert lines and all(line.startswith("% ") for line in lines)


@thorough
def test_only_the_flag_exports_an_undecided_theorem(cli, tmp_path):
    path = write_module(tmp_path, *PARTIAL["an open case"][:2])
    assert cli("prove", path, "--abella", tmp_path / "out", "--budget", 1000).status == 3
    assert theorems_in(checked(tmp_path / "out/m.thm", 0)) == ["t2"]
    done = cli("prove", path, "--partial")
    assert done.status == 2 and "needs --abella" in done.err and not done.out


@thorough
def test_a_property_is_exported_alone(cli, tmp_path):
    goals = ["--given", "p X", "--then", "q (f X)"]
    assert exported(cli, tmp_path, HARD, ["w ==> w", "v X ==> v X"], *goals).status == 3
    assert theorems_in(checked(tmp_path / "out/m.thm", 1)) == ["the_property"]


def test_a_refuted_companion_is_left_out_and_its_uses_are_open(cli, tmp_path):
    clauses = f"p a. p (f X) :- v X. v (f X) :- p X. v b. q a. q (f X) :- q X ; far. {FAR}"
    done = exported(cli, tmp_path, clauses, ["p X ==> q X.\n%! and other: v X ==> q X"])
    assert done.status == 1 and "t1: undecided" in done.out and "other: refuted" in done.out
    text = checked(tmp_path / "out/m.thm", 1)
    assert theorems_in(text) == ["t1"] and "p (f X) :- v X" in text


def test_a_theorem_that_was_not_tried_says_why(tmp_path):
    assert "would not settle it" in checked(export("no attempt", tmp_path), 1)


@thorough
def test_an_undecided_theorem_that_abella_cannot_say_is_declined(cli, tmp_path):
    done = exported(cli, tmp_path, f"{HARD} v X :- !.", ["p X ==> v X", "p X ==> q X"])
    assert done.status == 3 and "`t1` cannot be written" in done.err and "a cut" in done.err
    assert theorems_in(checked(tmp_path / "out/m.thm", 1)) == ["t2"]


class Run:
    """A run of `prove` whose attempts the test makes itself."""

    def __init__(self, folder, clauses, theorems):
        self._folder, module = folder, st.load(write_module(folder, clauses, theorems))
        self._proving = Proving(question_of(module, None, None), 1000, 100)
        self.theorems = self._proving.theorems
        self.prover, self.statements = self.theorems.prover, self.theorems.statements

    def attempt(self, *group):
        campaign = Campaign(self.prover, group, Budget())
        campaign.round(0)
        inductions = (attempt for attempt in campaign.attempts if attempt.recipe.first)
        return max(inductions, key=lambda attempt: attempt.share)

    def script(self, skips):
        files, errors = self._proving.abella_files(is_partial=True)
        assert not errors
        (self._folder / "out").mkdir()
        for name, text in files.items():
            (self._folder / "out" / name).write_text(text, "utf-8")
        return checked(self._folder / "out/m.thm", skips)


@pytest.mark.parametrize(("clauses", "skips"), [(MUTUAL, 2), (f"{MUTUAL} q b.", 0)])
def test_a_companion_needs_no_name(clauses, skips, tmp_path):
    run = Run(tmp_path, clauses, ["p X ==> q X", "v X ==> q X"])
    theorem, guess = run.statements
    attempt = run.attempt(theorem, guess._replace(name=""))
    if attempt.left:
        run.theorems.unfinished["t1"] = attempt
    else:
        run.theorems.claims["t1"] = attempt.members[0].claim
    assert "Split group" in (text := run.script(skips)) and " as t1, lemma." in text


#: The second theorem has a case that needs the first. In `UNDER`, that case is under assumptions.
PLAIN = r"r a X :- p X. r (f Y) X :- r Y X."
UNDER = r"""type s, u t -> o. s (f X) :- p X. s (lam R) :- pi x\ s x => s (R x).
u (f X) :- q X. u (lam R) :- pi x\ u x => u (R x)."""


@pytest.mark.parametrize(
    ("clauses", "theorem", "name", "names", "skips", "assumed"),
    [
        (PLAIN, "r Y X ==> q X", "t1", ["t1", "t2"], 1, 0),
        (PLAIN, "r Y X ==> q X", "", ["lemma", "t2"], 1, 1),
        (UNDER, "s X ==> u X", "t1", ["t1", "t1_open", "t2_open", "t2"], 2, 1),
    ],
)
def test_what_a_case_assumes_comes_before_it(
    clauses, theorem, name, names, skips, assumed, tmp_path
):
    run = Run(tmp_path, f"{HARD} {clauses}", ["p X ==> q X", theorem])
    first = run.attempt(run.statements[0]._replace(name=name))
    lemma = first.members[0].claim
    run.prover.lemmas_for = lambda claim: {lemma: Closed()}
    run.prover.accept = lambda group, attempt: False
    if name:
        run.theorems.unfinished[name] = first
    run.theorems.unfinished["t2"] = run.attempt(run.statements[1])
    text = run.script(skips)
    assert [own for own in theorems_in(text) if re.match(r"t\d|lemma", own)] == names
    assert text.count("% This is assumed, and not proved:  p X ==> q X\nskip.") == assumed

"""Mutants of a language's clauses that are still well typed, and the two tools' verdicts on them."""

import re
import shlex
from pathlib import Path

import susptype as st

_VARIABLE = re.compile(r"\b[A-Z][\w']*")
_CONSTANT = re.compile(r"\b[a-z]\w*")


def _changed(clause, text, random):
    """One slip: a variable or a constant replaced, a condition dropped, or the clause left out."""
    kind = random.choice(["variable"] * 4 + ["constant"] * 2 + ["condition", "clause"])
    head, _, body = clause.rstrip(". ").partition(":-")
    if kind == "clause":
        return ""
    if kind == "condition":
        conditions = re.split(r",(?![^()]*\))", body)
        del conditions[random.randrange(len(conditions))]
        return f"{head}:- {','.join(conditions)}." if conditions else f"{head}."
    pattern = _VARIABLE if kind == "variable" else _CONSTANT
    if not (sites := list(pattern.finditer(clause))):
        return clause
    site = random.choice(sites)
    others = [*pattern.findall(clause), "Fresh"] if kind == "variable" else pattern.findall(text)
    return clause[: site.start()] + random.choice(others) + clause[site.end() :]


def mutant(path, folder, random):
    """Write a mutant of the module at `path` into `folder`, and load it."""
    lines = path.read_text(encoding="utf-8").split("\n")
    clauses = [
        n for n, line in enumerate(lines) if re.match(r"(of|typeOf|step|value|error) ", line)
    ]
    if (signature := path.with_suffix(".sig")).exists():
        Path(folder, signature.name).write_bytes(signature.read_bytes())
    while True:
        number = random.choice(clauses)
        new = _changed(lines[number], " ".join(lines[n] for n in clauses), random)
        if new.split() != lines[number].split():
            text = "\n".join([*lines[:number], new, *lines[number + 1 :]])
            (copy := Path(folder, path.name)).write_text(text, encoding="utf-8")
            if not (module := st.check(copy)).errors:
                module.marked_comments = []
                return module


def _swapped(clause, random):
    """Two variables of a clause change places."""
    sites = list(_VARIABLE.finditer(clause))
    if len(sites) < 2:
        return clause
    number = random.randrange(len(sites) - 1)
    first, second = sites[number], sites[number + 1]
    middle = clause[first.end() : second.start()]
    return clause[: first.start()] + second[0] + middle + first[0] + clause[second.end() :]


def any_mutant(path, folder, random):
    """Like `mutant`, for any clause of a module without a signature file. Also gives the slip."""
    text = path.read_text(encoding="utf-8")
    bare = re.sub(r"%.*", lambda comment: " " * len(comment[0]), text)
    statements = re.finditer(r"\S.*?\.(?=\s|$)", bare, re.S)
    clauses = [own for own in statements if not re.match(r"(module|kind|type|infix\w*) ", own[0])]
    while True:
        clause = random.choice(clauses)
        if random.random() < 0.15:
            new = _swapped(clause[0], random)
        else:
            new = _changed(clause[0], " ".join(own[0] for own in clauses), random)
        if new.split() != clause[0].split():
            copy = Path(folder, path.name)
            copy.write_text(text[: clause.start()] + new + text[clause.end() :], encoding="utf-8")
            if not (module := st.check(copy)).errors:
                return module, f"`{clause[0]}` has become `{new}`"


def judge(module, given, then, budget, seconds=100):
    """The verdict of `prove`, once `falsify` and `query` have failed to contradict it."""
    [result] = st.prove(module, given, then, budget=budget, seconds=seconds)
    assert "checker" not in result.reason, (module.path, result.reason)
    if result:
        found = st.falsify(module, given, then, budget=budget // 4).counterexample
        assert found is None, (Path(module.path).read_text(encoding="utf-8"), then, found)
    elif found := result.counterexample:
        goal = shlex.split(found.replay)[-1]
        constants = re.match(r"(pi \w+\\ )*", goal)[0]
        variables = dict.fromkeys(re.findall(r"\b[A-Z]\w*", given))
        binders = constants + "".join(f"sigma {name}\\ " for name in variables)
        values = ", ".join(f"{name} = ({text})" for name, text in found.texts.items())
        assert _has_proof(module, f"{binders}({values}, {given})") is not False
        assert not _has_proof(module, goal)
    return result.verdict


def _has_proof(module, goal):
    try:
        answers = st.query(module, goal, deepening=True, max_inferences=3000)
        first = next(answers, None)
        return first is not None and (None if first.constraints else True)
    except st.Undecided:
        return None

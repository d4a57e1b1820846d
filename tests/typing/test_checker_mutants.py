"""No condition of the trusted checker can be changed without the table of forgeries noticing."""

import sys
from contextlib import ExitStack
from importlib import import_module
from types import ModuleType, SimpleNamespace
from unittest.mock import patch

import pytest

import susptype as st

from conditions import Idioms, check_survivors, mutants, source
from forgeries import FORGED, HONEST, MALFORMED, MISFITS
from helpers import THOROUGH, sampled

#: What is mutated: each module, with a test for the names of its functions.
TRUSTED = {
    "syntax.context": lambda name: name == "same",
    "typing.checker": lambda name: True,
}

#: What is loaded afresh for a mutant, in order of import: those modules, and the ones that
#: `verify` would otherwise share with the installed build.
RELOADED = [
    "syntax.context",
    "typing.derivation",
    "typing.checker",
    "typing.inference",
    "typing.problem",
    "typing.interface",
]

#: The functions that compare a premise's fields with what a rule wants of them.
IDIOMS = Idioms(judges={"has": ("context", "result"), "gives": ("context", "level", "result")})

#: The mutants that change no verdict, and why their conditions are there all the same.
HARMLESS = {
    "syntax.context": [
        # A shared tail need not be compared.
        "same: mine is not other => True",
        # The lengths are equal, so either of these would do, but mypy needs both.
        "same: mine.rest is not None => True",
        "same: other.rest is not None => True",
    ],
    "typing.checker": [
        # These answer to Ctrl-C.
        "verify: count & 65535 => True",
        "verify: count & 65535 => False",
        "verify: count & 65535 => count",
        "verify: allow_interrupt() => pass",
        # These keep what is shared, or was accepted before, from being checked again.
        "verify: d.subject.size > _SMALL => True",
        "verify: d.subject.size > _SMALL => False",
        "verify: d.subject.size > _SMALL => d.subject.size >= _SMALL",
        "verify: d._accepted_by = self._seal => pass",
        "verify: d in large => False",
        "verify: large.add(d) => pass",
        "verify: premise._accepted_by is not self._seal => True",
        "verify: visited => but_first(visited)",
        "verify: visited => but_last(visited)",
        "is_instance: (id(general), id(special)) not in seen => True",
        "is_instance: seen.add((id(general), id(special))) => pass",
        "verify: in_known_context => False",
        "_declared: type_.size > _SMALL => True",
        "_declared: type_.size > _SMALL => False",
        "_declared: type_.size > _SMALL => type_.size >= _SMALL",
        # Without these, a missing rule raises `TypeError` or `AttributeError`, which refuses too.
        "_other: self.rules is None => False",
        "_other: rule is not None => True",
        # Without this, an arrow to a context raises `TypeError`, and nothing is accepted.
        "_other: isinstance(d.result, Type) => True",
        # These pick a fast path, and the general one gives the same answer.
        "_about_children: isinstance(subject, App) and len(premises) == 2 => False",
        "is_instance: isinstance(scheme, TypeVar) => False",
        "_constant: scheme.flags & VARIABLE => scheme.flags",
        "is_instance: scheme.flags & VARIABLE => True",
        "is_instance: scheme.flags & VARIABLE => scheme.flags",
        "is_instance: scheme.flags & VARIABLE => VARIABLE",
        "is_instance: scheme.size < 16 => scheme.size <= 16",
        "is_instance: isinstance(scheme, Arrow) and isinstance(type_, Arrow) and (scheme.size < 16) => False",
    ],
}


def load():
    """A private copy of the checker, run from source: all its names, and its modules by name."""
    fresh, modules = {}, {}
    for name in RELOADED:
        import_module(f"susptype.{name}")  # so that what it imports never sees the copy
    with ExitStack() as stack:
        stack.enter_context(patch.dict(sys.modules))
        for name in RELOADED:
            path, tree = source(f"susptype.{name}")
            module = sys.modules[f"susptype.{name}"] = ModuleType(f"susptype.{name}")
            module.__file__ = str(path)
            package, _, last = module.__name__.rpartition(".")
            stack.enter_context(patch.object(sys.modules[package], last, module))
            exec(compile(tree, path, "exec"), vars(module))
            fresh |= vars(module)
            modules[name] = module
    return SimpleNamespace(**fresh), modules


def outcome(case, core):
    """The class of the exception that verifying `case` raises, or None if it is accepted."""
    try:
        case.verify(core)
    except Exception as error:
        return type(error)
    return None


def is_noticed(mutant, core):
    """Whether the table exposes this mutant. One that weakens must let a wrong case through."""
    return (
        (not mutant.weakens and any(outcome(case, core) is not None for case in HONEST))
        or any(outcome(case, core) is None for case in FORGED)
        or any(outcome(case, core) is not st.InvalidDerivation for case in MISFITS)
        or any(outcome(case, core) is not TypeError for case in MALFORMED)
    )


def test_the_copy_without_a_mutation_agrees_with_the_table():
    core, _ = load()
    assert {outcome(case, core) for case in HONEST} == {None}
    assert {outcome(case, core) for case in FORGED + MISFITS} == {st.InvalidDerivation}
    assert {outcome(case, core) for case in MALFORMED} == {TypeError}


@pytest.mark.parametrize("name", TRUSTED)
def test_only_harmless_mutants_survive(name):
    core, modules = load()
    every, survivors = mutants(f"susptype.{name}", IDIOMS, TRUSTED[name]), []
    assert any(mutant.weakens for mutant in every)
    for mutant in sampled(every, 4):
        with mutant.applied(modules[name]):
            if not is_noticed(mutant, core):
                survivors.append(mutant)
    check_survivors(survivors, HARMLESS[name], "tests/forgeries.py", not THOROUGH)

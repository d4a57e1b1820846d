"""Each condition of the proof checker, with a forged proof that only it refuses."""

import ast
import sys

import pytest

from conditions import source
from trusted import checker_table, derivations_table
from trusted.files import KERNEL, checker, derivations

FORGERIES = checker_table.FORGERIES | derivations_table.FORGERIES
MALFORMED = checker_table.MALFORMED | derivations_table.MALFORMED


@pytest.mark.parametrize("name", FORGERIES | MALFORMED)
def test_a_forgery_is_refused_with_its_own_problem(name):
    problem, case = (FORGERIES | MALFORMED)[name]
    with pytest.raises(derivations.Refused, match=problem):
        case.replay()()


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_has_no_other_fault(name, monkeypatch):
    found = []
    for module in (checker, derivations):
        monkeypatch.setattr(module, "require", lambda holds, why: holds or found.append(why))
    try:
        FORGERIES[name].case.replay()()
    except derivations.Refused as refusal:
        found.append(str(refusal))
    except (ValueError, IndexError):  # what the condition guards cannot go on
        pass
    assert len(set(found)) == 1, found


def test_every_condition_has_a_forgery():
    nodes = (node for module in KERNEL for node in ast.walk(source(module.__name__)[1]))
    calls = [node for node in nodes if isinstance(node, ast.Call)]
    named = (call for call in calls if getattr(call.func, "id", "") in ("require", "Refused"))
    stated = {call.args[-1].value for call in named if isinstance(call.args[-1], ast.Constant)}
    tested = [forgery.problem for forgery in (FORGERIES | MALFORMED).values()]
    assert len(stated) > 40
    assert [problem for problem in stated if not any(part in problem for part in tested)] == []


def test_all_that_the_checker_imports_is_listed_as_trusted():
    files, todo = set(), [checker.__name__]
    while todo:
        if (name := todo.pop()) not in files and not name.startswith("susptype.support."):
            files.add(name)
            imports = (n for n in ast.walk(source(name)[1]) if isinstance(n, ast.ImportFrom))
            todo += (
                n.module for n in imports if n.module.split(".")[0] not in sys.stdlib_module_names
            )
    assert files == {module.__name__ for module in KERNEL}

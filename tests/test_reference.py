"""Every public name is documented, in the build under test and on the reference page."""

import inspect
import runpy

import pytest

import surface
from helpers import ROOT

REFERENCE = runpy.run_path(ROOT / "building/reference.py")
PUBLIC = {name: value for name, value in surface.names() if callable(value)}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_names_every_argument(name):
    value = PUBLIC[name]
    assert (value.__doc__ or "").strip()
    if inspect.isroutine(value):
        assert [p for p, *_ in surface.parameters(value) if f"`{p}`" not in value.__doc__] == []
    for member in REFERENCE["MEMBERS"].get(name.rpartition(".")[2], "").split():
        assert name == "susptype.Term" or getattr(value, member).__doc__.strip(), member


def test_the_reference_page_is_current():
    written = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    assert written == REFERENCE["page"](), "run building/reference.py"

"""Runs the examples in the README and the docs, each page in a folder of its own.

An HTML comment on the line before a block says more about it:

- `<!-- file: NAME -->` writes the block to that file.
- `<!-- edit: NAME -->` applies the block, which is a diff, to that file.
- `<!-- exit: 0 1 -->` gives the exit status of each `$` command, in order. Without it, each is 0.
- `<!-- slow -->`, before any of those, leaves the block out unless the tests are thorough.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from helpers import EXAMPLES, ROOT, THOROUGH

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(
    r"(<!-- slow -->\n)?"
    r"(?:<!-- (?:file|edit): (\S+) -->\n|<!-- exit: ([\d ]+) -->\n)?```(\w+)\n(.*?)^```",
    re.DOTALL | re.MULTILINE,
)


def run(line, folder):
    program, *arguments = shlex.split(line)
    command = [sys.executable, *{"susptype": ["-m", "susptype"], "python": []}[program], *arguments]
    environment = {**os.environ, "PYTHONPATH": str(ROOT / "stubs"), "PYTHONUTF8": "1"}
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    return subprocess.run(command, cwd=folder, env=environment, **streams)


def check_commands(body, statuses, folder):
    examples = re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]
    wanted = [int(status) for status in statuses.split()] or [0] * len(examples)
    assert len(wanted) == len(examples), f"give one exit status for each command:\n{body}"
    for example, status in zip(examples, wanted, strict=True):
        line, _, expected = example.partition("\n")
        pattern = re.escape(expected).replace(re.escape("...\n"), r"(?:.*\n)*")
        done = run(line, folder)
        assert re.fullmatch(pattern, done.stdout), f"{line}\n{done.stdout}"
        assert done.returncode == status, line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(encoding="utf-8"), {}
    for is_slow, file, statuses, language, body in BLOCK.findall(text):
        if is_slow and not THOROUGH:
            continue
        if file and language == "diff":
            old, new = ("".join(re.findall(f"(?m)^[{sign}](.*\n)", body)) for sign in "-+")
            before = (tmp_path / file).read_text(encoding="utf-8")
            assert before.count(old) == 1
            (tmp_path / file).write_text(before.replace(old, new), encoding="utf-8")
        elif file:
            (tmp_path / file).write_text(body, encoding="utf-8")
        elif language == "console":
            check_commands(body, statuses, tmp_path)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(body, names, page.name, str(page), 0)
            assert not doctest.DocTestRunner().run(test, clear_globs=False).failed
            names = test.globs


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """The anchors that GitHub gives to the headings of `page`."""
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_anchors_resolve(page):
    without_code = re.sub(r"`[^`\n]*`", "", prose(page))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", without_code):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            assert anchor in anchors(target), f"{path}#{anchor}"


def test_every_example_is_named_on_some_page():
    words = {word for page in PAGES for word in re.findall(r"\w+\.\w+", page.read_text("utf-8"))}
    files = [file for file in EXAMPLES.rglob("*.*") if file.parent.name != "__pycache__"]
    assert files
    assert [file.name for file in files if file.name not in words] == []

"""Runs the examples in the README and the docs, each page in a folder of its own."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from helpers import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(
    r"(?:<!-- (?:file|edit): (\S+) -->\n)?```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE
)


def output_of(line, folder):
    program, *arguments = shlex.split(line)
    command = [sys.executable, *{"susptype": ["-m", "susptype"], "python": []}[program], *arguments]
    environment = {**os.environ, "PYTHONPATH": str(ROOT / "stubs"), "PYTHONUTF8": "1"}
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    return subprocess.run(command, cwd=folder, env=environment, **streams).stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(encoding="utf-8"), {}
    for file, language, body in BLOCK.findall(text):
        if file and language == "diff":
            old, new = ("".join(re.findall(f"(?m)^[{sign}](.*\n)", body)) for sign in "-+")
            before = (tmp_path / file).read_text(encoding="utf-8")
            assert before.count(old) == 1
            (tmp_path / file).write_text(before.replace(old, new), encoding="utf-8")
        elif file:
            (tmp_path / file).write_text(body, encoding="utf-8")
        elif language == "console":
            for example in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]:
                line, _, expected = example.partition("\n")
                pattern = re.escape(expected).replace(re.escape("...\n"), r"(?:.*\n)*")
                assert re.fullmatch(pattern, found := output_of(line, tmp_path)), f"{line}\n{found}"
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(body, names, page.name, str(page), 0)
            assert not doctest.DocTestRunner().run(test, clear_globs=False).failed
            names = test.globs
    for target in re.findall(r"\]\(([\w./]+)(?:#[^)]*)?\)", BLOCK.sub("", text)):
        assert (page.parent / target).exists(), target

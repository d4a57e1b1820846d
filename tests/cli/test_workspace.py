"""The REPL's loop of editing and reloading, and the copy of the examples."""

import select
import shlex
import subprocess
import sys
from importlib import import_module

import pytest

from susptype.cli.console import Console
from susptype.cli.main import COMMANDS
from susptype.cli.shell import Shell

from helpers import EXAMPLES


@pytest.fixture
def feed(capsys):
    shell = Shell(Console(), [])

    def feed(*lines):
        """What the last line prints."""
        for line in lines:
            capsys.readouterr()
            shell.feed(line)
        return "".join(capsys.readouterr()).strip()

    return feed


def test_a_definition_leaves_free_constants_free(feed):
    assert (
        feed("def k x y = x.", "k (f a) b")
        == "f a : A\nassuming f : B -> A\nassuming a : B\nassuming b : C"
    )
    assert feed(":trace k a b").endswith(" a") and "contain itself" in feed("a a")
    assert "unknown constant `a`" in feed("kind t type. type c t.", "k a")


def test_redefinition_keeps_what_used_the_old_meaning(feed):
    feed(
        "kind t type. type a, b t. type f t -> t. def one = f a. def two = f one. rule r: f b --> one."
    )
    assert feed("def one = \\x. f one.", "one b") == "f (f a) : t"
    assert (feed("two"), feed("f b")) == ("f (f a) : t", "f a : t")
    assert feed("rule r: f b --> b.", "f b") == "b : t"
    assert "in use" in feed("type a t -> t.") and "unknown" in feed("def two = lost.")
    assert (feed("a"), feed("two")) == ("a : t", "f (f a) : t")
    assert feed("type c t.", "type c t -> t.", ":t c") == "t -> t"


def test_reloading(feed, write):
    path = write("m.susp", "kind t type. type a, b t. def v = a. check lost.")
    assert "lost" in feed(f":l {path}")
    write("m.susp", "kind t type. type a, b t. def v = a.")
    assert feed(":r", "def w = v.", "def u = a.", "w") == "a : t"
    write("m.susp", "kind t type. type a, b t. def v = b. def u = b.")
    assert "replaces" in feed(":reload") and (feed("w"), feed("u")) == ("b : t", "b : t")
    write("m.susp", "kind t type. type a t. def v = (.")
    assert "unexpected" in feed(":reload") and feed("w") == "b : t"
    write("m.susp", "kind t type. type a t.")
    assert "`w` is set aside" in feed(":reload")
    write("m.susp", "kind t type. type a t. def v = a.")
    assert feed(":reload", "w") == "a : t"
    assert feed(":reset", ":constants") == "" and "no file" in feed(":reload")


def test_a_statement_that_is_set_aside_keeps_its_place(feed, write):
    text = "kind t type. type a, b t. def d = {}."
    feed(f":l {write('m.susp', text.format('a'))}", "def e : t = d.")
    write("m.susp", text.format("3"))
    feed(":r", "def e = b.")
    write("m.susp", text.format("a"))
    assert feed(":r", "e") == "b : t"


def test_a_pipe_is_answered_line_by_line():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-m", "susptype", "repl"], **pipes) as process:
        print(r":type \x. x", file=process.stdin, flush=True)
        assert select.select([process.stdout], [], [], 60)[0]
        assert process.stdout.readline() == "A -> A\n"


def test_json_quotes_an_operator_that_is_a_word(cli, write):
    path = write("m.susp", "kind t type. type a t. type and t -> t -> t. infixr and 3.")
    assert "'and' a a" in cli("normalize", "--json", "--sig", path, "a and a").out


def test_another_calculus_warns_that_definitions_are_left_out(cli, write):
    path = write("m.susp", r"def i = \x. x.")
    assert "left out" in cli("trace", "--calculus", "ws", "--sig", path, "i").err


def test_judgments_at_the_prompt(feed):
    assert "no file with clauses" in feed(":query true")
    assert feed(f":load {EXAMPLES / 'systemf.mod'}", ":que of star T") == "T = unit"
    assert feed(":p").endswith("3 proved")
    assert feed(":prove of M T ==> value M").endswith("1 refuted")
    assert ":query or :quit" in feed(":qu") and "did you mean" in feed(":typo")


def test_a_run_at_the_prompt(feed):
    feed(f":load {EXAMPLES / 'booleans.mod'}")
    run = feed(r":run app (lam bool x\ x) tt --step step --typing m\ t\ of m t --notation")
    assert run.endswith("1  true\n1 step to a normal form; each state has the type bool")
    assert "is stuck" in feed(":run 'app tt tt' --step=step --value 'value'")
    assert "max_steps" in feed(":run if tt tt tt --step step --max-steps 0")
    assert "--step P" in feed(":run tt") and "--typing Q" in feed(":run tt --step step --html x")


def test_the_examples_are_copied_and_nothing_is_overwritten(cli, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "susptype examples examples" in cli("check", "examples/stlc.susp").err
    mine = write("examples/fol.susp", "% mine")
    assert cli("examples", "examples", "--json").json["kept"] == ["examples/fol.susp"]
    assert (
        mine.read_text() == "% mine" and cli("examples", "examples", "--json").json["written"] == []
    )
    assert cli("check", "examples", "--strict").status == 0
    assert subprocess.run([sys.executable, "examples/cps.py"], capture_output=True).returncode == 0
    lines = (line for name in COMMANDS for line in import_module(f"susptype.cli.{name}").EXAMPLES)
    named = [word for line in lines for word in shlex.split(line) if word.startswith("examples/")]
    assert len(named) > 15 and all((tmp_path / word).exists() for word in named)
    assert cli("examples", mine).status == 2

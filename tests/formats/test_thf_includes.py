import os
import re
from random import Random

import pytest

import susptype as st
from susptype.formats.batch import check_all
from susptype.formats.folders import expand as files
from susptype.formats.loader import Loader


def test_where_an_include_is_sought(write, monkeypatch):
    root = write("root/Axioms/A.ax", "thf(t,type,p:$o).").parent.parent
    path = write("x.p.embed", "% a comment\ninclude('Axioms/A.ax'). thf(1,axiom,p).")
    assert "cannot find `Axioms/A.ax`; looked in" in st.check(path).errors[0].message
    assert st.check(path, [root]).status == 0
    monkeypatch.setenv("TPTP", str(root))
    assert st.check(path).status == 0


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("include('a.ax',[t]). thf(1,axiom,p).", None),
        ("include('a.ax',[t]). include('a.ax',[u,t]). thf(1,axiom,p & q).", None),
        ("include('b.ax',all). include('1.ax'). thf(1,axiom,p).", None),
        ("include('a.ax',[t]). thf(1,axiom,q).", "`q` is not declared"),
        ("include('a.ax',[tt]).", "no formula `tt`; did you mean `t`?"),
        ("include('a.ax',[t]). include('a.ax',*).", "expected a term"),
        ("include('a.ax',[twice]).", "2 formulas named `twice`"),
        ("include('b.ax',[u]).", "no formula `u`"),
        ("include('garbled.ax',[t]).", "unexpected `&`"),
        ("include('foreign.ax',[t]). thf(1,axiom,p).", None),
        ("include('x.p').", "cycle"),
        ("include('x.p',[t]). thf(t,axiom,$true).", "cycle"),
    ],
)
def test_selections(write, text, words):
    twice = "thf(twice,axiom,$true). " * 2
    write("a.ax", "thf(t,type,p:$o).\nthf(u,type,q:$o).\nthf(bad,axiom,$i).\n" + twice)
    write("b.ax", "include('a.ax',[t]).")
    write("1.ax", "")
    write("garbled.ax", "thf(t,type,p:$o). thf(u,axiom,p & & p).")
    write("foreign.ax", "fof(u,axiom,![X]: r(X)). thf(t,type,p:$o).")
    errors = st.check(write("x.p", text)).errors
    assert [words in error.message for error in errors] == ([True] if words else [])


@pytest.mark.parametrize("selection", ["", ",[t]"])
def test_a_file_that_comes_by_many_ways_is_read_once(write, selection):
    for n in range(90):
        write(f"{n}.ax", f"include('{n + 1}.ax'{selection}). include('{n + 1}.ax').")
    write("90.ax", "thf(t,type,p:$o). thf(a,axiom,p).")
    module = st.load(write("x.p", f"include('0.ax'{selection}). include('0.ax')."))
    assert [statement.name for statement in module.details] == ["t", "a"]


def test_a_shared_include_may_lead_to_a_file_beside_each_problem(write, cli):
    write("shared.ax", "include('local.ax').")
    for folder, type_ in [("a", "$o"), ("b", "$i"), ("c", "$o")]:
        write(f"{folder}/local.ax", f"thf(t,type,c:{type_}).")
    paths = [write(f"{f}/x.p", "include('../shared.ax'). thf(1,axiom,c).") for f in "abcd"]
    statuses = [file["status"] for file in cli("check", *paths, "--json").json["files"]]
    assert statuses == ["yes", "no", "yes", "error"]


def test_a_shared_include_is_not_read_again_for_the_next_problem(write):
    write("lib.ax", "thf(t,type,p:$o). thf(a,axiom,p).")
    write("more.ax", "thf(t,type,q:$o).")
    loader = Loader()
    [first] = check_all(files([str(write("a.p", "include('lib.ax'). thf(1,axiom,p)."))]), loader)
    write("lib.ax", "no longer THF")
    text = "include('lib.ax'). include('more.ax'). include('lib.ax'). thf(1,axiom,p & q)."
    [second] = check_all(files([str(write("b.p", text))]), loader)
    assert first.errors == second.errors == []


def test_a_linked_file_seeks_its_includes_beside_the_link(write, tmp_path):
    shared = write("shared.ax", "include('local.ax').")
    for folder, type_ in [("a", "$o"), ("b", "$i")]:
        write(f"{folder}/local.ax", f"thf(t,type,c:{type_}).")
        (tmp_path / folder / "link.ax").symlink_to(shared)
    paths = [str(write(f"{f}.p", f"include('{f}/link.ax'). thf(1,axiom,c).")) for f in "ab"]
    assert [module.status for module in check_all(files(paths), Loader())] == [0, 1]


LEVELS = 3
#: How likely each folder is to have the file of each level. The last has them all.
FOLDERS = {
    "one": (0.2, 0.8, 0.5),
    "two": (0.2, 0.8, 0.5),
    "library": (0.8, 0.2, 0.2),
    "tptp": (1, 1, 1),
}


def statements(random, level, folder):
    """A file's text, which includes only the levels below its own. Problems have the level 0."""
    lines = []
    for number in range(random.randint(1, 3) if level < LEVELS else 0):
        target = random.randint(level + 1, LEVELS) if number else level + 1
        names = ",".join(
            f"{name}{random.randint(target, LEVELS)}" for name in random.sample("abc", 2)
        )
        selection = f",[{names}]" if random.random() < 0.15 else ""
        lines.append(f"include('{target}.ax'{selection}).")
    if level:
        choices = {"p: $o": 9, "$true": 3, "p": 1, '"d" = "d"': 2}
        choices["q: $i" if folder == "two" else "q: $o"] = 4
    else:
        choices = {"p": 3, "q": 2, '"d": $o': 1, "$true": 3}
    for name in "abc":
        [content] = random.choices(list(choices), list(choices.values()))
        lines.append(f"thf({name}{level},{'type' if ':' in content else 'axiom'},{content}).")
    return "\n".join(lines)


def expand(path, folders):
    """The formulas that a file stands for, as the TPTP's manual has it; None for a bad selection."""
    formulas = {}
    for number, line in enumerate(path.read_text().splitlines()):
        include = re.fullmatch(r"include\('(.*)'(?:,\[(.*)\])?\)\.", line)
        if include is None:
            formulas[path, number] = line
            continue
        found = next(f / include[1] for f in [path.parent, *folders] if (f / include[1]).exists())
        inner = expand(found, folders)
        if inner is not None and include[2]:
            names = include[2].split(",")
            inner = {place: line for place, line in inner.items() if line[4:6] in names}
            inner = inner if sorted(line[4:6] for line in inner.values()) == sorted(names) else None
        if inner is None:
            return None
        formulas |= inner
    return formulas


def outcome(module):
    return module.status, module.statements, [str(error) for error in module.errors]


def test_together_is_as_alone_and_as_with_the_includes_written_out(write, tmp_path, monkeypatch):
    statuses = []
    for seed in range(40):
        random, root = Random(seed), tmp_path / str(seed)
        for folder, chances in FOLDERS.items():
            for level, chance in enumerate(chances, 1):
                if random.random() < chance:
                    write(f"{seed}/{folder}/{level}.ax", statements(random, level, folder))
        texts = [statements(random, 0, None) for _ in range(3)]
        paths = [write(f"{seed}/{f}/{n}.p", texts[n]) for f in ("one", "two") for n in range(3)]
        monkeypatch.setenv("TPTP", str(root / "tptp"))
        include = [root / "library"]
        alone = {os.fspath(path): outcome(st.check(path, include)) for path in paths}
        for path in paths:
            formulas = expand(path, [*include, path.parent, root / "tptp"])
            flat = formulas and st.check(write("flat.p", "\n".join(formulas.values()))).status
            statuses.append(1 if formulas is None else flat)
            assert alone[os.fspath(path)][0] == statuses[-1], path
        order = random.sample(list(alone), len(alone))
        together = check_all(files(order), Loader(include), jobs=2 if seed < 2 else 1)
        assert {module.path: outcome(module) for module in together} == alone
    assert statuses.count(0) > 50 and statuses.count(1) > 50

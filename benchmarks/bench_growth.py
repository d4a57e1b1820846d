"""Files that are large in one way each, at two sizes: the time should grow as the file does."""

import os
import tempfile
import time
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from harness import isolated, table

from susptype.cli.main import main as susptype

P = "thf(p,type,p:$o).\n"


def axiom(formula, before=P):
    return {"main.p": f"{before}thf(goal,axiom,{formula})."}


def many_includes(n):
    files = {
        f"{i}.ax": "".join(
            f"thf(t{i}_{j},type,c{i}_{j}:$o).\nthf(a{i}_{j},axiom,c{i}_{j}).\n" for j in range(10)
        )
        for i in range(n)
    }
    return files | {"main.p": "".join(f"include('{name}').\n" for name in files)}


def doubled_includes(n):
    files = {f"{i}.ax": f"include('{i + 1}.ax').\n" * 2 for i in range(n)}
    return files | {f"{n}.ax": P} | axiom("p", "include('0.ax').\n")


def many_selections(n):
    library = "".join(f"thf(t{i},type,c{i}:$o).\n" for i in range(n))
    return {"all.ax": library, "main.p": "".join(f"include('all.ax',[t{i}]).\n" for i in range(n))}


def distinct(n):
    return axiom("$distinct" + "".join(f" @ {i}" for i in range(n)))


def left_quotients(n):
    return axiom("$is_rat @ " + "($quotient @ " * n + "1/2" + " @ 1/3)" * n)


def right_quotients(n):
    return axiom("$is_rat @ " + "($quotient @ 1/2 @ " * n + "1/3" + ")" * n)


def nested_lets(n):
    return axiom("$let(p: $o, p := ~ p, " * n + "p" + ")" * n)


def quantifiers(n):
    variables = ", ".join(f"X{i}: $o" for i in range(n))
    return axiom(f"! [{variables}] : ({' & '.join(f'X{i}' for i in range(n))})")


def type_quantifiers(n):
    return axiom("! [A: $tType, X: A] : " * n + "(X = X)")


def definitions(n):
    lines = [
        f"thf(t{i},type,d{i}:$o>$o). thf(d{i},definition,d{i} = (^ [X: $o] : (d{i - 1} @ X)))."
        f" thf(a{i},axiom,d{i} @ $true).\n"
        for i in range(1, n)
    ]
    return {"main.p": "thf(t,type,d0:$o>$o).\n" + "".join(lines)}


def unknown_names(extension, declaration, use, end="\n"):
    """A case of many declarations, and a misspelt use of every 50th."""
    first = {"p": "", "susp": "kind t type.\n", "mod": "module main.\n"}[extension]

    def files(n):
        lines = [declaration.format(f"name_{i}") for i in range(n)]
        lines += [use.format(f"nmae_{i}") for i in range(0, n, 50)]
        return {f"main.{extension}": first + end.join(lines)}

    return 20_000, files, 1


def one_unknown_name(n):
    return {"main.p": "thf(a,axiom,p). " * n}


#: What grows, its larger size, the files of a size, and the exit status of `check`.
CASES = {
    "includes of 20 statements": (4_000, many_includes, 0),
    "files that each include the next twice": (24, doubled_includes, 0),
    "selections from one file": (4_000, many_selections, 0),
    "arguments of `$distinct`": (7_000, distinct, 0),
    "`$quotient` nested on the left": (4_000, left_quotients, 0),
    "`$quotient` nested on the right": (4_000, right_quotients, 0),
    "nested `$let`": (4_000, nested_lets, 0),
    "variables of one quantifier": (8_000, quantifiers, 0),
    "nested type quantifiers": (8_000, type_quantifiers, 0),
    "definitions, each by the last": (4_000, definitions, 0),
    "uses of one unknown name, on one line": (20_000, one_unknown_name, 1),
    "THF constants": unknown_names("p", "thf(t,type,{}:$o).", "thf(a,axiom,{})."),
    "THF constants, on one line": unknown_names("p", "thf(t,type,{}:$o).", "thf(a,axiom,{}).", ""),
    "THF types": unknown_names("p", "thf(t,type,{}:$tType).", "thf(t,type,c:{})."),
    "`.susp` constants": unknown_names("susp", "type {} t.", "check {}."),
    "`.susp` types": unknown_names("susp", "kind {} type.", "type c_{0} {0}."),
    "λProlog constants": unknown_names("mod", "type {} o.", "{}."),
    "λProlog types": unknown_names("mod", "kind {} type.", "type c_{0} {0}."),
}


def measure(case, size, words):
    _, files, status = CASES[case]
    with tempfile.TemporaryDirectory() as folder, open(os.devnull, "w") as nowhere:
        for name, text in files(size).items():
            Path(folder, name).write_text(text)
        [path] = Path(folder).glob("main.*")
        start = time.perf_counter()
        with redirect_stdout(nowhere), redirect_stderr(nowhere):
            assert susptype([*words, str(path)]) == status
        return time.perf_counter() - start


def rows():
    def cell(case, size, *words):
        outcome = isolated(measure, case, size, words, pure=True, timeout=60)
        return outcome.get("failure") or f"{outcome['value']:.2f}"

    for case, (size, _, status) in CASES.items():
        checks = [cell(case, n, "check") for n in (size // 4, size)]
        normal = ["" if status else cell(case, n, "normalize", "--file") for n in (size // 4, size)]
        yield [case, f"{size:,}", *checks, *normal]


def main():
    header = ["seconds, pure", "n", "`check` n/4", "`check` n", "`normalize` n/4", "`normalize` n"]
    table(header, rows())

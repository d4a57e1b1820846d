"""Checking files, whole process, beside cvc5 and Elpi."""

import os
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from harness import CORPORA, SUSPTYPE, command, ms, table

CVC5 = ("cvc5", "--lang=tptp", "--parse-only")


def large_problem(size=390_000):
    """Copies of the largest self-contained corpus file that cvc5 reads, each with its own names."""
    verdicts = dict(
        line.split("\t") for line in (CORPORA / "thf/cvc5.tsv").read_text().splitlines()
    )
    texts = [(CORPORA / "thf" / name).read_text() for name, yes in verdicts.items() if yes == "yes"]
    texts = [re.sub(r"%.*\n", "", text) for text in texts if "include(" not in text]
    text = max(texts, key=len).replace("conjecture", "axiom")
    names = set(re.findall(r"type\s*,[\s(]*(\w+)\s*:", text))
    copies = (
        re.sub(r"(?<![$\w])[a-z]\w*", lambda m, n=n: f"{m[0]}_{n}" if m[0] in names else m[0], text)
        for n in range(size // len(text) + 1)
    )
    whole = "".join(copies)
    return whole[: whole.rindex("thf(", 0, size)]


def one_by_one(words, paths):
    start = time.perf_counter()
    for path in paths:
        subprocess.run(
            [*words, path.name], cwd=path.parent, capture_output=True, stdin=subprocess.DEVNULL
        )
    return time.perf_counter() - start


def rows(folder):
    def ours(path, expect=(0,)):
        return [ms(command(SUSPTYPE, "check", path, pure=p, expect=expect)) for p in (False, True)]

    if CORPORA.is_dir() and shutil.which("cvc5"):
        large = folder / "large.p"
        large.write_text(large_problem())
        yield [
            f"one THF file of {large.stat().st_size // 1000} KB",
            *ours(large),
            f"cvc5: {ms(command(*CVC5, large))}",
        ]
        paths = [
            path for path in (CORPORA / "thf").rglob("*") if path.suffix in (".p", ".ax", ".tptp")
        ]
        yield [
            f"{len(paths)} THF files",
            *ours(CORPORA / "thf", (1, 2)),
            f"cvc5: {ms(one_by_one(CVC5, paths))}",
        ]
    if (abella := os.environ.get("ABELLA_EXAMPLES")) and shutil.which("elpi"):
        paths = sorted(Path(abella).rglob("*.mod"))
        yield [
            f"Abella's {len(paths)} modules",
            *ours(abella),
            f"Elpi: {ms(one_by_one(['elpi', '-test'], paths))}",
        ]


def main():
    with tempfile.TemporaryDirectory() as folder:
        table(["check (ms)", "compiled", "pure", "peer, a process a file"], rows(Path(folder)))

"""Checks folders of λProlog beside Teyjus: `python benchmarks/corpus.py [--elpi] FOLDER ...`.

Prints a row a folder. With `--elpi`, it compares mutants and answers with Elpi's instead. Each
difference goes to standard error.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import suppress
from itertools import islice
from pathlib import Path
from random import Random

from harness import HERE, table

import susptype as st
from susptype.formats.batch import check_all
from susptype.formats.folders import expand
from susptype.formats.loader import Loader
from susptype.syntax.shapes import split_arrows
from susptype.syntax.walk import metas

sys.path.append(str(HERE.parent / "tests"))
from corpus_mutants import elpi, elpi_accepts, prolog_mutants

MUTANTS = 4
PREDICATES = 4


def mutants(path, tally):
    with tempfile.TemporaryDirectory() as folder:
        for file in (*path.parent.glob("*.mod"), *path.parent.glob("*.sig")):
            shutil.copyfile(file, Path(folder, file.name))
        copy = Path(folder, path.name)
        for text in prolog_mutants(path.read_text(errors="replace"), Random(0), MUTANTS):
            copy.write_text(text)
            errors = st.check(copy).errors
            same = elpi_accepts(copy) != bool(errors)
            tally.update(mutants=1, refused=bool(errors), same_verdict=same)
            if not same:
                print(f"{path}: mutant: {errors[0] if errors else text}", file=sys.stderr)


def goals(module, judgments):
    """Goals with ground inputs and the last argument open, taken from each predicate's proofs."""
    names = list(dict.fromkeys(clause.predicate for clause in module.clauses))
    for name in [n for n in names if n.isidentifier() and n in module.signature.constants][
        :PREDICATES
    ]:
        variables = [f"V{n}" for n in range(len(split_arrows(module.signature.constants[name])[0]))]
        inputs = []
        with suppress(st.Undecided):
            search = st.query(
                module, " ".join([name, *variables]), deepening=True, max_inferences=3000
            )
            for answer in islice(search, 60):
                values = [answer.bindings[variable] for variable in variables[:-1]]
                if not (answer.constraints or any(map(metas, values))):
                    inputs.append([f"({judgments.show(value)})" for value in values])
        mixed = [[*inputs[0][:1], *inputs[-1][1:]]] if inputs else []
        for chosen in dict.fromkeys(map(tuple, inputs[:1] + inputs[-1:] + mixed)):
            yield " ".join([name, *chosen, "Out"]) if variables else name


def queries(path, module, tally):
    judgments = module.judgments()
    for goal in goals(module, judgments):
        try:
            answer = next(st.query(module, goal, max_inferences=20_000), None)
        except st.Undecided:
            continue
        if answer is not None and answer.constraints:
            continue
        value = judgments.show(answer.bindings["Out"]) if answer and answer.bindings else "_"
        value = "_" if value == "Out" else value
        test = f'({goal}, !, (Out = ({value}), !, print "@same" ; print "@other") ; print "@none")'
        if said := re.search("@(same|other|none)", elpi(path, test, "-no-tc", timeout=5)):
            same = said[1] == ("none" if answer is None else "same")
            tally.update(goals=1, same_answer=same)
            if not same:
                print(f"{path}: {goal}: we say {answer and value}, Elpi {said[1]}", file=sys.stderr)


def against_teyjus(folder):
    """The folder is checked as a whole, and `tjcc` has all its subfolders on its path."""
    tally = Counter()
    folders = sorted({str(path.parent.resolve()) for path in Path(folder).rglob("*.sig")})
    environment = os.environ | {"TJPATH": os.pathsep.join(folders)}
    for module in check_all(expand([folder]), Loader()):
        path = Path(module.path)
        if path.suffix != ".mod":
            continue
        tally.update(modules=1, accepted=not module.errors)
        with tempfile.NamedTemporaryFile() as output:
            command = ["tjcc", "-o", output.name, path.stem]
            done = subprocess.run(command, cwd=path.parent, env=environment, capture_output=True)
        same = bool(done.returncode) == bool(module.errors)
        tally.update(same_as_teyjus=same)
        if not same:
            print(f"{path}: tjcc exits {done.returncode}: {module.errors[:1]}", file=sys.stderr)
    return [folder, tally["modules"], tally["accepted"], tally["same_as_teyjus"]]


def against_elpi(folder):
    tally = Counter()
    for path in sorted(Path(folder).rglob("*.mod")):
        module = st.check(path)
        if not module.errors and elpi_accepts(path):
            tally["elpi"] += 1
            mutants(path, tally)
            queries(path, module, tally)
    verdicts = f"{tally['same_verdict']} of {tally['mutants']} ({tally['refused']} refused)"
    return [folder, tally["elpi"], verdicts, f"{tally['same_answer']} of {tally['goals']}"]


if __name__ == "__main__":
    if sys.argv[1] == "--elpi":
        header = ["folder", "modules that both accept", "mutants agree", "answers agree"]
        table(header, map(against_elpi, sys.argv[2:]))
    else:
        header = ["folder", "modules", "accepted", "same verdict as `tjcc`"]
        table(header, map(against_teyjus, sys.argv[1:]))

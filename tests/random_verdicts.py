"""Runs `prove` on a random module, and has its verdicts and its scripts for Abella judged."""

import io
import json
import re
import subprocess
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from susptype.cli.main import main

from ground_instances import judge_proof, judge_refutation
from random_statements import FAMILIES, family_case
from random_theorems import KINDS, random_case
from small_prolog import Program

#: The limits for one theorem. To run out of either only makes it undecided.
BUDGET, SECONDS = 600, 2
#: For each kind of module, the function from that kind and a seed to a module.
MAKERS = dict.fromkeys(KINDS, random_case) | dict.fromkeys(FAMILIES, family_case)


def prove(path, *flags):
    """The JSON of the command, which runs in this process."""
    with redirect_stdout(io.StringIO()) as output, redirect_stderr(io.StringIO()):
        main(["prove", str(path), "--json", *map(str, flags)])
    return json.loads(output.getvalue())


def judged(case):
    """For each theorem: its verdict, how that stands, and why if it is "false" or "refused"."""
    with tempfile.TemporaryDirectory() as folder:
        limits = ["--budget", case.effort * BUDGET, "--seconds", case.effort * SECONDS]
        record = prove(case.write(folder), *limits)
    program, found = Program(case.text, case.signature), []
    for result in record["results"]:
        name, verdict, standing = result["name"], result["verdict"], ("untested", "")
        if verdict == "proved":
            standing = judge_proof(program, name, result.get("closed", ()))
        elif verdict == "refuted":
            standing = judge_refutation(program, name, result["counterexample"]["values"])
        elif "checker refused" in result["reason"]:
            standing = "refused", result["reason"]
        found.append((verdict, *standing))
    return found


def skips_in(text):
    return len(re.findall(r"\bskip\b", re.sub("%.*", "", text)))


def complaint_of_abella(script, skips=0):
    """The end of what Abella says, unless it accepts the file `script`, with so many `skips`."""
    text = script.read_text(encoding="utf-8")
    try:
        options = {"capture_output": True, "text": True, "timeout": 60}
        done = subprocess.run(["abella", script.name], cwd=script.parent, **options)
    except subprocess.TimeoutExpired:
        return "Abella does not finish"
    theorems = len(re.findall(r"^Theorem ", text, flags=re.M))
    is_complete = done.stdout.count("Proof completed") == theorems > 0
    if done.returncode == 0 and is_complete and skips_in(text) == skips:
        return None
    return done.stdout[-1500:] + done.stderr


def replayed(case):
    """How many theorems were proved; "replayed", "failed", "declined" or "unproved"; and why."""
    with tempfile.TemporaryDirectory() as folder:
        flags = ["--budget", 4 * BUDGET, "--seconds", SECONDS, "--abella", Path(folder, "out")]
        record = prove(case.write(folder), *flags)
        proved = [result["verdict"] for result in record["results"]].count("proved")
        if record.get("errors"):
            return proved, "declined", record["errors"][0]["message"].partition(": ")[2]
        if not proved:
            return 0, "unproved", ""
        complaint = complaint_of_abella(Path(folder, "out/m.thm"))
    return proved, "failed" if complaint else "replayed", complaint or ""


def shrunk(case, is_faulty):
    """`case` without the clauses and theorems that it can lose while it `is_faulty`."""
    lines = case.text.splitlines(keepends=True)
    for number in reversed(range(len(lines))):
        rest = lines[:number] + lines[number + 1 :]
        smaller = case._replace(text="".join(rest))
        is_declaration = re.match("(kind|type|pred) ", lines[number])
        if not is_declaration and "%! theorem" in smaller.text and is_faulty(smaller):
            case, lines = smaller, rest
    return case

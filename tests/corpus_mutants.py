"""Mutants of accepted files (an argument swapped, dropped or added; a declaration changed)."""

import re
import subprocess
import tempfile
from pathlib import Path


def _mutants(text, edits, random, count):
    """`edits` are (pattern, replacement). Comments are left alone."""
    code = re.sub(r"%.*|/\*(?s:.*?)\*/", lambda match: " " * len(match[0]), text)
    sites = [[(m, new) for m in re.finditer(old, code)] for old, new in edits]
    sites = [site for site in sites if site]
    for _ in range(count if sites else 0):
        match, new = random.choice(random.choice(sites))
        yield text[: match.start()] + match.expand(new) + text[match.end() :]


def thf_mutants(text, random, count):
    edits = [
        (r"@\s*(\w+)\s*@\s*(\w+)", r"@ \2 @ \1"),
        (r"(?<=\w)\s*@\s*\w+\b(?=\s*[@)])", ""),
        (r"@\s*(\w+)", r"@ \1 @ \1"),
        (r"\$i\b", "$o"),
        (r"\$o\b", "$i"),
    ]
    return _mutants(text, edits, random, count)


def prolog_mutants(text, random, count):
    variable = r"[A-Z][\w']*"
    edits = [
        (rf"(?<=\w) ({variable}) ({variable})(?=[ ).,])", r" \2 \1"),
        (rf"(?<=\w) {variable}(?=[).,])", ""),
        (rf"(?<=\w) ({variable})(?=[).,])", r" \1 \1"),
        (r"(?m)^(type\s[^.]*?)\b\w+ -> ", r"\1"),
    ]
    return _mutants(text, edits, random, count)


def cvc5_accepts(path):
    """None if it crashed."""
    command = ["cvc5", "--lang=tptp", "--parse-only", path.name]
    status = subprocess.run(command, cwd=path.parent, capture_output=True, timeout=60).returncode
    return None if status < 0 else status == 0


def elpi(path, main, *flags, timeout=60):
    """Elpi's output on a module, with `main` as the body of its goal."""
    with tempfile.TemporaryDirectory() as folder:
        driver = Path(folder, "driver.elpi")
        driver.write_text(f'accumulate "{path.stem}".\ntype main prop.\nmain :- {main}.\n')
        command = ["elpi", "-I", path.parent.resolve(), *flags, "-test", driver]
        options = {"stdin": subprocess.DEVNULL, "text": True, "errors": "replace"}
        try:
            done = subprocess.run(command, capture_output=True, timeout=timeout, **options)
        except subprocess.TimeoutExpired:
            return ""
    return done.stdout + done.stderr


def elpi_accepts(path):
    """Elpi's own type checker. It only warns about an undeclared constant, which counts as no."""
    output = elpi(path, "true")
    return "Success" in output and not re.search("rror|Undeclared", output)

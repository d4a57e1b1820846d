"""Shows what susptype writes to the programs that it is written for."""

import os
import subprocess


def tex_log(path):
    """What pdflatex says of a document, which must compile."""
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "-interaction=nonstopmode"]
    done = subprocess.run(
        [*command, path.name], cwd=path.parent, capture_output=True, text=True, errors="replace"
    )
    assert done.returncode == 0, done.stdout[-800:]
    return done.stdout


def dom_after(path, script):
    probe = (
        "<script>const key = k => document.dispatchEvent(new KeyboardEvent('keydown', {key: k}));"
    )
    driven = path.with_name("driven.html")
    driven.write_text(path.read_text().replace("</body>", f"{probe}{script}</script></body>"))
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync --dump-dom"
    flags += " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [
        "chromium",
        *flags.split(),
        f"--user-data-dir={path.parent}/profile",
        driven.as_uri(),
    ]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    assert "<img" not in dom
    return dom

"""What ten times the size costs, in time and in memory."""

import tracemalloc

from harness import best, isolated, ms, table

import susptype as st

SMALL, LARGE = 50_000, 500_000


def text(shape, n):
    """A typable term with about `n` leaves and a redex, so that normalising walks all of it."""
    if shape == "deep":
        return r"(\f x. " + "f (" * n + "x" + ")" * n + ") g"
    if shape == "wide":
        return r"(\x f. f" + " x" * n + ") c"
    binders = " ".join(f"x{i}" for i in range(n // 2))
    return rf"(\f {binders}. f {binders}) g"


def measure(shape, phase, n):
    source = text(shape, n)
    term = st.parse(source)
    action, check = {
        "parse": (lambda: st.parse(source), lambda result: result == term),
        "infer": (lambda: st.infer(term), lambda result: isinstance(result.type, st.Arrow)),
        "normalise": (lambda: st.normalize(term), lambda result: result.size == term.size - 3),
        "print": (lambda: st.show(term), lambda result: st.parse(result) == term),
    }[phase]
    seconds, result = best(action)
    assert check(result)
    tracemalloc.start()
    action()
    return seconds, tracemalloc.get_traced_memory()[1]


def main():
    def row(shape, phase):
        small, large = (isolated(measure, shape, phase, n)["value"] for n in (SMALL, LARGE))
        growth = [f"{b / a:.1f}×" for a, b in zip(small, large, strict=True)]
        return [f"{phase}, {shape}", ms(small[0]), ms(large[0]), *growth]

    phases = ("parse", "infer", "normalise", "print")
    rows = (row(shape, phase) for phase in phases for shape in ("deep", "wide", "binders"))
    table(["compiled", f"{SMALL:,} leaves (ms)", f"{LARGE:,} (ms)", "time", "memory"], rows)

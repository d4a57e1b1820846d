"""Normalisation and conversion, beside the peers."""

import shutil
from statistics import geometric_mean

import peers
from harness import CORPORA, TIME_OUT, best, isolated, ms, table
from workloads import normal_forms, terms

import susptype as st

FILES = [("file", "lennart"), ("file", "random15")]
BUILT = [("numeral", 10**5), ("numeral", 10**6), ("numeral", 5 * 10**6)]
BUILT += [("tree", 16), ("tree", 18), ("tree", 20)]
HEADLINE = [*FILES, ("numeral", 10**6), ("tree", 16)]


def ours(kind, size):
    inputs = terms(kind, size)
    seconds, results = best(lambda: [st.normalize(term) for term in inputs])
    assert results == normal_forms(kind, size)
    return seconds


def once(kind, size):
    return st.normalize(terms(kind, size)[0]).size


def conversion(kind, size):
    left, right = terms(kind, size)[0], terms(kind, size, other=True)[0]
    seconds, equal = best(lambda: st.convertible(left, right))
    assert equal and left != right
    return seconds


def title(kind, size):
    return size if kind == "file" else f"{kind} {size:,}"


def one_round(work):
    return [
        isolated(ours, *work),
        isolated(ours, *work, pure=True),
        isolated(peers.baseline, *work),
    ]


def main():
    ratios = {False: [], True: []}

    def row(work):
        # The ratios rest on these, so they take turns, and a slow spell counts against none alone.
        rounds = [one_round(work) for _ in range(3 if work in HEADLINE else 1)]
        columns = zip(*rounds, strict=True)
        *builds, base = (min(runs, key=lambda run: run["value"]) for runs in columns)
        own = dict(zip((False, True), builds, strict=True))
        for pure, outcome in own.items() if work in HEADLINE else ():
            ratios[pure].append(base["value"] / outcome["value"])
        others = [
            isolated(peer, *work, timeout=TIME_OUT) for peer in (peers.nltk, peers.lambda_calculus)
        ]
        others.append(isolated(peers.elpi, *work) if shutil.which("elpi") else "not installed")
        return [title(*work), *map(ms, [*own.values(), base, *others])]

    header = ["normalise (ms)", "compiled", "pure", "baseline", "NLTK", "lambda-calculus", "Elpi"]
    table(header, map(row, (FILES if CORPORA.is_dir() else []) + BUILT))
    compiled, pure = (geometric_mean(ratios[pure]) for pure in (False, True))
    print(f"Speed-up over the baseline: compiled {compiled:.1f}×, pure {pure:.2f}×.")
    peaks = [isolated(once, "numeral", 5 * 10**6, pure=pure)["megabytes"] for pure in (False, True)]
    print(f"Largest numeral's peak memory: compiled {peaks[0]:,.0f} MB, pure {peaks[1]:,.0f} MB.\n")
    rows = (
        [title(*w), *(ms(isolated(conversion, *w, pure=p)) for p in (False, True))] for w in BUILT
    )
    table(["convertible (ms)", "compiled", "pure"], rows)

"""Which calculi combine two substitutions into one, and which fail to join with graftables."""

import susptype as st
from susptype.calculi import CALCULI, NoImage, translate

TWO_REDEXES = st.parse(r"(\. \. ?X) a b")
CRITICAL = [r"(\. (\. ?X) a) b", r"(\. (\. ?X) a) ?Y", r"[[\. ?X, 0, 0, nil]]"]


def normal_form(term: st.Term, name: str) -> st.Node:
    start = translate(term, "susp", name)
    steps = list(st.steps(start, rules=CALCULI[name].rules))
    return steps[-1].result


def joins(text: str, name: str) -> bool:
    try:
        term = translate(st.parse(text), "susp", name)
    except NoImage:  # λυ and λζ cannot write the last term
        return True
    law = "full-confluence" if name == "susp" else "graftable-confluence"
    report = st.validate(calculus=name, laws=[law], term=term)
    return not report.counterexamples


if __name__ == "__main__":
    print(f"{'calculus':10}{'joins':7}{'combines':10}the normal form of {TWO_REDEXES}")
    for name in CALCULI:
        normal = normal_form(TWO_REDEXES, name)
        combines = st.Meta("X", True) in normal.children()
        answers = [all(joins(text, name) for text in CRITICAL), combines]
        joined, combined = ("yes" if answer else "no" for answer in answers)
        print(f"{name:10}{joined:7}{combined:10}{normal}")

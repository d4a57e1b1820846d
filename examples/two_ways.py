"""The paper's term with a graftable variable, whose two reductions meet only in some calculi."""

import susptype as st
from susptype.calculi import CALCULI

TERM = st.parse(r"(\. (\. ?X) t1) t2")
SYSTEMS = {
    "suspensions, with merging": st.RULES,
    "suspensions, reading alone": st.RULES.without("merge"),
    "λs_e": CALCULI["se"].rules,
    "λs": CALCULI["s"].rules,
}


def normal_forms(rules: st.RuleSet) -> list[str]:
    """Follow every reduction from the term."""
    seen, todo, normal = {TERM}, [TERM], []
    while todo:
        term = todo.pop()
        reducts = {step.result for step in st.successors(term, rules)}
        normal += [] if reducts else [str(term)]
        todo += reducts - seen
        seen |= reducts
    return sorted(normal)


if __name__ == "__main__":
    for name, rules in SYSTEMS.items():
        found = normal_forms(rules)
        print(f"{name}: {'they join' if len(found) == 1 else 'they do not join'}")
        print("\n".join(f"  {term}" for term in found))

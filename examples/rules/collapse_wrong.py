"""Two renumberings in one step, with a slip: the inner one is forgotten."""

from susptype import Nil, Rule, Susp


def collapse(node):
    match node:
        case Susp(Susp(t, 0, _, Nil()), 0, outer, Nil()):
            return Susp(t, 0, outer, Nil())
    return None


RULES = [Rule("collapse", collapse)]

"""Two renumberings in one step."""

from susptype import Nil, Rule, Susp


def collapse(node):
    match node:
        case Susp(Susp(t, 0, inner, Nil()), 0, outer, Nil()):
            return Susp(t, 0, inner + outer, Nil())
    return None


RULES = [Rule("collapse", collapse)]

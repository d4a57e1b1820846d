"""What the paper defines of the original suspension calculus (its section 2.3)."""

from __future__ import annotations

from susptype.support.arguments import checked
from susptype.syntax.terms import Cons, Env, Merge, monus, natural
from susptype.syntax.walk import Recursion, run


@checked
def ind(env: Env, i: int = 0) -> int:
    """The index number `i` of the environment `env`, counted from 0, as the original calculus has
    it.
    """
    return run(_ind(env, natural(i, "the i of an index")))


def _ind(env: Env, i: int) -> Recursion[int]:
    while isinstance(env, Cons):
        if i == 0:
            return env.level
        env, i = env.rest, i - 1
    if not isinstance(env, Merge):
        return 0
    if i >= env.inner.length:
        return int((yield _ind(env.outer, i - env.inner.length + env.nl)))
    inner: int = yield _ind(env.inner, i)
    m = monus(env.nl, inner)
    if env.outer.length <= m:
        return inner
    return int((yield _ind(env.outer, m))) + monus(env.nl, env.ol)

"""The yardstick: a lazy, closure-based normaliser in plain Python.

A term is an index, `(body,)` or `(fun, arg)`. A value is a Python function, a level, or
`(value, thunk)`. It recurses, so it needs a deep stack.
"""


def force(thunk):
    if thunk[1] is not False:
        thunk[0], thunk[1] = evaluate(thunk[0], thunk[1]), False
    return thunk[0]


def look_up(index, env):
    while index > 1:
        index, env = index - 1, env[1]
    return env[0]


def evaluate(term, env):
    if type(term) is int:
        return force(look_up(term, env))
    if len(term) == 1:
        return lambda thunk: evaluate(term[0], (thunk, env))
    fun, arg = evaluate(term[0], env), term[1]
    thunk = look_up(arg, env) if type(arg) is int else [arg, env]
    return fun(thunk) if callable(fun) else (fun, thunk)


def quote(value, depth):
    if type(value) is int:
        return depth - value
    if type(value) is tuple:
        return quote(value[0], depth), quote(force(value[1]), depth)
    return (quote(value([depth, False]), depth + 1),)


def normalize(term):
    return quote(evaluate(term, None), 0)

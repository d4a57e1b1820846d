"""Describes the public surface of the susptype that is imported: names, parameters and flags."""

import importlib
import inspect

PACKAGES = ["susptype", "susptype.calculi", "susptype.hoas", "susptype.unify"]


def parameters(function):
    """Each parameter's name, kind and default; None where Python cannot tell."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in found
        if p.name != "self"
    ]


def names():
    for package in map(importlib.import_module, PACKAGES):
        for name in package.__all__:
            yield f"{package.__name__}.{name}", getattr(package, name)


def flags():
    """For each command: its flags and arguments, each with its default and choices."""
    from susptype.cli.main import COMMANDS, _parser

    return {
        command: {
            flag: {"default": action.default, "choices": list(action.choices or [])}
            for action in _parser(command)._actions
            for flag in action.option_strings or [action.dest]
        }
        for command in COMMANDS
    }


def keys(value, prefix=""):
    """The paths of a JSON value's fields, each with the type of what it holds."""
    if isinstance(value, dict):
        return {path for key, item in value.items() for path in keys(item, f"{prefix}.{key}")}
    if isinstance(value, list):
        return {path for item in value for path in keys(item, f"{prefix}[]")} | {f"{prefix}: list"}
    return {f"{prefix}: {type(value).__name__}"}


def summary(value, members):
    """The name of the value's class, and those of `members` that it has: plain ones by value."""
    held = {member: getattr(value, member) for member in members}
    plain = (bool, int, str, type(None))
    return type(value).__name__, {m: v if type(v) in plain else ... for m, v in held.items()}

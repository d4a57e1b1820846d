"""What every THF problem has without declaring it."""

from __future__ import annotations

import re
from functools import cache

from susptype.syntax.shapes import arrows, split_arrows
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Const
from susptype.syntax.types import Arrow, Type, TypeCon, TypeVar
from susptype.syntax.walk import substitute_types

BOOL, INDIVIDUAL, KIND = TypeCon("$o"), TypeCon("$i"), TypeCon("$tType")
INT, RAT, REAL = TypeCon("$int"), TypeCon("$rat"), TypeCon("$real")
TYPE_NAMES = {t.name: t for t in (BOOL, INDIVIDUAL, KIND, INT, RAT, REAL)}
TYPE_NAMES |= {"$oType": BOOL, "$iType": INDIVIDUAL}

LITERALS: dict[str, Type] = {
    r"[+-]?[0-9]+": INT,
    r"[+-]?[0-9]+/[0-9]+": RAT,
    r"[+-]?[0-9]+(?:\.[0-9]+)?(?:[Ee][+-]?[0-9]+)?": REAL,
    r'".*"': INDIVIDUAL,
}
INFIX = ("&", "|", "=>", "<=", "<=>", "<~>", "~|", "~&", "=", "!=")
#: The constant that each binder applies to an abstraction.
BINDERS = {"!": "!!", "?": "??", "@+": "@@+", "@-": "@@-"}
#: `! [A: $tType] : p` is this constant, at `A`, applied to `p`.
TYPE_BINDERS = {"!": "!!/type", "?": "??/type"}
#: The variant of `$quotient` that takes integers, and gives a rational.
INTEGER_QUOTIENT = "$quotient/int"
#: This and a number name the variant of `$distinct` that takes as many operands.
_DISTINCT = "$distinct/"

LOWER_WORD = re.compile(r"[a-z][A-Za-z0-9_]*")
_LIKE_A_BUILTIN = re.compile(r"""[-+0-9$"'&|=<~!?@]""")


def name_of(quoted: str) -> str:
    """A quoted word's name. It keeps its quotes where it could be taken for a built-in."""
    name = quoted[1:] if quoted[0] == "`" else re.sub(r"\\(.)", r"\1", quoted[1:-1])
    return quoted if _LIKE_A_BUILTIN.match(name) else name


def spell(name: str) -> str:
    """The inverse of `name_of`. A built-in's variants, such as `$distinct/3`, lose their suffix."""
    if LOWER_WORD.fullmatch(name) or _LIKE_A_BUILTIN.match(name):
        return name.partition("/")[0] if name[0] in "$!?" else name
    return "'" + name.replace("\\", "\\\\").replace("'", "\\'") + "'"


def given_name(type_variable: str) -> str:
    """The name in the text. A type variable that hides another has a suffix too, as in `A'1`."""
    return type_variable.partition("'")[0]


@cache
def signature() -> Signature:
    a = TypeVar("A")
    predicate = Arrow(a, BOOL)
    logic: dict[str, Type] = {
        "$true $false": BOOL,
        "~ !!/type ??/type": Arrow(BOOL, BOOL),
        "& | => <= <=> <~> ~| ~&": arrows([BOOL, BOOL], BOOL),
        "= != @=": arrows([a, a], BOOL),
        "!! ??": Arrow(predicate, BOOL),
        "@@+ @@-": Arrow(predicate, a),
        "$ite": arrows([BOOL, a, a], a),
        INTEGER_QUOTIENT: arrows([INT, INT], RAT),
    }
    arithmetic: dict[str, Type] = {
        "$less $lesseq $greater $greatereq": arrows([a, a], BOOL),
        "$is_int $is_rat": predicate,
        "$uminus $abs $floor $ceiling $truncate $round": Arrow(a, a),
        "$sum $difference $product $quotient $quotient_e $quotient_t $quotient_f"
        " $remainder_e $remainder_t $remainder_f": arrows([a, a], a),
        "$to_int": Arrow(a, INT),
        "$to_rat": Arrow(a, RAT),
        "$to_real": Arrow(a, REAL),
    }
    result = Signature()
    for kind in (BOOL, INDIVIDUAL, INT, RAT, REAL):
        result.declare_kind(kind.name)
    for pattern, literal in LITERALS.items():
        result.declare_literals(pattern, literal)
    overloads = {name: [INT, RAT, REAL] for names in arithmetic for name in names.split()}
    overloads["$quotient"] = [RAT, REAL]
    with_parameter = {*overloads, *TYPE_BINDERS.values(), *BINDERS.values(), "@=", "=", "!="}
    for names, type_ in (logic | arithmetic).items():
        for name in names.split():
            parameters = ["A"] if name in with_parameter else None
            result.enter(name, type_, parameters, overloads.get(name))
    result.interpret(result.constants)
    return result


def declare_distinct(into: Signature, count: int) -> str:
    """Declare the variants of `$distinct` with up to `count` operands, and name the last."""
    known = count
    while known and f"{_DISTINCT}{known}" not in into.constants:
        known -= 1
    a, type_ = TypeVar("A"), into.constants.get(f"{_DISTINCT}{known}", BOOL)
    for number in range(known + 1, count + 1):
        type_ = Arrow(a, type_)
        into.enter(f"{_DISTINCT}{number}", type_)
        into.interpret([f"{_DISTINCT}{number}"])
    return f"{_DISTINCT}{count}"


@cache
def _domains() -> dict[str, list[Type]]:
    """The operands of the built-ins that have one spelling for several types."""
    builtins = signature()
    names = {*builtins.parameters, "$ite", INTEGER_QUOTIENT} - {*TYPE_BINDERS.values()}
    return {name: split_arrows(builtins.constants[name])[0] for name in names}


def arity(name: str) -> int:
    """How many operands a built-in takes, if its spelling does not tell its type; or else 0."""
    if name.startswith(_DISTINCT):
        return int(name.removeprefix(_DISTINCT))
    return len(_domains().get(name, ()))


def operand_types(constant: Const) -> list[Type]:
    """The types of those `arity` operands, or none if the constant lacks its type argument."""
    name, types = constant.name, constant.type_args
    if name.startswith(_DISTINCT):
        return list(types) * arity(name)
    if not types and name != INTEGER_QUOTIENT:
        return []
    values = {"A": types[0]} if types else {}
    return [substitute_types(domain, values) for domain in _domains().get(name, ())]

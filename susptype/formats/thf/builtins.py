"""What every THF problem has without declaring it."""

from __future__ import annotations

import re
from functools import cache

from susptype.syntax.signature import Signature
from susptype.syntax.types import Arrow, Type, TypeCon, TypeVar, arrows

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
        "$quotient/int": arrows([INT, INT], RAT),
    }
    arithmetic: dict[str, Type] = {
        "$less $lesseq $greater $greatereq": arrows([a, a], BOOL),
        "$is_int $is_rat": predicate,
        "$uminus $floor $ceiling $truncate $round": Arrow(a, a),
        "$sum $difference $product $quotient $quotient_e $quotient_t $quotient_f"
        " $remainder_e $remainder_t $remainder_f": arrows([a, a], a),
        "$to_int": Arrow(a, INT),
        "$to_rat": Arrow(a, RAT),
        "$to_real": Arrow(a, REAL),
    }
    result = Signature()
    result.kinds.update({t.name: 0 for t in (BOOL, INDIVIDUAL, INT, RAT, REAL)})
    result.literals.update(LITERALS)
    for names, type_ in (logic | arithmetic).items():
        result.constants.update(dict.fromkeys(names.split(), type_))
    result.overloads = {name: [INT, RAT, REAL] for names in arithmetic for name in names.split()}
    result.overloads["$quotient"] = [RAT, REAL]
    result.parameters = {name: ["A"] for name in [*result.overloads, *TYPE_BINDERS.values()]}
    result.parameters |= {name: ["A"] for name in (*BINDERS.values(), "@=", "=", "!=")}
    result.interpreted.update(result.constants)
    return result

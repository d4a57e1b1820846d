"""Random mutants of the built-in calculi's Python, and the check of the prover's verdicts on them.

Most change a rule's function. `validate` then examines those expressions of a fixed pool at which
the mutant does something else than the original. The others change a form's typing rule, and get a
small search of their own.
"""

import ast
import copy
from collections import Counter
from functools import cache
from random import Random
from types import SimpleNamespace
from unittest.mock import patch

import susptype as st
from susptype.calculi import CALCULI, figure, load_calculus
from susptype.calculi.figures import figure_of
from susptype.laws.catalogue import laws_of
from susptype.laws.enumeration import enumerator
from susptype.laws.extreme_shard import Extreme
from susptype.laws.shards import Aimed, Setting
from susptype.questions import calculus as proving
from susptype.support.scripts import run_script

from helpers import EXAMPLES, ROOT, SIGNATURE

LAWS = ["well-formedness", "subject-reduction"]
LIFT = load_calculus(EXAMPLES / "sigma_lift.py")
#: Each file, with its calculus. Those with more arithmetic are drawn more often.
FILES = [
    *[(ROOT / "susptype/reduce/figure1.py", CALCULI["susp"])] * 3,
    (ROOT / "susptype/reduce/derived.py", CALCULI["susp"]),
    *[(ROOT / f"susptype/calculi/{n}.py", CALCULI[n]) for n in ("s", "se", "ws") * 2],
    *[(ROOT / f"susptype/calculi/{n}.py", CALCULI[n]) for n in ("upsilon", "sigma", "zeta", "ccl")],
    (EXAMPLES / "sigma_lift.py", LIFT),
]
NUMBERS = {"i", "j", "k", "m", "n", "ol", "nl", "level", "index"}
#: How many of the expressions at which a proved rule has changed are given to `validate`.
EXAMINED = 40


def is_number(node):
    name = getattr(node, "id", None) or getattr(node, "attr", None)
    is_constant = isinstance(node, ast.Constant) and type(node.value) is int
    return is_constant or name in NUMBERS or isinstance(node, ast.BinOp)


def _expressions(node, others, random):
    """Texts that could stand in the place of an expression."""
    own = f"({ast.unparse(node)})"
    if is_number(node):
        a, b = (
            random.choice([ast.unparse(o) for o in others if is_number(o)] + ["1"]) for _ in "ab"
        )
        c = random.choice((0, 1, 2, 3, 777))
        return [
            a, f"{own} + 1", f"{own} - 1", f"{own} + {a} - {b}", f"min({own}, {a})", f"max({own}, {c})",
            f"{own} + ({a} == {c})", f"{own} - ({a} < {b} <= {c})", f"{own} // 2 * 2", f"abs({own})",
            f"{own} % {c + 2}", f"({a} and {own})", f"({own} or {a})", f"({own} if {a} > {c} else {b})",
            f"({own} - 3) // 2 + ({own} + 4) // 2", f"{own} + {a} - {a}", f"-(-{own} // 1)",
        ]  # fmt: skip
    if isinstance(node, ast.Compare | ast.BoolOp):
        return ["True", f"not {own}", *map(ast.unparse, getattr(node, "values", []))]
    parts = [ast.unparse(o) for o in others if isinstance(o, ast.Name) and not is_number(o)]
    inner = [ast.unparse(arg) for arg in getattr(node, "args", []) if not is_number(arg)]
    return [*parts, *inner, *inner, f"Lam({own})", f"App(Lam(Index(1)), {own})", "Index(1)"]


def mutate(function, random):
    """Change one place in the tree of a function."""
    matches = [node for node in ast.walk(function) if isinstance(node, ast.Match)]
    scope = random.choice(matches[0].cases) if matches else function
    if matches and random.random() < 0.08:
        matches[0].cases.remove(scope)
        if random.random() < 0.5:
            matches[0].cases.insert(random.randint(0, len(matches[0].cases)), scope)
        return
    roots = [scope.guard, *scope.body] if matches else scope.body
    nodes = [node for root in roots if root for node in ast.walk(root)]
    called = {id(node.func) for node in nodes if isinstance(node, ast.Call)}
    called |= {
        id(n.args[1])
        for n in nodes
        if ast.unparse(n).startswith("isinstance(") and isinstance(n, ast.Call)
    }
    kinds = ast.Name | ast.Attribute | ast.Call | ast.BinOp | ast.Compare | ast.BoolOp
    places = [
        node
        for node in nodes
        if (isinstance(node, kinds) or is_number(node))
        and id(node) not in called
        and not isinstance(getattr(node, "ctx", None), ast.Store)
    ]
    node = random.choice(places + [place for place in places if is_number(place)] * 3)
    if isinstance(node, ast.Compare) and random.random() < 0.7:
        signs = (ast.Lt, ast.LtE, ast.Eq, ast.NotEq, ast.GtE, ast.Gt)
        node.ops[random.randrange(len(node.ops))] = random.choice(signs)()
    elif isinstance(node, ast.Call) and node.args[1:] and random.random() < 0.3:
        random.shuffle(node.args)
    else:
        new = ast.parse(random.choice(_expressions(node, places, random)), mode="eval").body
        node.__class__, node.__dict__ = type(new), vars(new)


@cache
def pool(calculus):
    """The small expressions, and those that the aimed and the extreme stages of `validate` draw."""
    leaves = (st.Const("c"), st.Meta("X", True), st.Index(1), st.Index(2))
    source = enumerator(calculus, leaves[: 3 if calculus.read_index else 4])
    found = [
        n for sort in range(len(source.sorts)) for k in range(1, 6) for n in source.table(sort, k)
    ]
    found = Random(0).sample(found, min(len(found), 1500))
    rules = proving.default_rules(calculus)
    setting = Setting(calculus, rules, SIGNATURE, tuple(LAWS), False, False, False)
    collector = SimpleNamespace(laws=laws_of(calculus, LAWS), examine=found.append)
    collector.examine_all = lambda nodes, everywhere: found.extend(nodes)
    for shard in (Aimed("0", 40), Extreme("0", 20)):
        shard.run(setting, collector)
    return [node for node in found if node.size < 40 and node.scope < 2000]


def outcome(rule, node):
    try:
        return rule(node)
    except Exception as error:
        return error


@cache
def functions(path, calculus):
    """The file's tree; its functions that state rules, with those rules; and its typing rules."""
    tree, stating = ast.parse(path.read_text(encoding="utf-8")), {}
    for rule in proving.default_rules(calculus):
        function = (figure_of(rule.function) or [rule.function])[0]
        if function.__module__.endswith(path.stem) or calculus is LIFT:
            stating.setdefault(function.__name__, (function.__module__, []))[1].append(rule)
    defined = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    typings = [node for node in defined if node.name == "typing"]
    return tree, [(node, *stating[node.name]) for node in defined if node.name in stating], typings


def mutant(random):
    """Gives a mutant's text, calculus and rules; and the original rules, unless its forms are new."""
    path, calculus = random.choice(FILES)
    tree, stating, typings = functions(path, calculus)
    if typings and random.random() < 0.35:
        old = random.choice(typings)
        mutate(new := copy.deepcopy(old), random)
        with patch.object(old, "body", new.body):
            text = ast.unparse(tree)
        if (
            ast.dump(new) == ast.dump(old)
            or "Lam(" in ast.unparse(new)
            or "Index(" in ast.unparse(new)
        ):
            return mutant(random)
        try:
            own = run_script(text, "mutant.py", "").CALCULUS
            st.validate(calculus=own, laws=LAWS[:1], size=3, samples=0)
        except st.UsageError:  # its forms cannot be built at all
            return mutant(random)
        return text, own, own.rules, None
    [(old, module, rules)] = random.choices(stating, [len(rules) for _, _, rules in stating])
    new = copy.deepcopy(old)
    for _ in range(random.choice((1, 1, 1, 2))):
        mutate(new, random)
    if ast.dump(new) == ast.dump(old):
        return mutant(random)
    text = f"from susptype import App, Index, Lam\nfrom {module} import *\n"
    text += "from susptype.reduce.derived import _is_first\n" + ast.unparse(new)
    function = getattr(run_script(text, "mutant.py", ""), old.name)
    if figure_of(rules[0].function):
        changed = figure(function, [(rule.kind, rule.head, rule.name) for rule in rules])
    else:
        changed = [st.Rule(rule.name, function, head=rule.head) for rule in rules]
    return text, calculus, st.RuleSet(changed), st.RuleSet(rules)


def judge(text, calculus, rules, originals):
    """Check each verdict on a mutant. Gives the worst of them, and counts of what was checked."""
    with patch.object(proving, "_sample"):  # the search must have no part in these verdicts
        report = st.prove(calculus=calculus, rules=rules)
    counts = Counter()

    def refuted(some, **options):
        found = st.validate(st.RuleSet(some), laws=LAWS, calculus=calculus, **options)
        counts["expressions"] += found.expressions
        return found.counterexamples

    proved = [rules[result.name] for result in report if result]
    for result in report:
        counts[f"rules {result.verdict}"] += 1
        assert "what its source says" not in result.reason, (text, result)
        if result.verdict == "refuted":
            assert refuted([rules[result.name]], term=result.counterexample.term), (text, result)
    if originals is None and proved:
        try:
            assert not refuted(proved, size=4, samples=3), text
        except st.UsageError:  # the typing rule raises at some numbers, and that ends the search
            counts["searches cut short"] += 1
    for rule in proved if originals else ():
        old = originals[rule.name]
        nodes = [node for node in pool(calculus) if rule.head in (None, type(node))]
        changed = [node for node in nodes if outcome(rule, node) not in (None, before(old, node))]
        for node in Random(0).sample(changed, min(len(changed), EXAMINED)):
            assert not refuted([rule], term=node), (text, rule, node)
    return ["proved", "refuted", None, "undecided"][report.status], counts


before = cache(outcome)

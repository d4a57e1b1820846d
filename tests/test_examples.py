"""The programs in `examples/` print what the manual says that they show."""

import os
import subprocess
import sys

import pytest

from helpers import EXAMPLES, ROOT, thorough

OUTPUTS = {
    "two_ways": r"""
suspensions, with merging: they join
  [[?X, 2, 0, (t1, 0) :: (t2, 0) :: nil]]
suspensions, reading alone: they do not join
  [[[[?X, 1, 0, (t1, 0) :: nil]], 1, 0, (t2, 0) :: nil]]
  [[[[?X, 2, 1, (#1, 1) :: (t2, 0) :: nil]], 1, 0, (t1, 0) :: nil]]
λs_e: they join
  (?X sigma^2 t2) sigma^1 t1
λs: they do not join
  (?X sigma^1 t1) sigma^1 t2
  (?X sigma^2 t2) sigma^1 t1
""",
    "mellies": r"""
λσ: (\. (\. a') b') ((\. a) b)  :  A
  after  8 steps, (\. a) b is under 12 nodes
  after 18 steps, (\. a) b is under 18 nodes
  after 31 steps, (\. a) b is under 24 nodes
  after 47 steps, (\. a) b is under 30 nodes
ΛCCL: (\. (\. a') b') ((\. a) b)  :  A
  after  8 steps, (\. a) b is under 12 nodes
  after 18 steps, (\. a) b is under 18 nodes
  after 31 steps, (\. a) b is under 24 nodes
  after 47 steps, (\. a) b is under 30 nodes
""",
    "guillaume": r"""
(\. (\. \. #2) d e) ((\. \. #2) d e)  :  A
after   1 steps, at depth  0: (\. \. #2) d e sigma^1 ((\. \. #2) d e)
after  17 steps, at depth  1: (\. \. #2) d e sigma^1 (e sigma^1 ((\. \. #2) d e))
after  35 steps, at depth  3: (\. \. #2) d e sigma^1 (e sigma^1 (e sigma^1 ((\. \. #2) d e)))
after  55 steps, at depth  6: (\. \. #2) d e sigma^1 (e sigma^1 (e sigma^1 (e sigma^1 ((\. \. #2) d e))))
""",
    "properties": r"""
calculus  joins  combines  the normal form of (\. \. ?X) a b
susp      yes    yes       [[?X, 2, 0, (b, 0) :: (a, 0) :: nil]]
upsilon   no     no        ?X[lift(a/)][b/]
s         no     no        (?X sigma^2 a) sigma^1 b
se        yes    no        (?X sigma^2 a) sigma^1 b
sigma     no     yes       ?X[b . a . id]
original  yes    yes       [[?X, 2, 0, (b, 0) :: (a, 0) :: nil]]
ws        yes    no        [0/b, 0]([1/a, 0]?X)
zeta      yes    no        ?X[lift(a/)][b/]
ccl       no     yes       [?X, <<null, a>, b>]
""",
    "prenex": r"""
(∀x. p x) → (∃x. q x ∧ (∀y. x < y))
∃x. ∃x1. ∀x2. ¬p x ∨ q x1 ∧ x1 < x2
""",
    "cps": r"""
abs (\c. app c (abs (\x. abs (\c1. app c1 x))))
abs (\c. app (app s k) (abs (\v. app (app v k) c)))
""",
    "montague": r"""
Ada reads every paper
  False: forall (\x. imp (paper x) (reads ada x))
every linguist reads a paper
  True: forall (\x. imp (linguist x) (exists (\y. conj (paper y) (reads x y))))
  False: exists (\y. conj (paper y) (forall (\x. imp (linguist x) (reads x y))))
no linguist runs
  True: neg (exists (\z. conj (linguist z) (runs z)))
""",
    "compiler": r"""
call (fn (\x. ifz (sub x (lit 0)) (lit 1) (lit 0))) (lit 3)
types are preserved on every program that was drawn
""",
}
NAMES = [pytest.param(name, marks=thorough) if name == "compiler" else name for name in OUTPUTS]


@pytest.mark.parametrize("name", NAMES)
def test_output(name, tmp_path):
    environment = {**os.environ, "PYTHONPATH": str(ROOT / "stubs"), "PYTHONUTF8": "1"}
    command = [sys.executable, "-B", EXAMPLES / f"{name}.py"]
    out = subprocess.check_output(command, cwd=tmp_path, env=environment, encoding="utf-8")
    assert out == OUTPUTS[name].lstrip()

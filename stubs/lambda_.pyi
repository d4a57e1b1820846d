# Written by `susptype stubs`. Change the signature and run that again; edits here are lost.
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from susptype.hoas import Language, Term

_T1 = TypeVar("_T1")

LANGUAGE: Language

class Tm: ...
class List(Generic[_T1]): ...

def app(_1: Term[Tm], _2: Term[Tm], /) -> Term[Tm]: ...
def abs_(_1: Callable[[Term[Tm]], Term[Tm]], /) -> Term[Tm]: ...
s: Term[Tm]
k: Term[Tm]
nil: Term[List[Any]]
def cons(_1: Term[_T1], _2: Term[List[_T1]], /) -> Term[List[_T1]]: ...
id_: Term[Tm]
def twice(_1: Callable[[Term[Tm]], Term[Tm]], _2: Term[Tm], /) -> Term[Tm]: ...
omega: Term[Tm]

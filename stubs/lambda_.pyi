# Written by `susptype stubs`. Change the signature and run that again; edits here are lost.
from collections.abc import Callable
from typing import Any, Generic, final as _final
from typing_extensions import TypeVar
from susptype.hoas import Fn, Language, Term, Var as _Var
from susptype.hoas.literals import IntLiteral as _IntLiteral, StrLiteral as _StrLiteral

_T1 = TypeVar("_T1", default=Any)

LANGUAGE: Language

class Tm: ...
class List(Generic[_T1]): ...

def app(_1: Term[Tm], _2: Term[Tm], /) -> Term[Tm]: ...
def abs_(_1: Callable[[Term[Tm]], Term[Tm]], /) -> Term[Tm]: ...
s: Term[Tm]
k: Term[Tm]
nil: Term[List[Any]]
def cons(_1: Term[_T1] | _IntLiteral[_T1] | _StrLiteral[_T1], _2: Term[List[_T1]], /) -> Term[List[_T1]]: ...
id_: Term[Tm]
def twice(_1: Callable[[Term[Tm]], Term[Tm]], _2: Term[Tm], /) -> Term[Tm]: ...
omega: Term[Tm]

@_final
class App:
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[Tm]
    arg2: Term[Tm]

@_final
class Abs:
    __match_args__ = ('arg1',)
    arg1: Term[Fn[Tm, Tm]]

@_final
class S:
    __match_args__ = ()

@_final
class K:
    __match_args__ = ()

class NilA: ...
@_final
class Nil(Generic[_T1]):
    __match_args__ = ()

class ConsA: ...
@_final
class Cons(Generic[_T1]):
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[_T1]
    arg2: Term[List[_T1]]

def view_tm(term: Term[Tm], /) -> App | Abs | S | K | _Var[Tm]: ...

def view_list(term: Term[List[_T1]], /) -> Nil[_T1] | Cons[_T1] | _Var[List[_T1]]: ...

# Written by `susptype stubs`. Change the signature and run that again; edits here are lost.
from collections.abc import Callable
from typing import Any, Generic, final as _final
from typing_extensions import TypeVar
from susptype.hoas import Fn, Language, Term, Var as _Var, View as _View
from susptype.hoas.literals import IntLiteral as _IntLiteral, StrLiteral as _StrLiteral

_T1 = TypeVar("_T1", default=Any)

LANGUAGE: Language

class O: ...
Int = int
class Real: ...
String = str
class List(Generic[_T1]): ...
class InStream: ...
class OutStream: ...
class Ty: ...
class Tm: ...

true: Term[O]
def comma(_1: Term[O], _2: Term[O], /) -> Term[O]: ...
def semicolon(_1: Term[O], _2: Term[O], /) -> Term[O]: ...
def ampersand(_1: Term[O], _2: Term[O], /) -> Term[O]: ...
def colon_hyphen_minus(_1: Term[O], _2: Term[O], /) -> Term[O]: ...
def equals_greater_than(_1: Term[O], _2: Term[O], /) -> Term[O]: ...
def pi(_1: Callable[[Term[_T1]], Term[O]], /) -> Term[O]: ...
def sigma(_1: Callable[[Term[_T1]], Term[O]], /) -> Term[O]: ...
def equals(_1: Term[_T1] | _IntLiteral[_T1] | _StrLiteral[_T1], _2: Term[_T1] | _IntLiteral[_T1] | _StrLiteral[_T1], /) -> Term[O]: ...
nil: Term[List[Any]]
def colon_colon(_1: Term[_T1] | _IntLiteral[_T1] | _StrLiteral[_T1], _2: Term[List[_T1]], /) -> Term[List[_T1]]: ...
unit: Term[Ty]
def arrow(_1: Term[Ty], _2: Term[Ty], /) -> Term[Ty]: ...
def all_(_1: Callable[[Term[Ty]], Term[Ty]], /) -> Term[Ty]: ...
star: Term[Tm]
def abs_(_1: Term[Ty], _2: Callable[[Term[Tm]], Term[Tm]], /) -> Term[Tm]: ...
def app(_1: Term[Tm], _2: Term[Tm], /) -> Term[Tm]: ...
def tabs(_1: Callable[[Term[Ty]], Term[Tm]], /) -> Term[Tm]: ...
def tapp(_1: Term[Tm], _2: Term[Ty], /) -> Term[Tm]: ...
def of(_1: Term[Tm], _2: Term[Ty], /) -> Term[O]: ...
def value(_1: Term[Tm], /) -> Term[O]: ...
def step(_1: Term[Tm], _2: Term[Tm], /) -> Term[O]: ...
def eval_(_1: Term[Tm], _2: Term[Tm], /) -> Term[O]: ...

@_final
class True_:
    __match_args__ = ()

@_final
class Comma:
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[O]
    arg2: Term[O]

@_final
class Semicolon:
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[O]
    arg2: Term[O]

@_final
class Ampersand:
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[O]
    arg2: Term[O]

@_final
class ColonHyphenMinus:
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[O]
    arg2: Term[O]

@_final
class EqualsGreaterThan:
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[O]
    arg2: Term[O]

class PiA: ...
@_final
class Pi(Generic[_T1]):
    __match_args__ = ('arg1',)
    arg1: Term[Fn[_T1, O]]

class SigmaA: ...
@_final
class Sigma(Generic[_T1]):
    __match_args__ = ('arg1',)
    arg1: Term[Fn[_T1, O]]

class EqualsA: ...
@_final
class Equals(Generic[_T1]):
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[_T1]
    arg2: Term[_T1]

class NilA: ...
@_final
class Nil(Generic[_T1]):
    __match_args__ = ()

class ColonColonA: ...
@_final
class ColonColon(Generic[_T1]):
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[_T1]
    arg2: Term[List[_T1]]

@_final
class Unit:
    __match_args__ = ()

@_final
class Arrow:
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[Ty]
    arg2: Term[Ty]

@_final
class All:
    __match_args__ = ('arg1',)
    arg1: Term[Fn[Ty, Ty]]

@_final
class Star:
    __match_args__ = ()

@_final
class Abs:
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[Ty]
    arg2: Term[Fn[Tm, Tm]]

@_final
class App:
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[Tm]
    arg2: Term[Tm]

@_final
class Tabs:
    __match_args__ = ('arg1',)
    arg1: Term[Fn[Ty, Tm]]

@_final
class Tapp:
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[Tm]
    arg2: Term[Ty]

@_final
class Of:
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[Tm]
    arg2: Term[Ty]

@_final
class Value:
    __match_args__ = ('arg1',)
    arg1: Term[Tm]

@_final
class Step:
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[Tm]
    arg2: Term[Tm]

@_final
class Eval:
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[Tm]
    arg2: Term[Tm]

def view_o(term: Term[O], /) -> True_ | Comma | Semicolon | Ampersand | ColonHyphenMinus | EqualsGreaterThan | Pi[PiA] | Sigma[SigmaA] | Equals[EqualsA] | Of | Value | Step | Eval | _Var[O] | _View: ...

def view_int(term: Term[Int], /) -> _Var[Int] | _View: ...

def view_real(term: Term[Real], /) -> _Var[Real] | _View: ...

def view_string(term: Term[String], /) -> _Var[String] | _View: ...

def view_list(term: Term[List[_T1]], /) -> Nil[_T1] | ColonColon[_T1] | _Var[List[_T1]]: ...

def view_in_stream(term: Term[InStream], /) -> _Var[InStream] | _View: ...

def view_out_stream(term: Term[OutStream], /) -> _Var[OutStream] | _View: ...

def view_ty(term: Term[Ty], /) -> Unit | Arrow | All | _Var[Ty]: ...

def view_tm(term: Term[Tm], /) -> Star | Abs | App | Tabs | Tapp | _Var[Tm]: ...

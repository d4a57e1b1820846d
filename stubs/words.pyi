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
class Code: ...
class Shape: ...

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
word: Term[Shape]
def to(_1: Term[Shape], _2: Term[Shape], /) -> Term[Shape]: ...
def lit(_1: Term[Int] | int, /) -> Term[Code]: ...
def sub(_1: Term[Code], _2: Term[Code], /) -> Term[Code]: ...
def ifz(_1: Term[Code], _2: Term[Code], _3: Term[Code], /) -> Term[Code]: ...
def fn(_1: Callable[[Term[Code]], Term[Code]], /) -> Term[Code]: ...
def call(_1: Term[Code], _2: Term[Code], /) -> Term[Code]: ...
def has(_1: Term[Code], _2: Term[Shape], /) -> Term[O]: ...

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
class Word:
    __match_args__ = ()

@_final
class To:
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[Shape]
    arg2: Term[Shape]

@_final
class Lit:
    __match_args__ = ('arg1',)
    arg1: int

@_final
class Sub:
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[Code]
    arg2: Term[Code]

@_final
class Ifz:
    __match_args__ = ('arg1', 'arg2', 'arg3')
    arg1: Term[Code]
    arg2: Term[Code]
    arg3: Term[Code]

@_final
class Fn_:
    __match_args__ = ('arg1',)
    arg1: Term[Fn[Code, Code]]

@_final
class Call:
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[Code]
    arg2: Term[Code]

@_final
class Has:
    __match_args__ = ('arg1', 'arg2')
    arg1: Term[Code]
    arg2: Term[Shape]

def view_o(term: Term[O], /) -> True_ | Comma | Semicolon | Ampersand | ColonHyphenMinus | EqualsGreaterThan | Pi[PiA] | Sigma[SigmaA] | Equals[EqualsA] | Has | _Var[O] | _View: ...

def view_int(term: Term[Int], /) -> _Var[Int] | _View: ...

def view_real(term: Term[Real], /) -> _Var[Real] | _View: ...

def view_string(term: Term[String], /) -> _Var[String] | _View: ...

def view_list(term: Term[List[_T1]], /) -> Nil[_T1] | ColonColon[_T1] | _Var[List[_T1]]: ...

def view_in_stream(term: Term[InStream], /) -> _Var[InStream] | _View: ...

def view_out_stream(term: Term[OutStream], /) -> _Var[OutStream] | _View: ...

def view_code(term: Term[Code], /) -> Lit | Sub | Ifz | Fn_ | Call | _Var[Code]: ...

def view_shape(term: Term[Shape], /) -> Word | To | _Var[Shape]: ...

# Written by `susptype stubs`. Change the signature and run that again; edits here are lost.
from typing import Generic, TypeVar

from susptype.hoas.cases import Case as _Case, viewer as _viewer
from susptype.hoas.tables import language_of_tables as _build

_T1 = TypeVar("_T1")

LANGUAGE = _build(
    kinds={
        'o': 0,
        'int': 0,
        'real': 0,
        'string': 0,
        'list': 1,
        'in_stream': 0,
        'out_stream': 0,
        'code': 0,
        'shape': 0,
    },
    constants={
        'true': 'o',
        'fail': 'o',
        '!': 'o',
        'halt': 'o',
        'stop': 'o',
        ',': 'o -> o -> o',
        ';': 'o -> o -> o',
        '&': 'o -> o -> o',
        ':-': 'o -> o -> o',
        '=>': 'o -> o -> o',
        '<=': 'o -> o -> o',
        'not': 'o -> o',
        'solve': 'o -> o',
        'pi': '(A -> o) -> o',
        'sigma': '(A -> o) -> o',
        '=': 'A -> A -> o',
        'is': 'A -> A -> o',
        '<': 'A -> A -> o',
        '>': 'A -> A -> o',
        '=<': 'A -> A -> o',
        '>=': 'A -> A -> o',
        'nil': 'list A',
        '::': 'A -> list A -> list A',
        '+': 'A -> A -> A',
        '-': 'A -> A -> A',
        '*': 'A -> A -> A',
        '~': 'A -> A',
        'abs': 'A -> A',
        'div': 'int -> int -> int',
        'mod': 'int -> int -> int',
        '/': 'real -> real -> real',
        'sqrt': 'real -> real',
        'sin': 'real -> real',
        'cos': 'real -> real',
        'arctan': 'real -> real',
        'ln': 'real -> real',
        'rabs': 'real -> real',
        'int_to_real': 'int -> real',
        'floor': 'real -> int',
        'ceil': 'real -> int',
        'truncate': 'real -> int',
        '^': 'string -> string -> string',
        'size': 'string -> int',
        'string_to_int': 'string -> int',
        'chr': 'int -> string',
        'int_to_string': 'int -> string',
        'real_to_string': 'real -> string',
        'substring': 'string -> int -> int -> string',
        'std_in': 'in_stream',
        'std_out': 'out_stream',
        'std_err': 'out_stream',
        'open_in': 'string -> in_stream -> o',
        'open_string': 'string -> in_stream -> o',
        'open_out': 'string -> out_stream -> o',
        'open_append': 'string -> out_stream -> o',
        'close_in': 'in_stream -> o',
        'eof': 'in_stream -> o',
        'close_out': 'out_stream -> o',
        'flush': 'out_stream -> o',
        'input': 'in_stream -> int -> string -> o',
        'input_line': 'in_stream -> string -> o',
        'lookahead': 'in_stream -> string -> o',
        'output': 'out_stream -> string -> o',
        'print': 'string -> o',
        'read': 'A -> o',
        'printterm': 'out_stream -> A -> o',
        'readterm': 'in_stream -> A -> o',
        'term_to_string': 'A -> string -> o',
        'string_to_term': 'string -> A -> o',
        'getenv': 'string -> string -> o',
        'open_socket': 'string -> int -> in_stream -> out_stream -> o',
        'time': 'int -> int -> o',
        'system': 'string -> int -> o',
        'word': 'shape',
        'to': 'shape -> shape -> shape',
        'lit': 'int -> code',
        'sub': 'code -> code -> code',
        'ifz': 'code -> code -> code -> code',
        'fn': '(code -> code) -> code',
        'call': 'code -> code -> code',
        'has': 'code -> shape -> o',
    },
    parameters={
        '<': ['A'],
        '>': ['A'],
        '=<': ['A'],
        '>=': ['A'],
        '+': ['A'],
        '-': ['A'],
        '*': ['A'],
        '~': ['A'],
        'abs': ['A'],
    },
    overloads={
        '<': ['int', 'real', 'string'],
        '>': ['int', 'real', 'string'],
        '=<': ['int', 'real', 'string'],
        '>=': ['int', 'real', 'string'],
        '+': ['int', 'real'],
        '-': ['int', 'real'],
        '*': ['int', 'real'],
        '~': ['int', 'real'],
        'abs': ['int', 'real'],
    },
    literals={
        '-?[0-9]+': 'int',
        '-?[0-9]+\\.[0-9]+(?:e[-+][0-9]+)?': 'real',
        '(?s)".*"': 'string',
    },
    built_in={
        '!': False,
        '&': False,
        '*': False,
        '+': False,
        ',': False,
        '-': False,
        '/': False,
        ':-': False,
        '::': False,
        ';': False,
        '<': False,
        '<=': False,
        '=': False,
        '=<': False,
        '=>': False,
        '>': False,
        '>=': False,
        '^': False,
        'abs': False,
        'arctan': False,
        'ceil': False,
        'chr': False,
        'close_in': False,
        'close_out': False,
        'cos': False,
        'div': False,
        'eof': False,
        'fail': False,
        'floor': False,
        'flush': False,
        'getenv': False,
        'halt': False,
        'input': False,
        'input_line': False,
        'int_to_real': False,
        'int_to_string': False,
        'is': False,
        'ln': False,
        'lookahead': False,
        'mod': False,
        'nil': False,
        'not': False,
        'open_append': False,
        'open_in': False,
        'open_out': False,
        'open_socket': False,
        'open_string': False,
        'output': False,
        'pi': False,
        'print': False,
        'printterm': False,
        'rabs': False,
        'read': False,
        'readterm': False,
        'real_to_string': False,
        'sigma': False,
        'sin': False,
        'size': False,
        'solve': False,
        'sqrt': False,
        'std_err': False,
        'std_in': False,
        'std_out': False,
        'stop': False,
        'string_to_int': False,
        'string_to_term': False,
        'substring': False,
        'system': False,
        'term_to_string': False,
        'time': False,
        'true': False,
        'truncate': False,
        '~': False,
    },
)


class O:
    pass


Int = int


class Real:
    pass


String = str


class List(Generic[_T1]):
    pass


class InStream:
    pass


class OutStream:
    pass


class Code:
    pass


class Shape:
    pass


true = LANGUAGE['true']
comma = LANGUAGE[',']
semicolon = LANGUAGE[';']
ampersand = LANGUAGE['&']
colon_hyphen_minus = LANGUAGE[':-']
equals_greater_than = LANGUAGE['=>']
pi = LANGUAGE['pi']
sigma = LANGUAGE['sigma']
equals = LANGUAGE['=']
nil = LANGUAGE['nil']
colon_colon = LANGUAGE['::']
word = LANGUAGE['word']
to = LANGUAGE['to']
lit = LANGUAGE['lit']
sub = LANGUAGE['sub']
ifz = LANGUAGE['ifz']
fn = LANGUAGE['fn']
call = LANGUAGE['call']
has = LANGUAGE['has']


class True_(_Case):
    __match_args__ = ()


class Comma(_Case):
    __match_args__ = ('arg1', 'arg2')


class Semicolon(_Case):
    __match_args__ = ('arg1', 'arg2')


class Ampersand(_Case):
    __match_args__ = ('arg1', 'arg2')


class ColonHyphenMinus(_Case):
    __match_args__ = ('arg1', 'arg2')


class EqualsGreaterThan(_Case):
    __match_args__ = ('arg1', 'arg2')


class Pi(_Case):
    __match_args__ = ('arg1',)


class Sigma(_Case):
    __match_args__ = ('arg1',)


class Equals(_Case):
    __match_args__ = ('arg1', 'arg2')


class Nil(_Case):
    __match_args__ = ()


class ColonColon(_Case):
    __match_args__ = ('arg1', 'arg2')


class Word(_Case):
    __match_args__ = ()


class To(_Case):
    __match_args__ = ('arg1', 'arg2')


class Lit(_Case):
    __match_args__ = ('arg1',)
    _literals = ('arg1',)


class Sub(_Case):
    __match_args__ = ('arg1', 'arg2')


class Ifz(_Case):
    __match_args__ = ('arg1', 'arg2', 'arg3')


class Fn_(_Case):
    __match_args__ = ('arg1',)


class Call(_Case):
    __match_args__ = ('arg1', 'arg2')


class Has(_Case):
    __match_args__ = ('arg1', 'arg2')


class PiA:
    pass


class SigmaA:
    pass


class EqualsA:
    pass


class NilA:
    pass


class ColonColonA:
    pass


view_o = _viewer(LANGUAGE, 'o', {'true': True_, ',': Comma, ';': Semicolon, '&': Ampersand, ':-': ColonHyphenMinus, '=>': EqualsGreaterThan, 'pi': Pi, 'sigma': Sigma, '=': Equals, 'has': Has}, True)
view_int = _viewer(LANGUAGE, 'int', {}, True)
view_real = _viewer(LANGUAGE, 'real', {}, True)
view_string = _viewer(LANGUAGE, 'string', {}, True)
view_list = _viewer(LANGUAGE, 'list', {'nil': Nil, '::': ColonColon})
view_in_stream = _viewer(LANGUAGE, 'in_stream', {}, True)
view_out_stream = _viewer(LANGUAGE, 'out_stream', {}, True)
view_code = _viewer(LANGUAGE, 'code', {'lit': Lit, 'sub': Sub, 'ifz': Ifz, 'fn': Fn_, 'call': Call})
view_shape = _viewer(LANGUAGE, 'shape', {'word': Word, 'to': To})

# Written by `susptype stubs`. Change the signature and run that again; edits here are lost.
from typing import Generic, TypeVar

from susptype.hoas import Language

_T1 = TypeVar("_T1")

LANGUAGE = Language(
    kinds={
        'o': 0,
        'int': 0,
        'real': 0,
        'string': 0,
        'list': 1,
        'in_stream': 0,
        'out_stream': 0,
        'ty': 0,
        'tm': 0,
    },
    constants={
        'true': 'o',
        ',': 'o -> o -> o',
        ';': 'o -> o -> o',
        '&': 'o -> o -> o',
        ':-': 'o -> o -> o',
        '=>': 'o -> o -> o',
        'pi': '(A -> o) -> o',
        'sigma': '(A -> o) -> o',
        '=': 'A -> A -> o',
        'nil': 'list A',
        '::': 'A -> list A -> list A',
        'unit': 'ty',
        'arrow': 'ty -> ty -> ty',
        'all': '(ty -> ty) -> ty',
        'star': 'tm',
        'abs': 'ty -> (tm -> tm) -> tm',
        'app': 'tm -> tm -> tm',
        'tabs': '(ty -> tm) -> tm',
        'tapp': 'tm -> ty -> tm',
        'of': 'tm -> ty -> o',
        'value': 'tm -> o',
        'step': 'tm -> tm -> o',
        'eval': 'tm -> tm -> o',
    },
)


class O:
    pass


class Int:
    pass


class Real:
    pass


class String:
    pass


class List(Generic[_T1]):
    pass


class InStream:
    pass


class OutStream:
    pass


class Ty:
    pass


class Tm:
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
unit = LANGUAGE['unit']
arrow = LANGUAGE['arrow']
all_ = LANGUAGE['all']
star = LANGUAGE['star']
abs_ = LANGUAGE['abs']
app = LANGUAGE['app']
tabs = LANGUAGE['tabs']
tapp = LANGUAGE['tapp']
of = LANGUAGE['of']
value = LANGUAGE['value']
step = LANGUAGE['step']
eval_ = LANGUAGE['eval']

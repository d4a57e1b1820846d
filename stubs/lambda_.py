# Written by `susptype stubs`. Change the signature and run that again; edits here are lost.
from typing import Generic, TypeVar

from susptype.hoas import Language

_T1 = TypeVar("_T1")

LANGUAGE = Language(
    kinds={
        'tm': 0,
        'list': 1,
    },
    constants={
        'app': 'tm -> tm -> tm',
        'abs': '(tm -> tm) -> tm',
        's': 'tm',
        'k': 'tm',
        'nil': 'list A',
        'cons': 'A -> list A -> list A',
        'id': 'tm',
        'twice': '(tm -> tm) -> tm -> tm',
        'omega': 'tm',
    },
    definitions={
        'id': 'abs (\\x. x)',
        'twice': '\\f x. f (f x)',
        'omega': 'abs (\\x. app x x)',
    },
)


class Tm:
    pass


class List(Generic[_T1]):
    pass


app = LANGUAGE['app']
abs_ = LANGUAGE['abs']
s = LANGUAGE['s']
k = LANGUAGE['k']
nil = LANGUAGE['nil']
cons = LANGUAGE['cons']
id_ = LANGUAGE['id']
twice = LANGUAGE['twice']
omega = LANGUAGE['omega']

# Written by `susptype stubs`. Change the signature and run that again; edits here are lost.

from susptype.hoas import Language

LANGUAGE = Language(
    kinds={
        'e': 0,
        't': 0,
    },
    constants={
        'conj': 't -> t -> t',
        'imp': 't -> t -> t',
        'neg': 't -> t',
        'forall': '(e -> t) -> t',
        'exists': '(e -> t) -> t',
        'ada': 'e',
        'linguist': 'e -> t',
        'paper': 'e -> t',
        'runs': 'e -> t',
        'reads': 'e -> e -> t',
    },
)


class E:
    pass


class T:
    pass


conj = LANGUAGE['conj']
imp = LANGUAGE['imp']
neg = LANGUAGE['neg']
forall = LANGUAGE['forall']
exists = LANGUAGE['exists']
ada = LANGUAGE['ada']
linguist = LANGUAGE['linguist']
paper = LANGUAGE['paper']
runs = LANGUAGE['runs']
reads = LANGUAGE['reads']

"""What a search can say of one finding, and of a whole law."""

from susptype.support.words import Word


class Verdict(Word):
    COUNTEREXAMPLE = "counterexample"
    #: A limit was reached.
    UNDECIDED = "undecided"
    #: Worth saying, but it fails nothing.
    REMARK = "remark"


class Standing(Word):
    HOLDS = "holds"
    FAILS = "fails"
    UNDECIDED = "undecided"
    #: The search gave the law up, because a basic law had failed.
    STOPPED = "stopped"

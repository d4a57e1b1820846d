"""Characters in LaTeX. Whatever a user has written is set by these, and so can run no command."""

from __future__ import annotations

import unicodedata

_ESCAPES = {
    "_": r"\_", "#": r"\#", "$": r"\$", "%": r"\%", "&": r"\&", "{": r"\{", "}": r"\}", " ": r"\ ",
    "\\": r"\backslash ", "^": r"\hat{\ }", "~": r"{\sim}", "'": "{}'", "`": r"\grave{\ }",
    '"': "{}''", "<": r"{<}", ">": r"{>}",
}  # fmt: skip

#: TeX has no command for the Greek letters that look like Latin ones.
_GREEK = dict(zip("οΑΒΕΖΗΙΚΜΝΟΡΤΧ", "oABEZHIKMNOPTX", strict=True))
_GREEK |= {c: rf"\{unicodedata.name(c).split()[-1].lower()} " for c in "αβγδζηθικμνξπρστυχψω"}
_GREEK |= {c: rf"\{unicodedata.name(c).split()[-1].title()} " for c in "ΓΔΘΞΠΣΥΦΨΩ"}
_GREEK |= {
    "λ": r"\lambda ", "Λ": r"\Lambda ", "ε": r"\varepsilon ", "ϵ": r"\epsilon ", "φ": r"\varphi ",
    "ϕ": r"\phi ", "ς": r"\varsigma ", "ϑ": r"\vartheta ", "µ": r"\mu ", "ϱ": r"\varrho ",
    "ϖ": r"\varpi ",
}  # fmt: skip


def _commands(table: str) -> dict[str, str]:
    """Each word of `table` is a symbol, and then the name of its command."""
    return {word[0]: rf"\{word[1:]} " for word in table.split()}


#: The symbols that TeX spaces as relations or as operations. All need `amssymb` at most.
INFIX = _commands(
    """→to ←leftarrow ↔leftrightarrow ⟶longrightarrow ⟵longleftarrow ⟷longleftrightarrow
    ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow ⟹Longrightarrow ⟸Longleftarrow ⟺Longleftrightarrow
    ↦mapsto ⟼longmapsto ↪hookrightarrow ↩hookleftarrow ↠twoheadrightarrow ↣rightarrowtail
    ⇝rightsquigarrow ↝leadsto ⤳leadsto ⇛Rrightarrow ⇉rightrightarrows ⇀rightharpoonup
    ↛nrightarrow ⇏nRightarrow ⇓Downarrow ⇑Uparrow ↓downarrow ↑uparrow ↗nearrow ↘searrow
    ⊸multimap ⊢vdash ⊣dashv ⊨vDash ⊧models ⊩Vdash ⊬nvdash ⊭nvDash ≤leq ≥geq ⩽leqslant ⩾geqslant
    ≦leqq ≰nleq ≮nless ≠neq ≡equiv ≈approx ≃simeq ≅cong ∼sim ≁nsim ≐doteq ≜triangleq ≍asymp
    ≺prec ≻succ ≼preccurlyeq ≽succcurlyeq ⪯preceq ⪰succeq ≪ll ≫gg ≲lesssim ≳gtrsim ⊂subset
    ⊃supset ⊆subseteq ⊇supseteq ⊈nsubseteq ⊊subsetneq ⊏sqsubset ⊐sqsupset ⊑sqsubseteq
    ⊒sqsupseteq ∈in ∉notin ∋ni ∣mid ∥parallel ⊲lhd ⊳rhd ⊴unlhd ⊵unrhd ◁triangleleft
    ▷triangleright ▹triangleright ◃triangleleft ▶blacktriangleright ▸blacktriangleright
    ◀blacktriangleleft ⋈bowtie ∝propto ∧land ∨lor ∩cap ∪cup ⊓sqcap ⊔sqcup ⊎uplus ∖setminus
    ×times ÷div ±pm ·cdot ⋅cdot ∘circ •bullet ∙bullet ∗ast ⋆star ★bigstar ⋄diamond ⊕oplus
    ⊗otimes ⊙odot ⊖ominus ⊞boxplus ⊠boxtimes †dagger ‡ddagger"""
)
INFIX |= {"≔": r"\mathrel{:=}", "∷": r"\mathrel{::}", "⩴": r"\mathrel{::=}", "−": "-", "∶": ":"}
INFIX |= {"≢": r"\not\equiv "}
_OTHERS = _commands(
    """∀forall ∃exists ∄nexists ¬neg ⊤top ⊥bot ∅emptyset ∞infty ∇nabla ∂partial ∑Sigma ∏Pi
    ∆Delta ⟨langle ⟩rangle ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil ⌜ulcorner ⌝urcorner
    ‖Vert □square ◻square ■blacksquare ◇Diamond ◊lozenge ○bigcirc △triangle …ldots ⋯cdots ℓell
    ℵaleph ℘wp ♯sharp ♭flat ♮natural ✓checkmark √surd ♠spadesuit ♣clubsuit"""
)
_OTHERS |= {
    "⟦": r"[\![", "⟧": r"]\!]", "⦃": r"\{\!\!\{", "⦄": r"\}\!\!\}", "⦇": r"(\!|", "⦈": r"|\!)",
    "⟪": r"\langle \!\langle ", "⟫": r"\rangle \!\rangle ", "«": r"{\ll}", "»": r"{\gg}",
    "′": "{}'", "″": "{}''", "‘": "{}'", "’": "{}'", "“": "{}''", "”": "{}''",
    "–": "{-}", "—": "{-}", "°": r"{}^{\circ}", "ƛ": r"\lambda ", "\u00a0": r"\ ", "\u2009": r"\,",
}  # fmt: skip
_COMBINING = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_ACCENTS = dict(zip(_COMBINING, "`'^~=u.\"rHvc", strict=True))
_LETTERS = {"ß": "ss", "ø": "o", "Ø": "O", "æ": "ae", "Æ": "AE", "œ": "oe", "ł": "l", "Ł": "L"}
_ALPHABETS = {"DOUBLE-STRUCK": "mathbb", "SCRIPT": "mathcal", "FRAKTUR": "mathfrak"}


def accented(character: str) -> str | None:
    """The text-mode LaTeX of a Latin letter that is not in ASCII."""
    if character in _LETTERS:
        return rf"{{\{_LETTERS[character]}}}"
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{letter}}}"
    return None


def _known(character: str) -> str | None:
    if " " <= character <= "~":
        return _ESCAPES.get(character, character)
    if character in INFIX:
        return f"{{{INFIX[character].strip()}}}"
    return _GREEK.get(character) or _OTHERS.get(character)


def symbol(character: str) -> str:
    """A character in mathematics. One that LaTeX lacks is shown as its code point."""
    if known := _known(character):
        return known
    if letter := accented(character):
        return rf"\mbox{{{letter}}}"
    tag, *codes = unicodedata.decomposition(character).split() or [""]
    plain = _known(chr(int(codes[0], 16))) if len(codes) == 1 else None
    if plain and tag in ("<sub>", "<super>"):
        return f"{{}}{'_' if tag == '<sub>' else '^'}{{{plain}}}"
    if plain and tag == "<font>":
        name = unicodedata.name(character)
        fonts = [font for word, font in _ALPHABETS.items() if word in name and "CAPITAL" in name]
        return rf"\{fonts[0] if fonts else 'mathbf'}{{{plain}}}"
    return rf"\langle U{{+}}{ord(character):04X}\rangle "

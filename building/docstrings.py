"""Puts docstrings into the C that mypyc has written, since mypyc leaves them out."""

import ast
import re
from pathlib import Path

#: A class, a method and a property, as mypyc writes them. Each pattern ends where the text goes.
_CLASS = re.compile(
    r'(?s)\.tp_name = "(\w+)",(?:(?!\.tp_name).)*?\.tp_doc = PyDoc_STR\("[^"\n]*(?="\))'
)
_FUNCTION = re.compile(r'\{"\w+",\s*\(PyCFunction\)CPyPy_(\w+),[^{}"]*PyDoc_STR\("[^\n]*?--\\n\\n')
_PROPERTY = re.compile(r'\{"(\w+)",\s*\(getter\)(\w+)_get_\1,\s*NULL, (NULL)')


def _literal(text: str) -> str:
    """The inside of a C string, in which every byte but a letter or a space is an octal escape."""
    return "".join(
        chr(b) if chr(b) == " " or bytes([b]).isalpha() else f"\\{b:03o}" for b in text.encode()
    )


def _docstrings(path: Path) -> dict[str, str]:
    """A module's docstrings, by the names that mypyc gives: `Class`, `Class___method` and so on."""
    found = {}
    for item in ast.parse(path.read_text(encoding="utf-8")).body:
        if isinstance(item, ast.ClassDef | ast.FunctionDef):
            members = [
                (f"{item.name}___{m.name}", m) for m in item.body if isinstance(m, ast.FunctionDef)
            ]
            for name, node in [(item.name, item), *members]:
                if text := ast.get_docstring(node, clean=False):
                    found[name] = _literal(text)
    return found


def restore(sources: list[Path], generated: list[Path]) -> None:
    """Rewrite each of the `generated` C files, with the docstrings of the `sources`."""
    by_module = {path.stem: _docstrings(path) for path in sources}

    def text_of(c_name: str) -> str:
        """mypyc starts a name with as much of its module's as sets that apart."""
        parts = c_name.split("___")
        for start in range(1, len(parts)):
            if text := by_module.get(parts[start - 1], {}).get("___".join(parts[start:])):
                return text
        return ""

    def of_class(match: re.Match[str]) -> str:
        texts = [table[match[1]] for table in by_module.values() if match[1] in table]
        return match[0] + (texts[0] if len(texts) == 1 else "")

    def of_property(match: re.Match[str]) -> str:
        text = text_of(f"{match[2]}___{match[1]}")
        return match[0].removesuffix("NULL") + f'"{text}"' if text else match[0]

    for path in generated:
        code = _CLASS.sub(of_class, path.read_text(encoding="utf-8"))
        code = _FUNCTION.sub(lambda match: match[0] + text_of(match[1]), code)
        path.write_text(_PROPERTY.sub(of_property, code), encoding="utf-8")

"""The Language Server Protocol, on pygls. What is known of a text is in `analysis.py`."""

from __future__ import annotations

import asyncio
import json
import os
import re
import sys
from collections.abc import Iterator, Sequence
from typing import Any

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer
from pygls.uris import from_fs_path, to_fs_path

from susptype import __version__
from susptype.editor.analysis import Analysis
from susptype.editor.insertions import Insertion, offers
from susptype.editor.tokens import Token
from susptype.formats.loader import EXTENSIONS
from susptype.proofs.results import Lemma
from susptype.support.errors import Location, SusptypeError, Undecided

#: Seconds to wait for a further change before a text is checked.
_PAUSE = 0.02
#: Seconds between two looks at the disk, for the changes that the client does not tell of.
_POLL = 1
#: How many files may be proved at once. An editor may open a great many together.
_PROVERS = 2
_ROLES = ["keyword", "type", "function", "operator", "variable", "number", "string", "comment"]
_ITEMS = {
    "keyword": lsp.CompletionItemKind.Keyword,
    "type": lsp.CompletionItemKind.Class,
    "function": lsp.CompletionItemKind.Function,
    "variable": lsp.CompletionItemKind.Variable,
}
_Severity = lsp.DiagnosticSeverity
#: By an error's exit status, and by a verdict.
_SEVERITIES = {
    0: _Severity.Warning, 1: _Severity.Error, 2: _Severity.Error, 3: _Severity.Warning,
    "proved": _Severity.Information, "refuted": _Severity.Error, "undecided": _Severity.Warning,
}  # fmt: skip
_EXTENSIONS = {"lambdaprolog": ".mod", "lprolog": ".mod", "tptp": ".p"}


class Document:
    """An open file. It has `verdicts` only while it and its imports are as the prover read them."""

    def __init__(self, uri: str, language: str) -> None:
        self.uri, self.text = uri, ""
        self.path = to_fs_path(uri) or re.sub(r"\W", "_", uri) + _EXTENSIONS.get(language, "")
        self.analysis: Analysis | None = None
        self.verdicts: list[lsp.Diagnostic] = []
        #: The prover's records, from which those come.
        self.records: list[dict[str, Any]] = []
        self.checking: asyncio.TimerHandle | None = None
        self.proving: asyncio.Task[None] | None = None

    def forget(self) -> None:
        for job in (self.checking, self.proving):
            if job is not None:
                job.cancel()
        self.analysis, self.verdicts, self.checking, self.proving = None, [], None, None
        self.records = []


class Server(LanguageServer):
    """`prover` is a command like `susptype prove`, which ends when its standard input does."""

    def __init__(self, include: Sequence[str], lone_variables: bool, prover: Sequence[str]) -> None:
        super().__init__("susptype", __version__, lsp.TextDocumentSyncKind.Full)
        self.include, self.lone_variables, self.prover = list(include), lone_variables, prover
        self.documents: dict[str, Document] = {}
        self.turns = asyncio.Semaphore(_PROVERS)
        self.has_shut_down = False

    def analysis(self, uri: str) -> Analysis:
        document = self.documents[uri]
        if document.analysis is None:
            unsaved = {os.path.realpath(d.path): d.text for d in self.documents.values()}
            document.analysis = Analysis(document.path, unsaved, self.include, self.lone_variables)
        return document.analysis

    def current(self, uri: str) -> Analysis | None:
        """The analysis with which to answer a request, if the file is open."""
        self.follow_disk()
        return self.analysis(uri) if uri in self.documents else None

    def units(self, text: str) -> int:
        """The length of `text` in the units that the client has chosen."""
        return len(text) if text.isascii() else self.workspace.position_codec.client_num_units(text)

    def range_of(self, where: Location) -> lsp.Range:
        first, line = where.column - 1, where.line - 1
        start, end = (self.units(where.text[:n]) for n in (first, first + where.width))
        return lsp.Range(lsp.Position(line, start), lsp.Position(line, end))

    def offset_of(self, uri: str, position: lsp.Position) -> int:
        lines = self.documents[uri].text.split("\n")
        before = sum(len(line) + 1 for line in lines[: position.line])
        column, room = 0, position.character
        for character in lines[position.line] if position.line < len(lines) else "":
            room -= self.units(character)
            column += room >= 0
        return before + column

    def word_at(self, params: lsp.HoverParams | lsp.DefinitionParams) -> Token | None:
        uri = params.text_document.uri
        analysis = self.current(uri)
        return None if analysis is None else analysis.word_at(self.offset_of(uri, params.position))

    def change(self, document: Document, text: str) -> None:
        """A byte order mark becomes a space, so that it keeps its column."""
        document.text = re.sub(r"\r\n?", "\n", re.sub("^\ufeff", " ", text))
        document.forget()
        self.refresh(document.path)

    def refresh(self, path: str) -> None:
        """Check again whatever may depend on the file at `path`, or has failed to find a file."""
        real_path = os.path.realpath(path)
        for other in self.documents.values():
            known = other.analysis
            if known is None or known.depends_on(real_path) or known.module.errors:
                self.restart(other)

    def restart(self, document: Document) -> None:
        document.forget()
        document.checking = asyncio.get_running_loop().call_later(_PAUSE, self.check, document)

    def follow_disk(self, is_told: bool = False) -> None:
        """Start again with each file whose imports have changed on disk, or that has itself.

        If the client has told of some change, the files are read whatever their stamps say.
        """
        for document in self.documents.values():
            known = document.analysis
            if known is not None and (is_told or known.disk.is_outdated()):
                document.analysis = None
                if not self.analysis(document.uri).agrees_with(known):
                    self.restart(document)

    def poll(self) -> None:
        if not self.has_shut_down:
            asyncio.get_running_loop().call_later(_POLL, self.poll)
            self.follow_disk()

    def check(self, document: Document) -> None:
        """Publish a file's errors and warnings, and seek its verdicts if it has been saved."""
        self.publish(document)
        analysis = self.analysis(document.uri)
        is_readable = all(isinstance(error, Undecided) for error in analysis.module.errors)
        if analysis.has_claims and is_readable and analysis.disk.is_saved():
            document.proving = asyncio.ensure_future(self.prove(document))

    def _diagnostic(self, where: Location, problem: SusptypeError) -> lsp.Diagnostic:
        origin = f"{problem.location}: " if problem.location not in (None, where) else ""
        message = "\n".join([origin + problem.message, *problem.notes])
        return lsp.Diagnostic(
            self.range_of(where), message, _SEVERITIES[problem.status], source="susptype"
        )

    def publish(self, document: Document) -> None:
        found = [self._diagnostic(*pair) for pair in self.analysis(document.uri).problems()]
        self.text_document_publish_diagnostics(
            lsp.PublishDiagnosticsParams(document.uri, found + document.verdicts)
        )

    def _verdicts(self, document: Document) -> Iterator[lsp.Diagnostic]:
        lines = document.text.split("\n")
        for record in document.records:
            if record["line"] <= len(lines):
                text, found = lines[record["line"] - 1], record["counterexample"] or {}
                details = [record["reason"], *record["notes"], found.get("problem")]
                details += (f"{name} = {value}" for name, value in found.get("values", {}).items())
                details += (
                    f"{side}: {found[side]}" for side in ("term", "reduct") if found.get(side)
                )
                details += (f"found: {own['line']}" for own in record["lemmas"] if own["is_proved"])
                message = "\n".join(
                    [f"{record['name']}: {record['verdict']}", *filter(None, details)]
                )
                where = self.range_of(Location("", record["line"], 1, len(text), text))
                yield lsp.Diagnostic(
                    where, message, _SEVERITIES[record["verdict"]], source="susptype"
                )

    async def _proof_records(self, path: str) -> list[dict[str, Any]]:
        """Proofs take seconds, so they are sought in a process that the next change stops."""
        flags = [f"--include={folder}" for folder in self.include]
        pipe = asyncio.subprocess.PIPE
        process = await asyncio.create_subprocess_exec(
            *self.prover, "--json", *flags, path, stdin=pipe, stdout=pipe
        )
        assert process.stdout is not None
        try:
            output = await process.stdout.read()  # `communicate` would close its input
            await process.wait()
        finally:
            if process.returncode is None:
                process.kill()
        return list(json.loads(output or b"{}").get("results", []))

    async def prove(self, document: Document) -> None:
        async with self.turns:
            records = await self._proof_records(document.path)
        self.follow_disk()  # the prover may have read other texts than those that were checked
        if document.proving is asyncio.current_task():
            document.records = [record for record in records if record["file"] == document.path]
            document.verdicts = list(self._verdicts(document))
            self.publish(document)


def _initialized(ls: Server, params: lsp.InitializedParams) -> None:
    workspace = ls.client_capabilities.workspace
    watching = workspace.did_change_watched_files if workspace else None
    if watching and watching.dynamic_registration:
        watchers = [lsp.FileSystemWatcher(f"**/*{extension}") for extension in EXTENSIONS]
        options = lsp.DidChangeWatchedFilesRegistrationOptions(watchers)
        wish = lsp.Registration("imports", lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
        ls.client_register_capability(lsp.RegistrationParams([wish]))
    ls.poll()


def _changed_on_disk(ls: Server, params: lsp.DidChangeWatchedFilesParams) -> None:
    ls.follow_disk(is_told=True)


def _opened(ls: Server, params: lsp.DidOpenTextDocumentParams) -> None:
    item = params.text_document
    ls.change(ls.documents.setdefault(item.uri, Document(item.uri, item.language_id)), item.text)


def _changed(ls: Server, params: lsp.DidChangeTextDocumentParams) -> None:
    if (uri := params.text_document.uri) in ls.documents:
        ls.change(ls.documents[uri], ls.workspace.get_text_document(uri).source)


def _saved(ls: Server, params: lsp.DidSaveTextDocumentParams) -> None:
    if document := ls.documents.get(params.text_document.uri):
        document.forget()
        ls.refresh(document.path)


def _closed(ls: Server, params: lsp.DidCloseTextDocumentParams) -> None:
    if document := ls.documents.pop(params.text_document.uri, None):
        document.forget()
        ls.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(document.uri, []))
        ls.refresh(document.path)


def _hover(ls: Server, params: lsp.HoverParams) -> lsp.Hover | None:
    word = ls.word_at(params)
    if word is None or (text := ls.analysis(params.text_document.uri).hover(word)) is None:
        return None
    where = ls.analysis(params.text_document.uri).source.locate(word.start, word.end)
    return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.PlainText, text), ls.range_of(where))


def _definition(ls: Server, params: lsp.DefinitionParams) -> lsp.Location | None:
    word, uri = ls.word_at(params), params.text_document.uri
    if word is None or (where := ls.analysis(uri).definition(word)) is None:
        return None
    is_own = where.file == ls.documents[uri].path
    return lsp.Location(
        uri if is_own else from_fs_path(os.path.abspath(where.file)) or uri, ls.range_of(where)
    )


def _completion(ls: Server, params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
    uri = params.text_document.uri
    analysis = ls.current(uri)
    words = () if analysis is None else analysis.completions(ls.offset_of(uri, params.position))
    return [
        lsp.CompletionItem(word, kind=_ITEMS[role], detail=detail or None)
        for word, role, detail in words
    ]


def _highlights(ls: Server, params: lsp.SemanticTokensParams) -> lsp.SemanticTokens:
    """Each token is given from the start of the one before, and none may span two lines."""
    data: list[int] = []
    if (analysis := ls.current(params.text_document.uri)) is None:
        return lsp.SemanticTokens(data)
    text, previous = analysis.source.text, 0
    for token, role in analysis.highlights():
        for piece in re.finditer("[^\n]+", token.text):
            gap, previous = (
                text[previous : token.start + piece.start()],
                token.start + piece.start(),
            )
            data += [
                gap.count("\n"),
                ls.units(gap.rpartition("\n")[2]),
                ls.units(piece[0]),
                _ROLES.index(role),
                0,
            ]
    return lsp.SemanticTokens(data)


def _inserted(ls: Server, uri: str, lines: Sequence[str], insertion: Insertion) -> lsp.TextEdit:
    newline = "\r\n" if "\r\n" in ls.workspace.get_text_document(uri).source else "\n"
    at, text = lsp.Position(insertion.number, 0), newline.join(insertion.lines)
    if insertion.number < len(lines):
        return lsp.TextEdit(lsp.Range(at, at), text + newline)
    end = lsp.Position(len(lines) - 1, ls.units(lines[-1]))
    return lsp.TextEdit(lsp.Range(end, end), newline + text)


def _code_actions(ls: Server, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
    """On the line of a theorem, its lemmas can be inserted."""
    uri, actions = params.text_document.uri, list[lsp.CodeAction]()
    if (analysis := ls.current(uri)) is None:
        return actions
    lines = ls.documents[uri].text.split("\n")
    for record in ls.documents[uri].records:
        if (
            record["lemmas"]
            and params.range.start.line < record["line"] <= params.range.end.line + 1
        ):
            theorems, lemmas = (
                analysis.module.judgments().theorems(),
                [Lemma(**own) for own in record["lemmas"]],
            )
            for title, insertions in offers(lines, theorems, record["name"], lemmas):
                edit = lsp.WorkspaceEdit(
                    {uri: [_inserted(ls, uri, lines, own) for own in insertions]}
                )
                actions.append(lsp.CodeAction(title, lsp.CodeActionKind.QuickFix, edit=edit))
    return actions


def _shutdown(ls: Server, params: None) -> None:
    ls.has_shut_down = True
    for document in ls.documents.values():
        document.forget()


def serve(server: Server) -> int:
    """Gives the exit status, which the protocol sets at 1 unless `shutdown` has been asked for."""
    server.feature(lsp.INITIALIZED)(_initialized)
    server.feature(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES)(_changed_on_disk)
    server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)(_opened)
    server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)(_changed)
    server.feature(lsp.TEXT_DOCUMENT_DID_SAVE)(_saved)
    server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)(_closed)
    server.feature(lsp.TEXT_DOCUMENT_HOVER)(_hover)
    server.feature(lsp.TEXT_DOCUMENT_DEFINITION)(_definition)
    server.feature(lsp.TEXT_DOCUMENT_COMPLETION)(_completion)
    server.feature(lsp.TEXT_DOCUMENT_CODE_ACTION)(_code_actions)
    server.feature(lsp.SHUTDOWN)(_shutdown)
    legend = lsp.SemanticTokensLegend(_ROLES, [])
    server.feature(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, legend)(_highlights)
    # The server closes its output when it ends, so it gets a copy.
    server.start_io(stdout=os.fdopen(os.dup(sys.stdout.fileno()), "wb"))
    return 0 if server.has_shut_down else 1

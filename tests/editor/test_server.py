"""The language server, through real clients."""

import asyncio
import json
import os
import re
import subprocess
import sys

import pytest
import pytest_lsp
from lsprotocol import types as lsp

from helpers import EXAMPLES, ROOT, needs, sampled

COMMAND = [sys.executable, "-m", "susptype", "lsp"]
UNITS = {
    "utf-16": lambda text: len(text.encode("utf-16-le")) // 2,
    "utf-8": lambda text: len(text.encode()),
    "utf-32": len,
}


@pytest_lsp.fixture(config=pytest_lsp.ClientServerConfig(server_command=COMMAND))
async def client(lsp_client: pytest_lsp.LanguageClient):
    yield
    await lsp_client.shutdown_session()


async def start(client, encoding="utf-16"):
    general = lsp.GeneralClientCapabilities(position_encodings=[encoding])
    abilities = pytest_lsp.client_capabilities("neovim")
    abilities.general = general
    return await client.initialize_session(lsp.InitializeParams(abilities))


def open_(client, path, text):
    item = lsp.TextDocumentItem(path.as_uri(), "susptype", 1, text)
    client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
    return lsp.TextDocumentIdentifier(path.as_uri())


def change(client, path, text):
    document = lsp.VersionedTextDocumentIdentifier(2, path.as_uri())
    client.text_document_did_change(
        lsp.DidChangeTextDocumentParams(
            document, [lsp.TextDocumentContentChangeWholeDocument(text)]
        )
    )


async def messages(client, path, count):
    """The file's diagnostics, once there are this many."""
    async with asyncio.timeout(60):
        while len(client.diagnostics.get(path.as_uri(), [0] * 99)) != count:
            await asyncio.sleep(0.01)
    return client.diagnostics[path.as_uri()]


@pytest.mark.asyncio
@pytest.mark.parametrize("encoding", UNITS)
async def test_columns_are_counted_as_the_client_asks(client, tmp_path, encoding):
    legend = (await start(client, encoding)).capabilities.semantic_tokens_provider.legend
    path, units, line = (
        tmp_path / "a b.susp",
        UNITS[encoding],
        "type '😀é', f t. check '😀é' f. check F.",
    )
    document = open_(client, path, f"\ufeffkind t type. % \x0c\u2028\r\n{line}\r\n")
    error, warning = await messages(client, path, 2)
    first = units(line[: line.rindex("'😀")])
    assert (error.range.start, error.range.end.character) == (
        lsp.Position(1, first),
        first + units("'😀é'"),
    )
    assert (error.severity, warning.severity) == (
        lsp.DiagnosticSeverity.Error,
        lsp.DiagnosticSeverity.Warning,
    )
    cursor = lsp.Position(1, units(line[: line.index("f.")]))
    assert (
        await client.text_document_hover_async(lsp.HoverParams(document, cursor))
    ).contents.value == "f : t"
    found = await client.text_document_definition_async(lsp.DefinitionParams(document, cursor))
    assert (found.uri, found.range.start) == (path.as_uri(), lsp.Position(1, units("type '😀é', ")))
    items = await client.text_document_completion_async(lsp.CompletionParams(document, cursor))
    assert {("f", "t"), ("'😀é'", "t"), ("check", None)} <= {
        (item.label, item.detail) for item in items
    }
    data = (
        await client.text_document_semantic_tokens_full_async(lsp.SemanticTokensParams(document))
    ).data
    tokens = [(*data[n : n + 3], legend.token_types[data[n + 3]]) for n in range(20, 35, 5)]
    assert tokens == [
        (1, 0, 4, "keyword"),
        (0, 5, units("'😀é'"), "function"),
        (0, units("'😀é', "), 1, "function"),
    ]


@pytest.mark.asyncio
async def test_a_code_action_inserts_a_lemma_that_was_found(client, write):
    await start(client)
    lines = [
        "kind n type. type z n. type s n -> n. type inc, twice n -> n -> o.",
        "inc z (s z). inc (s M) (s N) :- inc M N. twice L N :- inc L M, inc M N.",
        "%! theorem t: twice L M, twice L N ==> M = N.",
    ]
    text = "\r\n".join(lines)
    document = open_(client, path := write("m.mod", text.encode()), text)
    [verdict] = await messages(client, path, 1)

    async def actions(at):
        params = lsp.CodeActionParams(document, at, lsp.CodeActionContext([]))
        return await client.text_document_code_action_async(params)

    [action] = await actions(verdict.range)
    [edit] = action.edit.changes[path.as_uri()]
    assert edit.range.start == edit.range.end == lsp.Position(2, 0)
    assert re.fullmatch(r"%! lemma t_1: inc .*\.\r\n", edit.new_text)
    assert not await actions(lsp.Range(lsp.Position(0, 0), lsp.Position(1, 5)))


@pytest.mark.asyncio
async def test_verdicts_come_on_opening_and_go_when_an_import_changes(client, write):
    await start(client)
    signature = write("stlc.sig", (EXAMPLES / "stlc.sig").read_bytes())
    text = (EXAMPLES / "stlc.mod").read_text(encoding="utf-8").partition("%!")[0]
    text += "%! theorem kept: of M T, step M N ==> of N T.\n%! theorem done: of M T ==> value M.\n"
    open_(client, path := write("stlc.mod", text), text)
    kept, done = await messages(client, path, 2)
    assert (kept.message, kept.range.start.line) == ("kept: proved", text.count("\n") - 2)
    assert done.message.startswith("done: refuted") and "M = " in done.message
    open_(client, signature, signature.read_text(encoding="utf-8").replace("star", "stern"))
    [unknown] = await messages(client, path, 1)
    assert "`star`" in unknown.message
    client.text_document_did_close(
        lsp.DidCloseTextDocumentParams(lsp.TextDocumentIdentifier(signature.as_uri()))
    )
    await messages(client, path, 0)


@pytest.mark.asyncio
async def test_a_schema_gets_its_verdict_on_saving(client, write):
    await start(client)
    text = "schema idle: [[t, 0, 1, nil]] --> t."
    document = open_(client, path := write("s.susp", text.replace("1", "0")), text)
    await messages(client, path, 0)
    write("s.susp", text)
    client.text_document_did_save(lsp.DidSaveTextDocumentParams(document))
    assert (await messages(client, path, 1))[0].message.startswith("idle: refuted")
    change(client, path, "% idle\n" + text)
    await messages(client, path, 0)


@pytest.mark.asyncio
@pytest.mark.parametrize("client_tells", sampled([False, True], 2))
async def test_a_verdict_follows_an_import_on_disk(client, write, client_tells):
    registered = []
    client.feature(lsp.CLIENT_REGISTER_CAPABILITY)(lambda params: registered.append(params))
    watching = lsp.DidChangeWatchedFilesClientCapabilities(dynamic_registration=client_tells)
    workspace = lsp.WorkspaceClientCapabilities(did_change_watched_files=watching)
    await client.initialize_session(lsp.InitializeParams(lsp.ClientCapabilities(workspace)))
    library = write("lib.mod", clauses := "kind i type. type a, b i. type p, q i -> o. p a. q a.")
    text = "accumulate lib.\n%! theorem t: p X ==> q X.\n"
    open_(client, path := write("m.mod", text), text)
    assert (await messages(client, path, 1))[0].message == "t: proved"
    write("lib.mod", clauses + " p b.")
    if client_tells:
        event = lsp.FileEvent(library.as_uri(), lsp.FileChangeType.Changed)
        client.workspace_did_change_watched_files(lsp.DidChangeWatchedFilesParams([event]))
    await messages(client, path, 0)
    assert (await messages(client, path, 1))[0].message.startswith("t: refuted")
    assert ("**/*.mod" in str(registered)) == client_tells


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_the_prover_ends_with_its_input(tmp_path):
    """So it does not outlive a server that is killed. This one would wait for ever for its file."""
    code = "from susptype.cli.lsp import prove_for_server; prove_for_server()"
    os.mkfifo(path := tmp_path / "m.mod")
    done = subprocess.run(
        [sys.executable, "-c", code, path], input=b"", capture_output=True, timeout=60
    )
    assert (done.returncode, done.stderr) == (1, b"")


@needs("nvim")
def test_neovim_with_the_set_up_of_the_manual(write, tmp_path):
    [setup] = re.findall(
        r"```lua\n(.*?)```", (ROOT / "docs/editor.md").read_text("utf-8"), re.DOTALL
    )
    write("m.susp", "kind t type. type '😀', c t.\ncheck c. check '😀' c.\n")
    script = """
    vim.cmd("edit m.susp")
    vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end)
    local cursor = { textDocument = vim.lsp.util.make_text_document_params(), position = { line = 1, character = 6 } }
    local _, reply = next(vim.lsp.buf_request_sync(0, "textDocument/hover", cursor, 60000))
    local found = vim.diagnostic.get(0)[1]
    io.stdout:write(found.lnum, " ", found.col, " ", found.end_col, " ", reply.result.contents.value)
    vim.cmd("quitall!")
    """
    folders = {f"XDG_{name}_HOME": str(tmp_path) for name in ("CACHE", "STATE", "DATA")}
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    command = [
        "nvim",
        "--headless",
        "-n",
        "-u",
        write("init.lua", setup),
        "-S",
        write("run.lua", script),
        "-c",
        "cquit",
    ]
    done = subprocess.run(
        command,
        cwd=tmp_path,
        env=os.environ | folders | {"PATH": path},
        capture_output=True,
        text=True,
        timeout=100,
    )
    assert done.stdout == "1 15 21 c : t", done.stderr


@pytest.mark.parametrize("status", [0, 1])
def test_a_session_ends_with_0_only_after_shutdown(status):
    shutdown = [("shutdown", {"id": 2})] if status == 0 else []
    calls = [("initialize", {"id": 1, "params": {"capabilities": {}}}), *shutdown, ("exit", {})]
    bodies = [json.dumps({"jsonrpc": "2.0", "method": name, **more}) for name, more in calls]
    text = "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies)
    done = subprocess.run(COMMAND, input=text.encode(), capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (status, b"")

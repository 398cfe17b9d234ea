"""The protocol's framing, lifecycle, capabilities and columns."""
import json
import os

from editor import CAPABLE, SERVER, Editor, refusal, uri
from harness import PATIENCE, equal, has, run

PARSE_ERROR, INVALID_REQUEST, NO_METHOD, INVALID_PARAMS, NOT_INITIALIZED = -32700, -32600, -32601, -32602, -32002


def test_lifecycle():
    with Editor(initialize=False) as editor:
        equal(refusal(editor.request, "shutdown")[0], NOT_INITIALIZED)
        editor.type("CUBE")
        equal(editor.request("initialize", {"capabilities": {}})["serverInfo"]["name"], "rtscript-lsp")
        equal(refusal(editor.request, "textDocument/formatting", {"textDocument": {"uri": uri("a.scn")}})[0], INVALID_PARAMS)
        equal(refusal(editor.request, "initialize")[0], INVALID_REQUEST)
        editor.notify("$/cancelRequest", {"id": 1})
        equal(refusal(editor.request, "$/unheardOf")[0], NO_METHOD)
        editor.notify("shutdown", id="a string")
        equal(editor.reply("a string"), None)
        equal(refusal(editor.request, "textDocument/hover")[0], INVALID_REQUEST)
        editor.notify("exit")
        equal(editor.process.wait(PATIENCE), 0)
    for leave in lambda editor: editor.notify("exit"), lambda editor: editor.process.stdin.close():
        with Editor() as editor:
            leave(editor)
            equal(editor.process.wait(PATIENCE), 1)


def test_faulty_messages_are_refused_and_survived():
    with Editor() as editor:
        for body, code in (b'{"id": 1,', PARSE_ERROR), (b'"\\', PARSE_ERROR), (b"[]", INVALID_REQUEST), (b"{}", INVALID_REQUEST):
            editor.send(body)
            equal(refusal(editor.reply, None)[0], code)
        editor.write(b"Content-Length: many\r\n\r\n")
        equal(refusal(editor.reply, None)[0], PARSE_ERROR)
        editor.notify("textDocument/didOpen", {"textDocument": 7})
        equal(refusal(editor.ask, "hover", "CUBE", position={"line": -1, "character": 0})[0], INVALID_PARAMS)
        editor.notify("textDocument/didChange", {"textDocument": {"uri": uri("a.scn")}, "contentChanges": []})
        has(editor.ask("hover", "CUBE", position={"line": 0, "character": 99})["contents"]["value"], "CUBE")

        body = b'{"jsonrpc": "2.0", "id": 0, "method": "x"}'
        for byte in b"content-length: %d\r\nContent-Type: application/vscode-jsonrpc; charset=utf-8\r\n\r\n%s" % (len(body), body):
            editor.write(bytes([byte]))
        equal(refusal(editor.reply, 0)[0], NO_METHOD)


def test_columns_in_each_encoding():
    text = '\ufeffLET größe = "😀漢" LET a = größe\r\n# 😀\rPRINT "e\u0301😀",\u00a0gr@öße\n'
    for offered, chosen in ([], "utf-16"), (["utf-8", "utf-16"], "utf-8"), (["klingon", "utf-32", "utf-8"], "utf-32"):
        with Editor(capabilities={**CAPABLE, "general": {"positionEncodings": offered}}) as editor:
            equal(editor.offer["positionEncoding"], chosen)
            edits = editor.ask("rename", text, newName="n")["changes"][uri("a.scn")]
            equal(editor.edited(edits), text.replace("@", "").replace("größe", "n"))
            (error,) = editor.check('\ufeffPRINT "😀" größe')
            equal(editor.covered(error["range"]), "größe")


def test_text_that_is_no_unicode_is_still_taken():
    with Editor() as editor:
        (error,) = editor.check('PRINT "\ud83d \udc00 \\\\ud83d 😀" oops')
        equal(editor.covered(error["range"]), "oops")
        change = {"textDocument": {"uri": uri("a.scn"), "version": 1}, "contentChanges": [{"text": 'PRINT "~" other'}]}
        editor.send(json.dumps({"method": "textDocument/didChange", "params": change}).encode().replace(b"~", b"\xff"))
        equal(editor.diagnostics()[0]["range"]["start"], {"line": 0, "character": 10})


def test_a_plain_editor_gets_only_what_it_knows():
    with Editor(capabilities={}) as editor:
        equal(editor.offer["renameProvider"], True)
        equal(editor.ask("hover", "@CUBE")["contents"]["kind"], "plaintext")
        assert max(item["kind"] for item in editor.ask("completion", "PRINT @")) <= 18
        equal(editor.ask("signatureHelp", "TORUS @")["signatures"][0]["parameters"], [{"label": "major"}, {"label": "minor"}])
        symbols = editor.ask("documentSymbol", "GROUP { CUBE }")
        equal([(editor.covered(symbol["location"]["range"]), symbol["kind"] <= 18) for symbol in symbols],
              [("GROUP { CUBE }", True), ("CUBE", True)])
        (error,) = editor.check("DEFINE d { SPHERE r }\nd")
        assert "relatedInformation" not in error
        has(error["message"], "note: ")


def test_the_command_line():
    has(run("--help", command=(SERVER,)).stdout.decode(), "-I")
    has(run("a.scn", command=(SERVER,), status=2).said, "usage")
    with Editor("--stdio", f"--clientProcessId={os.getpid()}") as editor:
        equal(editor.offer["renameProvider"], {"prepareProvider": True})

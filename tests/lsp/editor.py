"""An editor's side of the Language Server Protocol. In a text, @ marks the cursor."""
import json
import re
import subprocess
from pathlib import Path

from harness import PATIENCE, RTSCRIPT, equal

SERVER = RTSCRIPT + "-lsp"
CAPABLE = {"textDocument": {
    "hover": {"contentFormat": ["markdown"]},
    "completion": {"completionItem": {"documentationFormat": ["markdown"]}, "completionItemKind": {"valueSet": []}},
    "signatureHelp": {"signatureInformation": {"parameterInformation": {"labelOffsetSupport": True}}},
    "documentSymbol": {"hierarchicalDocumentSymbolSupport": True, "symbolKind": {"valueSet": []}},
    "publishDiagnostics": {"relatedInformation": True},
    "rename": {"prepareSupport": True}}}
CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
LINE_END = re.compile("\r\n|\r|\n")


def uri(name):
    return name if ":" in name else Path(name).absolute().as_uri()


class Refused(Exception):
    """Its arguments are the error's code and message."""


class Editor:
    """For a `with` statement, at whose end the server must shut down in good order."""

    def __init__(self, *arguments, capabilities=CAPABLE, initialize=True, env=None, **params):
        self.process = subprocess.Popen([SERVER, *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=env)
        self.count, self.texts, self.versions, self.published = 0, {}, {}, {}
        if initialize:
            self.offer = self.request("initialize", {"capabilities": capabilities, **params})["capabilities"]
            self.codec, self.unit = CODECS[self.offer["positionEncoding"]]
            self.notify("initialized", {})

    def __enter__(self):
        return self

    def __exit__(self, failure, *_):
        with self.process:
            try:
                if not failure and self.process.poll() is None:
                    equal(self.request("shutdown"), None)
                    self.notify("exit")
                    equal(self.process.wait(PATIENCE), 0)
            finally:
                self.process.kill()

    def write(self, data):
        self.process.stdin.write(data)
        self.process.stdin.flush()

    def send(self, body):
        self.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))

    def notify(self, method, params=None, **more):
        message = {"jsonrpc": "2.0", "method": method, "params": params or {}, **more}
        self.send(json.dumps(message).encode())

    def receive(self):
        header = re.fullmatch(rb"Content-Length: (\d+)\r\n\r\n", self.process.stdout.readline() + self.process.stdout.readline())
        assert header, "the server has ended, or wrote what is no message"
        message = json.loads(self.process.stdout.read(int(header[1])))
        equal(message["jsonrpc"], "2.0")
        if "method" in message:
            equal(message["method"], "textDocument/publishDiagnostics")
            self.published[message["params"]["uri"]] = message["params"]
        return message

    def reply(self, wanted):
        while "method" in (message := self.receive()):
            pass
        equal(message["id"], wanted)
        if "error" in message:
            raise Refused(message["error"]["code"], message["error"]["message"])
        return message["result"]

    def request(self, method, params=None):
        self.count += 1
        self.notify(method, params, id=self.count)
        return self.reply(self.count)

    def type(self, text, name="a.scn"):
        """Opens the document, or replaces its text."""
        self.texts[uri(name)] = text
        about = {"uri": uri(name), "version": self.versions.get(name, 0) + 1}
        if name in self.versions:
            self.notify("textDocument/didChange", {"textDocument": about, "contentChanges": [{"text": text}]})
        else:
            self.notify("textDocument/didOpen", {"textDocument": {**about, "languageId": "scn", "text": text}})
        self.versions[name] = about["version"]
        self.published.pop(uri(name), None)

    def position(self, before):
        lines = LINE_END.split(before)
        return {"line": len(lines) - 1, "character": len(lines[-1].encode(self.codec, "surrogatepass")) // self.unit}

    def ask(self, method, text, name="a.scn", **params):
        self.type(text.replace("@", ""), name)
        if "@" in text:
            params["position"] = self.position(text.partition("@")[0])
        return self.request("textDocument/" + method, {"textDocument": {"uri": uri(name)}, **params})

    def diagnostics(self, name="a.scn"):
        while self.published.get(uri(name), {}).get("version") != self.versions[name]:
            self.receive()
        return self.published.pop(uri(name))["diagnostics"]

    def check(self, text, name="a.scn"):
        self.type(text, name)
        return self.diagnostics(name)

    def text(self, name):
        return self.texts[uri(name)] if uri(name) in self.texts else Path(name).read_bytes().decode()

    def offset(self, text, position):
        start = ([0] + [end.end() for end in LINE_END.finditer(text)])[position["line"]]
        line = LINE_END.split(text[start:])[0].encode(self.codec, "surrogatepass")
        assert position["character"] * self.unit <= len(line), f"{position} is past the end of its line"
        return start + len(line[:position["character"] * self.unit].decode(self.codec, "surrogatepass"))

    def span(self, where, name="a.scn"):
        return [self.offset(self.text(name), where[end]) for end in ("start", "end")]

    def covered(self, where, name="a.scn"):
        return self.text(name)[slice(*self.span(where, name))]

    def edited(self, edits, name="a.scn"):
        result, done = "", 0
        for (start, end), new in sorted((self.span(edit["range"], name), edit["newText"]) for edit in edits):
            assert done <= start <= end, "edits overlap"
            result, done = result + self.text(name)[done:start] + new, end
        return result + self.text(name)[done:]


def refusal(call, *arguments, **options):
    try:
        result = call(*arguments, **options)
    except Refused as error:
        return error.args
    raise AssertionError(f"{arguments} was not refused, but gave {result}")

"""Errors and warnings as one types, and what a scene may do to the server."""
import os

from editor import Editor, uri
from harness import equal, files, has, run, write

ERROR, WARNING = 1, 2


def marks(editor, diagnostics, name="a.scn"):
    return [(found["severity"], editor.covered(found["range"], name)) for found in diagnostics]


def test_errors_come_and_go():
    with Editor() as editor:
        found = editor.check("LET radius = 1\nSPHERE raduis\nCUBE { COLOR \"rde\" }")
        equal(marks(editor, found), [(ERROR, "raduis"), (ERROR, '"rde"')])
        has(found[0]["message"], "did you mean radius?")
        equal(marks(editor, editor.check("SPHEER 1\nCUBE (")), [(ERROR, "SPHEER"), (ERROR, "(")])
        equal(editor.check("PRINT 1  SPHERE 1"), [])
        equal(editor.check(""), [])
        equal(editor.check("DEFINE d { CUBE }  MATERIAL m { COLOR 1 }"), [])
        equal(marks(editor, editor.check("SPHERE r", "untitled:1"), "untitled:1"), [(ERROR, "r")])
        editor.notify("textDocument/didClose", {"textDocument": {"uri": "untitled:1"}})
        equal(editor.diagnostics("untitled:1"), [])
    equal(files(), [])


def test_warnings_are_those_of_the_command():
    with Editor() as editor:
        for scene in "SPHERE 1 { COLOR 255 128 0 }", "CAMERA { FROM 0 0 5  AT 0 0 9 }  SPHERE 1":
            (found,) = editor.check(scene)
            equal(found["severity"], WARNING)
            has(run("--check", scene=scene).said, "warning: " + found["message"].split("\n")[0])
        equal(editor.check("IMAGE { SIZE 7680 4320  SAMPLES 2048 }  CUBE  FOR i = 1 TO 200 { LIGHT i 9 9 { INTENSITY 0.005 } }"), [])


def test_included_files():
    write("parts/a b.scn", "SPHERE size\n")
    with Editor() as editor:
        (found,) = editor.check('\nINCLUDE "parts/a b.scn"')
        equal(found["range"]["start"]["line"], 1)
        has(found["message"], "a b.scn:1: size is not defined")
        place = found["relatedInformation"][0]["location"]
        equal((place["uri"], editor.covered(place["range"], "parts/a b.scn")), (uri("parts/a b.scn"), "size"))

        equal(editor.check('LET size = 1  INCLUDE "parts/a b.scn"'), [])
        equal(marks(editor, editor.check("SPHERE size\nCUBE unsaved", "parts/a b.scn"), "parts/a b.scn"), [(ERROR, "unsaved")])
        has(editor.diagnostics()[0]["message"], "unsaved")


def test_a_save_looks_at_the_disk_again():
    with Editor() as editor:
        has(editor.check('CUBE table("t.csv")[0]')[0]["message"], "t.csv")
        write("t.csv", "1\n")
        editor.notify("textDocument/didSave", {"textDocument": {"uri": uri("a.scn")}})
        equal(editor.diagnostics(), [])


def test_endless_scenes():
    loop = "WHILE 1e20 % 1 == 0 { }"  # that remainder counts as many steps, so the limit comes soon
    write("self.scn", 'INCLUDE "self.scn"')
    with Editor() as editor:
        for scene in loop, "FUNCTION f(x) = f(x)  PRINT f(1)", 'LET s = "s"  WHILE 1 { LET s = s + s }', 'INCLUDE "self.scn"':
            has(editor.check(scene)[0]["message"], "check")
        has(marks(editor, editor.check(loop + "\nSPHEER 1")), (ERROR, "SPHEER"))
        has(editor.ask("hover", "WHILE 1 { @CUBE }")["contents"]["value"], "CUBE")
        equal(editor.check("CUBE"), [])


def test_a_scene_reads_only_its_own_folders():
    write("private/s.scn", "LET secret = 1\nSPHERE password")
    write("project/common.scn", "LET size = 1")
    write("library/more.scn", "LET more = 1")
    os.mkdir("project/scenes")
    os.symlink("../../private/s.scn", "project/scenes/link.scn")
    os.mkfifo("project/scenes/pipe.scn")
    scene = "project/scenes/a.scn"
    with Editor("-I", "library", workspaceFolders=[{"uri": uri("project"), "name": "project"}]) as editor:
        equal(editor.check('INCLUDE "../common.scn"  INCLUDE "more.scn"  CUBE size + more', scene), [])
        for name in "../../private/s.scn", os.path.abspath("private/s.scn"), "link.scn", "pipe.scn":
            assert "secret" not in str(editor.ask("completion", f'INCLUDE "{name}"  PRINT @', scene))
            (found,) = editor.diagnostics(scene)
            equal(editor.covered(found["range"], scene), f'"{name}"')
            assert "password" not in str(found)
    with Editor(rootUri=uri("."), env={**os.environ, "HOME": os.getcwd()}) as editor:
        has(editor.check('INCLUDE "../common.scn"', scene)[0]["message"], "cannot find")


def test_every_request_on_half_typed_text():
    text = 'DEFINE d(a, b = [i FOR i IN a]) { IF a.x { TEXT "é" } }\nd(rgb(1, 2, 3)) { COLOR “red” } # c\n] ) }'
    with Editor() as editor:
        for part in [text[:cut] + "@" for cut in range(0, len(text), 3)] + ["@" + text[cut:] for cut in range(1, len(text), 9)]:
            for item in editor.ask("completion", part, context={"triggerKind": 2, "triggerCharacter": '"'})[:1]:
                assert text.count(editor.covered(item["textEdit"]["range"]))
            for method in "signatureHelp", "hover", "definition", "documentHighlight", "documentColor", "formatting":
                editor.ask(method, part)
            for symbol in editor.ask("documentSymbol", part):
                equal(editor.covered(symbol["selectionRange"]), symbol["name"])

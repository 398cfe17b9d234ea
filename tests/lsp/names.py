"""Definitions, references, renaming and the outline."""
from editor import Editor, refusal, uri
from harness import equal, has, write


def test_definitions():
    """$ marks the definition."""
    with Editor() as editor:
        for text in ("LET a = 1  LET $a = 2  PRINT @a", "LET a = 1  DEFINE d($a) { CUBE @a }", "DEFINE d { CUBE @a }  LET $a = 1",
                     "LET $i = 1  PRINT [i FOR i = 1 TO 2] @i", "LET i = 1  PRINT [@i FOR $i = 1 TO 2]",
                     "MATERIAL cup { }  OBJECT $cup { }\n@cup", "MATERIAL $cup { }  OBJECT cup { MATERIAL @cup }",
                     "LET $a = 1  LET a = @a + 1", "FUNCTION $f(x) = 1\nSPHERE (\nCUBE { SCALE @f("):
            found = editor.ask("definition", text.replace("$", ""))
            equal((text, editor.span(found["range"])[0]), (text, text.replace("@", "").index("$")))
        for text in "PRINT @sin(1)", "CUBE { MATERIAL @gold }", "DEFINE d(a) { }  PRINT @a", "LET x = 1  PRINT p.@x":
            equal(editor.ask("definition", text), None)


def test_definitions_through_includes():
    write("parts/all.scn", 'INCLUDE "é 1.scn"  INCLUDE "all.scn"')
    write("parts/é 1.scn", "# A wheel.\nDEFINE gear { }")
    with Editor() as editor:
        found = editor.ask("definition", 'INCLUDE "parts/all.scn"\n@gear')
        equal((found["uri"], editor.covered(found["range"], "parts/é 1.scn")), (uri("parts/é 1.scn"), "gear"))
        equal(editor.ask("definition", 'INCLUDE "pa@rts/all.scn"')["uri"], uri("parts/all.scn"))
        editor.type('LET size = 1  INCLUDE "parts/all.scn"')
        equal(editor.ask("definition", "CUBE @size", "parts/é 1.scn")["uri"], uri("a.scn"))


def test_rename_keeps_to_one_meaning():
    """Each $ is an n that must be renamed."""
    with Editor() as editor:
        for text in ('LET @$ = 1  DEFINE d(n) { CUBE n }  PRINT $ "n" [n FOR n IN [$]] # n',
                     "LET n = 1  FUNCTION f($, m = $) = @$ + m  PRINT n", "DEFINE d { FOR @$ = 1 TO 2 { CUBE $ } }  LET n = 1",
                     "LET @$ = 1  DEFINE d { LET $ = $ + 1  CUBE $ }", "MATERIAL n { }  DEFINE @$ { MATERIAL n }\n$ { }"):
            edits = editor.ask("rename", text.replace("$", "n"), newName="z")["changes"][uri("a.scn")]
            equal(editor.edited(edits), text.replace("$", "z").replace("@", ""))


def test_rename_reaches_the_scenes_that_share_a_file():
    write("parts/gear.scn", "DEFINE gear { }")
    write("closed.scn", 'INCLUDE "parts/gear.scn"\ngear')
    write("unrelated.scn", "DEFINE gear { }\ngear")
    with Editor() as editor:
        changes = editor.ask("rename", 'INCLUDE "parts/gear.scn"\n@gear', newName="cog")["changes"]
        wanted = {"parts/gear.scn": "DEFINE cog { }", "closed.scn": 'INCLUDE "parts/gear.scn"\ncog', "a.scn": 'INCLUDE "parts/gear.scn"\ncog'}
        equal(set(changes), set(map(uri, wanted)))
        equal({name: editor.edited(changes[uri(name)], name) for name in wanted}, wanted)
        found = editor.ask("references", 'INCLUDE "parts/gear.scn"\n@gear', context={"includeDeclaration": False})
        equal(sorted(place["uri"] for place in found), [uri("a.scn"), uri("closed.scn")])


def test_renames_that_would_break_the_scene():
    with Editor() as editor:
        for name in "BIG", "for", "2a", "a b", "", "a#":
            has(refusal(editor.ask, "rename", "LET @a = 1", newName=name)[1], "a name is")
        for text, name in ("LET @a = 1  LET b = 2", "b"), ("LET @a = 1  PRINT sin(a)", "sin"), ("DEFINE @d { }\ncube", "cube"):
            has(refusal(editor.ask, "rename", text, newName=name)[1], "in use")
        for text in "@CUBE", "PRINT @pi", "CUBE { MATERIAL @gold }":
            has(refusal(editor.ask, "prepareRename", text)[1], "only a name")
        equal(editor.covered(editor.ask("prepareRename", "LET size@ = 1")), "size")


def test_outline():
    def tree(symbols):
        return [(symbol["name"], tree(symbol["children"])) if symbol["children"] else symbol["name"] for symbol in symbols]

    with Editor() as editor:
        found = editor.ask("documentSymbol", "LET a = 1  CAMERA { FOV 9 }\nDEFINE d(n) { FOR i = 1 TO n { CUBE { COLOR 1 } } }\n"
                                             "d(1)\nGROUP { MATERIAL m { }  SPHERE (")
        equal(tree(found), ["a", "CAMERA", ("d", ["CUBE"]), "d", ("GROUP", ["m", "SPHERE"])])
        equal(editor.covered(found[1]["range"]), "CAMERA { FOV 9 }")

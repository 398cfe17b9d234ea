"""Completion, signatures, hover, swatches and formatting."""
import re

from editor import Editor, uri
from harness import ROOT, RTSCRIPT, equal, has, run, write

KEYWORDS = re.findall(r"^[A-Z]+\(([A-Z_]+)", (ROOT / "src/syntax/keywords.def").read_text(), re.M)
BUILTINS = re.findall(r'\{"(\w+)",', (ROOT / "src/eval/builtins.c").read_text())


def offers(editor, text, wanted, unwanted=""):
    labels = {item["label"] for item in editor.ask("completion", text)}
    equal((text, set(wanted.split()) - labels, set(unwanted.split()) & labels), (text, set(), set()))


def test_completion_knows_the_block():
    with Editor() as editor:
        offers(editor, "@", "SPHERE CAMERA LET", "COLOR FROM TRANSLATE ELSE")
        offers(editor, "CAMERA { F@", "FROM FOV", "SPHERE COLOR FALLOFF")
        offers(editor, "CAMERA { FROM 0 1 2  A@ }", "AT", "SPHERE")
        offers(editor, "LIGHT 0 1 0 { IF 1 {\n@", "FALLOFF COLOR", "FOV REFLECT")
        offers(editor, "CUBE { COLOR { @ } }", "CHECKER SCALE", "REFLECT")
        offers(editor, "CUBE { COLOR { CHECKER }\n@ }", "REFLECT ROUND", "CHECKER OPEN")
        offers(editor, "SPHERE (1 +\nGROUP { @", "SPHERE TRANSLATE")
        offers(editor, "IF 1 { }\n@", "ELSE")
        offers(editor, "FOR i = 1 @", "TO")
        for text in "# @", "LET @", "DEFINE d(@", "CUBE 1@", "CUBE 1.@":
            equal(editor.ask("completion", text), [])


def test_completion_of_names():
    write("parts.scn", "DEFINE gear(teeth) { LET pitch = 1 }  MATERIAL oak { }  LET size = 1  PATTERN veins { MARBLE }")
    with Editor() as editor:
        start = 'INCLUDE "parts.scn"\n'
        offers(editor, start + "@", "gear", "size oak")
        offers(editor, start + "CUBE { MATERIAL @", "oak gold glass", "sin gear")
        offers(editor, start + "SPHERE s@", "size sin pi", "pitch teeth gold veins")
        offers(editor, start + "CUBE { COLOR @", 'veins rgb "teal"')
        offers(editor, "DEFINE d(a) { LET b = 1  CUBE @ }", "a b")
        offers(editor, "PRINT [@ FOR k = 1 TO 2]", "k")
        offers(editor, "PRINT p.@", "x y z", "sin")
        offers(editor, "PRINT @", " ".join(BUILTINS))


def test_completion_in_strings():
    for name in "b.scn", "models/cup.obj":
        write(name, "")
    with Editor() as editor:
        offers(editor, 'CUBE { COLOR "@" }', "teal", "sin")
        offers(editor, 'INCLUDE "@', "b.scn models/")
        offers(editor, 'IMAGE { TONE "@', "filmic linear", "teal")
        (item,) = editor.ask("completion", 'MESH "models/c@"')
        equal(editor.edited([item["textEdit"]]), 'MESH "models/cup.obj"')
        fonts = [item["label"] for item in editor.ask("completion", 'TEXT "a" { FONT "De@')]
        equal("DejaVu Sans Mono" in fonts, not editor.check('TEXT "a" { FONT "DejaVu Sans Mono" }'))


def argument_due(editor, text):
    found = editor.ask("signatureHelp", text)
    form = found["signatures"][found["activeSignature"]]
    return form["label"][slice(*form["parameters"][found["activeParameter"]]["label"])]


def test_signatures():
    with Editor() as editor:
        equal([form["label"] for form in editor.ask("signatureHelp", "SPHERE @")["signatures"]],
              ["SPHERE radius", "SPHERE centre(x y z) radius"])
        for text, wanted in (("CONE @", "start(x y z)"), ("CONE 0 0 0@", "start(x y z)"), ("CONE 0 0 0 @", "radius"),
                             ("CONE (0, 0, 0) 1 @", "end(x y z)"), ("LET p = (0, 1, 2)  SPHERE p @", "radius"),
                             ("TORUS 1 + 2 @", "minor"), ("TORUS 1 + @", "major"), ('FOG "red" @', "distance"),
                             ("LATHE 1 0  1 1  1 @", "y"), ("CUBE clamp(max(1, 2), @", "low"),
                             ("DEFINE größe(a, b = [1, 2]) { }\ngröße(1, @", "b = [1, 2]"),
                             ("DEFINE d(a,\n  b) { }\nd(1, @", "b"),
                             ("FUNCTION f(x, y) = (x, y, 0)  PRINT f(@", "x")):
            equal((text, argument_due(editor, text)), (text, wanted))
        equal(editor.ask("signatureHelp", "CUBE { @"), None)


def test_hover():
    with Editor() as editor:
        def says(text):
            return editor.ask("hover", text)["contents"]["value"]

        has(says("cu@be"), "CUBE [side]", "Centred on the origin")
        for word in KEYWORDS + BUILTINS:
            has(says(f"PRINT @{word}"), word, "scn(5)")
        has(says("CUBE { MATERIAL @glass }"), "TRANSMIT")
        has(says("# Not this.\n\n# A wheel.\nDEFINE gear(teeth) { CUBE }\n@gear(3)"), "```scn\n# A wheel.\nDEFINE gear(teeth)\n```")
        has(says("LET radius = 2  # in cm\nSPHERE @radius"), "LET radius = 2", "in cm")
        equal(editor.ask("hover", "# @CUBE"), None)
        equal(editor.ask("hover", "PRINT @radius"), None)


def test_swatches():
    with Editor() as editor:
        found = editor.ask("documentColor", 'TEXT "red" { COLOR "#f80" }  LET c = rgb(0, 51, 255)  SKY "Teal" "no"\n'
                                            "CUBE { COLOR 0.216 0 1  EMIT 1 0 0 * c  TRANSLATE 1 0 0 }")
        equal([(editor.covered(swatch["range"]), [round(255 * swatch["color"][part]) for part in ("red", "green", "blue")])
               for swatch in found],
              [('"#f80"', [255, 136, 0]), ("rgb(0, 51, 255)", [0, 51, 255]), ('"Teal"', [0, 128, 128]), ("0.216 0 1", [128, 0, 255])])
        picked = {"textDocument": {"uri": uri("a.scn")}, "color": {"red": 1, "green": 128 / 255, "blue": 0, "alpha": 1}}
        equal([editor.request("textDocument/colorPresentation", {**picked, "range": swatch["range"]})[0]["label"] for swatch in found],
              ['"#ff8000"', "rgb(255, 128, 0)", '"#ff8000"', "1 0.216 0"])


def test_formatting_is_that_of_the_formatter():
    with Editor() as editor:
        for text in '\n\nGROUP{ # é😀 \t\n\n\n\tTEXT\u00a0"😀"{SCALE 1,−2,3}\n   }', " \n", "CUBE 1\n":
            equal(editor.edited(editor.ask("formatting", text)), run(scene=text, command=(RTSCRIPT + "-fmt",)).stdout.decode())
        equal(editor.edited(editor.ask("formatting", "GROUP{\r\n\r\n\r\nCUBE \r\n}\r\n")), "GROUP {\r\n\r\n    CUBE\r\n}\r\n")
        equal(editor.ask("formatting", "CUBE    (1"), None)

"""A newcomer's mistakes: each is told, and following its hint gives a scene that has no message.

A line of the .tsv files beside this one has these fields, parted by tabs, with \\n for a line end:
    a scene, in which the mistake stands between « and »
    words of the message
    what mends it, in place of the mistake (nothing, if left out); the part between ‹ and › must be in a hint
A line with a scene alone is one that looks like a mistake and is none.
"""
import re
import types
from pathlib import Path

from harness import ROOT, equal, has, run

HERE = Path(__file__).resolve().parent
STAGE = "CAMERA { FROM 3 3 7  AT 0 1 0  FOV 30 }  PLANE 0 1 0  0 "


def said_of(scene, status=0):
    return run("--check", "-", scene=scene.replace("\\n", "\n").replace("STAGE ", STAGE), status=status).said


def check(scene, words=None, mended=""):
    if words is None:
        return equal(said_of(scene), "")
    said = said_of(re.sub("[«»]", "", scene), status=int(words.startswith("error: ")))
    has(said, words)
    equal(len(re.findall(r": (?:error|warning): ", said)), 1)
    has("\n".join(re.findall(r"^hint: .*", said, re.M)), *re.findall("‹(.*?)›", mended))
    equal(said_of(re.sub("«.*»", lambda _: re.sub("[‹›]", "", mended), scene)), "")


def cases():
    tests = types.SimpleNamespace()
    for path in sorted(HERE.glob("*.tsv")):
        for line in path.read_text(encoding="utf-8").splitlines():
            if line and not line.startswith("# "):
                fields = line.split("\t")
                setattr(tests, f"test_{path.stem}: {fields[0]}", lambda fields=fields: check(*fields))
    return tests


def source(path):
    """With neighbouring string literals joined."""
    return re.sub(r'"\s+"', "", (ROOT / path).read_text(encoding="utf-8"))


def foreign_rows(table):
    text = source("src/syntax/foreign.c").partition(f"Translation {table}[] = {{")[2].partition("};")[0]
    rows = [words.split() for words in re.findall(r'\{"([A-Z0-9_ ]+)",', text)]
    assert len(rows) > 10
    return rows


def test_the_examples_in_hints_are_right_scenes():
    examples = set()
    for table, scene in ("statements", "{} 1"), ("values", "PRINT {}_"), ("forms", "GROUP {{ {}() }}"):
        words = [row[0].lower() for row in foreign_rows(table)]
        at_once = 1 if table == "forms" else 15
        for first in range(0, len(words), at_once):
            some = words[first:first + at_once]
            said = said_of("\n".join(scene.format(word) for word in some), status=1)
            equal(said.count("\nhint: "), len(some))
            examples.update(re.findall(r"^hint: .*, as in (.*)", said, re.M))
    assert len(examples) > 50
    for example in examples:
        said = said_of(example)
        assert "warning" not in said or "the scene has no shapes" in said, said


def test_no_keyword_is_taken_for_another_language_s():
    keywords = set(re.findall(r"^[A-Z]+\(([A-Z_]+)", source("src/syntax/keywords.def"), re.M))
    builtins = {name.upper() for name in re.findall(r'\{"(\w+)",', source("src/eval/builtins.c"))}
    has(keywords, "OPACITY", "TEXT")
    equal({word for row in foreign_rows("statements") for word in row} & keywords, set())
    equal({word for row in foreign_rows("values") for word in row} & builtins, set())


def test_each_mistake_has_one_error():
    said = said_of('LET r = raduis\\nSPHERE r\\nCUBE { COLOR "gren" }\\nCYLINDER 0 0 0 1\\nSPHERE r * 2', status=1)
    equal(re.findall(r"^<stdin>:(\d+):\d+: error", said, re.M), ["1", "3", "4"])

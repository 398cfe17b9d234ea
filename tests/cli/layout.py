"""The source keeps the shape that rtscript-internals(7) describes."""
import collections
import re

from harness import ROOT, equal

SOURCES = {path.relative_to(ROOT / "src"): path.read_text() for path in sorted((ROOT / "src").rglob("*.[ch]"))}


def test_includes_go_one_way():
    """In the order of the manual's list. Folders on one line of it do not include each other."""
    layout = (ROOT / "man/rtscript-internals.7").read_text().split(".SH LAYOUT")[1].split(".SH")[0]
    rows = [re.findall(r"src/(\w+)", row) for row in re.findall(r"^\.TP.*\n(.*)", layout, re.M)]
    level = {folder: number for number, row in enumerate(rows) for folder in row}
    for path, text in SOURCES.items():
        own = path.parts[0]
        assert own in level, f"the manual does not list the folder of {path}"
        for header in re.findall(r'^#include "(.*/.*)"', text, re.M):
            other = header.split("/")[0].replace("grammar", "syntax")
            if own == "cli" or path.parts[:2] in (("tools", "mpi"), ("tools", "view")):
                assert other in (own, "cli"), f"{path} includes {header}"
            if other == "tools":
                assert header.split("/")[1] == path.parts[1], f"{path} includes {header}"
            assert other == own or level[other] > level[own], f"{path} includes {header}"


def defined_twice(pattern, ending):
    homes = collections.defaultdict(set)
    for path, text in SOURCES.items():
        for name in re.findall(pattern, text, re.M) if path.suffix in ending else ():
            homes[name].add(str(path))
    assert homes
    return {name: files for name, files in homes.items() if len(files) > 1}


def test_no_two_modules_define_one_type():
    equal(defined_twice(r"^typedef (?:struct|union|enum) (\w+) \{", (".c", ".h")), {})


def test_no_two_modules_define_one_function():
    equal(defined_twice(r"^(?!static|ALWAYS_INLINE|typedef|int main)\w[\w ]* \**(\w+)\([^;{]*\) \{$", (".c",)), {})

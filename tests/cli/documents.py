"""The help, the manuals and the completion keep up with the code."""
import re

from harness import ROOT, equal, has, run, write

FLAGS = re.findall(r'''^ +\{"([a-z-]+)", (?:'(.)'|0), FLAG_''', (ROOT / "src/cli/flags.c").read_text(), re.M)


def manual(name):
    return (ROOT / "man" / name).read_text().replace("\\-", "-")


def complete(*words):
    script = 'source "$0"; COMP_WORDS=(rtscript "$@"); COMP_CWORD=$#; _rtscript; printf "%s\\n" "${COMPREPLY[@]}"'
    done = run(*words, command=("bash", "-c", script, ROOT / "src/cli/rtscript.bash"))
    return sorted(done.stdout.decode().splitlines())


def choices(*words):
    """The words that the command lists when it refuses a value."""
    listed = re.findall(r"(?:wants|is) ((?:\w+, )+\w+ or \w+)", run(*words, status=2).said)[-1]
    return sorted(re.split(", | or ", listed))


def test_every_option_is_in_the_help_the_manual_and_the_completion():
    shown = run("--help").stdout.decode()
    equal(re.findall(r"^  (?:-(.),|   ) --([a-z-]+)", shown, re.M), [(letter, name) for name, letter in FLAGS])
    assert max(map(len, shown.splitlines())) < 80
    entries = re.findall(r'^\.TP\n\.BR? (?:-(.) ", " )?--([a-z-]+)', manual("rtscript.1"), re.M)
    equal(sorted(entries), sorted((letter, name) for name, letter in FLAGS))
    equal(complete("--"), sorted(f"--{name}" for name, _ in FLAGS))


def test_values_are_completed():
    for flag in "--format", "--accel", "--pass", "--simd":
        films = ["gif", "mp4", "webm"] if flag == "--format" else []
        equal(complete(flag, ""), sorted(choices(flag, "?") + films))
    equal(complete("--preview", "="), choices("--preview=?"))
    equal(complete("--limit", ""), [name + "=" for name in choices("--limit", "?")])
    equal(complete("--accel", "=", "k"), ["kdtree"])


def test_files_are_completed():
    for name in "a b.scn", "a.STL", "a.png", "a.txt", "also/x":
        write(name, "")
    equal(complete("--preview", "a"), ["a b.scn", "a.STL", "also"])
    equal(complete("-o", "a"), ["a.png", "also"])
    equal(complete("-I", "a"), ["also"])


def test_the_manual_lists_the_limits():
    def number(text):
        return 2 ** int(text[2:]) if text.startswith("2^") else int(float(text))

    code = re.findall(r'= \{"(\w+)",\s+"[^"]+",\s+(\d+),\s+(\d+),', (ROOT / "src/base/limit.c").read_text())
    listed = re.findall(r"^([a-z]+)\t([\d.^e]+)\t([\d.^e]+)\t", manual("rtscript.1"), re.M)
    equal([(name, number(a), number(b)) for name, a, b in listed], [(name, int(a), int(b)) for name, a, b in code])
    equal(sorted(name for name, _, _ in listed), choices("--limit", "?"))


def test_the_manual_covers_the_library():
    functions = re.findall(r"^(?!typedef)\w.*\b(rtscript_\w+\()", (ROOT / "include/rtscript.h").read_text(), re.M)
    options = re.findall(r'\{"([a-z-]+)", set_', (ROOT / "src/api/options.c").read_text())
    assert functions and options
    has(manual("rtscript.3"), *functions)
    equal(set(options) - set(re.findall(r"^\.BR? ([a-z-]+)", manual("rtscript.3"), re.M)), set())


def test_the_examples_of_the_manual_run():
    for name in "ball.scn", "spin.scn", "film.scn":
        write(name, "SPHERE 1")
    write("bracket.stl", "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 1\nendloop\nendfacet\nendsolid\n")
    examples = re.findall(r"(?:^|\| )rtscript(?:-mpi)? ([a-z-].*?)(?: \|)?$", "\n".join(re.findall(r"^\.nf\n(.*?)^\.fi", manual("rtscript.1"), re.M | re.S)), re.M)
    assert examples
    for example in examples:
        run(*example.replace("--watch", "").split(), "-s8x8", "-j1")


def test_version():
    version = re.search(r'RTSCRIPT_VERSION "(.*)"', (ROOT / "include/rtscript.h").read_text())[1]
    equal(run("--version").stdout.decode(), f"rtscript {version}\n")


def test_the_demo_is_free_of_warnings():
    equal(run("-c", ROOT / "scripts/demo.scn").said, "")

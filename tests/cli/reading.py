"""The files that a scene may read, and how they are found."""
import json
import os
import struct

from harness import BALL, TETRAHEDRON, equal, files, flat, has, level, ppm, read, run, write


def printed(*arguments, scene=""):
    return run("-qc", *arguments, scene=scene).said.split()


def test_files_are_found_beside_the_script_and_then_along_the_path():
    write("s/a.scn", 'INCLUDE "x.scn"  INCLUDE "y.scn"')
    for folder in ".", "s", "i", "j":
        write(f"{folder}/x.scn", f'PRINT "{folder}"')
    write("i/y.scn", 'INCLUDE "x.scn"')
    write("j/y.scn", "")
    equal(printed("s/a.scn", "-Ii", "-Ij"), ["s", "i"])
    equal(printed("-Ij", scene='INCLUDE "x.scn"'), ["."])


def test_names_from_windows_find_their_files():
    write("Models/new.scn", "PRINT 1")
    write("lib/MODELS/NEW.scn", "PRINT 2")
    equal(printed(scene=r'INCLUDE "Models\new.scn"  INCLUDE "models\NEW.SCN"'), ["1", "1"])
    equal(printed("-Ilib", scene='INCLUDE "MODELS/NEW.scn"'), ["2"])


def test_what_is_no_file_is_refused():
    os.mkfifo("pipe")
    for name, cause in (".", "folder"), ("pipe", "pipe"), ("/dev/zero", "device"), ("none", "cannot find"), ("x" * 4000, "cannot find"):
        for keyword in "INCLUDE", "MESH":
            has(run("-c", scene=f'{keyword} "{name}"', status=1).said, "<stdin>:1:", cause)
    for name, cause in (".", "folder"), ("/dev/zero", "device"), ("none.scn", "No such file"), ("none.stl", "No such file"):
        has(run(name, status=1).said, f'cannot read "{name}"', cause)
    equal(files(), ["pipe"])


def test_a_pipe_on_the_command_line_is_read():
    write("v.scn", "LET v = 0.2")
    equal(level(run("/dev/stdin", "-fppm", "-o-", scene='INCLUDE "v.scn"\n' + flat("v")).stdout), 51)


def long_script(*inserts):
    """About 700 KB, which a second thread runs in batches. The inserts are spread through it."""
    lines = [f"LET n = n + 1  SPHERE {i % 100} {i // 100} 0  0.4 {{ COLOR {i % 7 / 7:.3f} }}" for i in range(15000)]
    for k, insert in enumerate(inserts):
        lines[(k + 1) * len(lines) // (len(inserts) + 1)] += "\n" + insert
    return "LET n = 0\n" + "\n".join(lines) + "\nPRINT n\n"


def test_a_long_script_runs_in_order_on_two_threads():
    write("part.scn", "DEFINE post(x) { CUBE { TRANSLATE x 0 9 } }\n" + long_script().replace("LET n = 0", ""))
    scene = long_script("PRINT n", 'INCLUDE "part.scn"', "post(3)  FUNCTION twice(x) = 2 * x", "GROUP {", "PRINT twice(2) }")
    alone, together = (run(threads, "-s40x30", "-a1", "-fppm", scene=scene) for threads in ("-j1", "-j2"))
    equal(together.said.split(), ["2501", "20001", "4", "30000"])
    equal(together.stdout, alone.stdout)


def test_a_long_script_s_messages_keep_their_order():
    for inserts in [("SPHERE nothing", "#include <a>", "PRINT 1"), ("PRINT 1", "#declare a = 1", "SPHERE 0,5 1 1", "CUBE )"),
                    ("SPHERE -1", "SPERE 1"), ("PRINT n", "GROUP {"), ("FUNCTION f(x) = f(x)", "PRINT f(1)")]:
        alone, together = (run(threads, "-c", scene=long_script(*inserts), status=1).said for threads in ("-j1", "-j2"))
        has(alone, "error")
        equal(together, alone)


def test_the_limit_on_a_file_is_exact():
    write("a.scn", "#" * 99999)
    for words in ["a.scn"], []:
        run("-qc", "--limit", "file=99999", *words, scene="#" * 99999)
        has(run("-c", "--limit", "file=99998", *words, scene="#" * 99999, status=1).said, "limit is 99998")


def test_safe_keeps_a_scene_to_its_folders():
    for path in "secret.scn", "home2/secret.scn", "home/sub/fine.scn", "lib/shared.scn":
        write(path, f'PRINT "{path}!"')
    os.symlink("../secret.scn", "home/link.scn")
    os.symlink("..", "home/up")
    for name in "../secret.scn", r"..\secret.scn", "../SECRET.scn", os.path.abspath("secret.scn"), "link.scn", "up/secret.scn", "../home2/secret.scn":
        write("home/a.scn", f'INCLUDE "{name}"')
        has(run("-qc", "home/a.scn").said, "secret.scn!")
        said = run("--safe", "-c", "-Ilib", "home/a.scn", status=1).said
        assert "--safe" in said and "!" not in said, said
    write("home/a.scn", 'INCLUDE "sub/../sub/fine.scn"  INCLUDE "shared.scn"')
    equal(printed("--safe", "-Ilib", "home/a.scn"), ["home/sub/fine.scn!", "lib/shared.scn!"])


def test_safe_does_not_tell_which_folders_exist():
    write("private/x", "")
    write("home/fine.scn", "PRINT 1")
    for folder in "private", "absent":
        write("home/a.scn", f'INCLUDE "../{folder}/../home/fine.scn"')
        has(run("--safe", "-c", "home/a.scn", status=1).said, "cannot find", "--safe")
    write("home/a.scn", 'INCLUDE "../home/../home/fine.scn"')
    equal(printed("--safe", "private/../home/a.scn"), ["1"])


def test_safe_holds_for_the_names_in_a_mesh():
    write("glow.mtl", "newmtl m\nKd 1 0 0\n")
    write("home/t.obj", "mtllib ../glow.mtl\nusemtl m\n" + TETRAHEDRON)
    write("plain.obj", TETRAHEDRON)
    plain, free, safe = (run("-s20x20", "-o-", *words).stdout for words in (["plain.obj"], ["home/t.obj"], ["--safe", "home/t.obj"]))
    assert safe == plain != free


def test_a_model_alone_is_drawn():
    corners = [(0, 0, 0), (100, 0, 0), (0, 100, 0), (0, 0, 100)]
    faces = [(0, 2, 1), (0, 1, 3), (0, 3, 2), (1, 2, 3)]
    lists = "".join("%d %d %d\n" % c for c in corners) + "".join("3 %d %d %d\n" % f for f in faces)
    write('a "b".OBJ', TETRAHEDRON)
    write("c.Off", "OFF\n4 4 0\n" + lists)
    write("d.ply", "ply\nformat ascii 1.0\nelement vertex 4\n" + "".join(f"property float {axis}\n" for axis in "xyz")
          + "element face 4\nproperty list uchar int vertex_indices\nend_header\n" + lists)
    write("e.STL", bytes(80) + struct.pack("<I", 4)
          + b"".join(struct.pack("<12fH", 0, 0, 0, *(n for i in face for n in corners[i]), 0) for face in faces))
    for name in files():
        done = run(name, "-s40x40", "-a1", "-fppm", "--stats-json", "-")
        assert "warning" not in done.said, done.said
        stats = json.loads(done.stdout)
        assert stats["triangles"] == 4 and stats["rays"]["eye_hit"] > 100, stats
        assert max(ppm(read(name[:-3] + "ppm"))[2]) > 128, name


def test_a_model_beside_a_script_takes_its_surroundings():
    write("t.obj", TETRAHEDRON)
    equal([level(run("t.obj", *words, "-s8x8", "-fppm", "-o-").stdout) > 0 for words in ([], ["-"])], [True, False])


def test_a_broken_model_is_named():
    write("a.obj", "v 0 0 0\nf 1 2 3\n")
    write("b.scn", BALL)
    has(run("b.scn", "a.obj", status=1).said, "a.obj:2")

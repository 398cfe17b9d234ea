"""Each option, and the mistakes that can be made with it."""
import json
import math
import os
import re
import struct

from harness import BALL, TETRAHEDRON, equal, files, flat, has, level, ppm, read, run, write


def stats(*arguments, scene=BALL):
    def refuse(word):
        raise ValueError(f"{word} is not JSON")

    return json.loads(run("-o", "/dev/null", "--stats-json", "-", *arguments, scene=scene).stdout, parse_constant=refuse)


def test_a_file_gives_a_picture_of_its_name_in_the_current_folder():
    write("scenes/a.b.scn", BALL)
    done = run("scenes/a.b.scn")
    has(done.said, "wrote a.b.png")
    equal(done.stdout, b"")
    equal(read("a.b.png")[:4], b"\x89PNG")
    equal(run("-q", "scenes/a.b.scn", "-f", "ppm").said, "")
    equal(files(), ["a.b.png", "a.b.ppm", "scenes"])


def test_it_is_a_silent_filter():
    done = run(scene="SPHERE 1")
    equal((done.stdout[:4], struct.unpack(">II", done.stdout[16:24])), (b"\x89PNG", (800, 600)))
    equal((done.said, files()), ("", []))


def test_files_and_standard_input_make_one_scene_in_order():
    write("a.scn", "LET v = 0.1")
    write("c.scn", flat("v"))
    equal(level(run("a.scn", "-", "c.scn", "-fppm", scene="LET v = 2 * v").stdout), 51)


def test_formats_by_ending_and_by_option():
    for name, start in ("png", b"\x89PNG"), ("PPM", b"P6"), ("pgm", b"P5"), ("jpg", b"\xff\xd8"), ("jpeg", b"\xff\xd8"), ("pfm", b"PF"), ("hdr", b"#?RADIANCE"):
        run("-o", f"x.{name}", scene=BALL)
        assert read(f"x.{name}").startswith(start), name
        equal(run("--format", name, scene=BALL).stdout, read(f"x.{name}"))
    run("-o", "x.dat", "-f", "raw", scene=flat(0.2))
    equal(read("x.dat"), bytes([51] * 8))
    equal(struct.unpack("<f", run("-f", "pfm", scene=flat(2.5)).stdout[-4:]), (2.5,))


def test_every_spelling_of_a_value():
    for words in ["-s", "6x5"], ["-s6x5"], ["-qs", "6X5"], ["--size", "6x5"], ["--size=6x5"], ["-s1x1", "-s6x5"]:
        equal(ppm(run("-fppm", *words, scene=BALL).stdout)[:2], (6, 5))
    write("-s.scn", BALL)
    run("--", "-s.scn")
    equal(files(), ["-s.png", "-s.scn"])


def test_samples_and_depth_override_the_scene():
    mirror = "IMAGE { SIZE 8 4  SAMPLES 9  DEPTH 5 }  CAMERA { FROM 0 0 5 }  PLANE 0 0 1 0 { REFLECT 1 }"
    equal(stats("-a4", scene=mirror)["rays"]["eye"], 128)
    equal(stats("-a1", "-d2", scene=mirror)["rays"]["reflect"], 32)
    equal(stats("-a1", "-d1", scene=mirror)["rays"]["reflect"], 0)


def test_define_and_include():
    write("lib/v.scn", "DEFAULT v = 1")
    scene = 'INCLUDE "v.scn"  PRINT v\n' + flat(0)
    equal(run("-c", "-I", "nowhere", "-I", "lib", scene=scene).said, "1\n")
    equal(run("-c", "-Ilib", "-D", "v=2*3", scene=scene).said, "6\n")
    equal(run("-c", "-Ilib/", "--define=v=dark red", scene=scene).said, "dark red\n")


def test_other_ways_give_the_same_bytes():
    scene = BALL + "FOR x = -2 TO 2 { SPHERE x -1 0 0.4 { REFLECT 0.5 } }  IMAGE { SIZE 150 100 }"
    wanted = run("-j1", scene=scene).stdout
    for words in ["-j3"], ["--accel", "none"], ["--accel", "kdtree", "--leaf-size", "1"], ["--simd", "baseline"]:
        assert run(*words, scene=scene).stdout == wanted, words


def test_region_is_a_part_of_the_whole():
    width, _, whole = ppm(run("-fppm", scene=BALL).stdout)
    part = b"".join(whole[3 * (y * width + 11):3 * (y * width + 28)] for y in range(7, 16))
    equal(ppm(run("-fppm", "--region", "11,7,17,9", scene=BALL).stdout), (17, 9, part))


def test_each_pass_is_another_picture():
    passes = ["color", "normal", "depth", "cost", "tree"]
    equal(len({run("--pass", name, scene=BALL + "SPHERE 1.5 0 0 0.3").stdout for name in passes}), len(passes))


def test_probe_names_the_shape_and_draws_nothing():
    write("a.scn", "\n" + BALL)
    has(run("a.scn", "--probe", "20,15").stdout, b"a.scn:2")
    equal(files(), ["a.scn"])


def test_check_reports_and_draws_nothing():
    write("a.scn", BALL)
    done = run("--check", "a.scn")
    equal((done.stdout, done.said, files()), (b"", "", ["a.scn"]))
    has(run("-c", scene="SPHER 1", status=1).said, "<stdin>:1:1: error:")
    inside = "CAMERA { FROM 0 0 1 }  SPHERE 5"
    has(run("-c", scene=inside).said, "warning:")
    equal(run("-qs8x8", scene=inside).said, "")


def test_stats():
    write("t.obj", TETRAHEDRON)
    got = stats("-j3", "-a1", "-s8x4", "--simd", "baseline", scene='MESH "t.obj"  SPHERE 5 0 0 2')
    assert math.isclose(got.pop("area"), 1.5 + math.sqrt(3) / 2)
    equal([[round(n, 4) for n in corner] for corner in got.pop("bounds")], [[0, -2, -2], [7, 2, 2]])
    equal(sorted(got.pop("seconds")), ["build", "parse", "trace", "write"])
    equal((got["rays"]["eye"], sorted(got.pop("rays"))), (32, ["bounce", "culled", "eye", "eye_hit", "reflect", "refract", "shadow"]))
    equal(got, {"objects": 2, "triangles": 4, "simd": "baseline", "threads": 3})
    assert re.search(r"^triangles +4$", run("-c", "--stats", "t.obj").said, re.M)


def test_glass_casts_shadow_rays_only_in_its_highlight():
    """A trace of diffuse light makes it cast them all. The bar shades a part of the highlight."""
    ball = "CAMERA { FROM 0 0 5 }  LIGHT 0 0 9 { RADIUS 0.5 }  BOX 0.1 -1 7  1 1 7.1  SPHERE 1 { MATERIAL glass  LOCAL %s }"
    rays, pictures = ([look(local) for local in ("0", "1e-9")] for look in (
        lambda local: stats("-a1", "-s99x99", scene=ball % local)["rays"],
        lambda local: run("-a1", "-s99x99", "-fppm", scene=ball % local).stdout))
    equal(pictures[0], pictures[1])
    assert max(ppm(pictures[0])[2]) > 100 and rays[0]["culled"] > 0.8 * rays[0]["shadow"] and rays[1]["culled"] == 0


def test_threads_default_to_the_cores_that_may_be_used():
    one_core = {min(os.sched_getaffinity(0))}
    done = run("-c", "--stats-json", "-", scene=BALL, preexec_fn=lambda: os.sched_setaffinity(0, one_core))
    equal(json.loads(done.stdout)["threads"], 1)


def test_stats_of_an_empty_or_endless_scene_are_json():
    for scene in "", "PLANE 0 1 0 0":
        equal(stats("-s4x4", scene=scene)["bounds"], None)


MISTAKES = {
    "--sise 4x4": "unknown option --sise\nhint: did you mean --size WxH?",
    "--thread=2": "unknown option --thread\nhint: did you mean --threads N?",
    "--prev": "did you mean --preview?",
    "--stats_json x": "did you mean --stats-json FILE?",
    "--width 4": "did you mean --size WxH?",
    "-size 4x4": "unknown option -size\nhint: did you mean --size WxH?",
    "-Z": "unknown option -Z\nhint: rtscript --help lists the options",
    "--xyzzy": "unknown option --xyzzy\nhint: rtscript --help lists the options",
    "a.scn a.PNG": "not of a scene\nhint: to write the picture there, say -o a.PNG",
    "-o": "--output needs a value\nhint: --output FILE",
    "-o --check": "--output needs a value",
    "--output=": "--output wants the name of a file",
    "--check=1": "--check takes no value",
    "-s 640": '--size wants WIDTHxHEIGHT in pixels, as in 1920x1080, not "640"',
    "-s 0x4": "--size wants",
    "-s 4x4x": "--size wants",
    "-s 4294967300x4": "--size wants",
    "-a 0": '--samples wants a whole number from 1 up, not "0"',
    "-j -1": "--threads wants",
    "-d 2.5": "--depth wants",
    "-f tiff": '--format wants png, ppm, pgm, jpeg, pfm, raw, exr or hdr, not "tiff"',
    "-o a.tiff": 'the ending of "a.tiff" names no format',
    "-D x": "--define wants NAME=VALUE",
    "-D SPHERE=1": "SPHERE",
    "--accel octree": '--accel wants bvh, kdtree or none, not "octree"',
    "--simd mmx": "--simd wants baseline, avx2 or avx512",
    "--pass z": "--pass wants color, normal, depth, cost, tree or albedo",
    "--preview=sixel": "--preview wants auto, kitty, iterm2 or blocks",
    "--region 1,2,3": "--region wants X,Y,WIDTH,HEIGHT",
    "--region 39,0,2,1": "reaches outside the picture, which is 40x30",
    "--region 2147483647,0,2,1": "reaches outside the picture",
    "--probe 1": "--probe wants X,Y",
    "--probe 40,0": "outside the picture, whose pixels run from 0,0 to 39,29",
    "--probe 1,1 -c": "do not go together",
    "--frames 0": "--frames wants a count",
    "--frames 2-5": "--frames wants a count",
    "--frames 1-9/9": "which run from 0 to 8",
    "--frames 2 -o a.png": 'every frame would be written to "a.png"\nhint: put %d',
    "--resume": "--resume needs --frames",
    "--frames 2 --resume": "--resume needs a file for each frame",
    "--watch": "cannot watch standard input",
    "--time-limit soon": "--time-limit wants a number of seconds",
    "--time-limit nan": "--time-limit wants",
    "--limit stepz=1": "hint: NAME is nesting, recursion,",
    "--limit depth=1e99": "--limit depth wants a whole number from 1 to",
    "--stats-json -": "the same place",
    "-o a.png --stats-json a.png": "the same place",
    "-s 99999x99999": "too many pixels in a picture: the limit is",
    "-a 5 --limit samples=4": "the limit is 4\nhint: if that is meant, raise it with --limit samples=N",
    "--safe -d 99": "--limit depth=N",
}


def test_mistakes_are_explained():
    for line, message in MISTAKES.items():
        done = run(*line.split(), scene=BALL, status=2)
        has(done.said, "error: ", message)
        equal((done.stdout, files()), (b"", []))


def test_limits_can_be_raised_and_lowered():
    run("--limit", "depth=99", "--safe", "-d99", scene=BALL)
    has(run("--limit", "steps=1e3", scene="FOR i = 1 TO 9999 { LET x = i }", status=1).said, "the limit is 1000")
    has(run("--limit", "pixels=100", scene="SPHERE 1", status=1).said, "the limit is 100")


def test_time_limit_ends_the_scripts():
    said = run("--time-limit", "0.05", "--limit", "steps=1e18", scene="WHILE 1 { }", status=1).said
    has(said, "error: too much time: the limit is 0.05 s", "--time-limit")


def test_control_characters_are_escaped():
    write("\033[31m\x9b.scn", BALL)
    for words, status in (["\033[31m\x9b.scn"], 0), (["\033.scn"], 1), (["--\033"], 2), (["-s\033"], 2), (["-o/\033/x.png"], 1):
        said = run(*words, scene=BALL, status=status).said
        has(said, "\\x1b")
        assert not re.search("[\033\x9b]", said), said
    assert len(run("--" + "x" * 99999, status=2).said) < 2000

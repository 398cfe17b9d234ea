"""A tall PPM picture goes to its file in strips as it is drawn. Nothing but the memory should tell."""
import os
import resource
import stat

from harness import ENDLESS, equal, files, has, ppm, read, run, write

SCENE = """CAMERA { FROM 0 1 5 }  SKY 0.8 0.3  PLANE 0 1 0 (-1) { COLOR { CHECKER 0.2 0.9 } }
           SPHERE 1 { REFLECT 0.4 }  PRINT "some words"
        """
TALL = "-s70x400", "-a1", "-j2"


def test_the_file_is_what_a_pipe_gets():
    for words in (TALL, ["-s131x611", "-a4", "-j3"], ["-s9x1600", "-j1"], ["-s1x192", "-a1", "-j1"],
                  ["-s700x900", "-a1", "-j2"], ["-s200x500", "-a1", "-j2", "--region", "61,13,70,450"],
                  [*TALL, "--pass", "depth"],
                  ["-s200x500", "-a1", "-j2", "--region", "3,13,150,450", "--pass", "cost"]):
        run("-oa.ppm", *words, scene=SCENE)
        assert read("a.ppm") == run("-fppm", *words, scene=SCENE).stdout, words
        equal(files(), ["a.ppm"])


def test_each_frame_has_a_file_of_its_own():
    scene = SCENE + "BOX 1 0 0  2 1 + frame 1"
    run("-of%d.ppm", "--frames", "3", *TALL, scene=scene)
    assert b"".join(read(f"f{n}.ppm") for n in range(3)) == run("-fppm", "--frames", "3", *TALL, scene=scene).stdout


def test_links_and_permissions_are_kept():
    write("real/a.ppm", "earlier")
    os.chmod("real/a.ppm", 0o600)
    os.symlink("real/a.ppm", "link.ppm")
    for path, target, mode in ("link.ppm", "real/a.ppm", 0o600), ("new.ppm", "new.ppm", 0o640):
        run("-o", path, *TALL, scene=SCENE, preexec_fn=lambda: os.umask(0o27))
        equal((ppm(read(target))[:2], stat.S_IMODE(os.stat(target).st_mode)), ((70, 400), mode))
    assert os.path.islink("link.ppm")


def test_a_bad_path_is_found_before_rendering():
    for path in "none/a.ppm", "/proc/a.ppm", "x" * 300 + ".ppm":
        has(run("-o", path, *TALL, "-a65536", scene=ENDLESS, status=1).said, f'cannot write "{path}"')
    write("a.ppm", ENDLESS)
    has(run("a.ppm", "-oa.ppm", *TALL, "-a65536", status=1).said, "will not overwrite")


def test_a_failure_leaves_the_earlier_picture():
    write("a.ppm", "earlier")
    said = run("-oa.ppm", *TALL, scene=SCENE, status=1,
               preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50000, 50000))).said
    has(said, 'cannot write "a.ppm"')
    equal((files(), read("a.ppm")), (["a.ppm"], b"earlier"))


def test_a_strip_that_is_cut_short_is_saved():
    """The empty sky on the left is drawn at once, and the wall on the right takes for ever."""
    write("a.ppm", "earlier")
    run("-oa.ppm", "-q", "-j1", "--time-limit", "1", status=1, scene="""
        IMAGE { SIZE 256 192  SAMPLES 1 }  CAMERA { FROM 0 0 5  ORTHO 3 }  BACKGROUND 1
        BOX 0.5 (-9) (-1)  9 9 0  FOR i = 1 TO 999 { LIGHT 0 0 9 { RADIUS 1  SAMPLES 4096 } }""")
    width, height, pixels = ppm(read("a.partial.ppm"))
    equal((read("a.ppm"), width, height, pixels[:3], pixels[-3:]), (b"earlier", 256, 192, b"\xff" * 3, bytes(3)))


def test_messages_stay_out_of_the_picture_when_standard_error_is_closed():
    wanted = run("-fppm", *TALL, scene=SCENE).stdout
    write("a.scn", SCENE)
    run("a.scn", "-fppm", "--stats", *TALL, preexec_fn=lambda: os.close(2))
    assert read("a.ppm") == wanted

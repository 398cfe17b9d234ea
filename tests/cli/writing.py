"""Nothing that exists is lost by writing a picture."""
import fcntl
import os
import resource
import select
import signal
import stat
import subprocess
import termios

from harness import (BALL, ENDLESS, PATIENCE, TETRAHEDRON, equal, files, flat, has, level, ppm, read, run, started,
                     wait_until, write)


def test_an_unwritable_path_is_found_before_rendering():
    write("file", "")
    os.symlink("loop.png", "loop.png")
    for path in "none/a.png", "file/a.png", "/proc/a.png", "/tmp", "loop.png", "x" * 300 + ".png":
        has(run("-o", path, scene=ENDLESS, status=1).said, f'cannot write "{path}"')
    has(run("-oa.png", "--stats-json", "none/a.json", scene=ENDLESS, status=1).said, 'cannot write "none/a.json"')
    equal(files(), ["file", "loop.png"])


def test_an_output_that_is_the_scene_is_found_before_rendering():
    write("a.ppm", ENDLESS)
    has(run("a.ppm", "-oa.ppm", status=1).said, "will not overwrite")


def test_a_size_that_jpeg_cannot_hold_is_found_before_rendering():
    for size in "65501x1000", "1000x65501":
        has(run("-oa.jpg", "-s", size, scene=ENDLESS, status=2).said, "JPEG", size, "65500")
    equal(run("-fjpg", "-a1", "-s65500x1", scene=BALL).stdout[:2], b"\xff\xd8")


def test_a_failure_leaves_the_earlier_picture():
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    for name in "a.png", "a.ppm", "a.jpg":
        write(name, "earlier")
        has(run("-o", name, scene=BALL, status=1, preexec_fn=small_disk).said, f'cannot write "{name}"')
        run("-o", name, scene="SPHERE", status=1)
        equal((files(), read(name)), ([name], b"earlier"))
        os.remove(name)


def test_a_full_device_is_an_error():
    has(run("-o", "/dev/full", scene=BALL, status=1).said, "No space left")
    with open("/dev/full", "wb") as full:
        for words in [], ["--help"], ["--probe", "1,1"], ["-c", "--stats-json", "-"]:
            has(run(*words, scene=BALL, status=1, stdout=full).said, "No space left")


def test_a_file_that_the_scene_reads_is_never_overwritten():
    write("t.obj", TETRAHEDRON)
    write("a.png", 'MESH "t.obj"')
    os.link("t.obj", "hard.png")
    os.symlink("t.obj", "soft.png")
    for words in ["-o", "./a.png"], ["-o", "hard.png"], ["-o", "soft.png"], ["-ob.png", "--stats-json", "t.obj"]:
        has(run("a.png", *words, status=1).said, "will not overwrite", "-o")
    with open("a.png", "rb") as scene:
        has(run("-o", "a.png", stdin=scene, status=1).said, "will not overwrite")
    equal((read("a.png"), read("t.obj")), (b'MESH "t.obj"', TETRAHEDRON.encode()))


def test_the_usual_name_gives_way_to_a_texture():
    write("cow.obj", "mtllib cow.mtl\nusemtl hide\n" + TETRAHEDRON)
    write("cow.mtl", "newmtl hide\nmap_Kd cow.png\n")
    has(run("cow.obj", "-s8x8").said, "cannot find the picture", "wrote cow.render.png")
    texture = run(scene=BALL).stdout
    write("cow.png", texture)
    for model in "cow.obj", os.path.abspath("cow.obj"):
        has(run(model, "-s8x8").said, "wrote cow.render.png")
    equal((files(), read("cow.png")), (["cow.mtl", "cow.obj", "cow.png", "cow.render.png"], texture))


def test_links_and_permissions_are_kept():
    write("real/a.ppm", "earlier")
    os.chmod("real/a.ppm", 0o640)
    os.symlink("a.ppm", "real/link.ppm")
    os.symlink("real/new.ppm", "dangling.ppm")
    for link, target, mode in ("real/link.ppm", "real/a.ppm", 0o640), ("dangling.ppm", "real/new.ppm", 0o664):
        run("-o", link, scene=flat(0.2), preexec_fn=lambda: os.umask(2))
        equal((os.path.islink(link), level(read(target)), stat.S_IMODE(os.stat(target).st_mode)), (True, 51, mode))


def test_a_file_holds_what_a_pipe_gets():
    scene = "CAMERA { FROM 0 1 5 }  PLANE 0 1 0 (-1) { COLOR { CHECKER 0.2 0.9 } }  SPHERE 1 + frame { REFLECT 0.4 }"
    for words in ["-s1x192"], ["-s131x211", "-j3"], ["-s200x500", "--region", "61,13,70,450", "--pass", "depth"]:
        run("-of%d.ppm", "-a1", "--frames", "2", *words, scene=scene)
        assert read("f0.ppm") + read("f1.ppm") == run("-fppm", "-a1", "--frames", "2", *words, scene=scene).stdout, words
        equal(files(), ["f0.ppm", "f1.ppm"])


def test_pipes_and_descriptors_are_written_in_place():
    os.mkfifo("pipe.ppm")
    reader = os.open("pipe.ppm", os.O_RDONLY | os.O_NONBLOCK)
    run("-o", "pipe.ppm", scene=flat(0.2))
    equal(level(os.read(reader, 999)), 51)
    os.close(reader)
    with open("redirected", "w+b") as out:
        run("-fppm", "-o", "/dev/stdout", scene=flat(0.2), stdout=out)
        equal(level(out.read()), 51)


def test_a_name_is_no_printf_format():
    run("-o", "%n%s%d%%.png", scene=BALL)
    run("-o", "%n%s%d%%%d.png", "--frames", "7/8", scene=BALL)
    equal(files(), ["%n%s%d%%.png", "%n%s7%%d.png"])


def test_a_closed_pipe_ends_it_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    for restore in True, False:
        equal(run(scene=BALL, stdout=writer, status=-signal.SIGPIPE, restore_signals=restore).said, "")
    os.close(writer)


def test_a_closed_stream_lends_its_place_to_no_file():
    words = "-fppm", "-o/dev/stdout", "--frames", "2"
    scene = 'PRINT "some words"\n' + flat(0.2)
    equal(run(*words, scene=scene, preexec_fn=lambda: os.close(2)).stdout, run(*words, scene=scene).stdout)
    run("-oa.ppm", "--stats", scene=scene, preexec_fn=lambda: os.close(2))
    equal(read("a.ppm"), run("-fppm", scene=scene).stdout)
    for output in "-", "/dev/stdout":
        has(run("-o", output, scene=BALL, status=1, preexec_fn=lambda: os.close(1)).said, "cannot write")


def test_time_limit_saves_what_is_done():
    write("a.ppm", "earlier")
    said = run("-oa.ppm", "-s600x600", "-a65536", "--time-limit", "0.5", scene=ENDLESS, status=1).said
    has(said, "a.partial.ppm", "the limit is 0.5 s")
    equal((read("a.ppm"), ppm(read("a.partial.ppm"))[:2]), (b"earlier", (600, 600)))


def test_a_partial_picture_has_its_finished_tiles():
    """The empty sky on the left is drawn at once, and the wall on the right takes for ever."""
    run("-oa.ppm", "-q", "-j1", "--time-limit", "0.4", status=1, scene="""
        IMAGE { SIZE 256 192  SAMPLES 1 }  CAMERA { FROM 0 0 5  ORTHO 3 }  BACKGROUND 1
        BOX 0.5 (-9) (-1)  9 9 0  FOR i = 1 TO 999 { LIGHT 0 0 9 { RADIUS 1  SAMPLES 4096 } }""")
    width, height, pixels = ppm(read("a.partial.ppm"))
    equal((files(), width, height, pixels[:3], pixels[-3:]), (["a.partial.ppm"], 256, 192, b"\xff" * 3, bytes(3)))


def wait_for_drawing(process, seconds=0.1):
    """Only drawing takes this much of the processor's time: the scenes are loaded in a moment."""
    def ticks():
        return sum(map(int, read(f"/proc/{process.pid}/stat").rpartition(b")")[2].split()[11:13]))

    equal(process.stderr.readline(), b"loaded\n")
    enough = ticks() + os.sysconf("SC_CLK_TCK") * seconds
    wait_until(lambda: ticks() >= enough)


SLOW = 'IMAGE { SIZE 600 600  SAMPLES 65536 }  BACKGROUND 1  SPHERE 1  PRINT "loaded"'


def test_each_signal_saves_what_is_done_and_then_kills():
    write("a.scn", SLOW)
    for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGXCPU:
        with started("a.scn", "-qfppm", stderr=subprocess.PIPE,
                     preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as process:
            wait_for_drawing(process)
            process.send_signal(number)
            equal((process.wait(PATIENCE), files()), (-number, ["a.partial.ppm", "a.scn"]))
        equal(ppm(read("a.partial.ppm"))[:2], (600, 600))
        os.remove("a.partial.ppm")


def test_an_ignored_signal_stays_ignored():
    def ignore():
        for number in signal.SIGINT, signal.SIGHUP:
            signal.signal(number, signal.SIG_IGN)

    os.mkfifo("a.scn")
    with started("a.scn", "-qfppm", preexec_fn=ignore) as process:
        with open("a.scn", "w") as pipe:
            process.send_signal(signal.SIGINT)
            process.send_signal(signal.SIGHUP)
            pipe.write(flat(0.2))
        equal((process.wait(PATIENCE), level(read("a.ppm"))), (0, 51))


def test_ctrl_c_while_waiting_for_the_scene():
    os.mkfifo("a.scn")
    with started("a.scn") as process, open("a.scn", "wb", buffering=0) as pipe:
        # The signal waits until some has been read: ThreadSanitizer can lose one that meets the first poll().
        pipe.write(b"SPHERE")
        wait_until(lambda: fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)) == bytes(4))
        process.send_signal(signal.SIGINT)
        equal((process.wait(PATIENCE), files()), (-signal.SIGINT, ["a.scn"]))


def test_a_blocked_pipe_holds_up_neither_ctrl_c_nor_the_time_limit():
    write("a.scn", "IMAGE { SIZE 900 900  SAMPLES 1 }  CAMERA { FROM 0 0 500 }  PLANE 0 0 1 0 { COLOR { NOISE } }")
    os.mkfifo("pipe")
    stopped = -signal.SIGINT
    for words, status in (["-fpng", "-j4"], stopped), (["-fppm"], stopped), (["-fpng", "-j4", "--time-limit", "0.5"], 1):
        reader = os.fdopen(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK))
        with reader, started("a.scn", "-opipe", *words, stderr=subprocess.DEVNULL) as process:
            if status == stopped:
                select.select([reader], [], [], PATIENCE)
                process.send_signal(signal.SIGINT)
            equal(process.wait(PATIENCE), status)


# ThreadSanitizer holds a signal back until fwrite returns, which on a blocked pipe it never does.
if "TSAN_OPTIONS" in os.environ:
    del test_a_blocked_pipe_holds_up_neither_ctrl_c_nor_the_time_limit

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
    for output in "-", "/dev/stdout":
        has(run("-o", output, scene=BALL, status=1, preexec_fn=lambda: os.close(1)).said, "cannot write")


def test_time_limit_saves_what_is_done():
    write("a.ppm", "earlier")
    said = run("-oa.ppm", "-s600x600", "-a65536", "--time-limit", "0.5", scene=ENDLESS, status=1).said
    has(said, "a.partial.ppm", "the limit is 0.5 s")
    equal((read("a.ppm"), ppm(read("a.partial.ppm"))[:2]), (b"earlier", (600, 600)))


def test_ctrl_c_while_waiting_for_the_scene():
    os.mkfifo("a.scn")
    with started("a.scn") as process, open("a.scn", "wb", buffering=0) as pipe:
        # The signal waits until some has been read: ThreadSanitizer can lose one that meets the first poll().
        pipe.write(b"SPHERE")
        wait_until(lambda: fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)) == bytes(4))
        process.send_signal(signal.SIGINT)
        equal((process.wait(PATIENCE), files()), (130, ["a.scn"]))


def test_a_blocked_pipe_holds_up_neither_ctrl_c_nor_the_time_limit():
    write("a.scn", "IMAGE { SIZE 900 900  SAMPLES 1 }  CAMERA { FROM 0 0 500 }  PLANE 0 0 1 0 { COLOR { NOISE } }")
    os.mkfifo("pipe")
    for words, status in (["-fpng", "-j4"], 130), (["-fppm"], 130), (["-fpng", "-j4", "--time-limit", "0.5"], 1):
        reader = os.fdopen(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK))
        with reader, started("a.scn", "-opipe", *words, stderr=subprocess.DEVNULL) as process:
            if status == 130:
                select.select([reader], [], [], PATIENCE)
                process.send_signal(signal.SIGINT)
            equal(process.wait(PATIENCE), status)


# ThreadSanitizer holds a signal back until fwrite returns, which on a blocked pipe it never does.
if "TSAN_OPTIONS" in os.environ:
    del test_a_blocked_pipe_holds_up_neither_ctrl_c_nor_the_time_limit

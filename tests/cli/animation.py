"""--frames and --resume."""
import json
import os
import subprocess

from harness import TETRAHEDRON, equal, files, flat, has, level, ppm_frames, read, run, started, write

FADE = flat("time")


def levels(data):
    return [pixels[0] for _, _, pixels in ppm_frames(data)]


def test_frame_and_time():
    scene = "PRINT frame, time\n" + FADE
    equal(run("-c", scene=scene).said, "0 0\n")
    equal(run("-c", "--frames", "2", scene=scene).said, "0 0\n1 0.5\n")
    equal(run("-c", "--frames", "2-3/4", scene=scene).said, "2 0.5\n3 0.75\n")
    equal(run("-c", "--frames", "1/8", scene=scene).said, "1 0.125\n")


def test_frames_get_numbered_files():
    write("a%d.scn", FADE)
    has(run("a%d.scn", "--frames", "0-1/5").said, "wrote 2 frames")
    run("a%d.scn", "--frames", "3-4/5", "-o", "f%03d.ppm")
    equal(files(), ["a%d-0000.png", "a%d-0001.png", "a%d.scn", "f003.ppm", "f004.ppm"])
    equal((level(read("f003.ppm")), level(read("f004.ppm"))), (153, 204))


def test_frames_stream_in_order():
    equal(levels(run("--frames", "5", "-fppm", scene=FADE).stdout), [0, 51, 102, 153, 204])
    equal(levels(run("--frames", "0-2/5", "-fppm", "-o/dev/stdout", scene=FADE).stdout), [0, 51, 102])


def test_resume_skips_finished_frames():
    write("f1.ppm", "finished")
    write("f2.partial.ppm", "unfinished")
    words = "--frames", "0-2/5", "-of%d.ppm", "--resume"
    equal(run(*words, scene="PRINT frame\n" + FADE).said, "0\n2\n")
    equal((read("f1.ppm"), level(read("f2.ppm"))), (b"finished", 102))
    equal(run(*words, scene="PRINT frame\n" + FADE).said, "")


def test_an_error_names_its_frame_and_keeps_the_earlier_ones():
    has(run("--frames", "4", "-of%d.ppm", scene="ASSERT frame < 2\n" + FADE, status=1).said, "frame 2")
    equal(files(), ["f0.ppm", "f1.ppm"])


def test_a_warning_is_given_once_and_rays_are_summed():
    done = run("--frames", "3", "-a1", "-o/dev/null", "--stats-json", "-", scene=FADE + "SPHERE 1 { COLOR 255 128 0 }")
    equal((done.said.count("warning:"), json.loads(done.stdout)["rays"]["eye"]), (1, 24))


def test_a_mesh_is_loaded_once():
    """The first frame is larger than a pipe holds, so the second starts only after the mesh is spoiled."""
    write("t.obj", TETRAHEDRON)
    write("a.scn", 'MESH "t.obj"')
    with started("a.scn", "--frames", "2", "-s320x240", "-a1", "-fppm", "-o-", stdout=subprocess.PIPE) as process:
        start = os.read(process.stdout.fileno(), 1)
        write("t.obj", "f 1 2 3")
        first, second = ppm_frames(start + process.stdout.read())
        assert process.wait() == 0 and first == second


# A still red ball, and a green one that flies far from it and back. No camera is given.
FLIGHT = """IMAGE { SIZE 96 48  SAMPLES 1 }  SPHERE 1 { COLOR 0  EMIT 1 0 0 }
SPHERE 3 + 9 * sin(180 * time) 0 0  1 { COLOR 0  EMIT 0 1 0 }  PRINT frame
"""


def places(pixels, channel):
    return [index for index, value in enumerate(pixels[channel::3]) if value == 255]


def test_one_framing_serves_all_frames():
    done = run("--frames", "6", "-fppm", scene=FLIGHT)
    frames = ppm_frames(done.stdout)
    equal(done.said, "0\n1\n2\n3\n4\n5\n")
    for width, _, pixels in frames:
        red, green = places(pixels, 0), places(pixels, 1)
        assert red and red == places(frames[0][2], 0)
        assert green and all(0 < index % width < width - 1 for index in green)
    for words, wanted in ("1/6", frames[1:2]), ("4-5/6", frames[4:]):
        assert ppm_frames(run("--frames", words, "-fppm", scene=FLIGHT).stdout) == wanted


def test_a_scene_that_stands_still_is_framed_as_its_picture():
    scene = "IMAGE { SIZE 40 30 }  CUBE 1  PLANE 0 1 0 (-0.5)"
    assert run("--frames", "1/3", "-fppm", scene=scene).stdout == run("-fppm", scene=scene).stdout


def test_the_automatic_lights_stand_still_too():
    scene = "IMAGE { SIZE 20 15 }  CAMERA { FROM 0 2 3 }  CUBE 1  PLANE 0 1 0 (-0.5)  SPHERE 9 + frame 0 9  0.1"
    first, second = ppm_frames(run("--frames", "2", "-fppm", scene=scene).stdout)
    assert first == second

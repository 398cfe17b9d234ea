"""Films, which are read back with ffmpeg's own tools. Starting those is slow, so a script stands in for ffmpeg where
only the dealings with it are tested."""
import json
import os
import signal
import subprocess

from harness import ENDLESS, PATIENCE, equal, files, flat, has, ppm_frames, read, run, started, write

ODD = flat("(time, 0.6, 0.2)", "33 17")


def facts(name):
    done = subprocess.run(["ffprobe", "-v", "error", "-show_streams", "-of", "json", "file:" + name],
                          capture_output=True, check=True)
    return json.loads(done.stdout)["streams"][0]


def decode(name, *options, pixels="rgb24"):
    return subprocess.run(["ffmpeg", "-v", "error", *options, "-i", "file:" + name, "-vsync", "0", "-pix_fmt", pixels,
                           "-f", "rawvideo", "-"], capture_output=True, check=True).stdout


def stand_in(script):
    """The environment in which this shell script is ffmpeg."""
    write("bin/ffmpeg", "#!/bin/sh\n" + script)
    os.chmod("bin/ffmpeg", 0o755)
    return {**os.environ, "PATH": os.path.abspath("bin") + ":" + os.environ["PATH"]}


def test_each_format_keeps_the_frames_their_colours_and_an_odd_size():
    for name, width, height, slack in ("-a b;$(x).gif", 33, 17, 0), ("concat:a.MP4", 34, 18, 5), ("a.webm", 33, 17, 5):
        run("--frames", "5", "-o", name, scene=ODD)
        pixels, size = decode(name), 3 * width * height
        equal((files(), len(pixels)), ([name], 5 * size))
        for frame in range(5):
            for channel, wanted in enumerate((51 * frame, 153, 51)):
                values = pixels[frame * size + channel:(frame + 1) * size:3]
                assert wanted - slack <= min(values) and max(values) <= wanted + slack, (name, frame, set(values))
        os.remove(name)


def test_the_rate_and_the_usual_name():
    write("a.scn", ODD)
    has(run("a.scn", "--frames", "2-4/9", "-fmp4", "--fps", "30000/1001").said, "wrote a.mp4, 3 frames")
    stream = facts("a.mp4")
    equal([stream[key] for key in ("r_frame_rate", "nb_frames", "pix_fmt")], ["30000/1001", "3", "yuv420p"])


def test_a_transparent_gif_to_standard_output():
    write("a.gif", run("--frames", "2", "-fgif", scene="IMAGE { SIZE 9 9  TRANSPARENT }  SPHERE 1 + time").stdout)
    alpha = decode("a.gif", pixels="rgba")[3::4]
    equal((len(alpha), alpha[0], alpha[40], alpha[81], alpha[121]), (162, 0, 255, 0, 255))


def test_what_makes_no_film_is_refused():
    for words, said in ((["-oa.mp4"], "--frames"), (["--frames", "2", "--fps", "9"], "--fps is for a film"),
                        (["--frames", "2", "-oa.gif", "--fps", "60"], "50"), (["--frames", "2", "-oa%d.gif"], "one file"),
                        (["--frames", "2", "-oa.mp4", "--resume"], "--resume"), (["--frames", "2", "-oa.avi"], "film.mp4"),
                        *((["--fps", rate], "--fps wants") for rate in ("0", "-1", "nan", "1/0", "30fps"))):
        has(run(*words, scene=ODD, status=2).said, said)
    equal(files(), [])


def test_what_is_lacking_is_said_before_drawing():
    has(run("--frames", "2", "-oa.mp4", scene=ENDLESS, status=1, env={**os.environ, "PATH": os.getcwd()}).said,
        "needs the program ffmpeg")
    has(run("--frames", "2", "-onone/a.mp4", scene=ENDLESS, status=1).said, 'cannot write "none/a.mp4"')
    has(run("--frames", "2", "-oa.mp4", scene=ENDLESS, status=1, env={**os.environ, "TMPDIR": "none"}).said, "TMPDIR")
    equal(files(), [])


def test_a_failure_leaves_the_earlier_film():
    write("a.mp4", "earlier")
    for script, scene, said in (("cat; echo no room >&2; exit 3", ODD, "ffmpeg said: no room"),
                                ("exit 3", flat(0, "400 400"), "status is 3"), ("cat; kill -9 $$", ODD, "Killed"),
                                ("cat >/dev/null", ODD, "could not make"), ("exec cat", ODD + "ASSERT frame < 2", "frame 2"),
                                ("exec cat", ODD + "IMAGE { SIZE 33 17 + frame }", "same SIZE")):
        has(run("--frames", "3", "-oa.mp4", scene=scene, status=1, env=stand_in(script)).said, said)
        equal((files(), read("a.mp4")), (["a.mp4", "bin"], b"earlier"))


def test_ctrl_c_saves_the_finished_frames():
    write("a.mp4", "earlier")
    write("a.scn", flat("time") + "CAMERA { FROM 0 0 5 }  LIGHT 0 0 9  IF frame == 2 { PRINT frame  WHILE 1 { } }")
    with started("a.scn", "-q", "--frames", "5", "-oa.mp4", "--limit", "steps=1e18", stderr=subprocess.PIPE,
                 env=stand_in("exec cat"), start_new_session=True,
                 preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        equal(process.stderr.readline(), b"2\n")
        os.killpg(process.pid, signal.SIGINT)
        equal(process.wait(PATIENCE), -signal.SIGINT)
    equal(([pixels[0] for _, _, pixels in ppm_frames(read("a.partial.mp4"))], read("a.mp4")), ([0, 51], b"earlier"))

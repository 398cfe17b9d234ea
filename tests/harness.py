"""What the suites that drive the command share. Each test is a function, run in an empty folder of its own."""
import contextlib
import os
import signal
import subprocess
import sys
import tempfile
import time
import traceback
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RTSCRIPT = os.path.abspath(os.environ.get("RTSCRIPT", ROOT / "rtscript"))
PATIENCE = 60  # seconds; only a hang takes this long

BALL = "IMAGE { SIZE 40 30 }  CAMERA { FROM 0 0 5 }  SPHERE 1 { COLOR 1 0 0 }\n"
ENDLESS = "IMAGE { SIZE 8000 8000  SAMPLES 256 }  BACKGROUND 1  SPHERE 1\n"
TETRAHEDRON = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"


def flat(color, size="4 2"):
    """A scene that is all one colour, given as an expression from 0 to 1."""
    return f"IMAGE {{ SIZE {size}  GAMMA 1 }}  CAMERA {{ FROM 0 0 5  FOV 10 }}  PLANE 0 0 1 0 {{ COLOR 0  EMIT {color} }}\n"


def write(path, content):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(content.encode() if isinstance(content, str) else content)


def read(path):
    return Path(path).read_bytes()


def files():
    return sorted(os.listdir("."))


def equal(got, wanted):
    assert got == wanted, f"got {got!r:.300}, wanted {wanted!r:.300}"


def has(text, *parts):
    for part in parts:
        assert part in text, f"no {part!r} in {text!r:.600}"


def run(*arguments, scene="", status=0, command=(RTSCRIPT,), **options):
    """Runs the command with `scene` as its input. The result has `said`, its messages as text."""
    options.setdefault("stdout", subprocess.PIPE)
    if "stdin" not in options:
        options["input"] = scene.encode()
    done = subprocess.run([*command, *arguments], stderr=subprocess.PIPE, timeout=PATIENCE, **options)
    done.said = done.stderr.decode(errors="replace")
    assert done.returncode == status, f"{arguments}: exit {done.returncode}, not {status}: {done.said:.1500}"
    return done


@contextlib.contextmanager
def started(*arguments, **options):
    """The command, running beside the test, which it does not outlive."""
    with subprocess.Popen([RTSCRIPT, *arguments], **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)


def ppm_frames(data):
    """The pictures in a stream of PPM files, each as (width, height, bytes)."""
    frames = []
    while data:
        magic, size, most, data = data.split(b"\n", 3)
        width, height = map(int, size.split())
        assert (magic, most) == (b"P6", b"255") and len(data) >= 3 * width * height
        frames.append((width, height, data[:3 * width * height]))
        data = data[3 * width * height:]
    return frames


def ppm(data):
    (frame,) = ppm_frames(data)
    return frame


def level(data):
    """The first byte of a PPM picture."""
    return ppm(data)[2][0]


def give_up(*_):
    raise TimeoutError("the test hangs")


def run_tests(*modules):
    """Runs the functions called test_*, or those whose names hold the word given on the command line."""
    passed = failed = 0
    signal.signal(signal.SIGALRM, give_up)
    for name, test in [item for module in modules for item in vars(module).items()]:
        if not name.startswith("test_") or "".join(sys.argv[1:2]) not in name:
            continue
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            signal.alarm(2 * PATIENCE)
            try:
                test()
                passed += 1
            except Exception:
                print(f"{name}:", traceback.format_exc(), flush=True)
                failed += 1
            signal.alarm(0)
            os.chdir(ROOT)
    print(f"{passed} passed, {failed} failed")
    sys.exit(failed > 0)

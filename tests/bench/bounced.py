"""Bounced light: how much sooner rtscript than Cycles brings its grain down to a given level.

Grain's square falls in step with time, so their product is a tracer's cost. A scene is of boxes and balls, each
with a kind of surface and a colour; all are y up, and look at the origin.
"""
import array
import json
import math
import os
import random
import shutil
import statistics
import subprocess
import time
from pathlib import Path

from dialects import FOV, numbers, write

SIZE, BOUNCES, SAMPLES, LONG = (320, 240), 6, 64, 16
MOST_UNLIKE = 0.03  # of the mean light that shows
HEADING = f"{'':9}{'rtscript s':>11}{'grain':>7}{'Cycles s':>10}{'grain':>7}{'lead':>8}"
PLASTER, OAK = ("matte", (0.7, 0.68, 0.62)), ("matte", (0.45, 0.28, 0.14))
GROUND = ("box", PLASTER, (-30, -2, -30), (30, -1, 30))


def attic():
    """A room that the sky lights through a hatch"""
    walls = [((-3.1, -1, -3), (-3, 2, 5)), ((3, -1, -3), (3.1, 2, 5)), ((-3, -1, -3.1), (3, 2, -3)), ((-3, -1, 5), (3, 2, 5.1))]
    roof = [((-3, 2, -3), (-0.5, 2.1, 5)), ((1.5, 2, -3), (3, 2.1, 5)), ((-0.5, 2, -3), (1.5, 2.1, -1)), ((-0.5, 2, 1), (1.5, 2.1, 5))]
    chests = [("box", OAK, (x, -1, -2.5), (x + 1, x / 4, -1.2)) for x in (-2.5, -1, 1.5)]
    return {"eye": (-1, 0.5, 4.5), "sky": (5, 6, 7), "shapes": [GROUND, *(("box", PLASTER, *ends) for ends in walls + roof), *chests]}


def lanterns():
    """300 glowing cubes among pillars"""
    dice, shapes = random.Random(3), [GROUND]
    for x, z in ((2.0 * (i % 15 - 7), 2.0 * (i // 15 - 17)) for i in range(300)):
        y, glow = dice.uniform(-0.5, 2), ("glow", (40, dice.uniform(15, 35), dice.uniform(5, 25)))
        shapes += [("box", glow, (x, y, z), (x + 0.1, y + 0.1, z + 0.1)), ("box", PLASTER, (x + 0.9, -1, z + 0.9), (x + 1.2, 3, z + 1.2))]
    return {"eye": (0.3, 1, 7), "sky": (0, 0, 0), "shapes": shapes}


def still():
    """Glass, mirror and matte balls under a panel"""
    balls = [("ball", surface, (x, -0.2, 0), 0.799) for x, surface in ((-1.8, ("mirror", (0.9, 0.7, 0.4))), (0, ("glass", (1, 1, 1))), (1.8, OAK))]
    return {"eye": (0.5, 1.8, 5.5), "sky": (0.05, 0.06, 0.08),
            "shapes": [GROUND, ("box", ("glow", (14, 13, 12)), (-3, 4, 0), (-1, 4.01, 2)), *balls]}


def orchard():
    """4,000 boxes in heaps, under an even sky"""
    dice, shapes = random.Random(5), [GROUND]
    for i in range(4000):
        low = (2.5 * (i % 5 - 2) + dice.gauss(0, 0.4), dice.gauss(0.4, 0.4), 2.5 * (i // 5 % 5 - 3) + dice.gauss(0, 0.4))
        shapes.append(("box", ("matte", (0.2, 0.5, 0.15)), low, (low[0] + 0.25, low[1] + 0.03, low[2] + 0.25)))
    return {"eye": (1, 2.5, 7), "sky": (0.8, 0.9, 1), "shapes": shapes}


SCENES = [attic, lanterns, still, orchard]


def shown(linear):
    """In sRGB levels of 255."""
    return [255 * (12.92 * x if x < 0.0031308 else 1.055 * min(x, 1) ** (1 / 2.4) - 0.055) for x in linear]


def mean_square_between(a, b):
    return statistics.fmean((x - y) ** 2 for x, y in zip(shown(a), shown(b)))


def read_floats(path, count):
    return array.array("f", Path(path).read_bytes()[-4 * count:])


def draw_with_rtscript(scene, name):
    """Gives the seconds of the whole process, the grain, and a picture."""
    surfaces = {"matte": "COLOR {} DIFFUSE 1", "glow": "COLOR 0 EMIT {}", "mirror": "COLOR 0 REFLECT {}",
                "glass": "COLOR 0 TRANSMIT {} FRESNEL"}
    write(Path(f"{name}.scn"),
          [f"IMAGE {{ SIZE {numbers(SIZE)} BOUNCES {BOUNCES} DEPTH 16 }}", f"CAMERA {{ FROM {numbers(scene['eye'])} FOV {FOV} }}",
           f"BACKGROUND {numbers(scene['sky'])}"]
          + [f"{'BOX' if kind == 'box' else 'SPHERE'} {numbers(*values)} {{ {surfaces[surface].format(numbers(colour))} }}"
             for kind, (surface, colour), *values in scene["shapes"]])

    def draw(samples):
        start = time.perf_counter()
        subprocess.run([os.environ["RTSCRIPT"], "-q", f"{name}.scn", "-a", str(samples), "-o", f"{name}.pfm"], check=True)
        return time.perf_counter() - start, read_floats(f"{name}.pfm", 3 * math.prod(SIZE))

    (seconds, short), (_, long) = draw(SAMPLES), draw(LONG * SAMPLES)
    # The long render has the short one's samples among its own, which hides that share of the grain.
    return seconds, math.sqrt(mean_square_between(short, long) * LONG / (LONG - 1)), long


def draw_with_cycles(scene, name):
    """The same, but that the seconds leave out Blender's start."""
    Path(f"{name}.json").write_text(json.dumps({**scene, "size": SIZE, "fov": FOV, "bounces": BOUNCES, "samples": SAMPLES}))
    subprocess.run(["blender", "--background", "--factory-startup", "--python-exit-code", "1",
                    "--python", Path(__file__).with_name("cycles.py"), "--", name], capture_output=True, check=True)
    first, second = (read_floats(f"{name}-{seed}.floats", 3 * math.prod(SIZE)) for seed in (1, 2))
    return (float(Path(f"{name}.seconds").read_text()), math.sqrt(mean_square_between(first, second) / 2),
            [(x + y) / 2 for x, y in zip(first, second)])


def race(make):
    """Prints a scene's row, and gives the lead and whether the pictures agree."""
    seconds, grain, ours = draw_with_rtscript(make(), make.__name__)
    row, lead, agrees = f"{'-':>10}{'-':>7}{'-':>8}", None, True
    if shutil.which("blender"):
        their_seconds, their_grain, theirs = draw_with_cycles(make(), make.__name__)
        lead = their_grain ** 2 * their_seconds / (grain ** 2 * seconds)
        unclipped = [(x, y) for x, y in zip(ours, theirs) if x < 1]
        agrees = abs(sum(x for x, _ in unclipped) / sum(y for _, y in unclipped) - 1) < MOST_UNLIKE
        row = f"{their_seconds:10.2f}{their_grain:7.2f}{lead:7.1f}x"
    print(f"{make.__name__:9}{seconds:11.2f}{grain:7.2f}{row}  {make.__doc__}" + ("" if agrees else "; THE PICTURES DIFFER"), flush=True)
    return lead, agrees

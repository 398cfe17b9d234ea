"""The benchmark's scenes, in a form that dialects.py can write for each tracer.

A shape is a tuple: its kind, its paint, and its numbers. All scenes are y up, and look at the origin.
"""
import math
import random
from collections import namedtuple

Paint = namedtuple("Paint", "color gloss mirror clear", defaults=(0, 0, 0))
# A lamp with a width is a level square, sampled 4 by 4.
Lamp = namedtuple("Lamp", "place power width", defaults=(0,))
# A usual scene is drawn with each tracer's default anti-aliasing and cutoff.
Scene = namedtuple("Scene", "size eye lamps shapes usual", defaults=(False,))

WIDE, SMALL = (1920, 1080), (1280, 720)
STONE = Paint((0.75, 0.72, 0.65))
STEEL = Paint((0.7, 0.75, 0.8), 0.6, 0.4)
GLASS = Paint((1, 1, 1), 0.8, 0.1, 0.85)
COLOURS = [Paint(color, 0.4) for color in ((0.8, 0.2, 0.1), (0.1, 0.5, 0.8), (0.9, 0.7, 0.1), (0.3, 0.7, 0.3))]
DAYLIGHT = [Lamp((30, 50, 40), 0.7), Lamp((-40, 30, 20), 0.4)]


def floor(y):
    a, b, c, d = (-60, y, -60), (-60, y, 60), (60, y, 60), (60, y, -60)
    return [("triangle", STONE, a, b, c), ("triangle", STONE, a, c, d)]


def first():
    """A first scene: a ball on a floor"""
    return Scene((800, 600), (0, 1.5, 5), DAYLIGHT[:1], floor(-1) + [("ball", COLOURS[0], (0, 0, 0), 1)])


def flake():
    """A fractal of 4,687 mirror balls"""
    axes = [tuple(sign * (k == axis) for k in range(3)) for axis in range(3) for sign in (-1, 1)]

    def grow(centre, radius, came_from, levels):
        yield ("ball", STEEL, centre, radius)
        for way in axes if levels else []:
            if way != came_from:
                bud = tuple(c + 1.42 * radius * w for c, w in zip(centre, way))
                yield from grow(bud, 0.42 * radius, tuple(-w for w in way), levels - 1)

    return Scene(WIDE, (3.6, 2.6, 4.8), DAYLIGHT, floor(-2.5) + list(grow((0, 0, 0), 1, None, 5)))


def truss():
    """A space frame of 4,032 rods and 1,183 joints"""
    shapes = floor(-3.3)
    for x in range(-6, 7):
        for y in range(-3, 4):
            for z in range(-6, 7):
                shapes.append(("ball", STEEL, (x, y, z), 0.14))
                for paint, end in zip(COLOURS, ((x + 1, y, z), (x, y + 1, z), (x, y, z + 1), (x + 1, y + 1, z + 1))):
                    if end[0] < 7 and end[1] < 4 and end[2] < 7:
                        shapes.append(("rod", paint, (x, y, z), end, 0.06))
    return Scene(WIDE, (11, 6, 14), DAYLIGHT, shapes)


def hills(side=708):
    """A smooth mesh of a million triangles, from an OBJ file"""
    def height(x, z):
        return math.sin(x) * math.cos(0.8 * z) + 0.15 * math.sin(4.3 * x + z) * math.sin(3.7 * z)

    points, normals = [], []
    for x, z in ((24 * i / side - 12, 24 * k / side - 12) for i in range(side) for k in range(side)):
        y = height(x, z)
        slope = ((y - height(x + 1e-5, z)) / 1e-5, 1, (y - height(x, z + 1e-5)) / 1e-5)
        points.append((x, y, z))
        normals.append(tuple(part / math.hypot(*slope) for part in slope))
    corners = [i * side + k for i in range(side - 1) for k in range(side - 1)]
    faces = [face for c in corners for face in ((c, c + 1, c + side + 1), (c, c + side + 1, c + side))]
    return Scene(WIDE, (3, 8, 12), DAYLIGHT, [("mesh", Paint((0.4, 0.6, 0.3), 0.3, 0.2), points, normals, faces)])


def swarm(count=400_000):
    """400,000 balls, a line each"""
    dice = random.Random(7)
    return Scene(WIDE, (6, 5, 13), DAYLIGHT,
                 [("ball", dice.choice(COLOURS), tuple(round(dice.gauss(0, 2.5), 3) for _ in range(3)), 0.03)
                  for _ in range(count)])


def marbles():
    """121 glass balls"""
    balls = [("ball", GLASS, (x, 0, z), 0.45) for x in range(-5, 6) for z in range(-5, 6)]
    return Scene(WIDE, (2, 5, 8), DAYLIGHT, floor(-0.5) + balls)


def plate(side=20):
    """A mirror plate with 400 holes, and cut rings"""
    places = [10 * (i + 0.5) / side - 5 for i in range(side)]
    holes = [("pin", STEEL, (x, -1, z), (x, 1, z), 3.2 / side) for x in places for z in places]
    slab = ("cut", STEEL, ("block", STEEL, (-5, -2 / side, -5), (5, 0, 5)), *holes)
    rings = [("cut", paint, ("ring", paint, (x, 0.4, z), 1, 0.35), ("ball", paint, (x + 0.7, 0.8, z + 0.7), 0.7))
             for paint, (x, z) in zip(COLOURS, ((-2, -2), (2, -2), (-2, 2), (2, 2)))]
    return Scene(WIDE, (4, 7, 9), DAYLIGHT, floor(-1) + [slab] + rings)


def studio():
    """Mirror, glass and soft shadows, 16 rays a point"""
    things = [("ball", STEEL, (-2.1, 0, 0), 1), ("ball", GLASS, (0, 0, 1), 1),
              ("block", COLOURS[1], (1.3, -1, -1), (2.8, 1, 0.5)), ("block", STONE, (-20, -1.5, -4), (20, 20, -3))]
    return Scene(WIDE, (1, 2, 7), [Lamp((-3, 6, 4), 1, 2.5)], floor(-1.01) + things)


def shelf():
    """35 turned vases, some of glass, on cogs"""
    shapes = floor(-1)
    for i in range(35):
        x, z, waist = 1.5 * (i % 7 - 3), 1.5 * (i // 7 - 2), 4 + i % 4
        side = [(0.3 + 0.12 * math.sin(waist * k / 20), k / 16) for k in range(21)]
        cog = [(reach * math.cos(k * math.pi / 16), reach * math.sin(k * math.pi / 16))
               for k in range(32) for reach in [0.6 if k % 4 < 2 else 0.5]]
        shapes += [("bar", STEEL, (x, -0.999, z), cog, 0.2),
                   ("vase", COLOURS[i % 4] if i % 5 else GLASS, (x, -0.79, z), [(0, 0)] + side + [(0, 1.25)])]
    return Scene(SMALL, (2, 4, 8), DAYLIGHT, shapes, usual=True)


def mail():
    """Chain mail of 1,089 steel rings"""
    rings = [("ring", STEEL, (0.36 * (x + z % 2 / 2), 0.3 * math.sin(x / 4), 0.24 * z), 0.16, 0.025, 30 - z % 2 * 60)
             for x in range(-16, 17) for z in range(-16, 17)]
    return Scene(SMALL, (1, 5, 6), DAYLIGHT, floor(-1) + rings, usual=True)


def foam():
    """A blob of 400 balls"""
    balls = [((reach * math.cos(2.4 * i), 0.8 * math.sin(0.7 * i), reach * math.sin(2.4 * i)), 0.45 + 0.05 * (i % 5))
             for i in range(400) for reach in [0.2 * math.sqrt(i)]]
    return Scene(SMALL, (2, 5, 7), DAYLIGHT, floor(-1.5) + [("foam", Paint((0.9, 0.8, 0.6), 0.5, 0.15), *balls)], usual=True)


def knots():
    """Four knotted tubes of 400 links each"""
    def knot(x, z, turns):
        for angle in (2 * math.pi * k / 400 for k in range(401)):
            reach = 1.2 + 0.5 * math.cos(turns * angle)
            yield x + reach * math.cos(3 * angle), 0.5 * math.sin(turns * angle), z + reach * math.sin(3 * angle)

    cords = [("cord", paint._replace(mirror=0.2), 0.09, *knot(*where))
             for paint, where in zip(COLOURS, ((-2, -2, 4), (2, -2, 5), (-2, 2, 7), (2, 2, 8)))]
    return Scene(SMALL, (2, 6, 7), DAYLIGHT, floor(-0.7) + cords, usual=True)


def softbox():
    """The studio scene"""
    return studio()._replace(size=SMALL, usual=True)


ONE_RAY = [first, flake, truss, hills, swarm, marbles, plate, studio]
USUAL = [shelf, mail, foam, knots, softbox]

"""The camera and the lights that a bare scene is given."""
from harness import ppm, run

CUBE = "CUBE 1 { TRANSLATE 0 0.5 0 }\n"
FLOORS = "PLANE 0 1 0 0", "PLANE 0 0 1 0 { ROTATE -90 0 0 }", "DIFFERENCE { PLANE 0 1 0 0  SPHERE 0 0 0 0.1 }"


def rows(scene, *words):
    width, height, pixels = ppm(run("-fppm", "-a1", "-s80x60", *words, scene=scene).stdout)
    return [pixels[3 * width * y:3 * width * (y + 1)] for y in range(height)]


def test_a_floor_fills_the_picture():
    for floor in *FLOORS, "PLANE 0.1 1 -0.1 0":
        for camera, size in ("", "80x60"), ("", "120x60"), ("CAMERA { FOV 80 }", "80x60"), ("CAMERA { ORTHO 9 }", "80x60"):
            darkest = min(map(min, rows(CUBE + floor + "\n" + camera, "-s", size)))
            assert darkest > 60, (floor, camera, size, darkest)


def test_a_top_differs_from_the_floor_behind_it():
    """A cube that shines tells where, in the middle column, the floor ends and the top begins."""
    for floor, least in *((floor, 12) for floor in FLOORS), ("BOX -3 -0.2 -3  3 0 3", 6):
        for camera in "", "CAMERA { FROM 2 3 5 }":
            mask = [row[120] for row in rows("CUBE 1 { TRANSLATE 0 0.5 0  COLOR 0  EMIT 1 }\n" + floor + "\n" + camera
                                             + " LIGHT 0 9 0 { INTENSITY 0.1 }")]
            edge = mask.index(255)
            column = [row[120] for row in rows(CUBE + floor + "\n" + camera)]
            assert column[edge] - column[edge - 1] >= least, (floor, camera, column)


def test_the_lights_do_not_depend_on_who_placed_the_camera():
    """Seen in parallel from the automatic camera's direction, 0.5 0.45 1, the distance makes no difference."""
    scene = CUBE + FLOORS[0] + "  CAMERA { ORTHO 3  AT 0 0 0 }"
    automatic, placed = (b"".join(rows(scene + camera)) for camera in ("", "CAMERA { FROM 5 4.5 10 }"))
    assert sum(abs(a - b) for a, b in zip(automatic, placed)) < 0.1 * len(placed)

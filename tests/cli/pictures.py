"""What is in the picture, and what the command says about it."""
import json
import math
import re
import struct
import zlib

from harness import equal, flat, has, ppm, run, write

FRONT = "IMAGE { SIZE 1 1  SAMPLES 1 }  CAMERA { FROM 0 0 5 }\n"


def light(scene, *arguments):
    """The rows of the picture from the top, as linear red, green and blue."""
    _, size, _, data = run("-qf", "pfm", *arguments, scene=scene).stdout.split(b"\n", 3)
    width, pixels = int(size.split()[0]), list(struct.iter_unpack("<3f", data))
    return [pixels[at:at + width] for at in range(0, len(pixels), width)][::-1]


def near(got, wanted, tolerance=1e-4):
    assert len(got) == len(wanted) and all(abs(a - b) <= tolerance for a, b in zip(got, wanted)), f"got {got}, wanted {wanted}"


def write_hdr(path, width, height, color_at):
    def rgbe(color):
        exponent = math.frexp(max(color))[1]
        return bytes([*(int(part * 2 ** (8 - exponent)) for part in color), exponent + 128 if max(color) else 0])

    write(path, b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y %d +X %d\n" % (height, width)
          + b"".join(rgbe(color_at((x + 0.5) / width, 1 - (y + 0.5) / height)) for y in range(height) for x in range(width)))


def write_stl_cube(path, half):
    corners = [(x, y, z) for x in (-half, half) for y in (-half, half) for z in (-half, half)]
    sides = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
    write(path, bytes(80) + struct.pack("<I", 12) + b"".join(
        struct.pack("<12fH", 0, 0, 0, *corners[side[0]], *corners[side[k]], *corners[side[k + 1]], 0)
        for side in sides for k in (1, 2)))


def png_pixel(data):
    """The bytes of a picture of one pixel, which no filter can change."""
    chunks, at = [], 8
    while at < len(data):
        size, kind = struct.unpack(">I4s", data[at:at + 8])
        chunks += [data[at + 8:at + 8 + size]] if kind == b"IDAT" else []
        at += size + 12
    return zlib.decompress(b"".join(chunks))[1:]


def test_a_black_or_empty_picture_is_explained():
    for scene, line, words in [
        ("# nothing yet\n", 1, "no shapes"),
        ("LET a = 1\nOBJECT ball { SPHERE 1 }", 2, "only where its name places it"),
        ("CUBE\nCAMERA { FROM 0 0 0.5 }\nLIGHT 5 5 5", 2, "camera is inside a cube"),
        ("PLANE 0 1 0  0\nCAMERA { FROM 0 -1 5 }", 2, "camera is behind a plane"),
        ("SPHERE 1\nCAMERA { FROM 0 0 5  AT 0 0 9 }", 2, "faces away"),
        ("SPHERE 1\nCAMERA { FROM 0 0 5  NEAR 7 }", 2, "nearer than the camera's NEAR"),
        ("DIFFERENCE { CUBE  SPHERE 0.5 }\nLIGHT 0.8 0 0", 2, "light is shut inside"),
        ("CUBE\nINTERSECTION { SPHERE 1  SPHERE 1.5 1.5 0  1 }", 2, "intersection is empty"),
        ("CUBE\nDIFFERENCE { SPHERE 1  CUBE }", 2, "difference is empty"),
    ]:
        has(run("-c", scene=scene).said, f"<stdin>:{line}:", "warning: ", words)


def test_what_is_meant_earns_no_warning():
    for scene in ["CUBE 20  CAMERA { FROM 0 0 5 }  LIGHT 0 10 0", "SPHERE 99 { EMIT 1 }  CAMERA { FROM 0 0 5 }",
                  "SPHERE 1 { MATERIAL glass }  LIGHT 0 0 0", "SPHERE 1 { NO_SHADOW }  LIGHT 0 0 0",
                  "SPHERE 0.1 0.2 0  0.1  CAMERA { FROM 0 0 5 }",
                  "DIFFERENCE { SPHERE 1  SPHERE 0.999  OPACITY 0.5 }"]:
        equal(run("-c", scene=scene).said, "")


def test_the_probe_tells_the_tree_and_adds_up_to_the_pixel():
    scene = FRONT + "LIGHT 0 3 4\nLIGHT 0 -3 4\nSPHERE 0 -1.5 2  0.5\nPLANE 0 0 1  0 { COLOR 1  REFLECT 0.5 }\nBACKGROUND 0 0 1"
    has(run("--probe", "0,0", scene=scene).stdout.decode(), "hits the plane at <stdin>:5, point (0, 0, 0), normal (0, 0, 1)",
        "light at <stdin>:2 gives 0.36 0.36 0.36", "light at <stdin>:3 is blocked by the sphere at <stdin>:4",
        "reflected ray along (0, 0, 1), weight 0.5 0.5 0.5", "total: 0.41 0.41 0.91")
    scene = "IMAGE { SIZE 16 12 }  SKY 1 0.2  SPHERE 1 { MATERIAL glass }  PLANE 0 1 0  -1  LIGHT 3 5 1 { RADIUS 1 }"
    rows = light(scene)
    for x, y in (0, 0), (8, 6), (4, 6), (5, 10):
        tree = run("--probe", f"{x},{y}", scene=scene).stdout.decode()
        gains = [[float(word) for word in found.split()] for found in re.findall(r"gives (.*)", tree)]
        near([sum(channel) / tree.count("sample at") for channel in zip(*gains)], rows[y][x])


def test_passes_show_normals_and_depth():
    near(light(FRONT + "PLANE 0 3 4  0", "--pass", "normal")[0][0], (0.5, 0.8, 0.9))
    near(light(FRONT + "SPHERE 2", "--pass", "depth")[0][0], (3, 3, 3))


def test_csg_costs_what_a_ray_meets():
    """In the heat map, red grows by about a quarter each time that the work is multiplied by four."""
    def heat(side, *arguments):
        rows = light(f"IMAGE {{ SIZE 48 48 }}  CAMERA {{ FROM 1 9 2  FOV 5 }}  LET n = {side}\n"
                     "DIFFERENCE { BOX -1 0 -1  1 1 / n 1  FOR i = 0 TO n * n - 1 { CYLINDER 0 0 0  0 1 / n 0  0.6 / n {\n"
                     "TRANSLATE (2 * (i % n) + 1) / n - 1, 0, (2 * floor(i / n) + 1) / n - 1 } } }", "--pass", "cost", *arguments)
        return sum(sum(pixel) for row in rows for pixel in row) / 48 ** 2

    assert heat(100) - heat(10) < 0.15 < 0.5 < heat(10, "--accel", "none") - heat(10)


def test_light_is_developed_into_numbers():
    equal(ppm(run("-f", "ppm", scene=flat(0.25) + "IMAGE { GAMMA 2 }").stdout)[2][0], 128)
    equal(ppm(run("-f", "ppm", scene=flat(0.1) + "IMAGE { EXPOSURE 1 }").stdout)[2][0], 51)
    equal(png_pixel(run(scene=flat(0.2, "1 1") + "IMAGE { BITS 16 }").stdout), b"\x33" * 6)
    filmic = [ppm(run("-f", "ppm", scene=flat(f"{level} * (1, 1, 1)") + 'IMAGE { TONE "filmic" }').stdout)[2][0] for level in (0, 0.18, 1, 4, 99)]
    assert filmic[0] == 0 and abs(filmic[1] - 0.18 * 255) < 4 and filmic[2] < filmic[3] < filmic[4] == 255, filmic
    corner = "IMAGE { SIZE 1 1  SAMPLES 4  GAMMA 1  TRANSPARENT }  CAMERA { FROM 0 0 5 }  BACKGROUND 1\nQUAD 0 0 0  9 0 0  0 9 0 { COLOR 0  EMIT 1 0.2 0 }"
    equal(list(png_pixel(run(scene=corner).stdout)), [255, 51, 0, 64])


def test_a_picture_lies_on_each_shape():
    """The picture's red is u and its green is v. The ray comes down the z axis."""
    write_hdr("uv.hdr", 128, 128, lambda u, v: (u, v, 1))
    for shape, u, v in [
        ("SPHERE 1 { ROTATE 30 0 0", 0.5, 0.5 + 30 / 180), ("SPHERE 1 { ROTATE 0 -90 0", 0.75, 0.5),
        ("BOX -1 -3 -1  3 1 1 {", 0.25, 0.75), ("CYLINDER 0 -1 0  0 3 0  1 { ROTATE 0 45 0", 0.375, 0.25),
        ("TORUS 2 1 { TRANSLATE 0 -0.5 0", 0.5, 0.5 + 30 / 360), ("PLANE 0 0 1  0 { TRANSLATE -0.25 -1.75 0", 0.25, 0.75),
        ("DISC -1 1 0  0 0 1  2 {", 0.75, 0.25), ("QUAD -1 -3 0  4 0 0  0 4 0 {", 0.25, 0.75),
        ("PRISM -1 3  -1 1  1 1  1 -1  -1 -1 {", 0.125, 0.25), ("LATHE 1 -1  1 5 {", 0.5, 0.25),
    ]:
        near(light(FRONT + "CAMERA { FOV 0.01 }" + shape + ' COLOR 0  EMIT { TEXTURE "uv.hdr" } }')[0][0], (u, v, 1), 0.015)


def test_an_environment_is_seen_and_gives_light():
    write_hdr("uv.hdr", 128, 64, lambda u, v: (u, v, 1))
    near(light(FRONT + 'CAMERA { AT 1 1 5  FOV 0.01 }  ENVIRONMENT "uv.hdr" { INTENSITY 2 }')[0][0], (1.5, 1.5, 2), 0.03)
    # A cap of the sky within 22.5 degrees of the zenith gives a floor the square of that angle's sine.
    write_hdr("cap.hdr", 256, 128, lambda u, v: (8, 8, 8) if v > 7 / 8 else (0, 0, 0))
    floor = 'CAMERA { FROM 0 5 5  FOV 1 }  IMAGE { BOUNCES 1  SAMPLES 256 }  ENVIRONMENT "cap.hdr"  PLANE 0 1 0  0 { COLOR 1  DIFFUSE 1 }'
    near(light(FRONT + floor)[0][0], [8 * math.sin(math.pi / 8) ** 2] * 3, 0.03)


def test_a_checkered_floor_fades_evenly_to_the_horizon():
    rows = light("IMAGE { SIZE 200 100 }  CAMERA { FROM 0.3 1 0  AT 4 1 -9 }  PLANE 0 1 0  0 { COLOR 0  EMIT { CHECKER 0 1 } }")
    near([pixel[0] for row in rows[51:54] for pixel in row], [0.5] * 600, 0.06)


def test_edges_are_smooth_by_default():
    rows = light("IMAGE { SIZE 70 70 }  CAMERA { FROM 0 0 5  ORTHO 70 }  POLY -99 -49.5 0  99 49.5 0  0 -999 0 { COLOR 0  EMIT 1 }")
    near([sum(row[x][0] for row in rows) for x in range(70)], [35 + (x - 34.5) / 2 for x in range(70)], 0.07)


def test_a_coarse_smooth_mesh_does_not_shadow_itself_in_facets():
    ball = ("IMAGE { SIZE 60 60  SAMPLES 1 }  CAMERA { FROM 0 0 5  ORTHO 1.6 }\n"
            "MESH { FOR j = 0 TO 6 { FOR i = 0 TO 11 { VERTEX (sin(30 * j) * cos(30 * i), cos(30 * j), sin(30 * j) * sin(30 * i)) } }\n"
            "FOR j = 0 TO 5 { FOR i = 0 TO 11 { LET k = (i + 1) % 12\n"
            "FACE 12 * j + i, 12 * j + k, 12 * j + 12 + k, 12 * j + 12 + i } }  SMOOTH 60 }\nSUN 5 2 1 ")
    near([p[0] for row in light(ball) for p in row], [p[0] for row in light(ball + "{ NO_SHADOW }") for p in row], 0.02)


def test_glass_from_a_file_of_floats_rests_on_the_floor():
    """As a float, 0.7 is 1e-8 too small. With air under the cube, the ray would be totally reflected there."""
    write_stl_cube("cube.stl", 0.7)
    stage = FRONT + "CAMERA { FROM 0.1 1.6 4.7  AT 0.1 -0.4 0.7 }  PLANE 0 1 0  -0.7 { COLOR 0  EMIT 0 1 0 }\n"
    for cube in ['MESH "cube.stl" { TRANSMIT 0.5  LOCAL 0 }',
                 'DIFFERENCE { MESH "cube.stl"  SPHERE 0 1 0  0.5  TRANSMIT 0.5  LOCAL 0 }',
                 'OBJECT a { MESH "cube.stl" { TRANSMIT 0.5  LOCAL 0 } }  a',
                 'OBJECT a { MESH "cube.stl" }  OBJECT b { a }  b { TRANSMIT 0.5  LOCAL 0 }']:
        near(light(stage + cube + "  IMAGE { DEPTH 2 }")[0][0], (0, 0.5, 0))


def test_glass_rests_on_a_file_of_floats():
    """The same, with the rounded cube below the glass."""
    write_stl_cube("cube.stl", 0.7)
    stage = FRONT + "CAMERA { FROM 0.1 3 4.6  AT 0.1 1 0.6  FOV 0.01 }  BOX -0.6 0.7 -0.6  0.6 2 0.6 { TRANSMIT 0.5  LOCAL 0 }\n"
    for cube in 'MESH "cube.stl"', 'OBJECT a { MESH "cube.stl" }  a', 'DIFFERENCE { MESH "cube.stl"  SPHERE 0 -1 0  0.5 }':
        for bounces in "0", "1":
            near(light(stage + f"GROUP {{ {cube}  COLOR 0  EMIT 0 1 0 }}  IMAGE {{ DEPTH 2 }}", "--bounces", bounces)[0][0], (0, 0.5, 0))


def test_a_mesh_of_floats_has_no_skin_for_a_slanting_ray():
    """As a float, 1.07 is 5e-8 too large. The ray goes into the bore at one degree, and meets its wall."""
    write_stl_cube("cube.stl", 1.07)
    near(light(FRONT + """CAMERA { FROM 0 1.17 6  AT 0 1.07 0 }
        DIFFERENCE { MESH "cube.stl" { COLOR 0 }  CYLINDER 0 -1.07 0  0 1.07 0  0.6 { EMIT 0 1 0 } }""")[0][0], (0, 1, 0))


def test_shapes_are_framed_and_lit():
    for scene in "SPHERE 1", "BOX 0 0 0  900 1 2", "CYLINDER 5e6 0 0  5e6 1e-3 0  1e-5", "TORUS 1 0.2 { ROTATE 40 0 50 }":
        rows = light(scene, "-s", "90x120", "-a", "64")
        columns = list(zip(*rows))
        seen = [[any(pixel[0] > 0 for pixel in line) for line in lines] for lines in (rows, columns)]
        assert not any(lines[0] or lines[-1] for lines in seen) and any(sum(lines) > len(lines) / 2 for lines in seen), scene


def test_deep_glass_has_a_bounded_number_of_rays():
    scene = FRONT + "IMAGE { DEPTH 100  CUTOFF 0 }  FOR r = 1 TO 9 { SPHERE 0.1 0 0  r + 5 { REFLECT 1  TRANSMIT 1 } }  CUBE 40 { REFLECT 1 }"
    rays = json.loads(run("-qo", "a.png", "--stats-json", "-", scene=scene).stdout)["rays"]
    assert 100 < rays["reflect"] + rays["refract"] < 512 * 100, rays

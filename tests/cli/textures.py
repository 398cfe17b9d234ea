"""Pictures and patterns on shapes: their edges, cut-outs, bumps and normal maps."""
import json
import math
import struct
import zlib

from harness import has, run, write
from pictures import light, near

PANEL = "QUAD -1 -1 0  2 0 0  0 2 0"
RED, GREEN, BLUE = (1, 0, 0, 1), (0, 1, 0, 1), (0, 0, 1, 1)


def write_png(path, rows):
    """Rows from the top, of stored red, green, blue and alpha from 0 to 1, in 16 bits."""
    def chunk(data):
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    data = b"".join(b"\0" + b"".join(struct.pack(">4H", *(round(65535 * part) for part in pixel)) for pixel in row) for row in rows)
    write(path, b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR" + struct.pack(">IIBBBBB", len(rows[0]), len(rows), 16, 6, 0, 0, 0))
          + chunk(b"IDAT" + zlib.compress(data)) + chunk(b"IEND"))


def seen(scene, x=0, y=0, width=1e-3, z=5):
    """The light along one ray that is parallel to z, whose footprint has that width."""
    view = f"IMAGE {{ SIZE 1 1  SAMPLES 1 }}  CAMERA {{ FROM {x}, {y}, {z}  AT {x}, {y}, 0  ORTHO {width} }}  AMBIENT_LIGHT 0\n"
    return light(view + scene)[0][0]


def glowing(shape, pattern, more=""):
    return f"{shape} {{ COLOR 0  EMIT {{ {pattern} }} {more} }}"


def test_a_picture_does_not_bleed_across_a_shapes_edge():
    write_png("across.png", [[RED, BLUE]])
    write_png("down.png", [[RED], [BLUE]])
    for shape in PANEL, "CUBE 2", "DISC 0 0 0  0 0 1  1", "CYLINDER 0 0 -1  0 0 1  1", "POLY -1 -1 0  1 -1 0  -1 1 0":
        near(seen(glowing(shape, 'TEXTURE "across.png"'), x=-0.99, y=-0.01), (1, 0, 0))
        near(seen(glowing(shape, 'TEXTURE "across.png"  SCALE 0.25'), x=-0.99, y=-0.01), (1, 0, 0))
        near(seen(glowing(shape, 'TEXTURE "across.png"  SCALE 0.25'), x=-0.5, y=-0.01), (0.5, 0, 0.5))
    for shape in "SPHERE 1", "CYLINDER 0 -1 0  0 1 0  1":
        near(seen(glowing(shape, 'TEXTURE "down.png"'), y=0.999), (1, 0, 0))
        near(seen(glowing(shape, 'TEXTURE "across.png"'), z=-5), (0.5, 0, 0.5))


def test_a_picture_repeats_on_a_polygon_that_reaches_beyond_it():
    write_png("across.png", [[RED, BLUE]])
    wide = glowing("POLY 0 0 0  1 0 0  3 1 0  0 1 0", 'TEXTURE "across.png"')
    near(seen(wide, x=1, y=0.9), (0.5, 0, 0.5))
    near(seen(wide, x=1.25, y=0.9), (1, 0, 0))


def test_cells_that_end_with_the_shape_have_no_pale_edge():
    for shape, more in ("CUBE 4", ""), ("CUBE 4", "ROTATE 0 0 360"), ("PRISM -2 2  -2 -2  2 -2  2 2  -2 2", ""):
        near(seen(glowing(shape, "CHECKER", more), x=1.99, y=1.5, width=0.1), (0, 0, 0))
        near(seen(glowing(shape, "CHECKER", more), x=1.01, y=1.5, width=0.1), (0.4, 0.4, 0.4))


def test_opacity_is_the_product_of_its_factors():
    write_png("half.png", [[(1, 1, 1, 0.5)]])
    write_png("grey.png", [[(0.4, 0.4, 0.4, 1)]])
    for surface, there in (("OPACITY 0.25", 0.25), ('OPACITY { TEXTURE "grey.png" }', 0.4), ('OPACITY 0.5 { TEXTURE "half.png" }', 0.25),
                           ('OPACITY 0.5  COLOR 0 { TEXTURE "half.png" }', 0.25), ('EMIT 0 { TEXTURE "half.png" }', 0.5),
                           ("COLOR 0 named  EMIT 0 named", 0.5), ("DIFFUSE named", 1), ("OPACITY { STRIPES 0.2 0.2 }", 0.2)):
        veil = f'PATTERN named {{ TEXTURE "half.png" }}  GROUP {{ {PANEL}  COLOR 0  {surface} }}'
        near(seen(veil + "  BACKGROUND 1"), [1 - there] * 3)
        # A white wall behind it is lit through it, and seen past its edge.
        wall = "  SUN -1 0 1  PLANE 0 0 1 -3 { COLOR 1  DIFFUSE 1 }"
        near(seen(veil + wall, x=3), [(1 - there) * math.sqrt(0.5)] * 3)


def test_a_cut_out_has_no_fringe_of_its_hidden_colour():
    write_png("leaf.png", [[GREEN, (1, 0, 0, 0)]])
    near(seen(glowing(PANEL, 'TEXTURE "leaf.png"') + "  BACKGROUND 0 0 1"), (0, 0.5, 0.5))


def lit(shape, sun, **view):
    return seen(f"SUN {sun}  GROUP {{ {shape}  COLOR 1  DIFFUSE 1 }}", **view)[0]


def test_heights_are_stored_values():
    write_png("ramp.png", [[(x / 15, x / 15, x / 15, 1) for x in range(16)]])
    # From texel to texel it rises 1.875 / 15 in 2 / 16: a slope of 1, which faces the sun.
    for surface in 'BUMP 1.875 { TEXTURE "ramp.png" }', 'PATTERN p { TEXTURE "ramp.png" }  BUMP 1.875 p':
        near([lit(f"{PANEL} {{ {surface} }}", "-1 0 1", x=x) for x in (-0.7, 0.7)], (1, 1))


def test_a_normal_map_follows_its_picture():
    write_png("lean.png", [[(0.5 + 0.48 / 2, 0.5 + 0.36 / 2, 0.5 + 0.8 / 2, 1)]])
    write("mirrored.obj", "v -1 -1 0\nv 1 -1 0\nv 0 1 0\nvt 1 0\nvt 0 0\nvt 0.5 1\nf 1/1 2/2 3/3\n")
    lean = 'NORMAL_MAP "lean.png"'
    for shape, normal in ((f"{PANEL} {{ {lean} }}", "48 36 80"), (f"{PANEL} {{ {lean} 0.5 }}", "24 18 80"),
                          (f"{PANEL} {{ {lean} {{ ROTATE 0 0 90  SCALE 0.1 }} }}", "-36 48 80"),
                          (f"{PANEL} {{ {lean}  SCALE 1 -3 1 }}", "48 -36 80"), (f"SPHERE 1 {{ {lean} }}", "48 36 80"),
                          (f"CUBE {{ {lean}  ROTATE 0 0 90 }}", "-36 48 80"), (f'MESH "mirrored.obj" {{ {lean} }}', "-48 36 80")):
        near([lit(shape, normal)], [1])
    near([lit(f"{PANEL} {{ {lean} }}", "-48 -36 -80", z=-5)], [1])
    has(run(scene="CUBE { NORMAL_MAP { NOISE } }", status=1).said, "NORMAL_MAP needs a picture")


def write_gltf(material, picture):
    """A triangle over the origin. Its second coordinates are in the picture's right half, and its vertices are half red
    and half there."""
    arrays = {"POSITION": [(-1, -1, 0), (1, -1, 0), (0, 1, 0)], "TEXCOORD_0": [(0.25, 0.5)] * 3, "TEXCOORD_1": [(0.75, 0.5)] * 3,
              "COLOR_0": [(0.5, 1, 1, 0.5)] * 3}
    write_png("map.png", picture)
    write("data.bin", b"".join(struct.pack("<12f", *[*sum(rows, ()), *[0] * 6][:12]) for rows in arrays.values()))
    write("model.gltf", json.dumps({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}], "materials": [material],
        "meshes": [{"primitives": [{"attributes": {name: i for i, name in enumerate(arrays)}, "material": 0}]}],
        "images": [{"uri": "map.png"}], "textures": [{"source": 0}], "buffers": [{"uri": "data.bin", "byteLength": 192}],
        "bufferViews": [{"buffer": 0, "byteLength": 192}],
        "accessors": [{"bufferView": 0, "byteOffset": 48 * i, "componentType": 5126, "count": 3, "type": f"VEC{len(rows[0])}"}
                      for i, rows in enumerate(arrays.values())]}))


def test_a_models_coordinates_colours_and_alpha_modes():
    picture = [[(1, 0, 0, 0.8), (1, 0, 1, 0.4)]]
    for mode, cutoff, coordinates, there in ("OPAQUE", 0, 0, 1), ("BLEND", 0, 0, 0.4), ("BLEND", 0, 1, 0.2), ("MASK", 0.3, 0, 1), ("MASK", 0.3, 1, 0):
        texture = {"index": 0, "texCoord": coordinates}
        write_gltf({"alphaMode": mode, "alphaCutoff": cutoff, "pbrMetallicRoughness": {"baseColorTexture": texture}}, picture)
        near(seen('MESH "model.gltf" { DIFFUSE 1 }  SUN 0 0 1  BACKGROUND 0 1 0'), (0.5 * there, 1 - there, coordinates * there))

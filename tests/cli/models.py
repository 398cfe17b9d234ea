"""Model files in scenes and on the command line: their placing, their looks, and the files that they name."""
import base64
import json
import math
import struct
import zipfile
import zlib

from harness import equal, has, ppm, read, run, write

SQUARE = [-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0]
UVS = [0, 1, 1, 1, 0, 0, 1, 0]
H = math.sqrt(0.5)
# Six nodes that turn the square, moved to z = 1, into the faces of a cube.
FACES = [{"children": [6 + i], "rotation": turn} for i, turn in
         enumerate([[0, 0, 0, 1], [0, 1, 0, 0], [0, H, 0, H], [0, -H, 0, H], [H, 0, 0, H], [-H, 0, 0, H]])]
FACES += [{"mesh": 0, "translation": [0, 0, 1]}] * 6
FRONT = "IMAGE { SIZE 2 2  GAMMA 1  SAMPLES 1 }  CAMERA { FROM 0 0 5  ORTHO 2 }\n"


def png(width, *texels, gamma=None):
    """From rows of RGBA bytes."""
    def chunk(kind, body):
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
    rows = b"".join(b"\0" + b"".join(map(bytes, texels[at:at + width])) for at in range(0, len(texels), width))
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">IIBBBBB", width, len(texels) // width, 8, 6, 0, 0, 0)) +
            (chunk(b"gAMA", struct.pack(">I", round(1e5 * gamma))) if gamma else b"") + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b""))


def data_uri(data):
    return "data:application/octet-stream;base64," + base64.b64encode(data).decode()


def write_gltf(path, nodes=({"mesh": 0},), material=None, picture=None, buffer=None):
    """Its one mesh is a square from -1 to 1."""
    data = struct.pack("<20f", *SQUARE, *UVS)
    primitive = {"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "mode": 5, **({"material": 0} if material else {})}
    write(path, json.dumps({
        "asset": {"version": "2.0"}, "nodes": nodes, "meshes": [{"primitives": [primitive]}], "materials": [material],
        "textures": [{"source": 0, "sampler": 0}], "samplers": [{"magFilter": 9728}], "images": [{"uri": picture}],
        "buffers": [{"uri": buffer or data_uri(data)}], "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 4},
                      {"bufferView": 0, "byteOffset": 48, "componentType": 5126, "type": "VEC2", "count": 4}]}))
    return data


def figures(scene):
    run("-s4x4", "-oa.ppm", "--stats-json=a.json", scene=scene)
    return json.loads(read("a.json"))


def pixels(scene, *arguments):
    data = ppm(run("-fppm", "-o-", *arguments, scene=scene).stdout)[2]
    return [tuple(data[at:at + 3]) for at in range(0, len(data), 3)]


def near(got, wanted, by=1e-6):
    flat = [[number for row in rows for number in row] for rows in (got, wanted)]
    assert len(flat[0]) == len(flat[1]) and all(abs(a - b) <= by for a, b in zip(*flat)), f"got {got}, wanted {wanted}"


def test_a_model_of_several_nodes_is_fitted_and_moved_as_one():
    write_gltf("a.gltf", [{"mesh": 0}, {"mesh": 0, "translation": [6, 0, 2]}])
    got = figures('MESH "a.gltf" { FIT 4  TRANSLATE 0 10 0 }')
    near(got["bounds"], [[-2, 9.5, -0.5], [2, 10.5, 0.5]])
    near([[got["triangles"], got["area"]]], [[4, 2]])
    near(figures('MESH "a.gltf" { ALIGN -1 -1 -1 }')["bounds"], [[0, 0, 0], [8, 2, 2]])


def test_nodes_that_are_closed_only_together_are_a_solid():
    write_gltf("cube.gltf", FACES, {"name": "a rough metal"})
    view = "IMAGE { SIZE 12 12  SAMPLES 1 }  CAMERA { FROM 2 3 5 }  LIGHT 3 4 9  PLANE 0 1 0  -3 { COLOR { CHECKER } }\n"
    for scene in "DIFFERENCE { %s { COLOR 1 0 0  SPECULAR 0 }  SPHERE 1.2 }", "%s { MATERIAL glass }":
        near(pixels(view + scene % 'MESH "cube.gltf"'), pixels(view + scene % "CUBE"), by=1)
    write_gltf("open.gltf", FACES[:5] + [{}] + FACES[6:11])
    has(run("-c", scene='DIFFERENCE { MESH "open.gltf"  SPHERE 1 }', status=1).said, "no inside")


def test_a_picture_stands_upright_and_its_alpha_follows_the_mode():
    picture = data_uri(png(2, (255, 0, 0, 255), (0, 255, 0, 255), (0, 0, 255, 153), (0, 0, 255, 51)))
    for mode, lower in ("OPAQUE", [0, 0]), ("MASK", [0, 255]), ("BLEND", [102, 204]):
        write_gltf("a.gltf", picture=picture, material={
            "alphaMode": mode, "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}, "extensions": {"KHR_materials_unlit": {}}})
        got = pixels(FRONT + 'IMAGE { SIZE 20 20 }  BACKGROUND 1  MESH "a.gltf"')
        near([got[20 * row + column] for row in (5, 15) for column in (5, 15)],
             [(255, 0, 0), (0, 255, 0)] + [(level, level, 255) for level in lower], by=1)


def test_gltf_takes_a_picture_as_srgb_whatever_its_tags():
    write("linear.png", png(1, (128, 128, 128, 255), gamma=1))
    write_gltf("a.gltf", picture="linear.png", material={
        "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}, "extensions": {"KHR_materials_unlit": {}}})
    beside = 'SPHERE 0.5 0.5 1  0.4 { COLOR 0  EMIT { TEXTURE "linear.png" } }'
    near(pixels(FRONT + beside + 'MESH "a.gltf"')[:2], [(55, 55, 55), (128, 128, 128)], by=1)


def test_thin_glass_bends_no_light_and_fitted_glass_keeps_its_tint():
    glass = {"pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0},
             "extensions": {"KHR_materials_transmission": {"transmissionFactor": 1}}}
    write_gltf("a.gltf", material=glass)
    spot = 'SUN 0 0 -1  SPHERE 0 0 -20  1 { COLOR 0  EMIT 1 }  IMAGE { SIZE 1 1 }  MESH "a.gltf" { ROTATE 0 40 0 }'
    assert pixels(FRONT + spot)[0][0] > 200
    glass["extensions"].update(KHR_materials_ior={"ior": 1}, KHR_materials_volume={
        "thicknessFactor": 1, "attenuationDistance": 2, "attenuationColor": [0.2, 0.6, 1]})
    write_gltf("a.gltf", FACES, glass)
    for fit in "", "FIT 4":
        near(pixels(FRONT + f'SUN 0 0 -1  BACKGROUND 1  MESH "a.gltf" {{ {fit} }}')[:1], [(51, 153, 255)], by=1)


def test_a_bump_picture_is_a_normal_map_if_it_looks_like_one():
    write("a.obj", "mtllib a.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl m\nf 1/1 2/2 3/3 4/4\n")
    write("a.mtl", "newmtl m\nKd 1\nmap_Bump a.png\n")
    for texel, level in ((204, 128, 230, 255), 255), ((201, 201, 201, 255), 204):
        write("a.png", png(1, texel))
        near(pixels(FRONT + 'SUN 3 0 4  AMBIENT_LIGHT 0  MESH "a.obj" { DIFFUSE 1 }')[:1], [[level] * 3], by=1)


def test_a_mask_that_repeats_the_colour_counts_once():
    write("a.obj", "mtllib a.mtl\nv -9 -9 0\nv 9 -9 0\nv 0 9 0\nusemtl m\nf 1 2 3\n")
    write("a.png", png(1, (0, 0, 0, 102)))
    write("b.png", png(1, (102, 102, 102, 255)))
    for maps in "map_Kd a.png", "map_d a.png", "map_Kd a.png\nmap_d a.png", "map_Kd a.png\nmap_d b.png":
        write("a.mtl", f"newmtl m\nKd 0\n{maps}\n")
        near(pixels(FRONT + 'BACKGROUND 1  MESH "a.obj"')[:1], [[153] * 3], by=1)


def test_points_alone_are_balls_in_their_colours():
    write("a.obj", "v -5 5 0  1 0 0\nv 5 -5 0  0 0 1\n")
    scene = FRONT + 'SUN 0 0 -1  MESH "a.obj" { FIT 1  RADIUS 0.25  AMBIENT 1  %s }'
    equal(pixels(scene % ""), [(255, 0, 0), (0, 0, 0), (0, 0, 0), (0, 0, 255)])
    equal(pixels(scene % "COLOR 0 1 0")[0], (0, 255, 0))
    near(figures(scene % "")["bounds"], [[-0.75, -0.75, -0.25], [0.75, 0.75, 0.25]])
    write_gltf("a.gltf")
    has(run("-c", scene='MESH "a.gltf" { RADIUS 1 }', status=1).said, "<stdin>:1:17", "points alone")


def test_3mf_is_shown_with_z_up():
    corners = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 4)]
    faces = [(0, 2, 1), (0, 1, 3), (0, 3, 2), (1, 2, 3)]
    with zipfile.ZipFile("a.3MF", "w") as archive:
        archive.writestr("3D/3dmodel.model", "<model><object id='1'>" + "".join("<vertex x='%d' y='%d' z='%d'/>" % at for at in corners) +
                         "".join("<triangle v1='%d' v2='%d' v3='%d'/>" % face for face in faces) + "</object><item objectid='1'/></model>")
    write("a.stl", "solid\n" + "".join("facet\n" + "".join("vertex %d %d %d\n" % corners[i] for i in face) + "endfacet\n" for face in faces) + "endsolid\n")
    equal(pixels("", "-s16x16", "a.3MF"), pixels("", "-s16x16", "a.stl"))


def test_a_format_that_is_not_read_is_named_on_the_command_line():
    write("a.dae", "<?xml version='1.0'?>\n<COLLADA/>")
    has(run("a.dae", status=1).said, "a.dae", "Collada", "assimp export")


def test_safe_keeps_a_model_to_its_folder():
    write("out.bin", write_gltf("in/a.gltf", buffer="%2E%2E/out.bin"))
    run("-c", "in/a.gltf")
    has(run("-c", "--safe", "in/a.gltf", status=1).said, "cannot find", "--safe")
    write("out.png", png(1, (0, 0, 0, 255)))
    write_gltf("in/a.gltf", material={"normalTexture": {"index": 0}}, picture="../out.png")
    assert "cannot find" not in run("-c", "in/a.gltf").said
    has(run("-c", "--safe", "in/a.gltf").said, "cannot find the picture")

"""Writes a scene for rtscript, POV-Ray or Tachyon, so that each traces the same rays.

Five levels deep, with no gamma. A scene has one ray a pixel and no cutoff, or else each tracer's usual
anti-aliasing and cutoff. Each writer gives the command that renders its file.
"""
import math
import os

DEPTH, FOV, AMBIENT, DIFFUSE, SHININESS = 5, 45, 0.1, 0.9, 40
SKY = (0.25, 0.35, 0.55)
SPREAD = 2 * math.tan(math.radians(FOV / 2))


def numbers(*values, between=" "):
    flat = [part for value in values for part in (value if isinstance(value, tuple) else (value,))]
    return between.join(f"{part:.7g}" for part in flat)


def paints_of(shapes):
    """Names each paint, in the order first used."""
    found = {}
    for kind, paint, *rest in shapes:
        for each in paints_of(rest) if kind == "cut" else [paint]:
            found.setdefault(each, f"paint{len(found)}")
    return found


def matte_share(paint):
    return 1 - paint.mirror - paint.clear


def turn_of(ring):
    """A ring may have a fourth value: its angle about the x axis."""
    return ring[3] if len(ring) > 3 else 0


def write(path, lines):
    path.write_text("\n".join(lines) + "\n")


def for_rtscript(scene, stem):
    names = paints_of(scene.shapes)

    def shape(kind, paint, *values):
        if kind == "cut":
            return "DIFFERENCE {\n" + "\n".join(shape(*part) for part in values) + "\n}"
        extra = ""
        if kind == "mesh":
            points, normals, faces = values
            write(stem.with_suffix(".obj"), [f"v {numbers(p)}" for p in points] + [f"vn {numbers(n)}" for n in normals]
                  + ["f " + " ".join(f"{c + 1}//{c + 1}" for c in face) for face in faces])
            head = f'MESH "{stem.name}.obj"'
        elif kind == "ring":
            head, extra = f"TORUS {numbers(*values[1:3])}", f" ROTATE {turn_of(values)} 0 0 TRANSLATE {numbers(values[0])}"
        elif kind in ("vase", "bar"):
            word = "LATHE" if kind == "vase" else f"PRISM 0 {numbers(values[2])}"
            head, extra = f"{word} {numbers(*values[1])}", f" TRANSLATE {numbers(values[0])}"
        elif kind == "foam":
            head, extra = "BLOB 0.5", "".join(f" BALL {numbers(*ball)}" for ball in values)
        elif kind == "cord":
            head = f"TUBE {numbers(*values)}"
        else:
            word = {"ball": "SPHERE", "rod": "CYLINDER", "pin": "CYLINDER", "block": "BOX", "triangle": "POLY"}[kind]
            head, extra = f"{word} {numbers(*values)}", " OPEN" if kind == "rod" else ""
        return f"{head} {{ MATERIAL {names[paint]}{extra} }}"

    lines = [f"IMAGE {{ SIZE {numbers(scene.size)} DEPTH {DEPTH} GAMMA 1 {'' if scene.usual else 'SAMPLES 1 CUTOFF 0'} }}",
             f"CAMERA {{ FROM {numbers(scene.eye)} FOV {FOV} }}", f"BACKGROUND {numbers(SKY)}"]
    for place, power, width in scene.lamps:
        lines.append(f"LIGHT {numbers(place)} {{ COLOR {power}" + (f" AREA {width} 0 0 0 0 {width} }}" if width else " }"))
    lines += [f"MATERIAL {name} {{ COLOR {numbers(p.color)} SPECULAR {p.gloss} SHININESS {SHININESS}"
              f" REFLECT {p.mirror} TRANSMIT {p.clear} }}" for p, name in names.items()]
    write(stem.with_suffix(".scn"), lines + [shape(*each) for each in scene.shapes])
    return [os.environ["RTSCRIPT"], "-q", f"{stem}.scn", "-o", f"{stem}-rtscript.ppm"]


def left_handed(value):
    """Both of the others have z the other way."""
    return (value[0], value[1], -value[2]) if isinstance(value, tuple) else value


def povray_command(stem, size, usual=False):
    return ["povray", "-D", "-V", "+A0.3" if usual else "-A", f"+W{size[0]}", f"+H{size[1]}", "+FP", "File_Gamma=1",
            f"+I{stem}.pov", f"+O{stem}-povray.ppm"]


def for_povray(scene, stem):
    names = paints_of(scene.shapes)

    def items(*values):
        return ", ".join(f"<{numbers(left_handed(v), between=',')}>" if isinstance(v, tuple) else numbers(v) for v in values)

    def shape(kind, paint, *values):
        if kind == "cut":
            return "difference {\n" + "\n".join(shape(*part) for part in values) + "\n}"
        if kind == "mesh":
            points, normals, faces = values
            body = (f"mesh2 {{ vertex_vectors {{ {items(len(points), *points)} }}\n"
                    f"normal_vectors {{ {items(len(normals), *normals)} }}\n"
                    f"face_indices {{ {len(faces)}" + "".join(",<%d,%d,%d>" % face for face in faces) + " }")
        elif kind == "ring":
            body = f"torus {{ {items(*values[1:3])} rotate x * {-turn_of(values)} translate {items(values[0])}"
        elif kind in ("vase", "bar"):
            points = values[1] if kind == "vase" else [(x, -z) for x, z in values[1] + values[1][:1]]
            body = ("lathe { " if kind == "vase" else f"prism {{ 0, {numbers(values[2])}, ") + str(len(points))
            body += "".join(f", <{numbers(point, between=',')}>" for point in points) + f" translate {items(values[0])}"
        elif kind == "foam":
            body = "blob { threshold 0.5" + "".join(f" sphere {{ {items(*ball, 1)} }}" for ball in values)
        elif kind == "cord":  # far quicker there than a sphere_sweep
            radius, *path = values
            body = "union {" + "".join(f" sphere {{ {items(point, radius)} }}" for point in path)
            body += "".join(f" cylinder {{ {items(a, b, radius)} }}" for a, b in zip(path, path[1:]))
        else:
            word = {"ball": "sphere", "rod": "cylinder", "pin": "cylinder", "block": "box", "triangle": "triangle"}[kind]
            body = f"{word} {{ {items(*values)}" + (" open" if kind == "rod" else "")
        return f"{body} material {{ {names[paint]} }} }}"

    lines = ["#version 3.7;", f"global_settings {{ max_trace_level {DEPTH} assumed_gamma 1 {'' if scene.usual else 'adc_bailout 0'} }}",
             f"camera {{ up y * {SPREAD} right x * {SPREAD * scene.size[0] / scene.size[1]}"
             f" location {items(scene.eye)} look_at 0 }}", f"background {{ rgb <{numbers(SKY, between=',')}> }}"]
    for place, power, width in scene.lamps:
        grid = f" area_light x * {0.75 * width}, z * {0.75 * width}, 4, 4 jitter" if width else ""
        lines.append(f"light_source {{ {items(place)} rgb {power}{grid} }}")
    for p, name in names.items():
        share = matte_share(p) / (1 - p.clear)  # POV-Ray takes the clear part off by itself
        lines.append(f"#declare {name} = material {{ interior {{ ior 1.5 }} texture {{"
                     f" pigment {{ rgbt <{numbers(p.color, p.clear, between=',')}> }} finish {{ ambient {AMBIENT * share}"
                     f" diffuse {DIFFUSE * share} reflection {p.mirror} phong {p.gloss} phong_size {SHININESS} }} }} }}")
    write(stem.with_suffix(".pov"), lines + [shape(*each) for each in scene.shapes])
    return povray_command(stem, scene.size, scene.usual)


def for_tachyon(scene, stem):
    """None if the scene has glass, CSG, a wide lamp or adaptive anti-aliasing, which Tachyon cannot draw."""
    names = paints_of(scene.shapes)
    if (scene.usual or any(p.clear for p in names) or any(lamp.width for lamp in scene.lamps)
            or any(each[0] not in ("ball", "rod", "triangle", "mesh") for each in scene.shapes)):
        return None

    def labelled(labels, values):
        return " ".join(f"{label} {numbers(left_handed(value))}" for label, value in zip(labels.split(), values))

    def finish(p):
        return (f"AMBIENT {AMBIENT * matte_share(p)} DIFFUSE {DIFFUSE * matte_share(p)} SPECULAR {p.mirror} OPACITY 1"
                f" PHONG PLASTIC {p.gloss} PHONG_SIZE {SHININESS} COLOR {numbers(p.color)} TEXFUNC 0")

    def shape(kind, paint, *values):
        if kind == "mesh":
            points, normals, faces = values
            return "\n".join([f"VERTEXARRAY NUMVERTS {len(points)}", "COORDS", *(numbers(left_handed(p)) for p in points),
                              "NORMALS", *(numbers(left_handed(n)) for n in normals), f"TEXTURE {finish(paint)}",
                              f"TRIMESH {len(faces)}", *(f"{c} {b} {a}" for a, b, c in faces), "END_VERTEXARRAY"])
        word, labels = {"ball": ("SPHERE", "CENTER RAD"), "rod": ("FCYLINDER", "BASE APEX RAD"),
                        "triangle": ("TRI", "V0 V1 V2")}[kind]
        return f"{word} {labelled(labels, values)} {names[paint]}"

    view = labelled("CENTER VIEWDIR UPDIR", (scene.eye, tuple(-part for part in scene.eye), (0, 1, 0)))
    lines = ["BEGIN_SCENE", f"RESOLUTION {numbers(scene.size)}",
             f"CAMERA ZOOM {1 / SPREAD} ASPECTRATIO 1 ANTIALIASING 0 RAYDEPTH {DEPTH} {view} END_CAMERA",
             f"BACKGROUND {numbers(SKY)}"]
    lines += [f"LIGHT {labelled('CENTER RAD', (place, 0))} COLOR {power} {power} {power}" for place, power, _ in scene.lamps]
    lines += [f"TEXDEF {name} {finish(p)}" for p, name in names.items()]
    write(stem.with_suffix(".dat"), lines + [shape(*each) for each in scene.shapes] + ["END_SCENE"])
    return ["tachyon-nox", f"{stem}.dat", "-fullshade", "-shade_phong", "-format", "PPM", "-o", f"{stem}-tachyon.ppm"]

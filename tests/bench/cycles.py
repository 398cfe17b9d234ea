"""Runs inside Blender, and draws NAME.json of bounced.py with two seeds, as RGB floats from the bottom row up.

Cycles' clamping, blurring and denoising are off, since each trades the right picture for less grain.
"""
import array
import itertools
import json
import math
import sys
import time
from pathlib import Path

import bpy
from mathutils import Vector

SHADERS = {"matte": "ShaderNodeBsdfDiffuse", "glow": "ShaderNodeEmission", "mirror": "ShaderNodeBsdfGlossy",
           "glass": "ShaderNodeBsdfGlass"}
BOX_FACES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]


def z_up(point):
    return Vector((point[0], -point[2], point[1]))


def make_material(surface, colour):
    material = bpy.data.materials.new(surface)
    material.use_nodes = True
    tree = material.node_tree
    shader = tree.nodes.new(SHADERS[surface])
    shader.inputs["Color"].default_value = (*colour, 1)
    for name, value in ("Roughness", 0), ("IOR", 1.5):
        if name in shader.inputs:
            shader.inputs[name].default_value = value
    tree.links.new(shader.outputs[0], tree.nodes["Material Output"].inputs["Surface"])
    return material


def add_shapes(stage, shapes):
    """The boxes of one material make one mesh."""
    boxes = {}
    for kind, (surface, colour), *values in shapes:
        if kind == "ball":
            bpy.ops.mesh.primitive_uv_sphere_add(segments=128, ring_count=64, location=z_up(values[0]), radius=values[1])
            bpy.ops.object.shade_smooth()
            bpy.context.object.data.materials.append(make_material(surface, colour))
        else:
            boxes.setdefault((surface, tuple(colour)), []).extend(map(z_up, itertools.product(*zip(*values))))
    for look, corners in boxes.items():
        mesh = bpy.data.meshes.new("boxes")
        mesh.from_pydata(corners, [], [[first + at for at in face] for first in range(0, len(corners), 8) for face in BOX_FACES])
        mesh.materials.append(make_material(*look))
        stage.collection.objects.link(bpy.data.objects.new("boxes", mesh))


def set_view(stage, scene):
    bpy.ops.object.camera_add(location=z_up(scene["eye"]), rotation=z_up(scene["eye"]).to_track_quat("Z", "Y").to_euler())
    stage.camera = bpy.context.object
    stage.camera.data.sensor_fit = "VERTICAL"
    stage.camera.data.angle_y = math.radians(scene["fov"])
    stage.world = bpy.data.worlds.new("sky")
    stage.world.color = scene["sky"]


def set_options(stage, scene):
    stage.render.engine = "CYCLES"
    stage.render.resolution_x, stage.render.resolution_y = scene["size"]
    stage.render.image_settings.file_format = "OPEN_EXR"
    cycles = stage.cycles
    cycles.samples = scene["samples"]
    cycles.max_bounces = cycles.glossy_bounces = cycles.transmission_bounces = 32
    cycles.diffuse_bounces = scene["bounces"] - 1  # it does not count the step that meets the light
    cycles.pixel_filter_type = "BOX"
    cycles.use_denoising = cycles.use_adaptive_sampling = False
    cycles.sample_clamp_indirect = cycles.blur_glossy = cycles.light_sampling_threshold = 0


def draw(stage, name, seed):
    """Gives the seconds that it took."""
    stage.cycles.seed = seed
    start = time.perf_counter()
    bpy.ops.render.render()
    seconds = time.perf_counter() - start
    saved = str(Path(f"{name}-{seed}.exr").resolve())
    bpy.data.images["Render Result"].save_render(saved)
    pixels = array.array("f", bpy.data.images.load(saved).pixels[:])
    del pixels[3::4]
    Path(f"{name}-{seed}.floats").write_bytes(pixels.tobytes())
    return seconds


def main(name):
    scene = json.loads(Path(f"{name}.json").read_text())
    bpy.ops.wm.read_factory_settings(use_empty=True)
    stage = bpy.context.scene
    add_shapes(stage, scene["shapes"])
    set_view(stage, scene)
    set_options(stage, scene)
    Path(f"{name}.seconds").write_text(str(min(draw(stage, name, seed) for seed in (1, 2))))


main(sys.argv[-1])

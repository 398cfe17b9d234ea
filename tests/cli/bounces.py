"""What the command does under BOUNCES, and what is left clear under TRANSPARENT."""
import re
import signal
import subprocess

from harness import PATIENCE, equal, has, ppm, read, run, started, write
from pictures import FRONT, light, near, png_pixel
from writing import wait_for_drawing

# Under a white sky every sample of this wall is its colour.
WALL = "BACKGROUND 1  CAMERA { FROM 0 0 5 }  IMAGE { BOUNCES 1  GAMMA 1 }  PLANE 0 0 1 0 { COLOR 0.2  DIFFUSE 1 }\n"


def test_a_stopped_render_leaves_a_whole_picture():
    for more in "", "DENOISE":
        write("a.scn", WALL + f'IMAGE {{ SIZE 100 36  SAMPLES 65536  {more} }}  PRINT "loaded"')
        with started("a.scn", "-qfppm", "-j1", stderr=subprocess.PIPE) as process:
            wait_for_drawing(process, 0.6)
            process.send_signal(signal.SIGINT)
            equal(process.wait(PATIENCE), -signal.SIGINT)
        equal(set(ppm(read("a.partial.ppm"))[2]), {51})


def test_the_time_limit_leaves_a_whole_picture():
    """One tile alone would take far longer than the limit."""
    run("-ob.ppm", "-j1", "-s100x32", "-a65536", "--time-limit", "1.5", scene=WALL, status=1)
    equal(set(ppm(read("b.partial.ppm"))[2]), {51})


def test_the_probe_is_short_and_gives_the_pixels_light():
    room = FRONT + "IMAGE { BOUNCES 4  SAMPLES 4096 }  SPHERE 9 { EMIT 0.2  COLOR 0.5  DIFFUSE 1 }"
    said = run("--probe", "0,0", scene=room).stdout.decode()
    has(said, "4096", "hits the sphere at <stdin>:2")
    assert said.count("\n") < 25, said
    near([float(re.search(r"total: ([\d.]+)", said)[1])], [0.2 * (1 - 0.5 ** 5) / (1 - 0.5)], 0.01)


def test_the_albedo_pass_is_the_colour_without_the_light():
    for image in "", "IMAGE { BOUNCES 2  SAMPLES 4 }":
        for shapes, albedo in (("SPHERE 1 { COLOR 0.2 0.4 0.6  DIFFUSE 1 }", (0.2, 0.4, 0.6)),
                               ("SPHERE 1 { METALLIC 0  IOR 1  COLOR { STRIPES 1 0 0  0 0 1  TRANSLATE 0.5 0 0 } }", (0, 0, 1)),
                               ("SPHERE 1 { METALLIC 1  COLOR 1 1 0  ROUGHNESS 0.8 }", (1, 1, 0)),
                               ("SPHERE 1 { TRANSMIT 1 }  PLANE 0 0 1 -2 { COLOR 0 0.5 0  DIFFUSE 1 }", (0, 0.5, 0)),
                               ("PLANE 0 0 1 0 { REFLECT 1 }  SPHERE 0 0 9  1 { COLOR 0.5 0 0  DIFFUSE 1 }", (0.5, 0, 0))):
            near(light(FRONT + image + "CAMERA { FOV 0.01 }  SUN 1 0 0 { INTENSITY 7 }" + f"GROUP {{ {shapes}  AMBIENT 0 }}", "--pass", "albedo")[0][0], albedo, 0.01)


def on_nothing(scene):
    """Red, green, blue and alpha, in each integrator."""
    for bounces in 0, 1:
        image = f"IMAGE {{ TRANSPARENT  GAMMA 1  SAMPLES 1024  BOUNCES {bounces} }}  CAMERA {{ FOV 0.01 }}  AMBIENT_LIGHT 0\n"
        yield [part / 255 for part in png_pixel(run(scene=FRONT + image + scene).stdout)]


def test_a_caught_shadow_is_black_with_the_lost_light_as_its_alpha():
    floor = "PLANE 0 0 1 0 { SHADOW_CATCHER }  SUN 3 0 4  SUN 0 4 3 { INTENSITY 2 }\n"
    for shapes, lost in ("", 0), ("SPHERE 3 0 4  1", 0.4), ("SPHERE 0 4 3  1", 0.6), ("SPHERE 3 0 4  1  SPHERE 0 4 3  1", 1):
        for pixel in on_nothing(floor + f"GROUP {{ {shapes}  COLOR 0 }}"):
            near(pixel, (0, 0, 0, lost), 0.005)


def test_glass_lets_the_page_through():
    for shapes, alpha in (("CUBE { TRANSMIT 1 }", 0), ("CUBE { TRANSMIT 0.5  LOCAL 0 }", 0.75), ("CUBE { TRANSMIT 1  ABSORB 0.5 2 }", 0.5),
                          ("CUBE { TRANSMIT 1  FRESNEL }", 1 - 0.96 ** 2), ("CUBE { TRANSMIT 1 }  PLANE 0 0 1 -3", 1),
                          ("CUBE { TRANSMIT 1 }  PLANE 0 0 1 -3 { SHADOW_CATCHER }", 0), ("CUBE { REFLECT 1 }", 1)):
        for pixel in on_nothing("SUN 1 0 0.1  " + shapes):
            near(pixel[3:], [alpha], 0.02)
    # On a white page, tinted glass shows what it passes.
    for *color, alpha in on_nothing("SUN 1 0 0.1  CUBE { TRANSMIT 1  ABSORB 1 0.6 0.2  2 }"):
        near([part * alpha + 1 - alpha for part in color], (1, 0.6, 0.2), 0.01)

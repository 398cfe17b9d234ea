"""Panoramas, environments as lights, and daylight."""
import math

from harness import run
from pictures import FRONT, light, near, write_hdr

PANORAMA = "CAMERA { PANORAMA  FROM 0 0 0  AT 0 0 -1 }\n"
WHITE_FLOOR = "CAMERA { FROM 0 5 5  AT 0 0 0  FOV 1 }  PLANE 0 1 0  0 { COLOR 1  DIFFUSE 1 }\n"
# A room whose colour tells the direction.
COMPASS = "FUNCTION way(x, y, z) = ((x, y, z) + (1, 1, 1)) / 2  SPHERE 1 { COLOR 0  EMIT { FIELD way } }\n"


def pixels_by_direction(rows):
    for y, row in enumerate(rows):
        for x, pixel in enumerate(row):
            up, right = math.pi * (0.5 - (y + 0.5) / len(rows)), 2 * math.pi * ((x + 0.5) / len(row) - 0.5)
            yield (math.cos(up) * math.sin(right), math.sin(up), -math.cos(up) * math.cos(right)), pixel


def test_a_panorama_goes_by_longitude_and_latitude():
    for (x, y, z), pixel in pixels_by_direction(light(PANORAMA + COMPASS, "-s16x8", "-a1")):
        near(pixel, ((x + 1) / 2, (y + 1) / 2, (z + 1) / 2), 1e-3)
    for (x, y, z), pixel in pixels_by_direction(light(PANORAMA + COMPASS + "CAMERA { AT 1 0 0 }", "-s16x8", "-a1")):
        near(pixel, ((1 - z) / 2, (y + 1) / 2, (x + 1) / 2), 1e-3)


def test_a_panorama_serves_as_an_environment():
    run("-oroom.hdr", "-s128x64", "-a1", scene=PANORAMA + COMPASS)
    for way in (0, 0, 1), (0.6, 0, -0.8), (-0.48, 0.8, 0.36), (0, -1, 0):
        seen = light(FRONT + f'ENVIRONMENT "room.hdr"  CAMERA {{ FROM 0 0 0  AT {way}  FOV 0.1 }}')[0][0]
        near(seen, [(part + 1) / 2 for part in way], 0.015)
    # By the cosine, the mean direction from a floor is two thirds up.
    near(light(FRONT + WHITE_FLOOR + 'ENVIRONMENT "room.hdr"  IMAGE { BOUNCES 1  SAMPLES 4096 }')[0][0], (0.5, 5 / 6, 0.5), 0.015)


def test_a_small_sun_at_either_pole_gives_its_light():
    """The last row is a cap, which gives the square of its angle's sine."""
    write_hdr("cap.hdr", 8, 256, lambda u, v: (4096 * (v > 255 / 256), 4096 * (v < 1 / 256), 0))
    cap = 4096 * math.sin(math.pi / 256) ** 2
    for turn, wanted in (0, (cap, 0, 0)), (180, (0, cap, 0)):
        scene = FRONT + WHITE_FLOOR + f'ENVIRONMENT "cap.hdr" {{ ROTATE {turn} 0 0 }}  IMAGE {{ BOUNCES 1  SAMPLES 64 }}'
        near(light(scene)[0][0], wanted, 0.01)


def preetham(sun, way, t=2.4):
    """Luminance and chromaticity x and y, by the appendix of "A practical analytic model for daylight"."""
    tilt = math.acos(sun[1])

    def zenith_chromaticity(*rows):
        return sum(t ** (2 - i) * factor * tilt ** (3 - k) for i, row in enumerate(rows) for k, factor in enumerate(row))

    def relative(a, b, c, d, e):
        def perez(height, angle):
            return (1 + a * math.exp(b / height)) * (1 + c * math.exp(d * angle) + e * math.cos(angle) ** 2)

        return perez(way[1], math.acos(sum(p * q for p, q in zip(sun, way)))) / perez(1, tilt)

    return (relative(0.1787 * t - 1.4630, -0.3554 * t + 0.4275, -0.0227 * t + 5.3251, 0.1206 * t - 2.5771, -0.0670 * t + 0.3703),
            relative(-0.0193 * t - 0.2592, -0.0665 * t + 0.0008, -0.0004 * t + 0.2125, -0.0641 * t - 0.8989, -0.0033 * t + 0.0452)
            * zenith_chromaticity((0.00166, -0.00375, 0.00209, 0), (-0.02903, 0.06377, -0.03202, 0.00394), (0.11693, -0.21196, 0.06052, 0.25886)),
            relative(-0.0167 * t - 0.2608, -0.0950 * t + 0.0092, -0.0079 * t + 0.2102, -0.0441 * t - 1.6537, -0.0109 * t + 0.0529)
            * zenith_chromaticity((0.00275, -0.00610, 0.00317, 0), (-0.04214, 0.08970, -0.04153, 0.00516), (0.15346, -0.26756, 0.06670, 0.26688)))


def test_the_sky_follows_its_model():
    """The exposure is free, so luminances need only be in proportion. The glare round the sun is left out."""
    for sun in (0.36, 0.8, -0.48), (-0.96, 0.28, 0):
        gains = []
        for way, pixel in pixels_by_direction(light(PANORAMA + f"DAYLIGHT {sun}", "-s96x48", "-a1")):
            if way[1] < 0.2 or math.dist(way, sun) < 0.25:
                continue
            x, y, z = (sum(p * q for p, q in zip(row, pixel))
                       for row in ((0.4124, 0.3576, 0.1805), (0.2126, 0.7152, 0.0722), (0.0193, 0.1192, 0.9505)))
            luminance, *chromaticity = preetham(sun, way)
            near((x / (x + y + z), y / (x + y + z)), chromaticity, 0.002)
            gains.append(y / luminance)
        assert max(gains) < 1.03 * min(gains), (min(gains), max(gains))


def test_the_sun_reddens_as_it_sinks():
    blues = []
    for height in 90, 30, 10, 2:
        sun = f"(cos({height}), sin({height}), 0)"
        red, green, blue = light(FRONT + f"DAYLIGHT {sun}  AMBIENT_LIGHT 0  CAMERA {{ FROM 5 * {sun} }}  SPHERE 1 {{ COLOR 1  DIFFUSE 1 }}")[0][0]
        assert 1.3 > red > green > blue > 0, (height, red, green, blue)
        blues.append(blue / red)
    assert blues == sorted(blues, reverse=True) and blues[0] > 0.7 and blues[-1] < 0.2, blues

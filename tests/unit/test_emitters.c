/* The light that lamps and emitters give a wall under BOUNCES, against closed forms. */
#include <stdlib.h>

#include "meter.h"

#define LIT_WALL ESTIMATES(64) BARE_WALL "IMAGE { BOUNCES 1 }"

/* What a white wall shows under a polygon of radiance 1, by Lambert's formula. */
static double under_polygon(const Vec3 *corners, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        Vec3 a = vec_unit(corners[i]), b = vec_unit(corners[(i + 1) % count]);
        sum += acos(vec_dot(a, b)) * vec_unit(vec_cross(a, b)).z;
    }
    return fabs(sum) / (2 * VEC_PI);
}

static double under_quad(Vec3 corner, Vec3 u, Vec3 v) {
    return under_polygon(
        (Vec3[]){corner, vec_add(corner, u), vec_add(corner, vec_add(u, v)), vec_add(corner, v)}, 4);
}

/* Under anything that fills the same cone about the normal as this disc does. */
static double under_disc(double radius, double height) {
    return radius * radius / (radius * radius + height * height);
}

static void lamps_of_each_kind(void **state) {
    (void)state;
    const Case cases[] = {
        {"LIGHT 3 0 4 { COLOR 1 0.5 0 }  SUN 0 12 5", vec3(0.8 + 5.0 / 13, 0.4 + 5.0 / 13, 5.0 / 13), 0},
        {"LIGHT 3 0 4 { FALLOFF 2  INTENSITY 25 }", grey(0.8), 0},
        {"LIGHT 0 0 4 { SPOT 4 * tan(60) 0 0  90 0 }", grey(0.5), 1e-4},
        /* The mean cosine over a disc, and along a line. */
        {"LIGHT 0 0 4 { RADIUS 3 }", grey(2 * 4 * (5 - 4) / 9.0), 0},
        {"SUN 0 0 1 { RADIUS atan(0.75) }", grey(2 * 4 * (5 - 4) / 9.0), 0},
        {"LIGHT 0 0 4 { AREA 6 0 0  0 0.001 0 }", grey(4 * asinh(0.75) / 3), 0},
        {"LIGHT 0 0 4 { NO_SHADOW }  SPHERE 0 0 2  1 { COLOR 0 }", grey(1), 0},
        /* Too many to be taken all at once. */
        {"FOR a = 1 TO 9 { SUN 3 * cos(40 * a), 3 * sin(40 * a), 4 { INTENSITY a / 45 } }", grey(0.8), 0},
        {"FOR a = 1 TO 300 { LIGHT (3 * cos(a * a), 3 * sin(a * a), 4) * a { FALLOFF a % 3  INTENSITY (5 * "
         "a) ^ "
         "(a % 3) / 300 } }",
         grey(0.8), 0},
    };
    meter_check(LIT_WALL, cases, COUNT_OF(cases));
}

static void flat_emitters(void **state) {
    (void)state;
    double quad = under_quad(vec3(-1, -0.5, 1), vec3(3, 0, 1), vec3(0.5, 2, 0));
    const Case cases[] = {
        {"QUAD -1 -0.5 1  3 0 1  0.5 2 0 { MATERIAL lamp }", grey(quad), 0},
        {"QUAD -1 -0.5 1  0.5 2 0  3 0 1 { COLOR 0  EMIT 1 2 0 }", vec3(quad, 2 * quad, 0), 0},
        {"MESH { VERTEX -1 -0.5 1  2 -0.5 2  2.5 1.5 2  -0.5 1.5 1  FACE 0 1 2 3  MATERIAL lamp }",
         grey(quad), 0},
        {"OBJECT a { QUAD 1 -0.5 1  -3 0 1  -0.5 2 0 { COLOR 0 } }  a { EMIT 1  SCALE -7 7 7 }", grey(quad),
         0},
        {"POLY 0 0 1  3 0 2  1 2 0.5 { MATERIAL lamp }",
         grey(under_polygon((Vec3[]){vec3(0, 0, 1), vec3(3, 0, 2), vec3(1, 2, 0.5)}, 3)), 0},
        {"POLY -1 -1 1  2 -1 1  0.2 0.2 1  -1 2 1 { MATERIAL lamp }",
         grey(under_polygon((Vec3[]){vec3(-1, -1, 1), vec3(2, -1, 1), vec3(0.2, 0.2, 1), vec3(-1, 2, 1)}, 4)),
         0},
        {"DISC 0 0 2  0 0 1  2 1 { MATERIAL lamp }", grey(under_disc(2, 2) - under_disc(1, 2)), 0},
        /* The wall hides half of it. */
        {"QUAD 1 -1 -1  0 2 0  0 0 2 { MATERIAL lamp }",
         grey(under_quad(vec3(1, -1, 0), vec3(0, 2, 0), vec3(0, 0, 1))), 0},
        {"QUAD -1 -1 1  2 0 0  0 2 0 { COLOR 0  EMIT { STRIPES 1 0 } }",
         grey(under_quad(vec3(0, -1, 1), vec3(1, 0, 0), vec3(0, 2, 0))), 0},
        {"QUAD -1 -0.5 1  3 0 1  0.5 2 0 { MATERIAL lamp  OPACITY 0.25 }", grey(quad / 4), 0},
    };
    meter_check(LIT_WALL, cases, COUNT_OF(cases));
}

static void solid_emitters(void **state) {
    (void)state;
    double box = under_quad(vec3(1, -1, 1), vec3(1, 0, 0), vec3(0, 3, 0)) +
                 under_quad(vec3(1, -1, 1), vec3(0, 0, 2), vec3(0, 3, 0));
    const Case cases[] = {
        {"SPHERE 3 0 4  2 { MATERIAL lamp }", grey(0.8 * 4 / 25), 0},
        {"SPHERE 3 0 4  1e-4 { COLOR 0  EMIT 25e8 }", grey(0.8), 0},
        {"SPHERE 0 0 1  3 { MATERIAL lamp }  CAMERA { FROM 0 0 1  NEAR 0 }", grey(1), 0},
        {"BOX 1 -1 1  2 2 3 { MATERIAL lamp }", grey(box), 0},
        /* Only the near side gives light, though the far one is not hidden. A dome shines through both. */
        {"BOX 1 -1 1  2 2 3 { MATERIAL lamp  NO_SHADOW }", grey(box), 0},
        {"GROUP { SPHERE 3 0 4  2  SPHERE 9  MATERIAL lamp  NO_SHADOW }", grey(1 + 0.8 * 4 / 25), 0},
        {"BOX 0 0 0  1 1 1 { MATERIAL lamp  SCALE 1 3 2  TRANSLATE 1 -1 1  ROTATE 0 0 25 }", grey(box), 0},
        /* The tangents to an ellipse with half axes a and b, from d along the second, rise by a / sqrt(d^2 -
           b^2). */
        {"SPHERE 1 { MATERIAL lamp  SCALE 2 2 1  TRANSLATE 0 0 3 }", grey(under_disc(2, sqrt(8))), 0},
        {"CYLINDER 0 0 2  0 0 3  1 { MATERIAL lamp }", grey(under_disc(1, 2)), 0},
        {"CYLINDER 0 0 1  0 0 3  1 { MATERIAL lamp  OPEN }", grey(under_disc(1, 1) - under_disc(1, 3)), 0},
        {"CONE 0 0 1  0  0 0 3  2 { MATERIAL lamp }", grey(under_disc(2, 3)), 0},
        {"TORUS 3 0.5 { MATERIAL lamp  ROTATE 90 0 0  TRANSLATE 0 0 4 }",
         grey(pow(sin(asin(0.6) + asin(0.1)), 2) - pow(sin(asin(0.6) - asin(0.1)), 2)), 0},
        {"DIFFERENCE { SPHERE 3 0 4  2  PLANE 0 1 0  0  MATERIAL lamp }", grey(0.8 * 2 / 25), 0},
        /* Each ball of the ring hides a larger one. */
        {"FOR a = 1 TO 100 { LET at = (3 * cos(3.6 * a), 3 * sin(3.6 * a), 4)\n"
         "SPHERE at 0.05 { COLOR 0  EMIT 2 * a }  SPHERE 2 * at 0.09 { COLOR 0  EMIT 50 } }",
         grey(0.8 * 1e-4 * 100 * 101), 0},
        {"SPHERE 3 0 4  1 { COLOR 0  EMIT 25 0 0 }  LIGHT 0 3 4 { COLOR 0 1 0 }  BACKGROUND 0 0 1",
         vec3(0.8, 0.8, 1 - 0.8 / 25), 0},
    };
    meter_check(LIT_WALL, cases, COUNT_OF(cases));
}

/* The emitter is far too small for a path to find by chance. */
static void light_comes_through_panes_and_bulbs(void **state) {
    (void)state;
    const Case cases[] = {
        {"QUAD -1 -1 2  2 0 0  0 2 0 { TRANSMIT 1 0.5 0.25 }", vec3(1, 0.5, 0.25), 0},
        {"QUAD -1 -1 2  2 0 0  0 2 0 { COLOR 0  OPACITY 0.25 }", grey(0.75), 0},
        /* These take no account of the light that goes to and fro between the faces, or back to the wall. */
        {"BOX -1 -1 2  1 1 2.01 { TRANSMIT 1  FRESNEL }", grey(0.96 / 1.04), 0.01},
        {"BOX -1 -1 2  1 1 2.01 { METALLIC 0  COLOR 1  TRANSMIT 1 }", grey(0.96 / 1.04), 0.01},
        {"BOX -1 -1 2  1 1 2.01 { TRANSMIT 1  ABSORB 0.5 0.01 }", grey(0.5), 0.01},
        {"SPHERE 0 0 4  0.5 { TRANSMIT 0.75  LOCAL 0 }", grey(0.75), 0},
        {"DIFFERENCE { SPHERE 0 0 4  0.5  SPHERE 0 0 4  0.48  TRANSMIT 0.5  LOCAL 0 }", grey(0.25), 0},
        {"SPHERE 0 0 2  1 { COLOR 0  NO_SHADOW }", grey(1), 0},
        {"SPHERE 0 0 4  1 { COLOR 0  NO_SHADOW }", grey(1), 0},
        {"SPHERE 0 0 2  0.1 { COLOR 0 }", grey(0), 0},
    };
    meter_check(LIT_WALL "  SPHERE 0 0 4  0.004 { COLOR 0  EMIT 1e6 }", cases, COUNT_OF(cases));

    /* Here paths find it as often as light samples do, and neither may count it twice. */
    const Case wide[] = {
        {"QUAD -9 -9 1  18 0 0  0 18 0 { TRANSMIT 0.5  LOCAL 0 }", grey(0.4), 0},
        {"QUAD -9 -9 1  18 0 0  0 18 0 { COLOR 0  OPACITY 0.5 }", grey(0.4), 0},
        {"QUAD -9 -9 1  18 0 0  0 18 0 { COLOR 0  NO_SHADOW }", grey(0.8), 0},
    };
    meter_check(LIT_WALL "  DISC 0 0 2  0 0 1  4 { MATERIAL lamp }", wide, COUNT_OF(wide));
}

/* Its normals are those of a ball, and the emitter is so far that it lights each by their cosine. */
static void a_coarse_smooth_mesh_has_no_black_facets(void **state) {
    (void)state;
    enum { SIDE = 24 };
    Rig rig;
    rig_load(&rig, ACCEL_BVH,
             "IMAGE { SIZE %d %d  SAMPLES 16  BOUNCES 1 }  CAMERA { FROM 0 0 5  ORTHO 1.2 }\n"
             "MESH { FOR j = 0 TO 6 { FOR i = 0 TO 11 {\n"
             "  VERTEX (sin(30 * j) * cos(30 * i), cos(30 * j), sin(30 * j) * sin(30 * i)) } }\n"
             "FOR j = 0 TO 5 { FOR i = 0 TO 11 { LET k = (i + 1) %% 12\n"
             "  FACE 12 * j + i, 12 * j + k, 12 * j + 12 + k, 12 * j + 12 + i } }\n"
             "SMOOTH 60  COLOR 0.1  DIFFUSE 1 }  SPHERE 1000 400 200  1 { COLOR 0  EMIT 1.2e7 }",
             SIDE, SIDE);
    float *pixels = rig_render(&rig, simd_best(), rig_whole(&rig));
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++) {
            Vec3 origin = vec3(1.2 * (x + 0.5) / SIDE - 0.6, 0.6 - 1.2 * (y + 0.5) / SIDE, 5);
            double cosine = vec_dot(rig_cast(&rig, origin, vec3(0, 0, -1)).normal, vec_unit(vec3(5, 2, 1)));
            /* The cosine changes by 0.06 across a pixel. */
            assert_near(pixels[3 * (y * SIDE + x)], greater(cosine, 0), 0.03);
        }
    free(pixels);
    rig_end(&rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lamps_of_each_kind),
        cmocka_unit_test(flat_emitters),
        cmocka_unit_test(solid_emitters),
        cmocka_unit_test(light_comes_through_panes_and_bulbs),
        cmocka_unit_test(a_coarse_smooth_mesh_has_no_black_facets),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Each sampler against its own pdf, by Pearson's chi-squared test. */
#include <stdlib.h>

#include "lights/sample.h"
#include "materials/bsdf.h"
#include "rig.h"
#include "scene/staging/backdrop.h"

/* Directions are binned by latitude and longitude about y, and a pdf is integrated on a finer grid. */
enum { ROWS = 16, COLUMNS = 8, BINS = ROWS * COLUMNS, FINER = 16, DRAWS = 10000 };

/* Bins that expect too few are pooled. Wilson and Hilferty's cube root makes the statistic normal. */
static double standard_deviations_off(const double *observed, const double *expected, size_t count) {
    double statistic = 0, pooled_observed = 0, pooled_expected = 0, freedom = 1;
    for (size_t i = 0; i < count; i++) {
        if (expected[i] < 10) {
            pooled_observed += observed[i];
            pooled_expected += expected[i];
        } else {
            statistic += pow(observed[i] - expected[i], 2) / expected[i];
            freedom++;
        }
    }
    assert_true(freedom > 5);
    statistic += pow(pooled_observed - pooled_expected, 2) / greater(pooled_expected, 10);
    return (cbrt(statistic / freedom) - 1 + 2 / (9 * freedom)) / sqrt(2 / (9 * freedom));
}

#define TOO_FAR_OFF 4.5

typedef struct Distribution {
    const void *subject;
    Vec3 (*sample)(const void *subject, Vec3 uniform, double *pdf);
    double (*pdf)(const void *subject, Vec3 direction);
} Distribution;

static double misfit(Distribution of) {
    double observed[BINS] = {0}, expected[BINS] = {0};
    uint64_t seed = 1;
    for (int i = 0; i < DRAWS; i++) {
        double pdf;
        Vec3 d = of.sample(of.subject, vec_add(draw_point(&seed, 0.5), vec3(0.5, 0.5, 0.5)), &pdf);
        assert_near(vec_length(d), 1, 1e-9);
        /* The weights of multiple importance sampling add up only if the two agree. */
        assert_near(pdf, of.pdf(of.subject, d), 1e-6 * pdf);
        observed[(int)lesser(acos(d.y) / VEC_PI * ROWS, ROWS - 1) * COLUMNS +
                 (int)((atan2(d.z, d.x) / (2 * VEC_PI) + 1) * COLUMNS) % COLUMNS]++;
    }
    double down = VEC_PI / (ROWS * FINER), across = 2 * VEC_PI / (COLUMNS * FINER);
    for (int row = 0; row < ROWS * FINER; row++)
        for (int column = 0; column < COLUMNS * FINER; column++) {
            double polar = (row + 0.5) * down, turn = (column + draw_between(&seed, 0, 1)) * across;
            Vec3 d = vec3(sin(polar) * cos(turn), cos(polar), sin(polar) * sin(turn));
            expected[row / FINER * COLUMNS + column / FINER] +=
                DRAWS * of.pdf(of.subject, d) * sin(polar) * down * across;
        }
    return standard_deviations_off(observed, expected, BINS);
}

static Vec3 sample_bsdf(const void *bsdf, Vec3 uniform, double *pdf) {
    BsdfSample sample;
    bsdf_sample(bsdf, lanes(uniform.x), lanes(uniform.y), lanes(uniform.z), &sample);
    Lobe lobe = 0;
    while (!sample.of_lobe[lobe]) lobe++;
    BsdfValue value = bsdf_evaluate(bsdf, lobe, sample.direction, lanes(0));
    assert_near(sample.weight.x[0] * sample.pdf[0], value.value.x[0], 1e-6 * value.value.x[0]);
    *pdf = sample.pdf[0];
    for (Lobe other = 0; other < LOBE_COUNT; other++)
        if (other != lobe) *pdf += bsdf_evaluate(bsdf, other, sample.direction, lanes(0)).pdf[0];
    return vecs_lane(&sample.direction, 0);
}

static double pdf_of_bsdf(const void *bsdf, Vec3 direction) {
    double sum = 0;
    for (Lobe lobe = 0; lobe < LOBE_COUNT; lobe++)
        sum += bsdf_evaluate(bsdf, lobe, vecs(direction), lanes(0)).pdf[0];
    return sum;
}

static void each_lobe_is_sampled_by_its_pdf(void **state) {
    (void)state;
    enum {
        MATTE = 1 << LOBE_DIFFUSE,
        GLOSSY = 1 << LOBE_GLOSSY,
        COAT = 1 << LOBE_COAT,
        GLASS = 1 << LOBE_GLASS
    };
    static const struct {
        double degrees, alpha, ratio;
        int lobes;
        bool is_thin, in_medium;
    } cases[] = {{.lobes = MATTE},
                 {.lobes = MATTE, .in_medium = true},
                 {.lobes = GLOSSY, .degrees = 20, .alpha = 0.1},
                 {.lobes = GLOSSY, .degrees = 80, .alpha = 0.8},
                 {.lobes = MATTE | GLOSSY | COAT, .degrees = 50, .alpha = 0.3},
                 {.lobes = GLASS, .degrees = 65, .alpha = 0.4, .ratio = 1 / 1.5},
                 {.lobes = GLASS, .degrees = 38, .alpha = 0.3, .ratio = 1.5},
                 {.lobes = GLASS, .degrees = 70, .alpha = 0.3, .ratio = 1 / 1.5, .is_thin = true}};
    AlbedoTable table;
    albedo_table_fill(&table);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Bsdf bsdf = {.table = &table,
                     .normal = vecs(vec3(0, 1, 0)),
                     .out = vecs(vec3(sin_degrees(cases[i].degrees), cos_degrees(cases[i].degrees), 0)),
                     .glaze = vecs_grey(lanes(1)),
                     .ratio = lanes(cases[i].ratio),
                     .has_fresnel = ALL_LANES,
                     .is_thin = cases[i].is_thin ? ALL_LANES : 0,
                     .in_medium = cases[i].in_medium ? ALL_LANES : 0};
        for (Lobe lobe = 0; lobe < LOBE_COUNT; lobe++) {
            bsdf.has[lobe] = cases[i].lobes >> lobe & 1 ? ALL_LANES : 0;
            bsdf.albedo[lobe] = vecs_grey(lanes(0.5 / (lobe + 1)));
            bsdf.alpha[lobe] = lanes(cases[i].alpha / (lobe == LOBE_COAT ? 2 : 1));
        }
        bsdf_set_chances(&bsdf);
        double off = misfit((Distribution){&bsdf, sample_bsdf, pdf_of_bsdf});
        if (!(off < TOO_FAR_OFF)) fail_msg("case %zu is %g standard deviations off", i, off);
    }
}

typedef struct Lit {
    Rig rig;
    LightSampler lights;
} Lit;

static void lit_end(Lit *lit) {
    light_sampler_free(&lit->lights);
    rig_end(&lit->rig);
}

static Vec3 sample_source(const void *lit, Vec3 uniform, double *pdf) {
    const SourceList *list = &((const Lit *)lit)->lights.list;
    LightSample sample =
        source_sample(list, list->sources.items, vecs_grey(lanes(0)), lanes(uniform.x), lanes(uniform.y));
    Vec3 direction = vecs_lane(&sample.direction, 0);
    assert_near(sample.distance[0], rig_cast(&((Lit *)lit)->rig, vec3(0, 0, 0), direction).distance, 1e-6);
    assert_near(sample.weight.x[0] * sample.pdf[0], 2, 1e-9);
    *pdf = sample.pdf[0];
    return direction;
}

static double pdf_of_source(const void *lit, Vec3 direction) {
    const SourceList *list = &((const Lit *)lit)->lights.list;
    if (!rig_cast(&((Lit *)lit)->rig, vec3(0, 0, 0), direction).found) return 0;
    return source_pdf(list, list->sources.items, vecs_grey(lanes(0)), vecs(direction))[0];
}

static void each_kind_of_source_is_sampled_by_its_pdf(void **state) {
    (void)state;
    static const struct {
        const char *shape;
        SourceKind kind;
    } cases[] = {{"SPHERE 1 1 0.5  1.3", SOURCE_SPHERE},
                 {"QUAD -1 1 -2  3 0.5 0  0.5 -1 3", SOURCE_PARALLELOGRAM},
                 {"POLY -1 1 -2  2 1.5 0  -1 0 2", SOURCE_TRIANGLE},
                 {"BOX 0.5 0.6 0.7  3 3 4 { ROTATE 10 20 30  SCALE 1 -1.2 0.8 }", SOURCE_BOX}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Lit lit = {0};
        rig_load(&lit.rig, ACCEL_NONE, "IMAGE { BOUNCES 1 }  GROUP { %s  EMIT 2 }", cases[i].shape);
        assert_true(light_sampler_build(&lit.lights, lit.rig.scene));
        assert_int_equal(lit.lights.list.sources.count, 1);
        assert_int_equal(lit.lights.list.sources.items[0].kind, cases[i].kind);
        double off = misfit((Distribution){&lit, sample_source, pdf_of_source});
        if (!(off < TOO_FAR_OFF)) fail_msg("%s is %g standard deviations off", cases[i].shape, off);
        lit_end(&lit);
    }
}

/* Most of its light is within a few degrees of the poles. */
static Vec3 paint_poles(const void *user, Vec3 d) {
    (void)user;
    double level = (1.5 + d.x) * (2 + d.y) / (1.0005 - d.y * d.y);
    return vec3(level, level / 2, 1);
}

static Vec3 sample_environment(const void *environment, Vec3 uniform, double *pdf) {
    LightSample sample = environment_sample(environment, lanes(uniform.x), lanes(uniform.y), 1);
    Lanes unused;
    double radiance = environment_evaluate(environment, sample.direction, 1, &unused).x[0];
    assert_near(sample.weight.x[0] * sample.pdf[0], radiance, 1e-6 * radiance);
    *pdf = sample.pdf[0];
    return vecs_lane(&sample.direction, 0);
}

static double pdf_of_environment(const void *environment, Vec3 direction) {
    Lanes pdf;
    environment_evaluate(environment, vecs(direction), 1, &pdf);
    return pdf[0];
}

/* The pdf with 30% more on one side, and as much less on the other. */
static double skewed_pdf(const void *environment, Vec3 direction) {
    return pdf_of_environment(environment, direction) * (direction.z > 0 ? 1.3 : 0.7);
}

static Vec3 sample_claiming_skewed_pdf(const void *environment, Vec3 uniform, double *pdf) {
    Vec3 direction = sample_environment(environment, uniform, pdf);
    *pdf = skewed_pdf(environment, direction);
    return direction;
}

static void an_environment_is_sampled_up_to_its_poles(void **state) {
    (void)state;
    Lit lit = {0};
    rig_begin(&lit.rig);
    Transform turn = transform_rotation(vec3(0, 1, 0), 70);
    assert_true(backdrop_paint(lit.rig.scene, &turn, paint_poles, NULL));
    Environment *environment = &lit.lights.environment;
    assert_true(environment_build(environment, &lit.rig.context, &lit.rig.scene->settings.surroundings));
    assert_true(environment->is_sampled);
    assert_true(misfit((Distribution){environment, sample_environment, pdf_of_environment}) < TOO_FAR_OFF);
    /* And the test can tell. */
    assert_true(misfit((Distribution){environment, sample_claiming_skewed_pdf, skewed_pdf}) > TOO_FAR_OFF);
    lit_end(&lit);
}

static void the_light_tree_picks_by_its_pmf_and_forgets_no_source(void **state) {
    (void)state;
    enum { SOURCES = 150 };
    Lit lit = {0};
    rig_load(&lit.rig, ACCEL_BVH,
             "IMAGE { BOUNCES 1 }  FUNCTION spot(r) = (rand(-r, r), rand(-r, r), rand(-r, r))\n"
             "FOR i = 1 TO %d { LIGHT spot(5) { FALLOFF i %% 3  INTENSITY 0.05 }\n"
             "  SPHERE spot(5) 0.2 { EMIT rand(1, 9) }  QUAD spot(5) spot(1) spot(1) { EMIT rand(1, 9) } }",
             SOURCES / 3);
    assert_true(light_sampler_build(&lit.lights, lit.rig.scene));
    const SourceList *list = &lit.lights.list;
    assert_int_equal(list->sources.count, SOURCES);
    uint64_t seed = 1;
    for (int trial = 0; trial < 4; trial++) {
        Vec3 point = draw_point(&seed, 3), normal = trial ? vec_unit(draw_point(&seed, 1)) : vec3(0, 0, 0);
        /* The last is for the draws that find no source. */
        double observed[SOURCES + 1] = {0}, expected[SOURCES + 1] = {[SOURCES] = DRAWS};
        for (uint32_t i = 0; i < SOURCES; i++) {
            expected[SOURCES] -= expected[i] = DRAWS * light_tree_pmf(&lit.lights.tree, point, normal, i);
            Vec3 centre = bounds_centre(source_bounds(&list->sources.items[i], list->emitters.items));
            assert_true(expected[i] > 0 || vec_dot(vec_sub(centre, point), normal) < 0);
        }
        for (int i = 0; i < DRAWS; i++) {
            double pmf;
            uint32_t source =
                light_tree_sample(&lit.lights.tree, point, normal, draw_between(&seed, 0, 1), &pmf);
            if (source != NO_SOURCE) assert_near(pmf * DRAWS, expected[source], 1e-9 * DRAWS);
            observed[source == NO_SOURCE ? SOURCES : source]++;
        }
        assert_true(standard_deviations_off(observed, expected, SOURCES + 1) < TOO_FAR_OFF);
    }
    lit_end(&lit);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_lobe_is_sampled_by_its_pdf),
        cmocka_unit_test(each_kind_of_source_is_sampled_by_its_pdf),
        cmocka_unit_test(an_environment_is_sampled_up_to_its_poles),
        cmocka_unit_test(the_light_tree_picks_by_its_pmf_and_forgets_no_source),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

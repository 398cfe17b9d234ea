/* Decides which boxes are thin, how far to pad them, and how many samples they need. */
#include "scene/thin/boxes.h"

#include <stdlib.h>
#include <string.h>

#include "scene/locate.h"

enum {
    MOST_PARTS = 1 << 17, /* more would lie so close together that contrast finds them */
    LONGEST_PIECE = 48,   /* in footprints: a longer box is halved, since pixels grow with distance */
    MOST_HALVINGS = 8,
    SHORTEST_POINT = 2, /* in footprints: a blunter one is found from the pixels beside it */
    HITS_WANTED = 4,    /* of a pixel's samples; twice that if the part is brighter than white */
    DIM_SAMPLES = 64,   /* the most for a part that is no brighter than white */
    /* The parts together may ask for so many samples for each pixel of the picture, and so many more. */
    BUDGET_PER_PIXEL = 32,
    BUDGET_BESIDES = 1 << 23
};

/* In pixels: half the diagonal, and a little for the curves that chords stand for. */
#define PADDING 0.85
/* A part that changes its pixels by less than this cannot be seen. */
#define FAINTEST 1e-4

static double blur_radius(const Projection *projection, Vec3 point) {
    const Camera *camera = &projection->camera;
    if (camera->aperture == 0 || camera->is_panorama) return 0;
    double depth = vec_dot(vec_sub(point, camera->from), projection->view.ahead);
    return depth > 0 ? camera->aperture * fabs(1 - depth / projection->focus) : 0;
}

double thin_footprint(const Projection *projection, Vec3 point) {
    return projection_pixel_size(projection, point) + 2 * blur_radius(projection, point);
}

OrientedBox oriented_box_along(Vec3 along, Vec3 across) {
    Vec3 first = vec_reach(along) > 0 ? vec_unit(along) : vec3(1, 0, 0), third = vec_cross(first, across);
    third = vec_unit(vec_reach(third) > 1e-6 * vec_reach(across) ? third : vec_perpendicular(first));
    return (OrientedBox){.axis = {first, vec_cross(third, first), third}};
}

Transform oriented_box_space(const OrientedBox *box, const Transform *to_world) {
    Transform turn = {0};
    for (int i = 0; i < 9; i++) turn.m[i / 3][i % 3] = box->axis[i / 3].axis[i % 3];
    return transform_then(to_world, &turn);
}

void oriented_box_fit(OrientedBox *box, Bounds bounds) {
    for (int i = 0; i < 3; i++)
        box->centre = vec_add(box->centre, vec_scale(box->axis[i], bounds_centre(bounds).axis[i]));
    box->half = vec_scale(bounds_size(bounds), 0.5);
}

static void sort_longest_first(OrientedBox *box) {
    for (int pass = 0; pass < 3; pass++) {
        int i = pass % 2;
        double half = box->half.axis[i];
        if (half >= box->half.axis[i + 1]) continue;
        Vec3 axis = box->axis[i];
        box->axis[i] = box->axis[i + 1];
        box->axis[i + 1] = axis;
        box->half.axis[i] = box->half.axis[i + 1];
        box->half.axis[i + 1] = half;
    }
}

/* In whites, and at least 1. */
static double brightness(const ThinJudge *judge) {
    if (!judge->scene->materials.has_emission) return 1;
    Located located;
    locate(judge->scene, judge->id, &located);
    return greater(1, judge->gain * color_largest(located.material->texture[ATTRIBUTE_EMIT].color));
}

/* For a part that fills this share of a footprint. 0 if it needs no help. */
static int samples_for(const ThinJudge *judge, double coverage) {
    double bright = brightness(judge), wanted = (bright < 2 ? 1 : 2) * HITS_WANTED / coverage;
    /* A triangle's neighbours cover more. */
    if (judge->surface.first < judge->surface.end)
        wanted = lesser(wanted, 2 * THIN_FEWEST_SAMPLES * bright);
    else if (coverage * bright < FAINTEST)
        return 0;
    if (judge->projection->camera.aperture > 0 && wanted <= THIN_FEWEST_SAMPLES) return 0;
    int samples = THIN_FEWEST_SAMPLES;
    while (samples < lesser(wanted, lesser(DIM_SAMPLES * bright, THIN_MOST_SAMPLES))) samples *= 2;
    return samples;
}

/* The end of a box at which a pixel's rays cover more. */
static Vec3 wider_end(const Projection *projection, const OrientedBox *box) {
    Vec3 along = vec_scale(box->axis[0], box->half.x), a = vec_add(box->centre, along),
         b = vec_sub(box->centre, along);
    return thin_footprint(projection, a) > thin_footprint(projection, b) ? a : b;
}

/* `width` is that of the part, and `breadth` that of its box, as they are seen. */
static void keep(ThinJudge *judge, const OrientedBox *box, double width, double breadth) {
    const Projection *projection = judge->projection;
    Vec3 end = wider_end(projection, box), reach = vec3(0, 0, 0);
    double footprint = thin_footprint(projection, box->centre), length = 2 * box->half.x,
           padding = PADDING * projection_pixel_size(projection, end) + blur_radius(projection, end),
           pixel = projection_pixel_size(projection, box->centre);
    if (!(pixel > 0)) return;
    ThinPart part = {
        .surface = judge->surface,
        .is_gap = judge->cuts,
        .pixels = (float)lesser((length + 2 * padding) * (breadth + 2 * padding) / (pixel * pixel),
                                (double)projection->width * projection->height),
        .samples = samples_for(judge, lesser(width / footprint, 1) * lesser(length / footprint, 1))};
    if (!part.samples) return;
    for (int i = 0; i < 3; i++) {
        double half = box->half.axis[i] + padding;
        for (int k = 0; k < 3; k++) part.to_box.m[i][k] = box->axis[i].axis[k] / half;
        part.to_box.m[i][3] = -vec_dot(box->axis[i], box->centre) / half;
        reach = vec_add(reach, vec_scale(vec_abs(box->axis[i]), half));
    }
    judge->thin->has_gaps |= part.is_gap;
    part.bounds = bounds_around(box->centre, reach);
    if (!array_push(&judge->thin->parts, part)) judge->out_of_memory = true;
}

bool thin_judge_is_full(const ThinJudge *judge) {
    return judge->thin->parts.count >= MOST_PARTS || judge->out_of_memory;
}

/* `width` is that of the whole box, as it is seen. */
static void judge_pieces(ThinJudge *judge, OrientedBox box, double width, int halvings) {
    const Projection *projection = judge->projection;
    if (thin_judge_is_full(judge) ||
        !(width < THIN_WIDTH * thin_footprint(projection, wider_end(projection, &box))))
        return;
    if (halvings == MOST_HALVINGS ||
        2 * box.half.x < LONGEST_PIECE * thin_footprint(projection, box.centre)) {
        keep(judge, &box, width, width);
        return;
    }
    box.half.x /= 2;
    for (int side = -1; side <= 1; side += 2) {
        OrientedBox piece = box;
        piece.centre = vec_add(box.centre, vec_scale(box.axis[0], side * box.half.x));
        sort_longest_first(&piece);
        judge_pieces(judge, piece, width, halvings + 1);
    }
}

/* A rod is as wide as its middle side. A plate is narrower than that when it is seen edge on, which only one
 * that is small for its distance can be. */
static double seen_width(const ThinJudge *judge, const OrientedBox *box) {
    const Projection *projection = judge->projection;
    if (judge->cuts) return 2 * box->half.z;
    Vec3 sight = projection->view.ahead;
    if (projection->camera.ortho_height == 0) {
        sight = vec_sub(box->centre, projection->camera.from);
        double distance = vec_length(sight);
        if (!(distance > 2 * box->half.x)) return 2 * box->half.y;
        sight = vec_scale(sight, 1 / distance);
    }
    double depth =
        box->half.x * fabs(vec_dot(sight, box->axis[0])) + box->half.y * fabs(vec_dot(sight, box->axis[1]));
    double slant = fabs(vec_dot(sight, box->axis[2]));
    return 2 * (slant < 0.5 ? lesser(box->half.y, box->half.z + depth * slant) : box->half.y);
}

void thin_judge_box(ThinJudge *judge, OrientedBox box) {
    sort_longest_first(&box);
    judge_pieces(judge, box, seen_width(judge, &box), 0);
}

void thin_judge_rod(ThinJudge *judge, Vec3 from, Vec3 to, double radius) {
    const Projection *projection = judge->projection;
    if (2 * radius >= THIN_WIDTH * greater(thin_footprint(projection, from), thin_footprint(projection, to)))
        return;
    Vec3 along = vec_sub(to, from);
    OrientedBox box = oriented_box_along(along, vec3(0, 0, 0));
    box.centre = vec_add(from, vec_scale(along, 0.5));
    box.half = vec3(vec_length(along) / 2 + radius, radius, radius);
    judge_pieces(judge, box, 2 * radius, 0);
}

void thin_judge_taper(ThinJudge *judge, const Vec3 ends[2], const double radii[2]) {
    int tip = radii[1] < radii[0];
    double footprint = thin_footprint(judge->projection, ends[tip]), narrow = radii[tip], wide = radii[!tip];
    if (2 * wide < THIN_WIDTH * footprint || 2 * narrow >= footprint) {
        thin_judge_rod(judge, ends[0], ends[1], wide);
        return;
    }
    Vec3 point = vec_scale(vec_sub(ends[!tip], ends[tip]), (footprint / 2 - narrow) / (wide - narrow));
    if (vec_length(point) > SHORTEST_POINT * footprint)
        thin_judge_rod(judge, ends[tip], vec_add(ends[tip], point), footprint / 2);
}

void thin_judge_hollow(ThinJudge *judge, OrientedBox box, double width) {
    sort_longest_first(&box);
    keep(judge, &box, width, 2 * box.half.y);
}

static void hold_to_budget(ThinParts *thin, double budget) {
    for (int most = THIN_MOST_SAMPLES; most >= THIN_FEWEST_SAMPLES; most /= 2) {
        double asked = 0;
        for (size_t i = 0; i < thin->parts.count; i++) {
            ThinPart *part = &thin->parts.items[i];
            if (part->samples > most) part->samples = most;
            asked += (double)part->pixels * part->samples;
        }
        if (asked <= budget) return;
    }
}

static Bounds bounds_of_part(const void *parts, uint32_t item) {
    return ((const ThinPart *)parts)[item].bounds;
}

bool thin_judge_finish(ThinJudge *judge) {
    ThinParts *thin = judge->thin;
    Context *context = judge->scene->context;
    if (judge->out_of_memory) return diag_out_of_memory(context);
    hold_to_budget(thin, BUDGET_BESIDES +
                             (double)BUDGET_PER_PIXEL * judge->projection->width * judge->projection->height);
    return !context_cancelled(context) &&
           tree_build(&thin->tree, context,
                      (TreeItems){(uint32_t)thin->parts.count, bounds_of_part, thin->parts.items, NULL},
                      (AccelOptions){.kind = ACCEL_BVH});
}

void thin_parts_free(ThinParts *thin) {
    free(thin->parts.items);
    tree_free(&thin->tree);
    memset(thin, 0, sizeof *thin);
}

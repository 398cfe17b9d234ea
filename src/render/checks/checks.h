/* What the checks of a finished scene share: a glance at it through the camera, and rays put to it singly. */
#ifndef RENDER_CHECKS_CHECKS_H
#define RENDER_CHECKS_CHECKS_H

#include "scene/enclosure.h"
#include "scene/projection.h"

enum { GLANCE_RAYS = 8 * PACKET_SIZE, MOST_SHAPES_CHECKED = 128, WARNINGS_OF_A_KIND = 3 };

/* A ray, and what it meets first. */
typedef struct Shot {
    Vec3 origin, direction;
    bool hits;
    double distance, id;
} Shot;

/* A point that the camera sees. */
typedef struct SeenPoint {
    Vec3 position, normal, mirrored;
    double distance;
    double id;     /* of the shape */
    size_t object; /* among the world's */
    bool is_mirror, is_clear;
    bool is_dark; /* it has next to no colour of its own */
    double albedo;
    double brightness; /* from the lights that have been checked */
} SeenPoint;

typedef struct Glance {
    Tracer *tracer;
    const Projection *projection;
    SeenPoint sights[GLANCE_RAYS];
    int count;
    bool sees_shapes; /* other than planes */
    /* How often each of the world's first objects is seen, and how often its shadow or its mirror image. */
    int seen[MOST_SHAPES_CHECKED], traces[MOST_SHAPES_CHECKED];
} Glance;

/* Fills in all but `tracer` and `projection`, which must be set, and the shadows among `traces`. */
#define glance_take SIMD_NAME(glance_take)
void glance_take(Glance *glance);
/* Up to a packet of them, at the whole scene, or unless that is NULL, at one of the world's objects. */
#define shots_fire SIMD_NAME(shots_fire)
void shots_fire(Tracer *tracer, const Object *only, Shot *shots, int count);

/* Each warns of what it finds. */
#define check_lighting SIMD_NAME(check_lighting)
void check_lighting(Glance *glance);
#define check_viewpoint SIMD_NAME(check_viewpoint)
void check_viewpoint(const Glance *glance);
#define check_shapes_show SIMD_NAME(check_shapes_show)
void check_shapes_show(const Glance *glance);
#define check_patterns SIMD_NAME(check_patterns)
void check_patterns(const Glance *glance);
#define check_cutters SIMD_NAME(check_cutters)
void check_cutters(Tracer *tracer, const Projection *projection);

/* Points spread evenly through the unit cube, by the powers of the generalized golden ratio. */
static inline Vec3 spread_point(int index) {
    return vec3(fmod(0.5 + index * 0.8191725134, 1), fmod(0.5 + index * 0.6710436067, 1),
                fmod(0.5 + index * 0.5497004779, 1));
}

static inline Vec3 spread_in(Bounds bounds, int index) {
    Vec3 share = spread_point(index), size = bounds_size(bounds);
    return vec_add(bounds.low, vec3(share.x * size.x, share.y * size.y, share.z * size.z));
}

static inline bool box_holds(Bounds bounds, Vec3 point) {
    return vec_reach(vec_sub(vec_min(vec_max(point, bounds.low), bounds.high), point)) == 0;
}

/* To so many digits, for a hint. */
static inline double rounded(double number, int digits) {
    double unit = number == 0 ? 1 : pow(10, floor(log10(fabs(number))) + 1 - digits);
    return round(number / unit) * unit + 0.0;
}

/* The index of the world's object that a shape belongs to. */
static inline size_t world_index_of(const Scene *scene, double id) {
    size_t first = 0;
    for (size_t count = scene->world.objects.count; count > 1; count -= count / 2)
        if (scene->world.objects.items[first + count / 2].id <= id) first += count / 2;
    return first;
}

static inline bool stops_light(const Located *located) {
    return !material_is_clear(located->material) && !located->object->is_clear;
}

static inline void note_shape(const Scene *scene, const Object *shape) {
    diag_note(scene->context, object_span(shape), "the %s is here", scene_shape_name(scene, shape).text);
}

/* Of its height, and not in pixels, so that a small preview has the same warnings. */
static inline double share_of_picture(const Projection *projection, Bounds bounds) {
    return vec_reach(bounds_size(bounds)) /
           (projection_pixel_size(projection, bounds_centre(bounds)) * projection->height);
}

/* `box` is in the camera's space. */
static inline bool may_be_in_view(const Projection *projection, Bounds box) {
    if (projection->camera.is_panorama) return true;
    double half = projection->pitch * (projection->camera.ortho_height > 0 ? 1 : -box.low.z) / 2;
    double right = half * projection->width, top = half * projection->height;
    return -box.low.z > 0 && box.low.x < right && box.high.x > -right && box.low.y < top && box.high.y > -top;
}

#endif

/* Finds the glowing shapes and the bright parts of the environment, and aims at them. */
#include "lights/light_sampler.h"

#include <stdlib.h>

#include "shapes/model.h"

enum { SKY_CELLS = SKY_COLUMNS * SKY_ROWS, OBJECTS_TO_SEARCH = 4000000 };

typedef struct EmitterSearch {
    const Scene *scene;
    Guides *guides;
    size_t allowance;
} EmitterSearch;

TexturePoint sky_point(const Transform *to_picture, Vec3 direction) {
    Vec3 d = transform_vector(to_picture, direction);
    return (TexturePoint){0.5 + atan2(d.x, -d.z) / (2 * VEC_PI),
                          0.5 + atan2(d.y, sqrt(d.x * d.x + d.z * d.z)) / VEC_PI};
}

Color sky_color(const MipMap *picture, TexturePoint at, double angle) {
    /* The picture repeats, but the zenith must not blend with the nadir. */
    double high = angle / VEC_PI, margin = lesser(greater(high, 0.5 / mipmap_height(picture)), 0.5);
    at.v = lesser(greater(at.v, margin), 1 - margin);
    return mipmap_sample(picture, at, (TexturePoint){high / 2, 0}, (TexturePoint){0, high});
}

/* Keeps the brightest. Until the search is over, `chance` is a guide's power. */
static void add_guide(Guides *guides, Bounds box, bool is_sphere, Color emit) {
    if (!bounds_is_finite(box)) return;
    Vec3 size = bounds_size(box);
    double power = color_largest(emit) * (size.x * size.y + size.y * size.z + size.z * size.x);
    if (!(power > 0 && power < HUGE_VAL)) return;
    bool is_round = fabs(size.x - size.y) + fabs(size.x - size.z) < 1e-6 * size.x;
    Guide guide = {box, is_sphere && is_round, power}, *weakest = guides->shapes;
    if (guides->count < GUIDES_MOST) {
        guides->shapes[guides->count++] = guide;
        return;
    }
    for (int i = 1; i < GUIDES_MOST; i++)
        if (guides->shapes[i].chance < weakest->chance) weakest = &guides->shapes[i];
    if (weakest->chance < power) *weakest = guide;
}

static void search_materials(EmitterSearch *search, const Mesh *mesh, const Transform *to_world) {
    for (uint32_t m = 0; mesh->material_of && m < mesh->material_count; m++) {
        if (color_largest(mesh->materials[m].emit) <= 0 || search->allowance < mesh->triangle_count) continue;
        search->allowance -= mesh->triangle_count;
        Bounds box = bounds_empty();
        for (uint32_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
            if (mesh->material_of[triangle] != m) continue;
            Vec3 corners[3];
            model_corners(mesh, triangle, corners);
            box = bounds_union(box, shape_points_bounds(corners, 3, to_world));
        }
        add_guide(search->guides, box, false, mesh->materials[m].emit);
    }
}

static void search_object(EmitterSearch *search, const Object *object, const Transform *outer,
                          const Material *outer_material) {
    if (search->allowance == 0) return;
    search->allowance--;
    const Material *material = material_at(&search->scene->materials, object->material);
    if (!(material->set & 1U << ATTRIBUTE_EMIT)) material = outer_material;
    Transform to_world = object_to_world(object);
    to_world = transform_then(&to_world, outer);
    if (object->kind == OBJECT_INSTANCE) {
        const Group *group = object->pointer;
        for (size_t i = 0; i < group->objects.count; i++)
            search_object(search, &group->objects.items[i], &to_world, material);
    } else if (object->kind == OBJECT_CSG) {
        const Csg *csg = object->pointer;
        for (size_t i = 0; i < csg->members.count; i++) {
            const Material *own =
                material_at(&search->scene->materials, csg->members.items[i].object.material);
            own = own->set & 1U << ATTRIBUTE_EMIT ? own : material;
            add_guide(search->guides, transform_bounds(outer, csg->members.items[i].bounds), false,
                      own->texture[ATTRIBUTE_EMIT].color);
        }
    } else if (material_has(material, ATTRIBUTE_EMIT)) {
        add_guide(search->guides, shape_types[object->kind]->bounds(object_shape(object), &to_world),
                  object->kind == SHAPE_SPHERE, material->texture[ATTRIBUTE_EMIT].color);
    } else if (object_model(object)) {
        search_materials(search, object_model(object)->mesh, &to_world);
    }
}

static double cos_latitude(double v) {
    return sin(v * VEC_PI);
}

static bool sum_sky(Guides *guides, const Surroundings *surroundings) {
    double *sums = guides->sky_sums = malloc((SKY_CELLS + 1) * sizeof *sums);
    if (!sums) return false;
    sums[0] = 0;
    for (int row = 0, cell = 0; row < SKY_ROWS; row++)
        for (int column = 0; column < SKY_COLUMNS; column++, cell++) {
            TexturePoint at = {(column + 0.5) / SKY_COLUMNS, (row + 0.5) / SKY_ROWS};
            Color color = sky_color(surroundings->picture, at, 1.5 * VEC_PI / SKY_ROWS);
            sums[cell + 1] = sums[cell] + greater(color_largest(color), 0) * cos_latitude(at.v);
        }
    guides->to_picture = surroundings->to_picture;
    bool usable =
        sums[SKY_CELLS] > 0 && sums[SKY_CELLS] < HUGE_VAL && transform_even_scale(&guides->to_picture) > 0;
    if (usable && transform_invert(&guides->to_picture, &guides->from_picture))
        guides->sky_chance = guides->count ? 0.5 : 1;
    return true;
}

bool guides_find(Guides *guides, const Scene *scene) {
    EmitterSearch search = {scene, guides, OBJECTS_TO_SEARCH};
    Transform identity = transform_identity();
    for (size_t i = 0; scene->materials.has_emission && i < scene->world.objects.count; i++)
        search_object(&search, &scene->world.objects.items[i], &identity, material_at(&scene->materials, 0));
    const Surroundings *surroundings = &scene->settings.surroundings;
    if (surroundings->backdrop == BACKDROP_PICTURE && !sum_sky(guides, surroundings)) return false;
    /* A weak lamp may still be the main light near it, so chances are more even than powers. */
    double total = 0;
    for (int i = 0; i < guides->count; i++)
        total += guides->shapes[i].chance = sqrt(guides->shapes[i].chance);
    for (int i = 0; i < guides->count; i++) guides->shapes[i].chance *= (1 - guides->sky_chance) / total;
    return true;
}

void guides_free(Guides *guides) {
    free(guides->sky_sums);
}

static Vec3 aim_at_sky(const Guides *guides, double u, double v) {
    const double *sums = guides->sky_sums;
    /* The row by one number and the column by the other, which keeps even samples even. */
    size_t row = 0, column = 0;
    double wanted = u * sums[SKY_CELLS];
    for (size_t step = SKY_ROWS / 2; step; step /= 2)
        row += sums[(row + step) * SKY_COLUMNS] <= wanted ? step : 0;
    sums += row * SKY_COLUMNS;
    double latitude = ((double)row + (wanted - sums[0]) / (sums[SKY_COLUMNS] - sums[0])) / SKY_ROWS - 0.5;
    wanted = sums[0] + v * (sums[SKY_COLUMNS] - sums[0]);
    for (size_t step = SKY_COLUMNS / 2; step; step /= 2) column += sums[column + step] <= wanted ? step : 0;
    double longitude =
        ((double)column + (wanted - sums[column]) / (sums[column + 1] - sums[column])) / SKY_COLUMNS - 0.5;
    double across = cos(latitude * VEC_PI);
    Vec3 d = vec3(across * sin(longitude * 2 * VEC_PI), sin(latitude * VEC_PI),
                  -across * cos(longitude * 2 * VEC_PI));
    return transform_vector(&guides->from_picture, d);
}

static double sky_density(const Guides *guides, Vec3 direction) {
    TexturePoint at = sky_point(&guides->to_picture, direction);
    size_t row = (size_t)greater(lesser(at.v * SKY_ROWS, SKY_ROWS - 1), 0),
           column = (size_t)greater(lesser(at.u * SKY_COLUMNS, SKY_COLUMNS - 1), 0);
    const double *sum = guides->sky_sums + row * SKY_COLUMNS + column;
    return (sum[1] - sum[0]) / guides->sky_sums[SKY_CELLS] * SKY_CELLS /
           (2 * VEC_PI * VEC_PI * greater(cos_latitude(at.v), 1e-9));
}

/* One less the cosine of the angle that a ball's outline makes with its centre; 0 from inside it. */
static double ball_opening(const Guide *ball, Vec3 from, Vec3 *axis) {
    Vec3 to_centre = vec_sub(bounds_centre(ball->box), from);
    double distance = vec_length(to_centre), sine = bounds_size(ball->box).x / 2 / distance;
    *axis = vec_scale(to_centre, 1 / distance);
    return sine < 1 ? sine * sine / (1 + sqrt(1 - sine * sine)) : 0;
}

/* For each axis, the area of the face that the point sees, times its distance from that face's plane. */
static Vec3 face_weights(Bounds box, Vec3 from) {
    Vec3 size = bounds_size(box),
         gap = vec_max(vec_max(vec_sub(box.low, from), vec_sub(from, box.high)), vec3(0, 0, 0));
    return vec3(gap.x * size.y * size.z, gap.y * size.z * size.x, gap.z * size.x * size.y);
}

static Vec3 aim_at_shape(const Guide *guide, Vec3 from, double u, double v) {
    if (guide->is_ball) {
        Vec3 axis;
        double drop = u * ball_opening(guide, from, &axis), sine = sqrt(drop * (2 - drop));
        if (!(drop > 0)) return vec3(0, 0, 0);
        Vec3 right = vec_perpendicular(axis), up = vec_cross(axis, right);
        return vec_add(vec_scale(axis, 1 - drop), vec_add(vec_scale(right, sine * cos(2 * VEC_PI * v)),
                                                          vec_scale(up, sine * sin(2 * VEC_PI * v))));
    }
    Vec3 weights = face_weights(guide->box, from), size = bounds_size(guide->box), point = guide->box.low;
    u *= weights.x + weights.y + weights.z;
    for (int axis = 0; axis < 3; axis++) {
        if (u >= weights.axis[axis]) {
            u -= weights.axis[axis];
            continue;
        }
        if (from.axis[axis] > point.axis[axis]) point.axis[axis] = guide->box.high.axis[axis];
        point.axis[(axis + 1) % 3] += size.axis[(axis + 1) % 3] * u / weights.axis[axis];
        point.axis[(axis + 2) % 3] += size.axis[(axis + 2) % 3] * v;
        return vec_sub(point, from);
    }
    return vec3(0, 0, 0);
}

static double shape_density(const Guide *guide, Vec3 from, Vec3 direction) {
    if (guide->is_ball) {
        Vec3 axis;
        double opening = ball_opening(guide, from, &axis);
        Vec3 off = vec_sub(direction, axis);
        return vec_dot(off, off) < 2 * opening ? 1 / (2 * VEC_PI * opening) : 0;
    }
    double enter = 0, leave = HUGE_VAL;
    if (!bounds_clip_ray(guide->box, from, direction, &enter, &leave)) return 0;
    Vec3 weights = face_weights(guide->box, from);
    double total = weights.x + weights.y + weights.z;
    return total > 0 ? enter * enter * enter / total : 0;
}

bool guides_aim(const Guides *guides, Vec3 from, double u, double v, Vec3 *direction) {
    Vec3 toward = vec3(0, 0, 0);
    if (u < guides->sky_chance) toward = aim_at_sky(guides, u / guides->sky_chance, v);
    u -= guides->sky_chance;
    for (int i = 0; i < guides->count && u >= 0; i++) {
        const Guide *guide = &guides->shapes[i];
        if (u < guide->chance) toward = aim_at_shape(guide, from, u / guide->chance, v);
        u -= guide->chance;
    }
    double length = vec_length(toward);
    *direction = vec_scale(toward, 1 / length);
    return length > 0;
}

double guides_density(const Guides *guides, Vec3 from, Vec3 direction) {
    double density = guides->sky_chance > 0 ? guides->sky_chance * sky_density(guides, direction) : 0;
    for (int i = 0; i < guides->count; i++)
        density += guides->shapes[i].chance * shape_density(&guides->shapes[i], from, direction);
    return density;
}

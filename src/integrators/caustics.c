/* Plans the photons, and makes maps of those that have landed.
 *
 * A caustic mostly lies near what casts it. So each object gets photons by its size in the picture, and a
 * large one is cut into pieces that get fewer as they are farther away. */
#include "integrators/caustics.h"

#include <stdlib.h>

#include "lights/lamp.h"
#include "scene/assembly/traits.h"
#include "shapes/polytope.h"

enum { MOST_SOURCES = 32, MOST_CUTS = 12, SHARP_PER_BLURRED = 48 };
/* For each pixel that a caster's box covers; and the range of their total, at the usual number of samples. */
#define PHOTONS_PER_PIXEL 6.0
#define LEAST_PHOTONS 280e3
#define MOST_PHOTONS 3e6
#define USUAL_SAMPLES 64.0
/* Factors on that, for a pane, whose only caustic is a glint, and for what is out of view. */
#define FOR_A_PANE 0.05
#define OUT_OF_VIEW 0.2
/* An emitter that is larger than this share of its distance is found well enough by the paths themselves. */
#define LARGEST_EMITTER 0.4
/* An endless caster gets photons within this many times the distance of what the camera looks at. */
#define REACH_OF_ENDLESS 4

typedef struct CausticTarget {
    uint32_t object;
    Bounds box;
    double photons;
} CausticTarget;

typedef struct CausticPlan {
    const Scene *scene;
    const Projection *projection;
    LightSampler *lights;
    ARRAY(CausticTarget) targets;
    uint32_t sources[MOST_SOURCES + 1];
    int source_count;
} CausticPlan;

static double distance_to_box(Bounds box, Vec3 point) {
    return vec_length(vec_sub(point, vec_min(vec_max(point, box.low), box.high)));
}

static bool is_near_the_view(const Projection *projection, Bounds box) {
    if (projection->camera.is_panorama || projection->camera.ortho_height > 0) return true;
    Transform to_view = view_transform(projection->view, projection->camera.from);
    Bounds seen = transform_bounds(&to_view, bounds_padded(box, vec_reach(bounds_size(box))));
    double right = -seen.low.z * projection->pitch * projection->width / 2,
           top = -seen.low.z * projection->pitch * projection->height / 2;
    return top > 0 && seen.low.x < right && seen.high.x > -right && seen.low.y < top && seen.high.y > -top;
}

static bool add_target(CausticPlan *plan, uint32_t index, Bounds box, int cuts) {
    const Projection *projection = plan->projection;
    Vec3 size = bounds_size(box);
    double distance = greater(distance_to_box(box, projection->camera.from), projection->focus / 2);
    if (projection->camera.ortho_height == 0 && vec_reach(size) > distance && cuts < MOST_CUTS) {
        int axis = size.x == vec_reach(size) ? 0 : size.y == vec_reach(size) ? 1 : 2;
        Bounds lower = box, upper = box;
        lower.high.axis[axis] = upper.low.axis[axis] = bounds_centre(box).axis[axis];
        return add_target(plan, index, lower, cuts + 1) && add_target(plan, index, upper, cuts + 1);
    }
    double pixel = projection_pixel_size(projection, bounds_centre(box));
    double pixels = lesser((size.x * size.y + size.y * size.z + size.z * size.x) / (2 * pixel * pixel),
                           (double)projection->width * projection->height);
    double factor = (plan->scene->world.objects.items[index].is_pane ? FOR_A_PANE : 1) *
                    (is_near_the_view(projection, box) ? 1 : OUT_OF_VIEW);
    return !(pixels > 0) ||
           array_push(&plan->targets, (CausticTarget){index, box, PHOTONS_PER_PIXEL * pixels * factor});
}

static bool is_caster(const Scene *scene, const Object *object) {
    return object_traits(scene, object) & TRAIT_CASTS_CAUSTICS;
}

/* All of space, unless a caster has no end. */
static Bounds find_caustic_bounds(const CausticPlan *plan) {
    const Group *world = &plan->scene->world;
    const Camera *camera = &plan->projection->camera;
    Bounds finite = bounds_empty();
    double reach = 0;
    for (const Object *object = world->objects.items; object < array_end(&world->objects); object++) {
        if (!is_caster(plan->scene, object)) continue;
        Bounds bounds = scene_object_bounds(object);
        if (bounds_is_finite(bounds))
            finite = bounds_union(finite, bounds);
        else if (!bounds_is_empty(bounds))
            reach =
                greater(reach, greater(vec_length(vec_sub(camera->at, camera->from)), camera->ortho_height));
        if (object->kind == SHAPE_PLANE) {
            Plane plane = object_placed_plane(object);
            reach = greater(reach, fabs(vec_dot(plane.normal, camera->at) - plane.distance));
        }
    }
    return reach > 0 ? bounds_padded(bounds_union(finite, bounds_padded((Bounds){camera->at, camera->at},
                                                                        REACH_OF_ENDLESS * reach)),
                                     1e-6 * reach)
                     : bounds_everything();
}

static bool find_targets(CausticPlan *plan, Bounds within) {
    const Group *world = &plan->scene->world;
    for (uint32_t i = 0; i < world->objects.count; i++) {
        const Object *object = &world->objects.items[i];
        if (!is_caster(plan->scene, object)) continue;
        Bounds box = bounds_overlap(scene_object_bounds(object), within);
        if (object->kind == SHAPE_PLANE) {
            Plane plane = object_placed_plane(object),
                  sides[2] = {plane, {vec_scale(plane.normal, -1), -plane.distance}};
            box = polytope_bounds(sides, 2, box);
        }
        /* The margin takes in the points just off the surface. */
        if (bounds_is_finite(box) &&
            !add_target(plan, i, bounds_padded(box, 1e-4 * vec_reach(bounds_size(box))), 0))
            return false;
    }
    return true;
}

static bool is_small(const CausticPlan *plan, const LightSource *source) {
    Bounds bounds = source_bounds(source, plan->lights->list.emitters.items);
    double nearest = HUGE_VAL;
    for (size_t i = 0; i < plan->targets.count; i++)
        nearest = lesser(
            nearest, vec_length(vec_sub(bounds_centre(plan->targets.items[i].box), bounds_centre(bounds))));
    return vec_reach(bounds_size(bounds)) < LARGEST_EMITTER * nearest;
}

static void choose_sources(CausticPlan *plan) {
    const SourceList *list = &plan->lights->list;
    bool few_emitters = list->sources.count - plan->scene->world.lights.count <= MOST_SOURCES;
    for (uint32_t i = 0; i < list->sources.count; i++) {
        LightSource *source = &list->sources.items[i];
        source->has_photons =
            plan->source_count < MOST_SOURCES &&
            (source->kind == SOURCE_LAMP ? plan->scene->settings.render.caustics && !source->lamp->no_shadow
                                         : few_emitters && !source->needs_ray && is_small(plan, source));
        if (source->has_photons) plan->sources[plan->source_count++] = i;
    }
    if (plan->lights->environment.has_photons) plan->sources[plan->source_count++] = NO_SOURCE;
}

/* The square root of about how brightly a source lights a target. */
static double source_importance(const CausticPlan *plan, uint32_t index, Bounds box) {
    if (index == NO_SOURCE) return sqrt(vec_length(plan->lights->environment.toward_dazzling));
    const LightSource *source = &plan->lights->list.sources.items[index];
    double level = color_largest(source->radiance);
    if (source->kind == SOURCE_LAMP && source->lamp->is_sun) return sqrt(level);
    Bounds bounds = source_bounds(source, plan->lights->list.emitters.items);
    double distance = greater(vec_length(vec_sub(bounds_centre(bounds), bounds_centre(box))),
                              vec_reach(bounds_size(box)) / 2),
           size = vec_reach(bounds_size(bounds));
    return sqrt(source->kind == SOURCE_LAMP ? level * pow(distance, -source->lamp->falloff)
                                            : level * size * size / (4 * distance * distance));
}

/* The part of a box that a source may light. A narrow spot would waste nearly all photons on the rest. */
static Bounds lit_part(const CausticPlan *plan, uint32_t index, Bounds box) {
    const LightSource *source = index == NO_SOURCE ? NULL : &plan->lights->list.sources.items[index];
    if (!source || source->kind != SOURCE_LAMP || !source->lamp->is_spot || source->lamp->spot_angle >= 90)
        return box;
    const Light *spot = source->lamp;
    Vec3 axis = vec_unit(vec_sub(spot->target, spot->position)), side = vec_unit(vec_perpendicular(axis));
    Plane pyramid[4];
    for (int i = 0; i < 4; i++, side = vec_cross(axis, side)) {
        Vec3 normal = vec_sub(vec_scale(side, cos_degrees(spot->spot_angle)),
                              vec_scale(axis, sin_degrees(spot->spot_angle)));
        pyramid[i] = (Plane){normal, vec_dot(normal, spot->position) + vec_length(lamp_reach(spot))};
    }
    return bounds_overlap(polytope_bounds(pyramid, 4, box), box);
}

/* Fractions of a photon are carried over, so where the casters are countless only some get one. */
static bool add_beams(const CausticPlan *plan, double factor, PhotonJob *job) {
    double owed = 0.5;
    uint32_t sequence = 0;
    for (const CausticTarget *target = plan->targets.items; target < array_end(&plan->targets); target++) {
        double importances[MOST_SOURCES + 1], total = 0;
        Bounds boxes[MOST_SOURCES + 1];
        for (int i = 0; i < plan->source_count; i++) {
            boxes[i] = lit_part(plan, plan->sources[i], target->box);
            total += importances[i] =
                bounds_is_empty(boxes[i]) ? 0 : source_importance(plan, plan->sources[i], target->box);
        }
        for (int i = 0; i < plan->source_count && total > 0; i++, sequence++) {
            double wanted = factor * target->photons * importances[i] / total;
            uint32_t count = (uint32_t)(owed += wanted);
            owed -= count;
            for (uint32_t first = 0; first < count; first += BEAM_MOST_PHOTONS) {
                PhotonBeam beam = {plan->sources[i],
                                   target->object,
                                   boxes[i],
                                   sequence,
                                   first,
                                   count - first < BEAM_MOST_PHOTONS ? count - first : BEAM_MOST_PHOTONS,
                                   1 / (wanted < 1 ? wanted : count),
                                   {0}};
                if (!array_push(&job->beams, beam)) return false;
            }
        }
    }
    return true;
}

bool caustics_plan(PhotonJob *job, LightSampler *lights, Caustics *caustics) {
    const Scene *scene = job->setup->scene;
    CausticPlan plan = {.scene = scene, .projection = &job->setup->projection, .lights = lights};
    caustics->bounds = find_caustic_bounds(&plan);
    bool ok = find_targets(&plan, caustics->bounds);
    Bounds all = bounds_empty();
    double wanted = 0;
    for (size_t i = 0; i < plan.targets.count; i++) {
        all = bounds_union(all, plan.targets.items[i].box);
        wanted += plan.targets.items[i].photons;
    }
    if (ok && wanted > 0) {
        choose_sources(&plan);
        caustics->sharp.origin = caustics->blurred.origin = bounds_centre(all);
        caustics->sharp.scale = caustics->blurred.scale = 1 / vec_reach(bounds_size(all));
        Transform identity = transform_identity();
        job->farthest = 4 * vec_length(bounds_size(bounds_union(all, scene_finite_bounds(scene, &identity))));
        double quality = lesser(greater(sqrt(scene->settings.render.samples / USUAL_SAMPLES), 1), 4);
        ok = add_beams(&plan, quality * lesser(greater(wanted, LEAST_PHOTONS), MOST_PHOTONS) / wanted, job);
    }
    free(plan.targets.items);
    return ok;
}

/* From one beam in `stride`, whose photons then stand for those of the others. Each beam is stratified by
 * itself. */
static bool build_map(const PhotonJob *job, uint32_t stride, PhotonMap *map) {
    ARRAY(Photon) photons = {0};
    for (const PhotonBeam *beam = job->beams.items; beam < array_end(&job->beams); beam++) {
        if (beam->first / BEAM_MOST_PHOTONS % stride) continue;
        uint32_t stands_for = 0;
        for (const PhotonBeam *next = beam;
             next < array_end(&job->beams) && next < beam + stride && next->sequence == beam->sequence;
             next++)
            stands_for += next->count;
        for (size_t i = 0; i < beam->landed.count; i++) {
            Photon photon = beam->landed.items[i];
            photon.power = color_from(vec_scale(color_vec(photon.power), (double)stands_for / beam->count));
            if (array_push(&photons, photon)) continue;
            free(photons.items);
            return false;
        }
    }
    return photon_map_build(map, job->setup->scene->context, photons.items, (uint32_t)photons.count);
}

bool caustics_collect(PhotonJob *job, Caustics *caustics) {
    return build_map(job, 1, &caustics->sharp) && (job->setup->scene->settings.render.bounces == 0 ||
                                                   build_map(job, SHARP_PER_BLURRED, &caustics->blurred));
}

void photon_job_free(PhotonJob *job) {
    for (size_t i = 0; i < job->beams.count; i++) free(job->beams.items[i].landed.items);
    free(job->beams.items);
}

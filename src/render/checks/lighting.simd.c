/* Lights that light nothing, and the other causes of a picture that is dark or blank with shapes in view. */
#include "render/checks/checks.h"

enum { MOST_LIGHTS_CHECKED = 8, FEWEST_SIGHTS = 8 };

/* Shares of a full light. */
#define DIM 0.04
#define GLANCING 0.15
#define BURNT 1.2
#define GLARING 4

/* What one light does for the points in view. */
typedef struct Reach {
    int aimed, facing, lit; /* each is among those before */
    int floor_lit;
    int burnt;       /* brighter than white */
    int subject_lit; /* on shapes that have an end, and at more than a glancing angle */
    double brightest, nearest;
    double blocker; /* the id of the shape that shades most of them, if one does */
    int lead;       /* of that one, in Boyer and Moore's vote */
} Reach;

static bool is_floor(const Scene *scene, const SeenPoint *sight) {
    return scene->world.objects.items[sight->object].kind == SHAPE_PLANE;
}

static bool is_aimed_at(const Light *light, Vec3 toward_light) {
    return !light->is_spot || -vec_dot(vec_unit(vec_sub(light->target, light->position)), toward_light) >
                                  cos_degrees(light->spot_angle);
}

static double distance_to(const Light *light, const SeenPoint *sight) {
    return light->is_sun ? RAY_ENDLESS : vec_length(vec_sub(light->position, sight->position));
}

static double strength_at(const Light *light, double distance) {
    return light->intensity * color_largest(light->color) / pow(distance, light->is_sun ? 0 : light->falloff);
}

static bool is_shaded(Glance *glance, const Light *light, const SeenPoint *sight, const Shot *shot,
                      Reach *reach) {
    const Scene *scene = glance->tracer->scene;
    if (light->no_shadow || !shot->hits ||
        shot->distance >= 0.999 * distance_to(light, sight) - light->radius * !light->is_sun)
        return false;
    size_t object = world_index_of(scene, shot->id);
    if (object < MOST_SHAPES_CHECKED) glance->traces[object]++;
    Located located;
    locate(scene, shot->id, &located);
    if (!stops_light(&located)) return false;
    if (reach->lead == 0) reach->blocker = shot->id;
    reach->lead += reach->blocker == shot->id ? 1 : -1;
    return true;
}

static Reach reach_of(Glance *glance, const Light *light) {
    Reach reach = {.nearest = RAY_ENDLESS};
    double gain = exp2(glance->tracer->scene->settings.render.exposure);
    for (int next = 0; next < glance->count;) {
        Shot shots[PACKET_SIZE];
        SeenPoint *sights[PACKET_SIZE];
        int count = 0;
        for (; next < glance->count && count < PACKET_SIZE; next++) {
            SeenPoint *sight = &glance->sights[next];
            if (distance_to(light, sight) == 0) continue;
            Vec3 toward =
                vec_unit(light->is_sun ? light->position : vec_sub(light->position, sight->position));
            if (!is_aimed_at(light, toward)) continue;
            reach.aimed++;
            if (vec_dot(toward, sight->normal) <= 0 && !sight->is_clear) continue;
            sights[count] = sight;
            shots[count++] = (Shot){.origin = sight->position, .direction = toward};
        }
        reach.facing += count;
        shots_fire(glance->tracer, NULL, shots, count);
        for (int i = 0; i < count; i++) {
            if (is_shaded(glance, light, sights[i], &shots[i], &reach)) continue;
            double distance = distance_to(light, sights[i]);
            reach.lit++;
            double cosine = vec_dot(shots[i].direction, sights[i]->normal);
            double brightness = gain * strength_at(light, distance) * sights[i]->albedo * cosine;
            sights[i]->brightness += brightness;
            reach.burnt += brightness > BURNT;
            reach.floor_lit += is_floor(glance->tracer->scene, sights[i]) && cosine > GLANCING / 100;
            reach.subject_lit += !is_floor(glance->tracer->scene, sights[i]) && fabs(cosine) > GLANCING;
            reach.nearest = lesser(reach.nearest, distance);
        }
    }
    if (reach.lit) reach.brightest = gain * strength_at(light, reach.nearest);
    return reach;
}

static bool is_from_below(const Scene *scene, const Light *light) {
    return light->is_sun && vec_dot(vec_unit(light->position), vec_unit(scene->settings.camera.up)) < -0.3;
}

static void warn_of_low_sun(const Scene *scene, const Light *light) {
    Vec3 back = vec_sub(vec3(0, 0, 0), vec_scale(light->position, 1 / vec_reach(light->position)));
    diag_warning(scene->context, light->span,
                 "this SUN shines from below: its direction points toward the sun");
    diag_hint(scene->context, "for light that falls that way, write SUN %.3g %.3g %.3g", back.x, back.y,
              back.z);
}

static void hint_at_place(const Glance *glance, const Light *light) {
    const Projection *projection = glance->projection;
    const View *view = &projection->view;
    Vec3 aside = vec_scale(vec_sub(view->up, view->right), projection->focus / 2);
    Vec3 place = light->is_sun ? vec_sub(vec_scale(aside, 1 / projection->focus), view->ahead)
                               : vec_add(projection->camera.from, aside);
    diag_hint(glance->tracer->scene->context, "try it above the camera and to one side: %s %g %g %g",
              light->is_sun ? "SUN" : "LIGHT", rounded(place.x, 2), rounded(place.y, 2), rounded(place.z, 2));
}

/* A narrow beam may fall between the points. */
static bool beam_lands_in_view(const Glance *glance, const Light *light) {
    Shot axis = {.origin = light->position, .direction = vec_unit(vec_sub(light->target, light->position))};
    shots_fire(glance->tracer, NULL, &axis, 1);
    Transform to_view = view_transform(glance->projection->view, glance->projection->camera.from);
    Vec3 point = transform_point(&to_view, vec_add(axis.origin, vec_scale(axis.direction, axis.distance)));
    return axis.hits && may_be_in_view(glance->projection, (Bounds){point, point});
}

static void warn_of_blocker(const Scene *scene, const Light *light, const Reach *reach) {
    Located located;
    locate(scene, reach->blocker, &located);
    diag_warning(scene->context, light->span, "a %s stands between this light and what the camera sees",
                 scene_shape_name(scene, located.object).text);
    note_shape(scene, located.object);
    diag_hint(scene->context, "move the light, or put NO_SHADOW in that shape's block");
}

/* Gives whether it has warned. One of several lights may be meant for a rim, or for what a mirror shows. */
static bool explain_idle(const Glance *glance, const Light *light, const Reach *reach, bool is_alone) {
    const Scene *scene = glance->tracer->scene;
    Context *context = scene->context;
    bool bounces = scene->settings.render.bounces > 0;
    if (is_from_below(scene, light) &&
        (is_alone || (!reach->lit && !bounds_is_finite(scene->world.bounds)))) {
        warn_of_low_sun(scene, light);
    } else if (is_alone && light->is_spot && light->spot_angle < 1.6 && reach->aimed * 100 < glance->count) {
        diag_warning(context, light->span, "this light's SPOT is a pinpoint: its angle is in degrees");
        diag_hint(context, "if %.3g is in radians, write %.0f", light->spot_angle,
                  light->spot_angle / VEC_PI * 180);
    } else if (reach->lit || bounces || (light->is_spot && beam_lands_in_view(glance, light))) {
        return false;
    } else if (!reach->aimed) {
        diag_warning(context, light->span, "this light's SPOT misses all that the camera sees");
        diag_hint(context, "its first three numbers are the point that it shines at, not a direction");
    } else if (reach->facing > (is_alone ? 0 : FEWEST_SIGHTS) && reach->lead > reach->facing / 2) {
        warn_of_blocker(scene, light, reach);
    } else if (is_alone) {
        diag_warning(context, light->span, "this light reaches nothing that the camera sees");
        hint_at_place(glance, light);
    } else {
        return false;
    }
    return true;
}

static void explain_dim(const Scene *scene, const Light *light, const Reach *reach) {
    Context *context = scene->context;
    if (light->falloff > 0 && light->intensity * color_largest(light->color) > reach->brightest) {
        diag_warning(context, light->span,
                     "this light has faded to almost nothing where it reaches the shapes");
        diag_hint(context, "leave out FALLOFF, or write INTENSITY %g",
                  rounded(pow(reach->nearest, light->falloff), 2));
    } else {
        diag_warning(context, light->span, "this light is too weak to see by");
        diag_hint(context, "a full light has INTENSITY 1 and COLOR \"white\"%s",
                  scene->settings.render.exposure < 0 ? ", at EXPOSURE 0" : "");
    }
}

static bool has_soft_highlights(const Scene *scene) {
    return scene->settings.render.photo || scene->settings.render.tone == TONE_FILMIC;
}

/* Gives whether it has warned. */
static bool explain_excess(const Glance *glance, const Light *light, const Reach *reach) {
    const RenderSettings *render = &glance->tracer->scene->settings.render;
    Context *context = glance->tracer->scene->context;
    if (!light->is_sun && reach->lit && light->radius > 2 * reach->nearest) {
        diag_warning(context, light->span, "this light's RADIUS is so large that the shapes are inside it");
        diag_hint(context, "it is the size of the lamp, not its reach: try RADIUS %g",
                  rounded(reach->nearest / 6, 1));
        return true;
    }
    if (has_soft_highlights(glance->tracer->scene) || reach->brightest < GLARING ||
        reach->burnt * 2 < glance->count)
        return false;
    diag_warning(context, light->span, "%s turns most of the picture white: it is %g times a full light",
                 light->span.start ? "this light" : "the light", rounded(reach->brightest, 2));
    if (render->exposure >= 2)
        diag_hint(context, "each step of EXPOSURE doubles the light, and 0 leaves it as it is");
    else if (color_largest(light->color) >= 1000)
        diag_hint(
            context,
            "its COLOR is not in kelvin: write \"wheat\" for warm, \"white\", or \"lightblue\" for cool");
    else if (color_largest(light->color) > 2)
        diag_hint(context, "its COLOR is red, green and blue from 0 to 1, or a name such as \"wheat\"");
    else
        diag_hint(context, "write INTENSITY %g", rounded(light->intensity / reach->brightest, 2));
    return true;
}

/* What all the lights do together. */
typedef struct LightTotals {
    const Light *strongest;
    Reach best; /* its own */
    int matte, subject, subject_lit, floor_lit;
    double brightest;
} LightTotals;

static void explain_totals(const Glance *glance, const LightTotals *totals) {
    const Scene *scene = glance->tracer->scene;
    const Light *light = totals->strongest;
    bool is_dark = totals->subject >= FEWEST_SIGHTS && totals->subject_lit * 20 < totals->subject;
    if (totals->best.lit && totals->brightest < DIM) {
        explain_dim(scene, light, &totals->best);
    } else if (is_dark && totals->best.lead > totals->best.facing / 2 &&
               totals->best.lead > totals->subject) {
        warn_of_blocker(scene, light, &totals->best);
    } else if (is_dark) {
        diag_warning(scene->context, light->span,
                     "the shapes are dark: no light falls on the side that the camera sees");
        hint_at_place(glance, light);
    } else if (totals->matte - totals->subject > GLANCE_RAYS / 8 && !totals->floor_lit && !light->is_spot) {
        diag_warning(scene->context, light->span,
                     "this light does not reach the face of the PLANE, which stays dark");
        hint_at_place(glance, light);
    }
}

static void check_sum(const Glance *glance, const LightTotals *totals) {
    const Scene *scene = glance->tracer->scene;
    int burnt = 0;
    for (int i = 0; i < glance->count; i++) burnt += glance->sights[i].brightness > 1.5;
    if (burnt * 2 < glance->count || has_soft_highlights(scene)) return;
    diag_warning(scene->context, totals->strongest->span,
                 "the lights add up to %g full ones, and turn most of the picture white",
                 rounded(totals->brightest, 2));
    diag_hint(scene->context, "give each an INTENSITY, so that together they make about 1");
}

static void check_light_arrives(Glance *glance) {
    const Scene *scene = glance->tracer->scene;
    const Settings *settings = &scene->settings;
    const Light *lights = scene->world.lights.items;
    size_t count = scene->world.lights.count;
    if (count == 0 || count > MOST_LIGHTS_CHECKED) return;
    LightTotals totals = {.strongest = lights};
    for (int i = 0; i < glance->count; i++) {
        totals.subject += !is_floor(scene, &glance->sights[i]) && !glance->sights[i].is_dark;
        totals.matte += !glance->sights[i].is_dark;
    }
    bool is_written = lights->span.start != 0, is_alone = count == 1 && !scene->materials.has_emission;
    for (const Light *light = lights; light < lights + count; light++) {
        Reach reach = reach_of(glance, light);
        if (is_written && totals.matte >= FEWEST_SIGHTS && explain_idle(glance, light, &reach, is_alone))
            return;
        if ((is_written || settings->render.exposure >= 2) && explain_excess(glance, light, &reach)) return;
        totals.subject_lit += light->is_spot ? totals.subject : reach.subject_lit;
        totals.floor_lit += reach.floor_lit;
        totals.brightest += reach.brightest + color_largest(light->ambient);
        if (light == lights || reach.brightest > totals.best.brightest) {
            totals.best = reach;
            totals.strongest = light;
        }
    }
    if (!is_written || totals.matte < FEWEST_SIGHTS) return;
    if (count > 1) check_sum(glance, &totals);
    bool has_ambient =
        settings->surroundings.has_ambient && color_largest(settings->surroundings.ambient) > 0;
    if (!scene->materials.has_emission && !settings->render.bounces && !has_ambient)
        explain_totals(glance, &totals);
}

/* One shape with a light in it is lit from within, whatever the camera sees of that. */
static bool is_lantern(const Scene *scene) {
    const Light *light = scene->world.lights.items;
    return scene->world.id_count == 1 && scene->world.lights.count && !light->is_sun &&
           bounds_is_finite(scene->world.bounds) && box_holds(scene->world.bounds, light->position);
}

static void check_something_shows(const Glance *glance) {
    const Scene *scene = glance->tracer->scene;
    const Surroundings *around = &scene->settings.surroundings;
    bool is_black = around->backdrop == BACKDROP_COLOR && !around->has_background &&
                    around->fog_distance == 0 && !scene->materials.has_emission &&
                    !scene->settings.render.transparent && !scene->settings.render.photo;
    bool is_fogged = around->fog_distance > 0, mirrors = false;
    for (const SeenPoint *sight = glance->sights; sight < glance->sights + glance->count; sight++) {
        is_black &= sight->is_dark;
        mirrors |= sight->is_mirror || sight->is_clear;
        is_fogged &= sight->distance > 4 * around->fog_distance;
    }
    const Object *shape = &scene->world.objects.items[glance->sights[0].object];
    if (is_fogged) {
        diag_warning(scene->context, object_span(shape), "the FOG hides this shape, and all the others");
        diag_hint(scene->context, "its number is how far one sees, not a density: try %g",
                  rounded(3 * glance->projection->focus, 2));
    } else if (is_black && scene->world.id_count == 1 && shape->kind != SHAPE_PLANE) {
        diag_warning(scene->context, object_span(shape), "%s",
                     mirrors ? "this shape shows only what is round it, and that is all black"
                             : "this shape is black, and so is the background");
        diag_hint(scene->context, "add SKY \"white\" \"skyblue\"");
    }
}

void check_lighting(Glance *glance) {
    const Diagnostics *diagnostics = &glance->tracer->scene->context->diagnostics;
    if (glance->count == 0 || is_lantern(glance->tracer->scene)) return;
    check_something_shows(glance);
    if (diagnostics->warnings == 0) check_light_arrives(glance);
}

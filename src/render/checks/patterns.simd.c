/* A pattern that is so fine that it blurs to one colour. */
#include "render/checks/checks.h"

/* A share of the picture, for one cell of a pattern. */
#define FINEST_CELL (1.0 / 1000)

/* The longest side of a cell of the COLOR at a point; 0 if that has no cells. */
static double cell_size(const Scene *scene, const SeenPoint *sight) {
    Located located;
    locate(scene, sight->id, &located);
    PatternId id = located.material->texture[ATTRIBUTE_COLOR].pattern;
    if (!id) return 0;
    const PlacedPattern *placed = pattern_at(&scene->materials, id);
    PatternKind kind = placed->pattern->kind;
    if (kind == PATTERN_GRADIENT || kind == PATTERN_FIELD || kind == PATTERN_TEXTURE) return 0;
    Transform to_pattern = transform_then(&placed->to_block, &placed->pattern->to_pattern), to_world;
    if (located.inside_instance >> ATTRIBUTE_COLOR & 1)
        to_pattern = transform_then(&located.to_group[ATTRIBUTE_COLOR], &to_pattern);
    return transform_invert(&to_pattern, &to_world) ? transform_gain(&to_world) : 0;
}

/* How many of the points that are seen on one of the world's objects have cells. */
static int count_patterned(const Glance *glance, size_t object) {
    int count = 0;
    for (const SeenPoint *sight = glance->sights; sight < glance->sights + glance->count; sight++)
        count += sight->object == object && cell_size(glance->tracer->scene, sight) > 0;
    return count;
}

/* The most of the picture's height that a cell takes, on any shape that was written at `place`. */
static double largest_share(const Glance *glance, SourcePlace place) {
    const Scene *scene = glance->tracer->scene;
    const Projection *projection = glance->projection;
    double largest = 0;
    for (const SeenPoint *sight = glance->sights; sight < glance->sights + glance->count; sight++) {
        if (scene->world.objects.items[sight->object].place != place) continue;
        double height = projection_pixel_size(projection, sight->position) * projection->height;
        largest = fmax(largest, cell_size(scene, sight) / height);
    }
    return largest;
}

void check_patterns(const Glance *glance) {
    const Scene *scene = glance->tracer->scene;
    for (size_t i = 0; i < scene->world.objects.count && i < MOST_SHAPES_CHECKED; i++) {
        const Object *object = &scene->world.objects.items[i];
        /* What is only a small part of the picture may be far off. */
        if (count_patterned(glance, i) < GLANCE_RAYS / 20) continue;
        double share = largest_share(glance, object->place);
        if (share >= FINEST_CELL) continue;
        diag_warning(scene->context, object_span(object),
                     "this shape's pattern is too fine to see, so it blurs to one colour");
        diag_hint(scene->context, "a pattern's SCALE is the size of its cells: make it %g times as large",
                  rounded(0.1 / share, 1));
        return;
    }
}

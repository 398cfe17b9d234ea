/* A pattern that is so fine that it blurs to one colour. */
#include "render/checks/checks.h"

/* A share of the picture, for one cell of a pattern. */
#define FINEST_CELL (1.0 / 1000)

/* The longest side of a cell of a plain shape's COLOR; 0 if that has no cells. */
static double cell_size(const Scene *scene, const Object *object) {
    if (object->kind >= SHAPE_KIND_COUNT || object_model(object)) return 0;
    PatternId id = material_at(&scene->materials, object->material)->texture[ATTRIBUTE_COLOR].pattern;
    if (!id) return 0;
    const PlacedPattern *placed = pattern_at(&scene->materials, id);
    PatternKind kind = placed->pattern->kind;
    if (kind == PATTERN_GRADIENT || kind == PATTERN_FIELD || kind == PATTERN_TEXTURE) return 0;
    Transform to_pattern = transform_then(&placed->to_block, &placed->pattern->to_pattern), to_world;
    return transform_invert(&to_pattern, &to_world) ? transform_gain(&to_world) : 0;
}

/* The most of the picture's height that a cell takes, on any shape that was written at `place`. */
static double largest_share(const Glance *glance, SourcePlace place) {
    const Scene *scene = glance->tracer->scene;
    const Projection *projection = glance->projection;
    double largest = 0;
    for (const SeenPoint *sight = glance->sights; sight < glance->sights + glance->count; sight++) {
        const Object *object = &scene->world.objects.items[sight->object];
        if (object->place != place) continue;
        double height = projection_pixel_size(projection, sight->position) * projection->height;
        largest = fmax(largest, cell_size(scene, object) / height);
    }
    return largest;
}

void check_patterns(const Glance *glance) {
    const Scene *scene = glance->tracer->scene;
    for (size_t i = 0; i < scene->world.objects.count && i < MOST_SHAPES_CHECKED; i++) {
        const Object *object = &scene->world.objects.items[i];
        /* What is only a small part of the picture may be far off. */
        if (glance->seen[i] < GLANCE_RAYS / 20 || cell_size(scene, object) == 0) continue;
        double share = largest_share(glance, object->place);
        if (share >= FINEST_CELL) continue;
        diag_warning(scene->context, object_span(object),
                     "this shape's pattern is too fine to see, so it blurs to one colour");
        diag_hint(scene->context, "a pattern's SCALE is the size of its cells: make it %g times as large",
                  rounded(0.1 / share, 1));
        return;
    }
}

/* The shadow catcher of the path integrator. Its light is estimated with the shapes and without them from the
 * same samples, so their ratio is exactly 1 where no shape is in the way, and exactly 0 in full shadow. */
#include "integrators/path.h"
#include "lights/background.h"

void catcher_begin(const Integrator *integrator, PathTracer *room, Paths *paths, Mask mask) {
    Interactions *points = &room->wave.vertices.points;
    Mask on_page = integrator->setup->has_alpha ? mask & ~paths->is[PATH_REFLECTED] : 0;
    FOR_CHUNKS (c, mask) {
        Bits bits = mask_chunk(mask, c), hidden = mask_chunk(on_page, c);
        Vecs behind = background_radiance(&integrator->scene->settings.surroundings, paths->rays.direction[c],
                                          bits & ~hidden, integrator->tracer.cone_spread);
        behind = vecs_mul(vecs_select(hidden, vecs_grey(lanes(1)), behind), paths->throughput[c]);
        FOR_BITS (lane, bits)
            room->results[paths->slot.ray[c * LANE_COUNT + lane]] =
                (PathResult){.radiance = vecs_lane(&paths->radiance[c], lane),
                             .behind = vecs_lane(&behind, lane),
                             .was_caught = true,
                             .page_is_behind = hidden >> lane & 1};
        vecs_put(&paths->radiance[c], bits, vecs_grey(lanes(0)));
        vecs_put(&paths->throughput[c], bits, vecs_grey(lanes(1)));
        vecs_put(&points->lobes.diffuse[c], bits, vecs_grey(lanes(1)));
    }
    paths->is[PATH_CAUGHT] |= mask;
    Lobes *lobes = &points->lobes;
    lobes->is_diffuse |= mask;
    Mask *others[] = {&lobes->is_specular, &lobes->reflects, &lobes->transmits, &lobes->is_physical,
                      &lobes->is_coated,   &lobes->has_gaps, &lobes->disperses};
    for (size_t i = 0; i < COUNT_OF(others); i++) *others[i] &= ~mask;
}

/* Each sample shows its own loss over the mean light, so the samples' mean is the ratio of the sums. */
void catcher_finish(PathResult *results, int count) {
    Vec3 whole = vec3(0, 0, 0), on_page = vec3(0, 0, 0);
    int caught = 0;
    for (const PathResult *result = results; result < results + count; result++) {
        if (result->was_caught) whole = vec_add(whole, result->unshadowed);
        caught += result->was_caught;
    }
    for (PathResult *result = results; result < results + count && caught; result++) {
        if (!result->was_caught) continue;
        for (int i = 0; i < 3; i++)
            if (whole.axis[i] > 0)
                result->behind.axis[i] *=
                    1 - (result->unshadowed.axis[i] - result->lit.axis[i]) * caught / whole.axis[i];
        if (result->page_is_behind) on_page = vec_add(on_page, result->behind);
    }
    /* Alpha goes by the darkest channel, and the others add their tint to the picture. */
    int darkest = on_page.x <= on_page.y && on_page.x <= on_page.z ? 0 : on_page.y <= on_page.z ? 1 : 2;
    for (PathResult *result = results; result < results + count && caught; result++) {
        if (!result->was_caught) continue;
        double clear = result->page_is_behind ? result->behind.axis[darkest] : 0;
        result->page = vec3(clear, clear, clear);
        result->radiance = vec_add(result->radiance, vec_sub(result->behind, result->page));
    }
}

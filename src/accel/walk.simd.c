/* Makes a beam of a packet, and takes it through a tree one octant of directions at a time. */
#include "accel/walk.h"

#include "accel/beam.h"

/* So few items are tried sooner than a beam is made. */
enum { NOT_WORTH_A_BEAM = 2 };

ALWAYS_INLINE Mask set_axis(Beam *beam, int axis, int band, Floats origin, Floats direction) {
    Floats steepness = 1 / floats_max(floats_abs(direction), floats(1 / TREE_FARTHEST));
    Floats slope = floats_flip(steepness, direction), offset = origin * slope;
    Floats margin = floats_abs(offset) * BEAM_MARGIN;
    beam->origin[axis].band[band] = origin;
    beam->slope[axis].band[band] = slope;
    beam->entry[axis].band[band] = offset + margin;
    beam->exit[axis].band[band] = offset - margin;
    return (Mask)floats_signs(direction) << band * FLOAT_COUNT;
}

static void clear_band(Beam *beam, int band) {
    for (int axis = 0; axis < 3; axis++)
        beam->origin[axis].band[band] = beam->slope[axis].band[band] = beam->entry[axis].band[band] =
            beam->exit[axis].band[band] = floats(0);
    beam->far.band[band] = floats(0);
}

/* `backward` gets the rays that head down each axis. */
static void make_beam(Beam *beam, const Tree *tree, const Rays *rays, Mask mask, Mask backward[3]) {
    double speed = vec_reach(vecs_ray(rays->direction, first_bit(mask)));
    Lanes scale = lanes(tree->scale), per_speed = lanes(1 / speed);
    beam->far_scale = tree->scale * speed * (1 + BEAM_MARGIN);
    backward[0] = backward[1] = backward[2] = 0;
    for (int band = 0; band < BAND_COUNT; band++) {
        if (!mask_band(mask, band)) {
            clear_band(beam, band);
            continue;
        }
        /* An idle chunk may hold anything, so its neighbour stands in for it. */
        int low = 2 * band + !mask_chunk(mask, 2 * band), high = 2 * band + !!mask_chunk(mask, 2 * band + 1);
        Vecs o0 = vecs_scale(vecs_sub(rays->origin[low], vecs(tree->origin)), scale);
        Vecs o1 = vecs_scale(vecs_sub(rays->origin[high], vecs(tree->origin)), scale);
        Vecs d0 = vecs_scale(rays->direction[low], per_speed),
             d1 = vecs_scale(rays->direction[high], per_speed);
        backward[0] |= set_axis(beam, 0, band, floats_from(o0.x, o1.x), floats_from(d0.x, d1.x));
        backward[1] |= set_axis(beam, 1, band, floats_from(o0.y, o1.y), floats_from(d0.y, d1.y));
        backward[2] |= set_axis(beam, 2, band, floats_from(o0.z, o1.z), floats_from(d0.z, d1.z));
        const Column *far = &beam->search->far;
        beam->far.band[band] =
            floats_from(far->chunk[low] * beam->far_scale, far->chunk[high] * beam->far_scale);
    }
}

/* Picks the rays that head the same way as the first of `mask`. */
static Mask take_octant(Beam *beam, const Mask backward[3], Mask mask) {
    int first = first_bit(mask);
    for (int axis = 0; axis < 3; axis++) {
        bool back = backward[axis] >> first & 1;
        mask &= back ? backward[axis] : ~backward[axis];
        beam->near_side[axis] = axis + (back ? 3 : 0);
        beam->far_side[axis] = axis + (back ? 0 : 3);
    }
    return mask;
}

/* With no `items`, they are numbered from 0. */
static void visit_all(const uint32_t *items, size_t count, Mask mask, Search *search, Visitor visitor) {
    for (size_t i = 0; i < count && (mask &= search->alive) && !context_cancelled(search->context); i++) {
        search_count_work(search, mask);
        visitor.visit(visitor.user, items ? items[i] : (uint32_t)i, mask);
    }
}

void tree_walk(const Tree *tree, const Rays *rays, Mask mask, Search *search, Visitor visitor) {
    if (!mask || context_cancelled(search->context)) return;
    if (tree->item_count <= NOT_WORTH_A_BEAM || isinf(tree->box.side[0])) {
        visit_all(NULL, tree->item_count, mask, search, visitor);
        return;
    }
    visit_all(tree->endless.items, tree->endless.count, mask, search, visitor);
    mask &= search->alive;
    if (!mask || tree->box.side[0] > tree->box.side[3]) return;

    Beam beam;
    beam.search = search;
    beam.visitor = visitor;
    beam.shortened = search->shortened;
    Mask backward[3], in_box = 0;
    make_beam(&beam, tree, rays, mask, backward);
    while (mask) {
        Mask octant = take_octant(&beam, backward, mask);
        mask &= ~octant;
        if (tree->kind == ACCEL_BVH)
            bvh_walk(tree, &beam, octant);
        else if (tree->kind == ACCEL_KDTREE)
            kd_walk(tree, &beam, octant);
        else
            in_box |= beam_meets(&beam, tree->box.side, 1, octant);
    }
    search->shortened = beam.shortened;
    if (in_box) visit_all(NULL, tree->item_count, in_box, search, visitor);
}

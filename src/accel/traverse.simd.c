/* Makes a frustum of a packet, and takes it through a tree one octant of directions at a time. */
#include "accel/traverse.h"

#include "accel/frustum.h"

/* So few items are tried sooner than a frustum is made. */
enum { NOT_WORTH_A_FRUSTUM = 2 };

ALWAYS_INLINE Mask set_axis(Frustum *frustum, int axis, int band, Floats origin, Floats direction) {
    Floats steepness = 1 / floats_max(floats_abs(direction), floats(1 / TREE_FARTHEST));
    Floats slope = floats_flip(steepness, direction), offset = origin * slope;
    Floats margin = floats_abs(offset) * FRUSTUM_MARGIN;
    frustum->origin[axis].band[band] = origin;
    frustum->slope[axis].band[band] = slope;
    frustum->entry[axis].band[band] = offset + margin;
    frustum->exit[axis].band[band] = offset - margin;
    return (Mask)floats_signs(direction) << band * FLOAT_COUNT;
}

static void clear_band(Frustum *frustum, int band) {
    for (int axis = 0; axis < 3; axis++)
        frustum->origin[axis].band[band] = frustum->slope[axis].band[band] = frustum->entry[axis].band[band] =
            frustum->exit[axis].band[band] = floats(0);
    frustum->far.band[band] = floats(0);
}

/* `backward` gets the rays that head down each axis. */
static void make_frustum(Frustum *frustum, const Tree *tree, const Rays *rays, Mask mask, Mask backward[3]) {
    double speed = vec_reach(vecs_ray(rays->direction, first_bit(mask)));
    Lanes scale = lanes(tree->scale), per_speed = lanes(1 / speed);
    frustum->far_scale = tree->scale * speed * (1 + FRUSTUM_MARGIN);
    backward[0] = backward[1] = backward[2] = 0;
    for (int band = 0; band < BAND_COUNT; band++) {
        if (!mask_band(mask, band)) {
            clear_band(frustum, band);
            continue;
        }
        /* An idle chunk may hold anything, so its neighbour stands in for it. */
        int low = 2 * band + !mask_chunk(mask, 2 * band), high = 2 * band + !!mask_chunk(mask, 2 * band + 1);
        Vecs o0 = vecs_scale(vecs_sub(rays->origin[low], vecs(tree->origin)), scale);
        Vecs o1 = vecs_scale(vecs_sub(rays->origin[high], vecs(tree->origin)), scale);
        Vecs d0 = vecs_scale(rays->direction[low], per_speed),
             d1 = vecs_scale(rays->direction[high], per_speed);
        backward[0] |= set_axis(frustum, 0, band, floats_from(o0.x, o1.x), floats_from(d0.x, d1.x));
        backward[1] |= set_axis(frustum, 1, band, floats_from(o0.y, o1.y), floats_from(d0.y, d1.y));
        backward[2] |= set_axis(frustum, 2, band, floats_from(o0.z, o1.z), floats_from(d0.z, d1.z));
        const Column *far = &frustum->traversal->far;
        frustum->far.band[band] =
            floats_from(far->chunk[low] * frustum->far_scale, far->chunk[high] * frustum->far_scale);
    }
}

/* Picks the rays that head the same way as the first of `mask`. */
static Mask take_octant(Frustum *frustum, const Mask backward[3], Mask mask) {
    int first = first_bit(mask);
    for (int axis = 0; axis < 3; axis++) {
        bool back = backward[axis] >> first & 1;
        mask &= back ? backward[axis] : ~backward[axis];
        frustum->near_side[axis] = axis + (back ? 3 : 0);
        frustum->far_side[axis] = axis + (back ? 0 : 3);
    }
    return mask;
}

/* With no `items`, they are numbered from 0. */
static void visit_all(const uint32_t *items, size_t count, Mask mask, Traversal *traversal, Visitor visitor) {
    for (size_t i = 0; i < count && (mask &= traversal->alive) && !context_cancelled(traversal->context);
         i++) {
        traversal_count_work(traversal, mask);
        visitor.visit(visitor.user, items ? items[i] : (uint32_t)i, mask);
    }
}

ALWAYS_INLINE void traverse(const Tree *tree, const Rays *rays, Mask mask, Traversal *traversal,
                            const Visitor *visitor, VisitEach *visit_each) {
    if (!mask || context_cancelled(traversal->context)) return;
    if (tree->item_count <= NOT_WORTH_A_FRUSTUM || isinf(tree->box.side[0])) {
        visit_all(NULL, tree->item_count, mask, traversal, *visitor);
        return;
    }
    visit_all(tree->endless.items, tree->endless.count, mask, traversal, *visitor);
    mask &= traversal->alive;
    if (!mask || tree->box.side[0] > tree->box.side[3]) return;

    Frustum frustum;
    frustum.traversal = traversal;
    frustum.visitor = *visitor;
    frustum.shortened = traversal->shortened;
    Mask backward[3], in_box = 0;
    make_frustum(&frustum, tree, rays, mask, backward);
    if (traversal->rays_diverge && tree->kind == ACCEL_BVH) {
        bvh_traverse_each(tree, &frustum, mask, visit_each);
        mask = 0;
    }
    while (mask) {
        Mask octant = take_octant(&frustum, backward, mask);
        mask &= ~octant;
        if (tree->kind == ACCEL_BVH)
            bvh_traverse(tree, &frustum, octant);
        else if (tree->kind == ACCEL_KDTREE)
            kd_traverse(tree, &frustum, octant);
        else
            in_box |= frustum_meets(&frustum, tree->box.side, 1, octant);
    }
    traversal->shortened = frustum.shortened;
    if (in_box) visit_all(NULL, tree->item_count, in_box, traversal, *visitor);
}

void tree_traverse_each(const Tree *tree, const Rays *rays, Mask mask, Traversal *traversal, Visitor visitor,
                        VisitEach *visit_each) {
    traverse(tree, rays, mask, traversal, &visitor, visit_each);
}

void tree_traverse(const Tree *tree, const Rays *rays, Mask mask, Traversal *traversal, Visitor visitor) {
    traverse(tree, rays, mask, traversal, &visitor, NULL);
}

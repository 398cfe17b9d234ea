/* Finds slits and thin walls where the bounds of two shapes come close. Each shape is compared only with
 * those written just before it, which is where a loop puts its neighbours. */
#include "scene/thin/gaps.h"

enum { DEEPEST_SLIT = 10 }; /* in its widths; little passes a deeper one */

/* In footprints. What is narrower is taken for flush faces. */
#define NARROWEST 0.01
#define PARALLEL 0.9999 /* a cosine */

static bool is_narrow(double width, double footprint) {
    return width > NARROWEST * footprint && width < footprint;
}

void thin_judge_slit(ThinJudge *judge, const OrientedBox *a, const OrientedBox *b) {
    OrientedBox slit = *a;
    Vec3 offset = vec_sub(b->centre, a->centre);
    int across = -1;
    double thickness = 0; /* half that of the thinner shape, across the slit */
    for (int i = 0; i < 3; i++) {
        int k = 0;
        while (k < 3 && fabs(vec_dot(a->axis[i], b->axis[k])) < PARALLEL) k++;
        if (k == 3) return;
        double middle = vec_dot(offset, a->axis[i]), own = a->half.axis[i], other = b->half.axis[k],
               low = greater(-own, middle - other), high = lesser(own, middle + other);
        slit.centre = vec_add(slit.centre, vec_scale(a->axis[i], (low + high) / 2));
        slit.half.axis[i] = fabs(high - low) / 2;
        if (low <= high || (across >= 0 && slit.half.axis[i] < slit.half.axis[across])) continue;
        across = i;
        thickness = lesser(own, other);
    }
    if (across < 0) return;
    double footprint = thin_footprint(judge->projection, slit.centre), half = slit.half.axis[across],
           depth = lesser(slit.half.axis[(across + 1) % 3], slit.half.axis[(across + 2) % 3]);
    if (!is_narrow(2 * half, footprint) || thickness < footprint || depth > DEEPEST_SLIT * half) return;
    /* Between flat shapes, it would be the depth that is taken for the width. */
    for (int i = 0; i < 3; i++) slit.half.axis[i] = greater(slit.half.axis[i], half);
    judge->cuts = true;
    thin_judge_box(judge, slit);
    judge->cuts = false;
}

bool member_cuts(const Csg *csg, const CsgMember *member) {
    for (uint32_t node = member->node; node; node = csg->nodes.items[node].parent)
        if (csg_node_cuts(csg, node)) return true;
    return false;
}

static OrientedBox placed_bounds(Bounds bounds, const Transform *to_world) {
    Vec3 x = transform_vector(to_world, vec3(1, 0, 0)), y = transform_vector(to_world, vec3(0, 1, 0));
    OrientedBox box = oriented_box_along(x, y);
    Transform to_axes = oriented_box_space(&box, to_world);
    oriented_box_fit(&box, transform_bounds(&to_axes, bounds));
    return box;
}

/* What a row of cutters leaves standing between two of them. */
static void judge_bar(ThinJudge *judge, Bounds a, Bounds b, const Transform *to_world) {
    Bounds bar = bounds_overlap(a, b);
    int apart = 0;
    for (int i = 0; i < 3; i++) {
        double low = bar.low.axis[i];
        if (low <= bar.high.axis[i]) continue;
        bar.low.axis[i] = bar.high.axis[i];
        bar.high.axis[i] = low;
        apart++;
    }
    if (apart == 1) thin_judge_box(judge, placed_bounds(bar, to_world));
}

/* A cutter that comes close to its body's bounds along two axes leaves a shell, a pipe or a frame. Where in
 * the body its wires and rims are is not known, so all of it counts. Gives whether that is so. */
static bool judge_hollow(ThinJudge *judge, Bounds body, Bounds cutter, const Transform *to_world) {
    double footprint = thin_footprint(judge->projection, transform_point(to_world, bounds_centre(cutter))),
           thinnest = footprint;
    int thin_axes = 0;
    for (int i = 0; i < 3; i++) {
        double scale = vec_length(vec3(to_world->m[0][i], to_world->m[1][i], to_world->m[2][i]));
        double walls[2] = {scale * (cutter.low.axis[i] - body.low.axis[i]),
                           scale * (body.high.axis[i] - cutter.high.axis[i])};
        thin_axes += is_narrow(walls[0], footprint) || is_narrow(walls[1], footprint);
        for (int side = 0; side < 2; side++)
            if (is_narrow(walls[side], footprint)) thinnest = lesser(thinnest, walls[side]);
    }
    if (thin_axes >= 2) thin_judge_hollow(judge, placed_bounds(body, to_world), thinnest);
    return thin_axes >= 2;
}

void thin_judge_walls(ThinJudge *judge, const Csg *csg, const Transform *to_world, double id) {
    const CsgMember *body = NULL, *last_cutter = NULL;
    judge->cuts = false;
    judge->surface = (IdRange){id, id + (double)csg->members.count + csg->cut_count};
    for (size_t i = 0; i < csg->members.count && !thin_judge_is_full(judge); i++) {
        const CsgMember *member = &csg->members.items[i];
        if (bounds_is_empty(member->bounds) || !bounds_is_finite(member->bounds)) continue;
        if (!member_cuts(csg, member)) {
            body = member;
            last_cutter = NULL;
            judge->id = id + (double)i;
        } else if (body && judge_hollow(judge, body->bounds, member->bounds, to_world)) {
            body = NULL;
        } else if (body) {
            if (last_cutter) judge_bar(judge, last_cutter->bounds, member->bounds, to_world);
            last_cutter = member;
        }
    }
    judge->surface = (IdRange){0, 0};
}

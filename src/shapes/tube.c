/* Cuts a tube's path into links, and relates a point on a link to the path. */
#include "shapes/object.h"
#include "shapes/tube_path.h"

/* Links stray from the curve by this share of the radius, or of the span's length if the tube is so thin. */
#define STRAY_OF_RADIUS 1e-3
#define STRAY_OF_LENGTH 2e-5

enum { MOST_LINKS_PER_SPAN = 256, NORMAL_STEPS = 3 };

/* A chord strays by an eighth of the second derivative; only the part across the path counts. */
static uint32_t links_in(const TubeSpan *span) {
    double bend = 0, radius = 0, speed = 0;
    for (int i = 0; i <= 4; i++) {
        double t = i / 4.0;
        Vec3 velocity = tube_span_velocity(span, t);
        bend = greater(bend, vec_length(vec_cross(tube_span_bend(span, t), vec_unit(velocity))) +
                                 fabs(2 * span->radius[2] + 6 * t * span->radius[3]));
        radius = greater(radius, tube_span_ball(span, t).radius);
        speed = greater(speed, vec_length(velocity));
    }
    double stray = greater(STRAY_OF_RADIUS * radius, STRAY_OF_LENGTH * speed);
    return 1 + (uint32_t)lesser(sqrt(bend / (8 * stray)), MOST_LINKS_PER_SPAN - 1);
}

/* The seam is carried on from the link before, so that a picture does not twist. */
static TubeLink link_between(TubeBall from, TubeBall to, Vec3 across) {
    Vec3 along = vec_sub(to.centre, from.centre);
    double length = vec_length(along), sine = (to.radius - from.radius) / length;
    if (!(fabs(sine) < 1 - 1e-9)) { /* one ball holds the other */
        from = to = from.radius > to.radius ? from : to;
        length = sine = 0;
    }
    Vec3 axis = vec_reach(along) > 0 ? vec_unit(along) : vec3(0, 1, 0);
    across = vec_sub(across, vec_scale(axis, vec_dot(across, axis)));
    double cosine = sqrt((1 - sine) * (1 + sine));
    return (TubeLink){.centre = {from.centre, to.centre},
                      .radius = {from.radius, to.radius},
                      .axis = axis,
                      .cone_radius = from.radius / cosine,
                      .slope = sine / cosine,
                      .touch = {-from.radius * sine, length - to.radius * sine},
                      .across = vec_reach(across) > 1e-6 ? vec_unit(across) : vec_perpendicular(axis)};
}

static void cut_links(const Tube *tube, bool closed, TubeLink *link) {
    Vec3 across = vec3(0, 0, -1);
    for (uint32_t s = 0; s < tube->span_count; s++) {
        const TubeSpan *span = &tube->spans[s];
        /* Neighbours must share the very same ball. */
        TubeBall from = tube_span_ball(span, 0);
        TubeBall last = s + 1 < tube->span_count ? tube_span_ball(span + 1, 0)
                        : closed                 ? tube_span_ball(tube->spans, 0)
                                                 : tube_span_ball(span, 1);
        for (uint32_t k = 1, count = links_in(span); k <= count; k++, link++) {
            TubeBall to = k == count ? last : tube_span_ball(span, (double)k / count);
            *link = link_between(from, to, across);
            link->place[0] = s + (k - 1.0) / count;
            link->place[1] = s + (double)k / count;
            across = link->across;
            from = to;
        }
    }
}

static Bounds link_bounds(const void *tube, uint32_t index) {
    const TubeLink *link = &((const Tube *)tube)->links[index];
    const double *r = link->radius;
    return bounds_union(bounds_around(link->centre[0], vec3(r[0], r[0], r[0])),
                        bounds_around(link->centre[1], vec3(r[1], r[1], r[1])));
}

static bool check_sizes(const ShapeArguments *arguments, Context *context) {
    double widest = 0;
    for (size_t i = 0; arguments->radii && i < arguments->count / 3; i++)
        widest = greater(widest, arguments->radii[i]);
    if (arguments->radii && widest == 0)
        return diag_error(context, arguments->span, "all of this TUBE's RADII are zero");
    for (size_t i = 0; i < arguments->count; i++) widest = greater(widest, fabs(arguments->numbers[i]));
    if (widest >= OBJECT_FARTHEST)
        return diag_error(context, arguments->span, "this TUBE is too large to compute with");
    return shape_check_positive(arguments, 0, "the radius", context);
}

bool tube_make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    Tube *tube = shape;
    Context *context = builder->context;
    tube->is_smooth = arguments->smoothing == SMOOTHING_SMOOTH;
    if (!check_sizes(arguments, context) ||
        !shape_check_room(builder, arguments, arguments->count / 3 * (sizeof(TubeSpan) + sizeof(TubeLink))) ||
        !tube_make_path(tube, arguments, builder))
        return false;
    uint64_t count = 0;
    for (uint32_t s = 0; s < tube->span_count; s++) count += links_in(&tube->spans[s]);
    if (!shape_check_room(builder, arguments, count * sizeof(TubeLink))) return false;
    TubeLink *links = count < 1U << 30 ? arena_alloc(builder->arena, count * sizeof *links) : NULL;
    if (!links) return diag_out_of_memory(context);
    cut_links(tube, arguments->closed, links);
    tube->links = links;
    tube->link_count = (uint32_t)count;
    Transform identity = transform_identity();
    Bounds all = tube_bounds(tube, &identity);
    tube->surroundings = bounds_padded(all, vec_reach(bounds_size(all)) / 16);
    return (tube->tree = shape_add_tree(builder, (TreeItems){tube->link_count, link_bounds, tube, NULL})) !=
           NULL;
}

Bounds tube_bounds(const void *shape, const Transform *to_world) {
    const Tube *tube = shape;
    Vec3 unit_ball = shape_ball_reach(1, to_world);
    Bounds all = bounds_empty();
    for (const TubeLink *link = tube->links; link < tube->links + tube->link_count; link++)
        for (int end = 0; end < 2; end++)
            all = bounds_union(all, bounds_around(transform_point(to_world, link->centre[end]),
                                                  vec_scale(unit_ball, link->radius[end])));
    return all;
}

/* The share of its span, from 0 to 1, at which the ball is that touches a link at this point. */
static double share_at(const TubeLink *link, Vec3 point) {
    double height = vec_dot(vec_sub(point, link->centre[0]), link->axis);
    double share = lesser(greater((height - link->touch[0]) / (link->touch[1] - link->touch[0]), 0), 1);
    return link->place[0] - floor(link->place[0]) + share * (link->place[1] - link->place[0]);
}

/* Around the tube and then along it, as on a cylinder. */
Uv tube_uv(const void *shape, uint32_t part, Vec3 point) {
    const Tube *tube = shape;
    const TubeLink *link = &tube->links[part];
    const TubeSpan *span = &tube->spans[(uint32_t)link->place[0]];
    double t = share_at(link, point);
    Vec3 p = vec_sub(point, tube_span_ball(span, t).centre);
    double turn = atan2(vec_dot(p, vec_cross(link->across, link->axis)), -vec_dot(p, link->across));
    return (Uv){0.5 + turn / (2 * VEC_PI), span->from_length + t * (span->to_length - span->from_length)};
}

/* Newton's step toward the ball that has the point deepest inside it, by distance^2 - radius^2. There is no
 * such ball nearby on the inside of a bend that is tighter than the tube. */
static double step_to_touching(const TubeSpan *span, double t, Vec3 point) {
    const double *r = span->radius;
    TubeBall ball = tube_span_ball(span, t);
    Vec3 offset = vec_sub(point, ball.centre), velocity = tube_span_velocity(span, t);
    double growth = r[1] + t * (2 * r[2] + 3 * t * r[3]);
    double curvature = vec_dot(velocity, velocity) - growth * growth -
                       vec_dot(offset, tube_span_bend(span, t)) - ball.radius * (2 * r[2] + 6 * t * r[3]);
    return curvature > 0 ? (vec_dot(offset, velocity) + ball.radius * growth) / curvature : 0;
}

Vec3 tube_smooth_normal(const Tube *tube, uint32_t part, Vec3 point, double *bulge) {
    const TubeLink *link = &tube->links[part];
    const TubeSpan *first = tube->spans, *last = first + tube->span_count - 1;
    const TubeSpan *span = first + (uint32_t)link->place[0];
    double t = share_at(link, point), longest = (link->place[1] - link->place[0]) / 2;
    for (int i = 0; i < NORMAL_STEPS; i++) {
        double step = step_to_touching(span, t, point);
        t += lesser(greater(step, -longest), longest);
        const TubeSpan *before = span > first ? span - 1 : last, *after = span < last ? span + 1 : first;
        if (t < 0 && before->runs_on) {
            span = before;
            t = 1;
        } else if (t > 1 && span->runs_on) {
            span = after;
            t = 0;
        } else {
            t = lesser(greater(t, 0), 1);
            if (fabs(step) < 1e-3 * longest) break;
        }
    }
    TubeBall ball = tube_span_ball(span, t);
    Vec3 offset = vec_sub(point, ball.centre);
    *bulge = ball.radius - vec_length(offset);
    return vec_unit(offset);
}

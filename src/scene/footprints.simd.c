/* Ray cones (Amanatides, 1984), cut by the surface and carried into the coordinates of its pictures. */
#include "scene/footprints.h"

#include "shapes/cone.h"
#include "shapes/prism.h"

/* A patch seen edge on is at most this many times as long as it is wide. */
#define LONGEST_STRETCH 1000.0
/* The share of a patch over which a shape's coordinates are differenced. */
#define UV_STEP (1.0 / 64)

void footprints_find(Footprints *footprints, int c) {
    const HitView *hit = footprints->hit;
    Vecs direction = hit->rays->direction[c], normal = footprints->points->geometric_normal[c];
    Lanes distance = hit->distance->chunk[c];
    Lanes width = hit->travelled->chunk[c] + distance;
    for (int lane = 0; lane < LANE_COUNT; lane++)
        width[lane] = ray_cone_width(footprints->tracer, width[lane]);
    Vecs across = vecs_cross(normal, direction);
    Lanes sine = vecs_length(across);
    across = vecs_scale(across, 1 / sine);
    Bits head_on = lanes_at_most(sine, lanes(1e-6));
    if (head_on) vecs_put(&across, head_on, vecs_perpendicular(normal));
    Lanes stretch = lanes_min(1 / lanes_abs(vecs_dot(normal, direction)), lanes(LONGEST_STRETCH));
    footprints->at[c] = vecs_step(hit->rays->origin[c], direction, distance);
    footprints->across[c] = vecs_scale(across, width);
    footprints->along[c] = vecs_scale(vecs_cross(normal, across), width * stretch);
    footprints->has_world |= mask_of_chunk(ALL_LANES, c);
}

static Vec3 shape_uv(const Object *object, uint32_t part, Vec3 point) {
    Uv uv = shape_types[object->kind]->uv(object_shape(object), part, point);
    return vec3(uv.u, uv.v, 0);
}

/* Rounding away whole turns hides the seam where a picture wraps around. */
static Vec3 uv_change(const Object *object, uint32_t part, Vec3 at, Vec3 here, Vec3 edge) {
    Vec3 change = vec_sub(shape_uv(object, part, vec_add(at, vec_scale(edge, UV_STEP))), here);
    return vec3((change.x - rint(change.x)) / UV_STEP, (change.y - rint(change.y)) / UV_STEP, 0);
}

/* Across a triangle the coordinates are linear, so one map serves the point and both edges. False if the
 * triangle has none. */
static bool triangle_footprint(const Mesh *mesh, const MeshChannel *channel, uint32_t triangle,
                               const Footprint *local, Footprint *uv) {
    const uint32_t *at = model_channel_corners(mesh, channel, triangle);
    if (!at) return false;
    Vec3 corners[3], values[3];
    model_corners(mesh, triangle, corners);
    for (int i = 0; i < 3; i++)
        values[i] = vec3(channel->values[2 * (size_t)at[i]], channel->values[2 * (size_t)at[i] + 1], 0);
    Vec3 first = vec_sub(corners[1], corners[0]), second = vec_sub(corners[2], corners[0]);
    Vec3 normal = vec_cross(first, second);
    double square = vec_dot(normal, normal);
    normal = vec_scale(normal, square > 0 ? 1 / square : 0);
    Vec3 to_first = vec_cross(second, normal), to_second = vec_cross(normal, first);
    Vec3 by_first = vec_sub(values[1], values[0]), by_second = vec_sub(values[2], values[0]);
    Vec3 to_u = vec_add(vec_scale(to_first, by_first.x), vec_scale(to_second, by_second.x));
    Vec3 to_v = vec_add(vec_scale(to_first, by_first.y), vec_scale(to_second, by_second.y));
    Vec3 point = vec_sub(local->at, corners[0]);
    *uv = (Footprint){vec_add(values[0], vec3(vec_dot(to_u, point), vec_dot(to_v, point), 0)),
                      vec3(vec_dot(to_u, local->across), vec_dot(to_v, local->across), 0),
                      vec3(vec_dot(to_u, local->along), vec_dot(to_v, local->along), 0)};
    return true;
}

const Footprint *footprint_in_uv(Footprints *footprints, int ray, int set) {
    Footprint *uv = &footprints->uv[set][ray];
    if (footprints->has_uv[set] >> ray & 1) return uv;
    footprints->has_uv[set] |= mask_of_ray(ray);
    const Object *object = footprints->located->object;
    uint32_t part = hit_part(footprints->hit, ray);
    Footprint local = footprint_transform(footprints->located->to_local, footprint_in_world(footprints, ray));
    const Mesh *mesh = object_mesh(object);
    if (mesh) {
        const MeshChannel *channel = set == 1 && mesh->second_uvs.values ? &mesh->second_uvs : &mesh->uvs;
        if (triangle_footprint(mesh, channel, part, &local, uv)) return uv;
    }
    uv->at = shape_uv(object, part, local.at);
    uv->across = uv_change(object, part, local.at, uv->at, local.across);
    uv->along = uv_change(object, part, local.at, uv->at, local.along);
    return uv;
}

/* A polygon's coordinates are an affine function of place, so their extent is its box under that transform.
 */
static Bounds polygon_extent(Footprints *footprints, int ray) {
    const Object *object = footprints->located->object;
    Transform identity = transform_identity(), to_uv = identity;
    Bounds box = shape_types[SHAPE_POLYGON]->bounds(object_shape(object), &identity);
    double size = vec_reach(bounds_size(box));
    uint32_t part = hit_part(footprints->hit, ray);
    Vec3 first = shape_uv(object, part, box.low);
    for (int axis = 0; axis < 3; axis++) {
        Vec3 point = box.low;
        point.axis[axis] += size;
        Vec3 change = vec_sub(shape_uv(object, part, point), first);
        for (int row = 0; row < 2; row++) to_uv.m[row][axis] = change.axis[row] / size;
    }
    for (int row = 0; row < 2; row++)
        to_uv.m[row][3] = first.axis[row] - vec_dot(vec_from(to_uv.m[row]), box.low);
    return shape_types[SHAPE_POLYGON]->bounds(object_shape(object), &to_uv);
}

const Bounds *footprint_uv_extent(Footprints *footprints, int ray) {
    /* Round a shape, u has no edge: a turn more each way is as good as any number. */
    static const Bounds square = {{{0, 0, 0}}, {{1, 1, 0}}}, band = {{{-1, 0, 0}}, {{2, 1, 0}}};
    const Object *object = footprints->located->object;
    switch (object->kind) {
    case SHAPE_PLANE:
    case SHAPE_TORUS:
    case SHAPE_MESH: return NULL;
    case SHAPE_BOX:
    case SHAPE_ROUNDED_BOX:
    case SHAPE_DISC:
    case SHAPE_TRIANGLE:
    case SHAPE_HEIGHTFIELD: return &square;
    case SHAPE_CONE: return hit_part(footprints->hit, ray) == CONE_CAP ? &square : &band;
    case SHAPE_PRISM:
        return hit_part(footprints->hit, ray) == prism_cap_part(object_shape(object)) ? &square : &band;
    case SHAPE_POLYGON:
        if (!footprints->has_polygon_extent) footprints->polygon_extent = polygon_extent(footprints, ray);
        footprints->has_polygon_extent = true;
        return &footprints->polygon_extent;
    default: return &band;
    }
}

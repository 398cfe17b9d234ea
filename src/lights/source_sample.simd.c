/* Samples each kind of source by its true shape. */
#include "base/warp.h"
#include "lights/lamp.h"
#include "lights/sample.h"

ALWAYS_INLINE LightSample toward(Vecs offset) {
    Lanes distance = vecs_length(offset);
    return (LightSample){.direction = vecs_scale(offset, 1 / distance), .distance = distance};
}

static LightSample sample_lamp(const Light *lamp, Vecs from, Lanes u, Lanes v) {
    LampView view = lamp_view(lamp, from);
    LightSample sample = {.direction = view.toward, .distance = view.distance};
    if (lamp_is_wide(lamp)) {
        LampEdges edges = lamp_edges(lamp, view.toward);
        sample = toward(lamp_sample(lamp, &edges, from, u, v));
        if (lamp->is_sun) sample.distance = view.distance;
    }
    sample.weight = vecs_scale(vecs_color(lamp->color), VEC_PI * view.strength);
    return sample;
}

/* A sphere is sampled by the cone that it fills. Gives 1 - cos of its half angle, or 0 from
 * inside. */
ALWAYS_INLINE Lanes sphere_opening(const LightSource *source, Lanes distance_squared) {
    Lanes sine_squared = source->sphere.radius * source->sphere.radius / distance_squared;
    return lanes_select(lanes_less(sine_squared, lanes(1)),
                        sine_squared / (1 + lanes_sqrt(lanes_abs(1 - sine_squared))), lanes(0));
}

ALWAYS_INLINE LightSample sample_sphere(const LightSource *source, Vecs from, Lanes u, Lanes v) {
    LightSample sample = toward(vecs_sub(vecs(source->sphere.centre), from));
    Lanes square = sample.distance * sample.distance, opening = sphere_opening(source, square),
          drop = u * opening;
    Frame frame = frame_about(sample.direction);
    sample.direction = vecs_unit(frame_to_world(&frame, warp_cone(opening, u, v)));
    sample.distance =
        sample.distance * (1 - drop) -
        lanes_sqrt(
            lanes_max(source->sphere.radius * source->sphere.radius - square * drop * (2 - drop), lanes(0)));
    sample.pdf = 1 / (2 * VEC_PI * opening);
    return sample;
}

/* Along the normal, and as long as the area. */
ALWAYS_INLINE Vecs flat_area(const LightSource *source) {
    return vecs(
        vec_scale(vec_cross(source->flat.u, source->flat.v), source->kind == SOURCE_TRIANGLE ? 0.5 : 1));
}

/* The triangle's warp keeps strata compact (Heitz, "A low-distortion map between triangle and square", 2019).
 */
ALWAYS_INLINE LightSample sample_flat(const LightSource *source, Vecs from, Lanes u, Lanes v) {
    if (source->kind == SOURCE_TRIANGLE) {
        Lanes half = 0.5 * lanes_min(u, v);
        u -= half;
        v -= half;
    }
    LightSample sample =
        toward(vecs_step(vecs_step(vecs_sub(vecs(source->flat.corner), from), vecs(source->flat.u), u),
                         vecs(source->flat.v), v));
    sample.pdf = sample.distance * sample.distance / lanes_abs(vecs_dot(flat_area(source), sample.direction));
    return sample;
}

/* For each axis, the area of the face that the point sees, times its distance from that face's plane. A face
 * is picked by that, so the pdf needs no cosine and is not changed by a transform but for its volume. */
ALWAYS_INLINE Vecs face_weights(const Bounds *box, Vecs from) {
    Vec3 size = bounds_size(*box);
    Vecs below = vecs_sub(vecs(box->low), from), above = vecs_sub(from, vecs(box->high));
    Vecs gap = {lanes_max(lanes_max(below.x, above.x), lanes(0)),
                lanes_max(lanes_max(below.y, above.y), lanes(0)),
                lanes_max(lanes_max(below.z, above.z), lanes(0))};
    return vecs_mul(gap, vecs(vec3(size.y * size.z, size.z * size.x, size.x * size.y)));
}

ALWAYS_INLINE Lanes box_pdf(const Emitter *emitter, Vecs weights, Lanes distance) {
    return distance * distance * distance * emitter->volume_gain / (weights.x + weights.y + weights.z);
}

static LightSample sample_box(const Emitter *emitter, const Bounds *box, Vecs from, Lanes u, Lanes v) {
    from = vecs_transform_point(&emitter->to_local, from);
    Vecs weights = face_weights(box, from), low = vecs(box->low);
    u *= weights.x + weights.y + weights.z;
    Bits on_x = lanes_less(u, weights.x), on_y = lanes_less(u, weights.x + weights.y);
    Vecs near = {lanes_select(lanes_less(low.x, from.x), lanes(1), lanes(0)),
                 lanes_select(lanes_less(low.y, from.y), lanes(1), lanes(0)),
                 lanes_select(lanes_less(low.z, from.z), lanes(1), lanes(0))};
    Vecs share = vecs_select(on_x, (Vecs){near.x, u / weights.x, v},
                             vecs_select(on_y, (Vecs){v, near.y, (u - weights.x) / weights.y},
                                         (Vecs){(u - weights.x - weights.y) / weights.z, v, near.z}));
    LightSample sample = toward(vecs_transform_vector(
        &emitter->to_world, vecs_sub(vecs_add(low, vecs_mul(share, vecs(bounds_size(*box)))), from)));
    sample.pdf = box_pdf(emitter, weights, sample.distance);
    return sample;
}

static Lanes box_pdf_along(const Emitter *emitter, const Bounds *box, Vecs from, Vecs direction) {
    from = vecs_transform_point(&emitter->to_local, from);
    Vecs d = vecs_transform_vector(&emitter->to_local, direction),
         slope = {1 / lanes_nonzero(d.x), 1 / lanes_nonzero(d.y), 1 / lanes_nonzero(d.z)};
    Vecs low = vecs_mul(vecs_sub(vecs(box->low), from), slope),
         high = vecs_mul(vecs_sub(vecs(box->high), from), slope);
    Lanes enter =
        vecs_largest((Vecs){lanes_min(low.x, high.x), lanes_min(low.y, high.y), lanes_min(low.z, high.z)});
    return box_pdf(emitter, face_weights(box, from), enter);
}

ALWAYS_INLINE Bits is_usable(Lanes pdf) {
    return lanes_less(lanes(0), pdf) & lanes_less(pdf, lanes(1e100));
}

LightSample source_sample(const SourceList *list, const LightSource *source, Vecs from, Lanes u, Lanes v) {
    if (source->kind == SOURCE_LAMP) return sample_lamp(source->lamp, from, u, v);
    LightSample sample = source->kind == SOURCE_SPHERE ? sample_sphere(source, from, u, v)
                         : source->kind == SOURCE_BOX || source->kind == SOURCE_CELL
                             ? sample_box(&list->emitters.items[source->emitter], &source->box, from, u, v)
                             : sample_flat(source, from, u, v);
    Bits usable = is_usable(sample.pdf);
    sample.weight = vecs_scale(vecs_color(source->radiance), lanes_select(usable, 1 / sample.pdf, lanes(0)));
    sample.pdf = lanes_select(usable, sample.pdf, lanes(0));
    return sample;
}

Lanes source_pdf(const SourceList *list, const LightSource *source, Vecs from, Vecs direction) {
    Lanes pdf = lanes(0);
    if (source->kind == SOURCE_SPHERE) {
        Vecs offset = vecs_sub(vecs(source->sphere.centre), from);
        pdf = 1 / (2 * VEC_PI * sphere_opening(source, vecs_dot(offset, offset)));
    } else if (source->kind == SOURCE_BOX || source->kind == SOURCE_CELL) {
        pdf = box_pdf_along(&list->emitters.items[source->emitter], &source->box, from, direction);
    } else if (source->kind != SOURCE_LAMP) {
        Vecs area = flat_area(source);
        Lanes climb = vecs_dot(area, direction),
              distance = vecs_dot(area, vecs_sub(vecs(source->flat.corner), from)) / climb;
        pdf = distance * distance / lanes_abs(climb);
    }
    return lanes_select(is_usable(pdf), pdf, lanes(0));
}

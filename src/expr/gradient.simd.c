/* A function's value and gradient at points, by forward automatic differentiation. */
#include "expr/evaluate.h"
#include "expr/noise.h"

typedef struct Dual {
    Lanes value;
    Vecs gradient;
} Dual;

/* Of the surfaces at which the function jumps, has a pole or stops being defined, the nearest so far. */
typedef struct Discontinuity {
    Lanes distance;
    Vecs normal;
} Discontinuity;

ALWAYS_INLINE Dual constant(Lanes value) {
    return (Dual){value, vecs_grey(lanes(0))};
}

/* The chain rule, given the slope with respect to each operand. */
ALWAYS_INLINE Dual of_one(Lanes value, const Dual *a, Lanes by_a) {
    return (Dual){value, vecs_scale(a->gradient, by_a)};
}

ALWAYS_INLINE Dual of_two(Lanes value, const Dual *a, Lanes by_a, const Dual *b, Lanes by_b) {
    return (Dual){value, vecs_step(vecs_scale(a->gradient, by_a), b->gradient, by_b)};
}

ALWAYS_INLINE Dual of_three(Lanes value, const Dual *a, const Dual *b, const Dual *c, Vecs by) {
    return (Dual){value, vecs_step(of_two(value, a, by.x, b, by.y).gradient, c->gradient, by.z)};
}

ALWAYS_INLINE Dual chosen(Bits bits, const Dual *yes, const Dual *no) {
    return (Dual){lanes_select(bits, yes->value, no->value), vecs_select(bits, yes->gradient, no->gradient)};
}

/* Zero for zero, so that what does not change has no gradient. */
ALWAYS_INLINE Lanes inverse(Lanes a) {
    return lanes_select(lanes_equal(a, lanes(0)), a, 1 / a);
}

/* Notes the surface where `a` is at `level`. `nearest` is NULL if only the value is wanted. */
ALWAYS_INLINE void note_discontinuity(Discontinuity *nearest, Dual a, Lanes level) {
    if (!nearest) return;
    Lanes distance = lanes_abs(a.value - level) / vecs_reach(a.gradient);
    Bits nearer = lanes_less(distance, nearest->distance);
    lanes_put(&nearest->distance, nearer, distance);
    vecs_put(&nearest->normal, nearer, a.gradient);
}

ALWAYS_INLINE Dual quotient(const Dual *a, const Dual *b, Discontinuity *nearest) {
    Lanes value = exact_divide(a->value, b->value), by_a = inverse(b->value);
    note_discontinuity(nearest, *b, lanes(0));
    return of_two(value, a, by_a, b, -value * by_a);
}

ALWAYS_INLINE Lanes floored(Dual a, Discontinuity *nearest) {
    note_discontinuity(nearest, a, lanes_floor(a.value + 0.5));
    return lanes_floor(a.value);
}

ALWAYS_INLINE Dual apply(const ExprInstruction *step, const Dual *a, const Dual *b, const Dual *c, Vecs point,
                         Discontinuity *nearest) {
    const Lanes zero = lanes(0), one = lanes(1);
    Lanes value;
    switch ((ExprOperation)step->operation) {
    case EXPR_CONSTANT: return constant(lanes(step->offset));
    case EXPR_X: return (Dual){point.x, {one, zero, zero}};
    case EXPR_Y: return (Dual){point.y, {zero, one, zero}};
    case EXPR_Z: return (Dual){point.z, {zero, zero, one}};
    case EXPR_LINEAR: return of_one(a->value * step->scale + step->offset, a, lanes(step->scale));
    case EXPR_ADD: return of_two(a->value + b->value, a, one, b, one);
    case EXPR_SUBTRACT: return of_two(a->value - b->value, a, one, b, -one);
    case EXPR_MULTIPLY: return of_two(a->value * b->value, a, b->value, b, a->value);
    case EXPR_SQUARE: return of_one(a->value * a->value, a, 2 * a->value);
    case EXPR_DIVIDE: return quotient(a, b, nearest);
    case EXPR_MODULO:
        value = floored(quotient(a, b, nearest), nearest);
        return of_two(a->value - b->value * value, a, one, b, -value);
    case EXPR_ROOT:
        note_discontinuity(nearest, *a, zero);
        value = lanes_sqrt(a->value);
        return of_one(value, a, 0.5 * inverse(value));
    case EXPR_POWER:
        note_discontinuity(nearest, *a, zero);
        value = exact_power(a->value, step->scale);
        return of_one(value, a, step->scale * value * inverse(a->value));
    case EXPR_LENGTH: {
        Vecs vector = {a->value, b->value, c->value};
        value = vecs_length(vector);
        return of_three(value, a, b, c, vecs_scale(vector, inverse(value)));
    }
    case EXPR_ABS: return of_one(lanes_abs(a->value), a, lanes_flip(one, a->value));
    case EXPR_MIN: return chosen(lanes_less(a->value, b->value) | exact_undefined(b->value), a, b);
    case EXPR_MAX: return chosen(lanes_less(b->value, a->value) | exact_undefined(a->value), a, b);
    case EXPR_FLOOR: return constant(floored(*a, nearest));
    case EXPR_PHASOR: {
        Phasor both = exact_phasor(a->value);
        return (Dual){both.sin, {both.cos, zero, zero}};
    }
    case EXPR_SIN: return of_one(b->value, a, b->gradient.x * EXPR_RADIAN);
    case EXPR_COS: return of_one(b->gradient.x, a, b->value * -EXPR_RADIAN);
    case EXPR_ATAN2: {
        note_discontinuity(nearest, *a, exact_where(lanes_less(b->value, zero), zero));
        Lanes rate = inverse(a->value * a->value + b->value * b->value) * (1 / EXPR_RADIAN);
        return of_two(exact_atan2(a->value, b->value), a, b->value * rate, b, -a->value * rate);
    }
    case EXPR_EXP: value = exact_exp(a->value); return of_one(value, a, value);
    case EXPR_LOG:
        note_discontinuity(nearest, *a, zero);
        return of_one(exact_log(a->value), a, inverse(a->value));
    case EXPR_NOISE: {
        NoiseSample sample = noise_sample((Vecs){a->value, b->value, c->value});
        return of_three(sample.value, a, b, c, sample.gradient);
    }
    case EXPR_POSITIVE:
        note_discontinuity(nearest, *a, zero);
        return constant(exact_truth(lanes_less(zero, a->value)));
    case EXPR_ZERO: return constant(exact_truth(lanes_equal(a->value, zero)));
    default: return chosen(lanes_less(zero, a->value), b, c);
    }
}

ALWAYS_INLINE const Dual *held(const ExprProgram *program, const Dual *registers, ExprRef ref) {
    return &registers[program->code[ref].target];
}

Vecs expr_normal(const ExprProgram *program, Vecs point, Lanes tolerance) {
    Dual registers[EXPR_MOST_REGISTERS];
    Discontinuity nearest = {lanes(HUGE_VAL), vecs_grey(lanes(0))};
    for (const ExprInstruction *step = program->code; step < program->code + program->count; step++)
        registers[step->target] =
            apply(step, held(program, registers, step->in[0]), held(program, registers, step->in[1]),
                  held(program, registers, step->in[2]), point, &nearest);
    const Dual *result = held(program, registers, program->outputs[0]);
    Lanes distance = lanes_abs(result->value) / vecs_reach(result->gradient);
    Vecs normal = vecs_select(lanes_at_most(distance, lanes_max(tolerance, nearest.distance)),
                              result->gradient, nearest.normal);
    return vecs_scale(normal, inverse(vecs_reach(normal)));
}

/* The gradients are dropped, so the compiler does not compute them. A phasor keeps its cosine there. */
Vecs expr_values(const ExprProgram *program, Vecs point) {
    Dual registers[EXPR_MOST_REGISTERS];
    for (const ExprInstruction *step = program->code; step < program->code + program->count; step++) {
        Dual *out = &registers[step->target];
        const Dual *a = held(program, registers, step->in[0]);
        if (step->operation == EXPR_PHASOR)
            *out = apply(&(ExprInstruction){.operation = EXPR_PHASOR}, a, a, a, point, NULL);
        else
            *out = constant(apply(step, a, held(program, registers, step->in[1]),
                                  held(program, registers, step->in[2]), point, NULL)
                                .value);
    }
    Lanes values[3] = {lanes(0), lanes(0), lanes(0)};
    for (uint32_t k = 0; k < program->output_count; k++)
        values[k] = held(program, registers, program->outputs[k])->value;
    return (Vecs){values[0], values[1], values[2]};
}

double expr_fold(ExprOperation operation, Vec3 operands) {
    Dual a = constant(lanes(operands.x)), b = constant(lanes(operands.y)), c = constant(lanes(operands.z));
    return apply(&(ExprInstruction){.operation = (uint16_t)operation}, &a, &b, &c, vecs(operands), NULL)
        .value[0];
}

/* Bounds a function along stretches of rays, in Taylor model arithmetic (Berz and Makino).
 *
 * A model's error grows with the square of the distance from its start, so a step to the first root of its
 * lower bound is always safe, and near a root does better than Newton's. A kink only widens the model on one
 * side. A jump, a pole or the edge of a domain ends it, by lowering `reach`. */
#include "expr/evaluate.h"
#include "expr/noise.h"

/* Keeps a divisor from zero, and has a cube that is still a number. */
#define TINY 1e-100

ALWAYS_INLINE Taylor constant(Lanes value) {
    return (Taylor){value, lanes(0), lanes(0), lanes(0)};
}

ALWAYS_INLINE Taylor line(Lanes start, Lanes way) {
    return (Taylor){start, way, lanes(0), lanes(0)};
}

ALWAYS_INLINE Taylor shifted(Taylor a, Lanes by) {
    return (Taylor){a.value + by, a.slope, a.curve, a.error};
}

ALWAYS_INLINE Taylor scaled(Taylor a, Lanes by) {
    return (Taylor){a.value * by, a.slope * by, a.curve * by, a.error * lanes_abs(by)};
}

/* Negated where `by` is negative. */
ALWAYS_INLINE Taylor flipped(Taylor a, Lanes by) {
    return (Taylor){lanes_flip(a.value, by), lanes_flip(a.slope, by), lanes_flip(a.curve, by), a.error};
}

ALWAYS_INLINE Taylor negated(Taylor a) {
    return flipped(a, lanes(-1));
}

ALWAYS_INLINE Taylor sum(Taylor a, Taylor b) {
    return (Taylor){a.value + b.value, a.slope + b.slope, a.curve + b.curve, a.error + b.error};
}

ALWAYS_INLINE Taylor chosen(Bits bits, Taylor yes, Taylor no) {
    return (Taylor){lanes_select(bits, yes.value, no.value), lanes_select(bits, yes.slope, no.slope),
                    lanes_select(bits, yes.curve, no.curve), lanes_select(bits, yes.error, no.error)};
}

/* A bound on its distance from its tangent, divided by s^2. */
ALWAYS_INLINE Lanes bend(Taylor a) {
    return lanes_abs(a.curve) + a.error;
}

/* A bound on its distance from its starting value, divided by s. */
ALWAYS_INLINE Lanes swing(Taylor a) {
    return lanes_abs(a.slope) + bend(a);
}

/* Lets the term in s^2 reach lower and higher. The two may differ vastly, and the smaller must not be lost
 * in rounding. */
ALWAYS_INLINE Taylor widened(Taylor a, Lanes down, Lanes up) {
    return (Taylor){a.value, a.slope, a.curve + (up - down) * 0.5, a.error + (up + down) * (0.5 + 0x1p-50)};
}

/* Ends the models where `a`, which is not negative, may become so. */
ALWAYS_INLINE void end_at_root(Taylor a, Lanes *reach) {
    Bits near = lanes_less(a.value, swing(a)) | (exact_undefined(swing(a)) & ~exact_undefined(a.value));
    if (near) lanes_put(reach, near, lanes_min(*reach, expr_first_root(a.value, a.slope, a.curve - a.error)));
}

ALWAYS_INLINE void end_at_sign_change(Taylor a, Lanes *reach) {
    end_at_root(chosen(lanes_less(a.value, lanes(0)), negated(a), a), reach);
}

/* Ends the models halfway to a pole at zero, or at once on leaving it. */
ALWAYS_INLINE void end_before_pole(Taylor a, Lanes *reach) {
    a = flipped(a, a.value);
    a.value *= 0.5;
    end_at_root(a, reach);
    Bits leaves = lanes_equal(a.value, lanes(0)) & lanes_less(lanes(0), swing(a));
    lanes_put(reach, leaves, lanes(0));
}

ALWAYS_INLINE Taylor product(Taylor a, Taylor b) {
    Lanes error = lanes_abs(a.value) * b.error + lanes_abs(b.value) * a.error + swing(a) * bend(b) +
                  lanes_abs(b.slope) * bend(a);
    return (Taylor){a.value * b.value, a.value * b.slope + a.slope * b.value,
                    a.value * b.curve + a.curve * b.value + a.slope * b.slope, error};
}

/* The chain rule, for g(a.value + d) = value + slope * d + k * d^2, with k between two bounds. */
ALWAYS_INLINE Taylor composed(Taylor a, Lanes value, Lanes slope, Lanes one_k, Lanes other_k) {
    Lanes k = (one_k + other_k) * 0.5, most = swing(a), excess = (most + lanes_abs(a.slope)) * bend(a);
    Lanes error =
        lanes_abs(slope) * a.error + lanes_abs(one_k - other_k) * 0.5 * most * most + lanes_abs(k) * excess;
    return (Taylor){value, slope * a.slope, slope * a.curve + k * a.slope * a.slope, error};
}

/* What it may gain over its tangent is a square, and so is on one side. */
ALWAYS_INLINE Taylor square(Taylor a) {
    Lanes twice = 2 * a.value;
    Taylor tangent = {a.value * a.value, twice * a.slope, twice * a.curve + a.slope * a.slope,
                      lanes_abs(twice) * a.error};
    Lanes cross = 2 * lanes_abs(a.slope) * bend(a);
    return widened(tangent, lanes_min(a.slope * a.slope, cross), cross + bend(a) * bend(a));
}

ALWAYS_INLINE Taylor quotient(Taylor a, Taylor b, Lanes *reach) {
    Lanes inverse = exact_divide(lanes(1), b.value);
    Taylor result = scaled(a, inverse);
    Bits varies = ~lanes_equal(swing(b), lanes(0)) & ALL_LANES;
    if (varies) {
        end_before_pole(b, reach);
        /* 1 / (1 + d) = 1 - d + d^2 / (1 + d) */
        Taylor relative = scaled(b, inverse);
        Lanes most = swing(relative);
        Taylor factor = composed(relative, lanes(1), lanes(-1), lanes_max(1 - most, lanes(0)),
                                 lanes_min(1 + 2 * most, lanes(2)));
        result = chosen(varies, product(result, factor), result);
    }
    result.value = exact_divide(a.value, b.value);
    return result;
}

ALWAYS_INLINE Taylor floored(Taylor a, Lanes *reach) {
    Lanes whole = lanes_floor(a.value);
    end_at_root(shifted(a, -whole), reach);
    end_at_root(shifted(negated(a), whole + 1), reach);
    return constant(whole);
}

ALWAYS_INLINE Taylor modulo(Taylor a, Taylor b, Lanes *reach) {
    return sum(a, scaled(b, -floored(quotient(a, b, reach), reach).value));
}

ALWAYS_INLINE Taylor root(Taylor a, Lanes *reach) {
    end_at_sign_change(a, reach);
    Lanes value = lanes_sqrt(a.value), slope = 0.5 / lanes_max(lanes(TINY), value), most = swing(a);
    Lanes least = a.value + 3 * lanes_max(a.value - most, lanes(0)) + TINY * TINY;
    return composed(a, value, slope, -slope / least, -slope / (4 * a.value + 3 * most + TINY * TINY));
}

/* The term in d^2 is largest at the far end for an exponent from 2 up, and else at zero. */
ALWAYS_INLINE Taylor power(Taylor a, double exponent, Lanes *reach) {
    end_at_sign_change(a, reach);
    Lanes value = exact_power(a.value, exponent), base = lanes_max(lanes(TINY), a.value);
    Lanes lifted = lanes_select(lanes_less(a.value, lanes(TINY)), exact_power(lanes(TINY), exponent), value);
    Lanes k = exponent > 2 ? exponent * (exponent - 1) / 2 * exact_power(a.value + swing(a), exponent - 2)
                           : (exponent - 1) * lifted / base / base;
    return composed(a, value, exponent * lifted / base, lanes(0), k);
}

/* A length is convex, so it never falls below its tangent plane. It also changes no faster than its vector.
 */
ALWAYS_INLINE Taylor length(Taylor a, Taylor b, Taylor c) {
    Vecs at = {a.value, b.value, c.value}, way = {a.slope, b.slope, c.slope};
    Lanes value = vecs_length(at), speed_squared = vecs_dot(way, way), inverse = 1 / value;
    Vecs unit = vecs_scale(at, inverse);
    Bits at_tip = lanes_equal(value, lanes(0));
    if (at_tip) {
        vecs_put(&unit, at_tip, vecs_scale(way, 1 / lanes_max(lanes_sqrt(speed_squared), lanes(TINY))));
        lanes_put(&inverse, at_tip, lanes(0));
    }
    Taylor plane = sum(sum(scaled(a, unit.x), scaled(b, unit.y)), scaled(c, unit.z));
    /* Along a straight way, it rises over the tangent by `least` to `most` times s^2. */
    Lanes lift = lanes_max(speed_squared - plane.slope * plane.slope, lanes(0)) * inverse * 0.5;
    Lanes share = lanes_abs(plane.slope) * inverse, stray = bend(a) + bend(b) + bend(c);
    Lanes most =
        lanes_select(lanes_less(share, lanes(0.5)), lift * (1 + 2 * share), speed_squared * inverse * 0.5);
    Lanes least = lift * lanes_max(1 - share - lift * inverse, lanes(0));
    Lanes low = lanes_max(least - stray, plane.curve - plane.error);
    return widened((Taylor){value, plane.slope, low, lanes(0)}, lanes(0),
                   lanes_max(lanes(0), most + stray - low));
}

/* The lesser of two, where `low` starts no higher than `high`. */
ALWAYS_INLINE Taylor undercut(Taylor low, Taylor high) {
    Lanes gap = high.value - low.value, closing = low.slope - high.slope;
    /* The greatest (closing * s - gap) / s^2. */
    Lanes gain = closing - gap;
    Bits soon = lanes_less(2 * gap, closing);
    if (soon) lanes_put(&gain, soon, closing * closing / (4 * gap + TINY * closing));
    Lanes down = (low.curve - low.error) - (high.curve - high.error - gain);
    Bits apart = lanes_at_most(down, lanes(0)) | exact_undefined(high.value);
    return widened(low, lanes_select(apart, lanes(0), down), lanes(0));
}

ALWAYS_INLINE Taylor minimum(Taylor a, Taylor b) {
    Bits first = lanes_less(a.value, b.value) | exact_undefined(b.value) |
                 (lanes_equal(a.value, b.value) & lanes_less(a.slope, b.slope));
    return undercut(chosen(first, a, b), chosen(first, b, a));
}

ALWAYS_INLINE Taylor maximum(Taylor a, Taylor b) {
    Taylor result = negated(minimum(negated(a), negated(b)));
    result.value = exact_where(~(exact_undefined(a.value) | exact_undefined(b.value)), result.value);
    return result;
}

ALWAYS_INLINE Taylor absolute(Taylor a) {
    a = flipped(a, lanes_select(lanes_equal(a.value, lanes(0)), a.slope, a.value));
    a.value = lanes_abs(a.value);
    return negated(undercut(negated(a), a));
}

/* A sine or a cosine, given its value and its slope for each radian. */
ALWAYS_INLINE Taylor wave(Taylor a, Lanes value, Lanes slope) {
    const double k = -EXPR_RADIAN * EXPR_RADIAN / 2;
    Lanes drift = swing(a) * (EXPR_RADIAN / 3);
    return composed(a, value, slope * EXPR_RADIAN, k * lanes_min(value + drift, lanes(1)),
                    k * lanes_max(value - drift, lanes(-1)));
}

/* The angle is the imaginary part of a logarithm, and log(1 + u) is within |u|^2 of u while |u| < 1/2. */
ALWAYS_INLINE Taylor angle(Taylor y, Taylor x, Lanes *reach) {
    Lanes inverse = 1 / (x.value * x.value + y.value * y.value + TINY * TINY);
    Lanes u_squared = (swing(x) * swing(x) + swing(y) * swing(y)) * inverse, to_cut = lanes(HUGE_VAL);
    end_at_sign_change(y, &to_cut);
    lanes_put(reach, lanes_less(x.value, lanes(0)), lanes_min(to_cut, *reach));
    *reach = lanes_min(0.5 / lanes_sqrt(u_squared), *reach);
    Taylor turn = sum(scaled(y, x.value * inverse), scaled(x, -y.value * inverse));
    turn.error += u_squared;
    turn = scaled(turn, lanes(1 / EXPR_RADIAN));
    turn.value = exact_atan2(y.value, x.value);
    return turn;
}

ALWAYS_INLINE Taylor exponential(Taylor a) {
    Lanes value = exact_exp(a.value),
          rise = lanes_max(a.slope + lanes_max(a.curve + a.error, lanes(0)), lanes(0));
    return composed(a, value, value, value * 0.5 * lanes_max(1 - swing(a) * (1.0 / 3), lanes(0)),
                    0.5 * exact_exp(a.value + rise));
}

ALWAYS_INLINE Taylor logarithm(Taylor a, Lanes *reach) {
    Bits defined = lanes_less(lanes(0), a.value);
    end_at_root(chosen(defined, shifted(a, -0.5 * a.value), negated(a)), reach);
    Taylor relative = scaled(a, 1 / a.value);
    Lanes most = swing(relative);
    return composed(relative, exact_log(a.value), lanes(1), lanes_max(-0.5 - 0.6 * most, lanes(-0.8)),
                    lanes_min(most * (1.0 / 3) - 0.5, lanes(0)));
}

ALWAYS_INLINE Taylor noise(Taylor x, Taylor y, Taylor z) {
    NoiseSample sample = noise_sample((Vecs){x.value, y.value, z.value});
    Vecs most = {swing(x), swing(y), swing(z)};
    Taylor result =
        sum(sum(scaled(x, sample.gradient.x), scaled(y, sample.gradient.y)), scaled(z, sample.gradient.z));
    result.value = sample.value;
    result.error += NOISE_CURVATURE / 2 * vecs_dot(most, most);
    return result;
}

ALWAYS_INLINE Taylor positive(Taylor a, Lanes *reach) {
    Bits holds = lanes_less(lanes(0), a.value);
    end_at_root(chosen(holds, a, negated(a)), reach);
    return constant(exact_truth(holds));
}

/* Passing through zero has no width, and is of no account. */
ALWAYS_INLINE Taylor zero(Taylor a, Lanes *reach) {
    Bits holds = lanes_equal(a.value, lanes(0));
    lanes_put(reach, holds & lanes_less(lanes(0), swing(a)), lanes(0));
    return constant(exact_truth(holds));
}

ALWAYS_INLINE Taylor phasor(Taylor a) {
    Phasor both = exact_phasor(a.value);
    return line(both.sin, both.cos);
}

/* Each register is `count` models long, so that an instruction is decoded once for all the stretches. */
static void run(const ExprProgram *program, ExprStretch *stretches, int count, Taylor *registers) {
    const ExprInstruction *code = program->code;
    for (int i = 0; i < count; i++) stretches[i].reach = lanes(HUGE_VAL);
    for (const ExprInstruction *step = code; step < code + program->count; step++) {
        const Taylor *a = registers + code[step->in[0]].target * count,
                     *b = registers + code[step->in[1]].target * count,
                     *c = registers + code[step->in[2]].target * count;
        Taylor *out = registers + step->target * count;
        const double scale = step->scale, offset = step->offset;
#define CASE(NAME, result)                                                                                   \
    case EXPR_##NAME:                                                                                        \
        for (int i = 0; i < count; i++) out[i] = (result);                                                   \
        break
#define REACH &stretches[i].reach
        switch ((ExprOperation)step->operation) {
            CASE(CONSTANT, constant(lanes(offset)));
            CASE(X, line(stretches[i].start.x, stretches[i].way.x));
            CASE(Y, line(stretches[i].start.y, stretches[i].way.y));
            CASE(Z, line(stretches[i].start.z, stretches[i].way.z));
            CASE(LINEAR, shifted(scaled(a[i], lanes(scale)), lanes(offset)));
            CASE(ADD, sum(a[i], b[i]));
            CASE(SUBTRACT, sum(a[i], negated(b[i])));
            CASE(MULTIPLY, product(a[i], b[i]));
            CASE(SQUARE, square(a[i]));
            CASE(DIVIDE, quotient(a[i], b[i], REACH));
            CASE(MODULO, modulo(a[i], b[i], REACH));
            CASE(ROOT, root(a[i], REACH));
            CASE(POWER, power(a[i], scale, REACH));
            CASE(LENGTH, length(a[i], b[i], c[i]));
            CASE(ABS, absolute(a[i]));
            CASE(MIN, minimum(a[i], b[i]));
            CASE(MAX, maximum(a[i], b[i]));
            CASE(FLOOR, floored(a[i], REACH));
            CASE(PHASOR, phasor(a[i]));
            CASE(SIN, wave(a[i], b[i].value, b[i].slope));
            CASE(COS, wave(a[i], b[i].slope, -b[i].value));
            CASE(ATAN2, angle(a[i], b[i], REACH));
            CASE(EXP, exponential(a[i]));
            CASE(LOG, logarithm(a[i], REACH));
            CASE(NOISE, noise(a[i], b[i], c[i]));
            CASE(POSITIVE, positive(a[i], REACH));
            CASE(ZERO, zero(a[i], REACH));
            CASE(SELECT, chosen(lanes_less(lanes(0), a[i].value), b[i], c[i]));
        }
#undef REACH
#undef CASE
    }
    for (int i = 0; i < count; i++)
        stretches[i].model = registers[code[program->outputs[0]].target * count + i];
}

void expr_along(const ExprProgram *program, ExprStretch *stretches, int count) {
    Taylor registers[EXPR_MOST_REGISTERS];
    int at_once = EXPR_MOST_REGISTERS / (int)program->registers;
    for (int first = 0; first < count; first += at_once)
        run(program, stretches + first, count - first < at_once ? count - first : at_once, registers);
}

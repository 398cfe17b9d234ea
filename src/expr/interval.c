/* Interval arithmetic over a program. */
#include "expr/interval.h"

#include <stdlib.h>

#include "expr/noise.h"

static const Interval undefined = {HUGE_VAL, -HUGE_VAL, true};

static bool is_undefined(Interval a) {
    return a.low > a.high;
}

/* An end that is not a number, as from infinity minus infinity, could be anywhere. */
static Interval ranging(double low, double high) {
    return (Interval){greater(low, -HUGE_VAL), lesser(high, HUGE_VAL), isnan(low) || isnan(high)};
}

static Interval between(double a, double b) {
    return a > b ? ranging(b, a) : ranging(a, b);
}

static Interval partly(Interval a, bool partial) {
    a.partial |= partial;
    return a;
}

static Interval hull(Interval a, Interval b) {
    return (Interval){lesser(a.low, b.low), greater(a.high, b.high), a.partial || b.partial};
}

static Interval magnitude(Interval a) {
    return ranging(greater(greater(a.low, -a.high), 0), greater(-a.low, a.high));
}

static Interval times(Interval a, double k) {
    return k == 0 ? ranging(0, 0) : between(a.low == 0 ? 0 : a.low * k, a.high == 0 ? 0 : a.high * k);
}

static Interval product(Interval a, Interval b) {
    return hull(times(a, b.low), times(a, b.high));
}

static Interval quotient(Interval a, Interval b) {
    if (b.low > 0 || b.high < 0)
        return hull(between(a.low / b.low, a.high / b.low), between(a.low / b.high, a.high / b.high));
    if (b.low == b.high) return undefined;
    if (b.low < 0 && b.high > 0) return (Interval){-HUGE_VAL, HUGE_VAL, true};
    double end = b.low + b.high;
    return partly(hull(times(a, 1 / end), times(a, copysign(HUGE_VAL, end))), true);
}

static Interval modulo(Interval a, Interval b) {
    Interval turns = quotient(a, b);
    if (is_undefined(turns)) return turns;
    if (floor(turns.low) != floor(turns.high) || turns.partial)
        return partly(hull(b, ranging(0, 0)), turns.partial);
    Interval whole = times(b, floor(turns.low));
    return ranging(a.low - whole.high, a.high - whole.low);
}

static Interval power(Interval a, double exponent) {
    if (a.high < 0) return undefined;
    double low = greater(a.low, 0);
    return partly(exponent == 0.5 ? ranging(sqrt(low), sqrt(a.high))
                                  : ranging(pow(low, exponent), pow(a.high, exponent)),
                  a.low < 0);
}

static Interval length(Interval a, Interval b, Interval c) {
    Interval x = magnitude(a), y = magnitude(b), z = magnitude(c);
    return ranging(vec_length(vec3(x.low, y.low, z.low)), vec_length(vec3(x.high, y.high, z.high)));
}

static Interval minimum(Interval a, Interval b) {
    double high = a.partial && b.partial
                      ? greater(a.high, b.high)
                      : lesser(a.partial ? HUGE_VAL : a.high, b.partial ? HUGE_VAL : b.high);
    return (Interval){lesser(a.low, b.low), high, a.partial && b.partial};
}

/* Whether the angles pass this one, in any turn. */
static bool passes(Interval a, double degrees) {
    return !(floor((a.high - degrees) / 360) * 360 + degrees < a.low);
}

static Interval wave(Interval a, bool is_sine) {
    if (!(a.high - a.low < 360)) return ranging(-1, 1);
    Phasor ends = exact_phasor((Lanes){a.low, a.high});
    Interval range = is_sine ? between(ends.sin[0], ends.sin[1]) : between(ends.cos[0], ends.cos[1]);
    return ranging(passes(a, is_sine ? 270 : 180) ? -1 : range.low,
                   passes(a, is_sine ? 90 : 0) ? 1 : range.high);
}

/* Away from the cut along -x, the extremes are at the corners. */
static Interval angle(Interval y, Interval x) {
    if (x.low <= 0 && y.low <= 0 && y.high >= 0) return x.low < 0 ? ranging(-180, 180) : ranging(-90, 90);
    Lanes ends = {y.low, y.high}, left = exact_atan2(ends, lanes(x.low)),
          right = exact_atan2(ends, lanes(x.high));
    return hull(between(left[0], left[1]), between(right[0], right[1]));
}

/* By Taylor's theorem about the centre. */
static Interval noise(Interval x, Interval y, Interval z) {
    Bounds box = {vec3(x.low, y.low, z.low), vec3(x.high, y.high, z.high)};
    Vec3 half = vec_scale(bounds_size(box), 0.5);
    if (!(vec_reach(half) < 1)) return ranging(-NOISE_LARGEST, NOISE_LARGEST);
    NoiseSample centre = noise_sample(vecs(bounds_centre(box)));
    double spread =
        vec_dot(vec_abs(vecs_lane(&centre.gradient, 0)), half) + NOISE_CURVATURE / 2 * vec_dot(half, half);
    return ranging(greater(centre.value[0] - spread, -NOISE_LARGEST),
                   lesser(centre.value[0] + spread, NOISE_LARGEST));
}

static Interval truth(bool always, bool never) {
    return ranging(always, !never);
}

/* For the operations that are undefined wherever an operand is. */
static Interval strict(const ExprInstruction *step, Interval a, Interval b, Interval c) {
    switch ((ExprOperation)step->operation) {
    case EXPR_LINEAR: return between(a.low * step->scale + step->offset, a.high * step->scale + step->offset);
    case EXPR_ADD: return ranging(a.low + b.low, a.high + b.high);
    case EXPR_SUBTRACT: return ranging(a.low - b.high, a.high - b.low);
    case EXPR_MULTIPLY: return product(a, b);
    case EXPR_SQUARE: a = magnitude(a); return ranging(a.low * a.low, a.high * a.high);
    case EXPR_DIVIDE: return quotient(a, b);
    case EXPR_MODULO: return modulo(a, b);
    case EXPR_ROOT: return power(a, 0.5);
    case EXPR_POWER: return power(a, step->scale);
    case EXPR_LENGTH: return length(a, b, c);
    case EXPR_ABS: return magnitude(a);
    case EXPR_MAX: return ranging(greater(a.low, b.low), greater(a.high, b.high));
    case EXPR_FLOOR: return ranging(floor(a.low), floor(a.high));
    case EXPR_SIN: return wave(a, true);
    case EXPR_COS: return wave(a, false);
    case EXPR_ATAN2: return angle(a, b);
    case EXPR_EXP: {
        Lanes ends = exact_exp((Lanes){a.low, a.high});
        return between(ends[0], ends[1]);
    }
    case EXPR_LOG:
        return a.high > 0 ? partly(ranging(log(greater(a.low, 0)), log(a.high)), a.low <= 0) : undefined;
    case EXPR_NOISE: return noise(a, b, c);
    default: return a;
    }
}

static Interval apply(const ExprInstruction *step, const Interval *ranges, const Bounds *box) {
    if (step->operation == EXPR_CONSTANT)
        return isnan(step->offset) ? undefined : ranging(step->offset, step->offset);
    if (step->operation <= EXPR_Z)
        return ranging(box->low.axis[step->operation - EXPR_X], box->high.axis[step->operation - EXPR_X]);
    int count = expr_operand_count(step->operation);
    Interval a = ranges[step->in[0]], b = count > 1 ? ranges[step->in[1]] : a,
             c = count > 2 ? ranges[step->in[2]] : a;
    switch (step->operation) {
    case EXPR_MIN: return minimum(a, b);
    case EXPR_POSITIVE: return truth(a.low > 0 && !a.partial, a.high <= 0);
    case EXPR_ZERO: return truth(a.low == 0 && a.high == 0 && !a.partial, a.low > 0 || a.high < 0);
    case EXPR_SELECT: return a.low > 0 ? b : a.high <= 0 ? c : hull(b, c);
    default:
        if (is_undefined(a) || is_undefined(b) || is_undefined(c)) return undefined;
        return partly(strict(step, a, b, c), a.partial || b.partial || c.partial);
    }
}

Interval expr_over(const ExprProgram *program, Bounds box, Interval *ranges) {
    for (uint32_t i = 0; i < program->count; i++) ranges[i] = apply(&program->code[i], ranges, &box);
    return ranges[program->outputs[0]];
}

/* Which operand is the result all over the box, or -1. */
static int settled_operand(const ExprInstruction *step, const Interval *ranges) {
    Interval a = ranges[step->in[0]], b = ranges[step->in[1]];
    switch (step->operation) {
    case EXPR_MIN: return a.high < b.low && !a.partial ? 0 : b.high < a.low && !b.partial ? 1 : -1;
    case EXPR_MAX: return a.low > b.high && !b.partial ? 0 : b.low > a.high && !a.partial ? 1 : -1;
    case EXPR_SELECT: return a.low > 0 ? 1 : a.high <= 0 ? 2 : -1;
    default: return -1;
    }
}

static Interval within_one(Interval a) {
    return is_undefined(a) ? ranging(-1, 1) : ranging(greater(a.low, -1), lesser(a.high, 1));
}

static Interval noise_slope(const Interval at[3], int axis) {
    Bounds box = {vec3(at[0].low, at[1].low, at[2].low), vec3(at[0].high, at[1].high, at[2].high)};
    NoiseSample centre = noise_sample(vecs(bounds_centre(box)));
    double slope = vecs_lane(&centre.gradient, 0).axis[axis];
    double spread = NOISE_CURVATURE * vec_length(bounds_size(box)) / 2;
    return ranging(slope - spread, slope + spread);
}

/* Bounds the slope of a smooth operation with respect to operand `k`. It is partial where there is a jump. */
static Interval slope_of(const ExprInstruction *step, const Interval in[3], Interval out, int k) {
    const Interval one = ranging(1, 1), a = in[0], b = in[1];
    switch ((ExprOperation)step->operation) {
    case EXPR_LINEAR: return times(one, step->scale);
    case EXPR_ADD: return one;
    case EXPR_SUBTRACT: return times(one, k ? -1 : 1);
    case EXPR_MULTIPLY: return in[1 - k];
    case EXPR_SQUARE: return times(a, 2);
    case EXPR_DIVIDE: return quotient(k ? times(out, -1) : one, b);
    case EXPR_MODULO: {
        Interval turns = quotient(a, b);
        return partly(times(one, k ? -floor(turns.low) : 1), floor(turns.low) != floor(turns.high));
    }
    case EXPR_ROOT: return quotient(times(one, 0.5), out);
    case EXPR_POWER:
        return times(step->scale > 1 ? power(a, step->scale - 1) : quotient(one, power(a, 1 - step->scale)),
                     step->scale);
    case EXPR_LENGTH: return within_one(quotient(in[k], out));
    case EXPR_ABS: return ranging(a.low < 0 ? -1 : 1, a.high > 0 || a.low >= 0 ? 1 : -1);
    case EXPR_PHASOR: return times(one, 0);
    case EXPR_SIN: return times(wave(a, false), k ? 0 : EXPR_RADIAN);
    case EXPR_COS: return times(wave(a, true), k ? 0 : -EXPR_RADIAN);
    case EXPR_ATAN2: {
        Interval radius = length(a, b, times(one, 0));
        return partly(times(quotient(in[1 - k], product(radius, radius)), (k ? -1 : 1) / EXPR_RADIAN),
                      out.high - out.low > 180);
    }
    case EXPR_EXP: return out;
    case EXPR_LOG: return quotient(one, a);
    case EXPR_NOISE: return noise_slope(in, k);
    default: return undefined;
    }
}

static Bounds gradient_of(const ExprInstruction *step, Interval out, const Interval *ranges,
                          const Bounds *gradients) {
    Bounds sum = {vec3(0, 0, 0), vec3(0, 0, 0)};
    if (out.partial) return bounds_everything();
    if (out.low == out.high) return sum;
    if (step->operation <= EXPR_Z) {
        sum.low.axis[step->operation - EXPR_X] = sum.high.axis[step->operation - EXPR_X] = 1;
        return sum;
    }
    int settled = settled_operand(step, ranges);
    if (settled >= 0) return gradients[step->in[settled]];
    if (step->operation == EXPR_MIN || step->operation == EXPR_MAX)
        return bounds_union(gradients[step->in[0]], gradients[step->in[1]]);
    const Interval in[3] = {ranges[step->in[0]], ranges[step->in[1]], ranges[step->in[2]]};
    for (int k = 0; k < expr_operand_count(step->operation); k++) {
        Interval slope = slope_of(step, in, out, k);
        if (slope.partial) return bounds_everything();
        const Bounds *inner = &gradients[step->in[k]];
        for (int axis = 0; axis < 3; axis++) {
            if (!isfinite(inner->high.axis[axis] - inner->low.axis[axis])) return bounds_everything();
            Interval term = product(slope, ranging(inner->low.axis[axis], inner->high.axis[axis]));
            sum.low.axis[axis] += term.low;
            sum.high.axis[axis] += term.high;
        }
    }
    return sum;
}

Bounds expr_gradient_over(const ExprProgram *program, const Interval *ranges, Bounds *gradients) {
    for (uint32_t i = 0; i < program->count; i++)
        gradients[i] = gradient_of(&program->code[i], ranges[i], ranges, gradients);
    return gradients[program->outputs[0]];
}

ExprProgram *expr_prune(const ExprProgram *program, const Interval *ranges) {
    ExprInstruction *code = malloc(program->count * sizeof *code);
    ExprRef *stands_for = calloc(program->count, sizeof *stands_for);
    ExprProgram *pruned = NULL;
    if (code && stands_for) {
        for (uint32_t i = 0; i < program->count; i++) {
            code[i] = program->code[i];
            int settled = settled_operand(&code[i], ranges);
            for (int k = 0; k < expr_operand_count(code[i].operation); k++)
                code[i].in[k] = stands_for[code[i].in[k]];
            stands_for[i] = settled < 0 ? i : code[i].in[settled];
            if (ranges[i].low == ranges[i].high && !ranges[i].partial && code[i].operation != EXPR_PHASOR) {
                code[i] = (ExprInstruction){.operation = EXPR_CONSTANT, .offset = ranges[i].low};
                stands_for[i] = i;
            }
        }
        pruned = expr_link(code, program->count, &stands_for[program->outputs[0]], 1);
    }
    free(code);
    free(stands_for);
    return pruned;
}

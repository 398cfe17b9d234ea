/* The built-in functions and constants. */
#include "eval/builtins.h"

#include <stdlib.h>
#include <string.h>

#include "base/noise.h"
#include "eval/colors.h"
#include "eval/lint/lint.h"
#include "eval/table/table.h"
#include "scene/assembly/tight_bounds.h"

enum { ANY_COUNT = 1000000000, STEPS_PER_BUILTIN = 4, STEPS_PER_ROTATION = 12, STEPS_PER_TABLE = 1000 };

typedef struct BuiltinCall {
    Script *script;
    const Builtin *builtin;
    const Local *arguments;
    size_t count;
    Span span;
} BuiltinCall;

struct Builtin {
    const char *name, *parameters;
    size_t least, most;
    bool (*run)(const BuiltinCall *call, Value *result);
    double (*each)(const double *x); /* for `by_parts` and `extreme` */
};

static const Value *argument(const BuiltinCall *call, size_t index) {
    return &call->arguments[index].value;
}

static bool show_use(const BuiltinCall *call) {
    diag_hint(call->script->context, "write %s(%s)", call->builtin->name, call->builtin->parameters);
    return false;
}

static bool wrong_type(const BuiltinCall *call, const Value *value, const char *wanted) {
    diag_error(call->script->context, call->span, "%s takes %s, not %s", call->builtin->name, wanted,
               value_type_name(value->type));
    Vec3 color;
    if (value->type != VALUE_STRING || !color_parse(value_text(value), &color)) return show_use(call);
    diag_hint(call->script->context, "rgb() makes a vector of a colour's name");
    return false;
}

static bool wrong_count(const BuiltinCall *call) {
    diag_error(call->script->context, call->span, "%s cannot take %zu value%s", call->builtin->name,
               call->count, call->count == 1 ? "" : "s");
    return show_use(call);
}

static bool all_are(const BuiltinCall *call, ValueType type) {
    for (size_t i = 0; i < call->count; i++)
        if (argument(call, i)->type != type)
            return wrong_type(call, argument(call, i), value_type_name(type));
    return true;
}

/* Of numbers, a number; if any is a vector, a vector. */
static bool combine(const BuiltinCall *call, const Value *const *values, size_t count, Value *result) {
    int parts = 1;
    for (size_t i = 0; i < count; i++) {
        if (!value_is_numeric(values[i])) return wrong_type(call, values[i], "numbers or vectors");
        if (values[i]->type == VALUE_VECTOR) parts = 3;
    }
    Vec3 answer;
    for (int axis = 0; axis < parts; axis++) {
        double x[3] = {0};
        for (size_t i = 0; i < count; i++) x[i] = value_part(values[i], axis);
        answer.axis[axis] = call->builtin->each(x);
    }
    call->script->budget.steps += (uint64_t)parts;
    return parts == 1 ? value_set_number(result, answer.x) : value_set_vector(result, answer);
}

static bool by_parts(const BuiltinCall *call, Value *result) {
    if (call->count == 1 && argument(call, 0)->type == VALUE_NUMBER)
        return value_set_number(result, call->builtin->each(&argument(call, 0)->number));
    const Value *values[3];
    for (size_t i = 0; i < call->count; i++) values[i] = argument(call, i);
    return combine(call, values, call->count, result);
}

static bool extreme(const BuiltinCall *call, Value *result) {
    const Value *first = argument(call, 0);
    bool of_list = call->count == 1 && first->type == VALUE_LIST;
    size_t count = of_list ? first->shared->count : call->count;
    if (count == 0)
        return diag_error(call->script->context, call->span, "an empty list has no %s", call->builtin->name);
    if (count == 1 && !of_list) return wrong_count(call);
    for (size_t i = 0; i < count; i++) {
        const Value *next = of_list ? &value_items(first)[i] : argument(call, i);
        if (!combine(call, (const Value *[]){i ? result : next, next}, 2, result)) return false;
    }
    return true;
}

static double degrees(double angle) {
    return angle / VEC_PI * 180;
}

/* With `high` at `low` it is a sharp step. */
static double smoothstep(double low, double high, double x) {
    double t = low == high ? x >= low : lesser(greater((x - low) / (high - low), 0), 1);
    return t * t * (3 - 2 * t);
}

/* How far the quadratic blend of width `k` lies from the sharp minimum or maximum. */
static double blend_depth(double a, double b, double k) {
    double overlap = k - fabs(a - b);
    return overlap > 0 ? overlap * overlap / (4 * k) : 0;
}

#define EACH(name, expression)                                                                               \
    static double each_##name(const double *x) {                                                             \
        return (expression);                                                                                 \
    }

EACH(sin, sin_degrees(x[0]))
EACH(cos, cos_degrees(x[0]))
EACH(tan, sin_degrees(x[0]) / cos_degrees(x[0]))
EACH(asin, degrees(asin(x[0])))
EACH(acos, degrees(acos(x[0])))
EACH(atan, degrees(atan(x[0])))
EACH(atan2, degrees(atan2(x[0], x[1])))
EACH(sqrt, sqrt(x[0]))
EACH(abs, fabs(x[0]))
EACH(floor, floor(x[0]) + 0.0)
EACH(ceil, ceil(x[0]) + 0.0)
EACH(round, round(x[0]) + 0.0)
EACH(exp, exp(x[0]))
EACH(log, log(x[0]))
EACH(pow, pow(x[0], x[1]))
EACH(min, lesser(x[0], x[1]))
EACH(max, greater(x[0], x[1]))
EACH(clamp, lesser(greater(x[0], x[1]), x[2]))
EACH(mix, x[0] * (1 - x[2]) + x[1] * x[2])
EACH(fract, x[0] - floor(x[0]))
EACH(sign, (x[0] > 0) - (x[0] < 0))
EACH(degrees, degrees(x[0]))
EACH(radians, x[0] / 180 * VEC_PI)
EACH(smoothstep, smoothstep(x[0], x[1], x[2]))
EACH(smooth_min, lesser(x[0], x[1]) - blend_depth(x[0], x[1], x[2]))
EACH(smooth_max, greater(x[0], x[1]) + blend_depth(x[0], x[1], x[2]))

static bool dot(const BuiltinCall *call, Value *result) {
    return all_are(call, VALUE_VECTOR) &&
           value_set_number(result, vec_dot(argument(call, 0)->vector, argument(call, 1)->vector));
}

static bool cross(const BuiltinCall *call, Value *result) {
    return all_are(call, VALUE_VECTOR) &&
           value_set_vector(result, vec_cross(argument(call, 0)->vector, argument(call, 1)->vector));
}

static bool length(const BuiltinCall *call, Value *result) {
    const Value *value = argument(call, 0);
    if (value->type == VALUE_LIST || value->type == VALUE_STRING) {
        diag_error(call->script->context, call->span, "length takes a vector, not %s",
                   value_type_name(value->type));
        diag_hint(call->script->context, "len() counts the items of a list, or the characters of a string");
        return false;
    }
    if (!all_are(call, VALUE_VECTOR)) return false;
    Vec3 v = value->vector;
    double reach = vec_reach(v);
    return value_set_number(result,
                            reach > 1e-100 && reach < 1e100 ? vec_length(v) : hypot(hypot(v.x, v.y), v.z));
}

static bool normalize(const BuiltinCall *call, Value *result) {
    if (!all_are(call, VALUE_VECTOR)) return false;
    if (vec_reach(argument(call, 0)->vector) == 0)
        return diag_error(call->script->context, call->span, "the zero vector has no direction");
    return value_set_vector(result, vec_unit(argument(call, 0)->vector));
}

static bool rotate(const BuiltinCall *call, Value *result) {
    for (size_t i = 0; i < call->count; i++)
        if (argument(call, i)->type != (i < 2 ? VALUE_VECTOR : VALUE_NUMBER))
            return wrong_type(call, argument(call, i),
                              i < 2 ? "two vectors first" : "a number for its angle");
    Vec3 by = argument(call, 1)->vector;
    if (call->count == 3 && vec_reach(by) == 0)
        return diag_error(call->script->context, call->span, "the axis of a rotation cannot be zero");
    Transform turn =
        call->count == 3 ? transform_rotation(by, argument(call, 2)->number) : transform_euler(by);
    call->script->budget.steps += STEPS_PER_ROTATION;
    return value_set_vector(result, transform_vector(&turn, argument(call, 0)->vector));
}

static bool bounds(const BuiltinCall *call, Value *result) {
    Script *script = call->script;
    Bounds box;
    if (!all_are(call, VALUE_OBJECT) || script->failed ||
        !scene_prototype_bounds(script->scene, argument(call, 0)->object, call->span, &script->budget.steps,
                                &box) ||
        !value_new_list(&script->budget, 2, call->span, result))
        return false;
    Value corners[] = {{VALUE_VECTOR, .vector = box.low}, {VALUE_VECTOR, .vector = box.high}};
    if (value_append_items(&script->budget, result, corners, 2, call->span)) return true;
    value_release(&script->budget, result);
    return false;
}

static bool table(const BuiltinCall *call, Value *result) {
    Script *script = call->script;
    if (!all_are(call, VALUE_STRING) || !interpreter_step(script, STEPS_PER_TABLE, call->span)) return false;
    char *path = interpreter_find_file(script, argument(call, 0), call->span);
    FileData file;
    bool ok = path && file_read(script->context, path, call->span, &file) &&
              table_read(script, &(TableRequest){call->span, path, call->arguments + 1, call->count - 1},
                         file, result);
    free(path);
    return ok;
}

/* A number stays as it is, since a cell of a table may be either. */
static bool number(const BuiltinCall *call, Value *result) {
    const Value *value = argument(call, 0);
    if (value->type == VALUE_NUMBER) return value_copy(result, value);
    if (!all_are(call, VALUE_STRING)) return false;
    const char *text = value_text(value), *blanks = " \t\n";
    double parsed = 0;
    const char *end = number_parse(text + strspn(text, blanks), &parsed);
    call->script->budget.steps += value->shared->count;
    if (end && !end[strspn(end, blanks)]) return value_set_number(result, parsed);
    diag_error(call->script->context, call->span, "\"%s\" is not a number", text);
    if (end && *end == ',')
        diag_hint(call->script->context, "write a decimal point, and no separators of thousands");
    return false;
}

static bool len(const BuiltinCall *call, Value *result) {
    const Value *value = argument(call, 0);
    if (value->type == VALUE_LIST) return value_set_number(result, (double)value->shared->count);
    if (value->type != VALUE_STRING) return wrong_type(call, value, "a list or a string");
    size_t characters = 0;
    for (const char *byte = value_text(value); *byte; byte++) characters += !source_is_trailing(*byte);
    call->script->budget.steps += value->shared->count / 8;
    return value_set_number(result, (double)characters);
}

static bool str(const BuiltinCall *call, Value *result) {
    Budget *budget = &call->script->budget;
    if (!value_new_string(budget, "", 0, call->span, result)) return false;
    if (value_append_text(budget, result, argument(call, 0), call->span)) return true;
    value_release(budget, result);
    return false;
}

/* Three numbers, or one vector. */
static bool triple(const BuiltinCall *call, Vec3 *v) {
    if (call->count == 2) return wrong_count(call);
    if (!all_are(call, call->count == 1 ? VALUE_VECTOR : VALUE_NUMBER)) return false;
    for (int axis = 0; axis < 3; axis++)
        v->axis[axis] = value_part(argument(call, call->count == 1 ? 0 : (size_t)axis), axis);
    return true;
}

static bool hsv(const BuiltinCall *call, Value *result) {
    Vec3 given, color;
    if (!triple(call, &given)) return false;
    lint_hsv(call->script, call->span, given);
    for (int axis = 0; axis < 3; axis++) {
        double from_primary = fabs(remainder(given.x - 120 * axis, 360));
        color.axis[axis] = given.z * (1 - given.y * lesser(greater(from_primary / 60 - 1, 0), 1));
    }
    return value_set_vector(result, color);
}

static bool rgb(const BuiltinCall *call, Value *result) {
    Vec3 color;
    if (call->count == 1 && argument(call, 0)->type == VALUE_STRING)
        return color_read(call->script->context, value_text(argument(call, 0)), call->span, &color) &&
               value_set_vector(result, color);
    if (!triple(call, &color)) return false;
    lint_rgb(call->script, call->span, color);
    return value_set_vector(result, color_from_codes(color));
}

static bool noise(const BuiltinCall *call, Value *result) {
    Vec3 point = vec3(0, 0, 0);
    if (argument(call, 0)->type == VALUE_NUMBER) {
        if (!all_are(call, VALUE_NUMBER)) return false;
        for (size_t i = 0; i < call->count; i++) point.axis[i] = argument(call, i)->number;
    } else if (!triple(call, &point)) {
        return false;
    }
    return value_set_number(result, noise_at(point));
}

/* From 0 up to 1, by SplitMix64 (Steele, Lea and Flood, 2014). */
static double next_random(Script *script) {
    uint64_t bits = script->random += UINT64_C(0x9E3779B97F4A7C15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
    return (double)(int64_t)((bits ^ bits >> 31) >> 11) * 0x1p-53;
}

EACH(rand, x[0] + (x[1] - x[0]) * x[2])

static bool random_between(const BuiltinCall *call, Value *result) {
    if (call->count == 0) return value_set_number(result, next_random(call->script));
    if (call->count == 1) return wrong_count(call);
    Value share = {VALUE_NUMBER, .number = next_random(call->script)};
    if (argument(call, 0)->type == VALUE_VECTOR || argument(call, 1)->type == VALUE_VECTOR) {
        double x = share.number, y = next_random(call->script);
        value_set_vector(&share, vec3(x, y, next_random(call->script)));
    }
    return combine(call, (const Value *[]){argument(call, 0), argument(call, 1), &share}, 3, result);
}

/* The test of the manual reads the names from these two tables. */
static const Builtin functions[] = {
    {"sin", "angle", 1, 1, by_parts, each_sin},
    {"cos", "angle", 1, 1, by_parts, each_cos},
    {"tan", "angle", 1, 1, by_parts, each_tan},
    {"asin", "x", 1, 1, by_parts, each_asin},
    {"acos", "x", 1, 1, by_parts, each_acos},
    {"atan", "x", 1, 1, by_parts, each_atan},
    {"atan2", "y, x", 2, 2, by_parts, each_atan2},
    {"sqrt", "x", 1, 1, by_parts, each_sqrt},
    {"abs", "x", 1, 1, by_parts, each_abs},
    {"floor", "x", 1, 1, by_parts, each_floor},
    {"ceil", "x", 1, 1, by_parts, each_ceil},
    {"round", "x", 1, 1, by_parts, each_round},
    {"exp", "x", 1, 1, by_parts, each_exp},
    {"log", "x", 1, 1, by_parts, each_log},
    {"pow", "x, power", 2, 2, by_parts, each_pow},
    {"min", "a, b, ...", 1, ANY_COUNT, extreme, each_min},
    {"max", "a, b, ...", 1, ANY_COUNT, extreme, each_max},
    {"clamp", "x, low, high", 3, 3, by_parts, each_clamp},
    {"mix", "a, b, share", 3, 3, by_parts, each_mix},
    {"fract", "x", 1, 1, by_parts, each_fract},
    {"sign", "x", 1, 1, by_parts, each_sign},
    {"degrees", "radians", 1, 1, by_parts, each_degrees},
    {"radians", "degrees", 1, 1, by_parts, each_radians},
    {"smoothstep", "low, high, x", 3, 3, by_parts, each_smoothstep},
    {"smooth_min", "a, b, width", 3, 3, by_parts, each_smooth_min},
    {"smooth_max", "a, b, width", 3, 3, by_parts, each_smooth_max},
    {"dot", "vector, vector", 2, 2, dot, NULL},
    {"cross", "vector, vector", 2, 2, cross, NULL},
    {"length", "vector", 1, 1, length, NULL},
    {"normalize", "vector", 1, 1, normalize, NULL},
    {"rotate", "vector, angles), or rotate(vector, axis, angle", 2, 3, rotate, NULL},
    {"bounds", "object", 1, 1, bounds, NULL},
    {"table", "\"file\"), or table(\"file\", \"header\", ...", 1, ANY_COUNT, table, NULL},
    {"number", "string", 1, 1, number, NULL},
    {"len", "list", 1, 1, len, NULL},
    {"str", "value", 1, 1, str, NULL},
    {"hsv", "hue, saturation, value", 1, 3, hsv, NULL},
    {"rgb", "red, green, blue", 1, 3, rgb, NULL},
    {"noise", "point", 1, 3, noise, NULL},
    {"rand", "low, high", 0, 2, random_between, each_rand},
};

bool builtin_takes_angle(const Builtin *builtin) {
    return builtin->each == each_sin || builtin->each == each_cos || builtin->each == each_tan;
}

static bool define(Script *script, const char *name, Value value) {
    Symbol *symbol = symbols_intern(&script->symbols, name, strlen(name));
    if (symbol) symbol->meaning->builtin = value;
    return symbol || diag_out_of_memory(script->context);
}

bool builtins_define(Script *script, double frame, double time) {
    const struct {
        const char *name;
        double number;
    } constants[] = {
        {"pi", VEC_PI}, {"PI", VEC_PI}, {"true", 1}, {"false", 0}, {"frame", frame}, {"time", time},
    };
    for (size_t i = 0; i < COUNT_OF(constants); i++)
        if (!define(script, constants[i].name, (Value){VALUE_NUMBER, .number = constants[i].number}))
            return false;
    for (size_t i = 0; i < COUNT_OF(functions); i++)
        if (!define(script, functions[i].name, (Value){VALUE_BUILTIN, .builtin = &functions[i]}))
            return false;
    return true;
}

static bool is_finite(const Value *value) {
    if (value->type != VALUE_VECTOR) return value->type != VALUE_NUMBER || isfinite(value->number);
    return isfinite(value->vector.x) && isfinite(value->vector.y) && isfinite(value->vector.z);
}

bool builtin_call(Script *script, const Builtin *builtin, const Local *arguments, size_t count, Span span,
                  Value *result) {
    BuiltinCall call = {script, builtin, arguments, count, span};
    if (count < builtin->least || count > builtin->most) return wrong_count(&call);
    if (!interpreter_step(script, STEPS_PER_BUILTIN, span) || !builtin->run(&call, result)) return false;
    if (is_finite(result)) return true;
    if (count == 1 && argument(&call, 0)->type == VALUE_NUMBER)
        return diag_error(script->context, span, "%s(%s) is not a finite number", builtin->name,
                          SHOWN(argument(&call, 0)->number));
    return diag_error(script->context, span, "this %s is not a finite number", builtin->name);
}

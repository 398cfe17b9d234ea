/* What expressions give. Strings, lists and materials are reference-counted, and copied on write. */
#ifndef EVAL_VALUE_H
#define EVAL_VALUE_H

#include <stdalign.h>

#include "scene/assembly/build.h"
#include "syntax/ast.h"

typedef enum ValueType {
    VALUE_NONE,
    VALUE_NUMBER,
    VALUE_VECTOR,
    VALUE_PATTERN,
    VALUE_BUILTIN,
    VALUE_FUNCTION,
    VALUE_DEFINE,
    VALUE_OBJECT,
    /* Shared */
    VALUE_STRING,
    VALUE_LIST,
    VALUE_MATERIAL
} ValueType;

/* Never changed while it has more than one user, so no list can hold itself. */
typedef struct Shared {
    size_t users;
    size_t room;     /* bytes of `data` */
    size_t count;    /* bytes of a string, or items of a list */
    uint64_t weight; /* a list's items, with those of the lists in it */
    uint64_t depth;  /* of the lists in a list */
    alignas(double) char data[];
} Shared;

typedef struct Builtin Builtin;

typedef struct Value {
    ValueType type;
    union {
        double number;
        Vec3 vector;
        PatternId pattern;
        PrototypeId object;
        const Builtin *builtin;
        const Node *definition;
        Shared *shared;
    };
} Value;

typedef struct MaterialValue {
    Material material;
    MaterialId id; /* 0 until a shape uses it */
} MaterialValue;

/* What a script has spent of its limits on memory and time. */
typedef struct Budget {
    Context *context;
    uint64_t bytes;
    uint64_t steps; /* steps of evaluation so far; copying a long value takes many */
} Budget;

/* These report a failure at `span`. One that makes a value then makes none; one that appends leaves the value
 * as it was. Appending copies a value that has other users. */
bool value_new_string(Budget *budget, const char *bytes, size_t length, Span span, Value *string);
bool value_new_list(Budget *budget, size_t room, Span span, Value *list);
bool value_new_material(Budget *budget, const Material *material, Span span, Value *named);
bool value_append_items(Budget *budget, Value *list, const Value *items, size_t count, Span span);
bool value_append_bytes(Budget *budget, Value *string, const char *bytes, size_t length, Span span);
/* Appends a string to a string, or a list to a list. */
bool value_join(Budget *budget, Value *first, const Value *second, Span span);
/* Appends a value as PRINT shows it. */
bool value_append_text(Budget *budget, Value *string, const Value *value, Span span);
/* Counts memory that is kept elsewhere against the limit. */
bool value_charge(Budget *budget, size_t bytes, Span span);

bool value_equal(Budget *budget, const Value *a, const Value *b);
/* Such as "a number". */
const char *value_type_name(ValueType type);
void value_free(Budget *budget, const Value *value);

static inline void value_retain(const Value *value) {
    if (value->type >= VALUE_STRING) value->shared->users++;
}

static inline void value_release(Budget *budget, const Value *value) {
    if (value->type >= VALUE_STRING && --value->shared->users == 0) value_free(budget, value);
}

/* These give true, for `return value_set_...`. */
static inline bool value_set_number(Value *value, double number) {
    value->type = VALUE_NUMBER;
    value->number = number;
    return true;
}

static inline bool value_set_vector(Value *value, Vec3 vector) {
    value->type = VALUE_VECTOR;
    value->vector = vector;
    return true;
}

static inline bool value_copy(Value *copy, const Value *value) {
    if (value->type == VALUE_NUMBER) return value_set_number(copy, value->number);
    *copy = *value;
    value_retain(copy);
    return true;
}

static inline bool value_is_numeric(const Value *value) {
    return value->type == VALUE_NUMBER || value->type == VALUE_VECTOR;
}

static inline bool value_is_function(const Value *value) {
    return value->type == VALUE_FUNCTION || value->type == VALUE_BUILTIN;
}

/* A number stands for each part of a vector. */
static inline double value_part(const Value *value, int axis) {
    return value->type == VALUE_VECTOR ? value->vector.axis[axis] : value->number;
}

static inline const char *value_text(const Value *string) {
    return string->shared->data;
}

static inline Value *value_items(const Value *list) {
    return (Value *)(void *)list->shared->data;
}

static inline MaterialValue *value_material(const Value *named) {
    return (MaterialValue *)(void *)named->shared->data;
}

#endif

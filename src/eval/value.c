/* Strings, lists and materials: making, joining, comparing and freeing them. */
#include "eval/value.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"

enum { BYTES_PER_STEP = 32, STEPS_PER_ALLOCATION = 4, STEPS_PER_NUMBER_SHOWN = 20, DIGITS_SHOWN = 10 };

bool value_charge(Budget *budget, size_t bytes, Span span) {
    if (budget->bytes + bytes > budget->context->limits.of[LIMIT_VALUE_BYTES])
        return diag_limit(budget->context, span, LIMIT_VALUE_BYTES);
    budget->bytes += bytes;
    return true;
}

/* Gives a value's storage `room` bytes; with `old` NULL, new storage. */
static Shared *resize(Budget *budget, Shared *old, size_t room, Span span) {
    size_t more = old ? room - old->room : sizeof *old + room;
    if (!value_charge(budget, more, span)) return NULL;
    Shared *shared = realloc(old, sizeof *shared + room);
    if (!shared) {
        budget->bytes -= more;
        diag_out_of_memory(budget->context);
        return NULL;
    }
    if (!old) *shared = (Shared){.users = 1};
    shared->room = room;
    budget->steps += STEPS_PER_ALLOCATION;
    return shared;
}

static bool make(Budget *budget, ValueType type, size_t room, Span span, Value *value) {
    Shared *shared = resize(budget, NULL, room, span);
    if (shared) *value = (Value){type, .shared = shared};
    return shared != NULL;
}

static void retain_items(const Value *items, size_t count) {
    for (size_t i = 0; i < count; i++) value_retain(&items[i]);
}

/* Makes the value its storage's only user, with room for `more` bytes after the `used`. */
static bool make_room(Budget *budget, Value *value, size_t used, size_t more, Span span) {
    Shared *old = value->shared, *shared = old;
    budget->steps += more / BYTES_PER_STEP;
    if (old->users > 1) {
        shared = resize(budget, NULL, used + more, span);
        if (!shared) return false;
        *shared = (Shared){1, shared->room, old->count, old->weight, old->depth};
        memcpy(shared->data, old->data, used);
        if (value->type == VALUE_LIST) retain_items(value_items(value), old->count);
        old->users--;
        budget->steps += used / BYTES_PER_STEP;
    } else if (used + more > old->room) {
        shared = resize(budget, old, used + (more > used / 2 ? more : used / 2), span);
        if (!shared) return false;
    }
    value->shared = shared;
    return true;
}

bool value_append_bytes(Budget *budget, Value *string, const char *bytes, size_t length, Span span) {
    size_t count = string->shared->count;
    if (count + length > budget->context->limits.of[LIMIT_STRING])
        return diag_limit(budget->context, span, LIMIT_STRING);
    if (!make_room(budget, string, count, length + 1, span)) return false;
    memcpy(string->shared->data + count, bytes, length);
    string->shared->data[count + length] = '\0';
    string->shared->count += length;
    return true;
}

bool value_new_string(Budget *budget, const char *bytes, size_t length, Span span, Value *string) {
    if (!make(budget, VALUE_STRING, length + 1, span, string)) return false;
    if (value_append_bytes(budget, string, bytes, length, span)) return true;
    value_free(budget, string);
    string->type = VALUE_NONE;
    return false;
}

bool value_new_list(Budget *budget, size_t room, Span span, Value *list) {
    return make(budget, VALUE_LIST, room * sizeof(Value), span, list);
}

/* Limiting a list's weight and depth bounds every walk over it, however much its items share. */
bool value_append_items(Budget *budget, Value *list, const Value *items, size_t count, Span span) {
    uint64_t weight = list->shared->weight + count, depth = list->shared->depth;
    for (size_t i = 0; i < count; i++)
        if (items[i].type == VALUE_LIST) {
            weight += items[i].shared->weight;
            if (items[i].shared->depth >= depth) depth = items[i].shared->depth + 1;
        }
    const Limits *limits = &budget->context->limits;
    if (weight > limits->of[LIMIT_LIST]) return diag_limit(budget->context, span, LIMIT_LIST);
    if (depth >= limits->of[LIMIT_NESTING]) return diag_limit(budget->context, span, LIMIT_NESTING);
    if (!make_room(budget, list, list->shared->count * sizeof *items, count * sizeof *items, span))
        return false;
    memcpy(value_items(list) + list->shared->count, items, count * sizeof *items);
    retain_items(items, count);
    list->shared->count += count;
    list->shared->weight = weight;
    list->shared->depth = depth;
    return true;
}

bool value_join(Budget *budget, Value *first, const Value *second, Span span) {
    size_t count = second->shared->count;
    return first->type == VALUE_LIST ? value_append_items(budget, first, value_items(second), count, span)
                                     : value_append_bytes(budget, first, value_text(second), count, span);
}

bool value_new_material(Budget *budget, const Material *material, Span span, Value *named) {
    if (!make(budget, VALUE_MATERIAL, sizeof(MaterialValue), span, named)) return false;
    *value_material(named) = (MaterialValue){*material, 0};
    return true;
}

static bool append_word(Budget *budget, Value *string, const char *word, Span span) {
    return value_append_bytes(budget, string, word, strlen(word), span);
}

static bool append_number(Budget *budget, Value *string, const char *before, double number, Span span) {
    char digits[NUMBER_TEXT_SIZE];
    budget->steps += STEPS_PER_NUMBER_SHOWN;
    return append_word(budget, string, before, span) &&
           append_word(budget, string, number_format(digits, number, DIGITS_SHOWN), span);
}

static bool append_list(Budget *budget, Value *string, const Value *list, Span span) {
    bool ok = append_word(budget, string, "[", span);
    for (size_t i = 0; ok && i < list->shared->count; i++) {
        const Value *item = &value_items(list)[i];
        const char *quote = item->type == VALUE_STRING ? "\"" : "";
        budget->steps += STEPS_PER_ALLOCATION;
        ok = append_word(budget, string, i ? ", " : "", span) && append_word(budget, string, quote, span) &&
             value_append_text(budget, string, item, span) && append_word(budget, string, quote, span);
    }
    return ok && append_word(budget, string, "]", span);
}

bool value_append_text(Budget *budget, Value *string, const Value *value, Span span) {
    switch (value->type) {
    case VALUE_NUMBER: return append_number(budget, string, "", value->number, span);
    case VALUE_VECTOR:
        return append_number(budget, string, "(", value->vector.x, span) &&
               append_number(budget, string, ", ", value->vector.y, span) &&
               append_number(budget, string, ", ", value->vector.z, span) &&
               append_word(budget, string, ")", span);
    case VALUE_STRING: return value_join(budget, string, value, span);
    case VALUE_LIST: return append_list(budget, string, value, span);
    default: return append_word(budget, string, value_type_name(value->type), span);
    }
}

bool value_equal(Budget *budget, const Value *a, const Value *b) {
    budget->steps++;
    if (a->type != b->type) return false;
    switch (a->type) {
    case VALUE_NUMBER: return a->number == b->number;
    case VALUE_VECTOR: return vec_reach(vec_sub(a->vector, b->vector)) == 0;
    case VALUE_PATTERN: return a->pattern == b->pattern;
    case VALUE_OBJECT: return a->object == b->object;
    case VALUE_BUILTIN: return a->builtin == b->builtin;
    case VALUE_MATERIAL: return a->shared == b->shared;
    case VALUE_STRING:
        budget->steps += a->shared->count / BYTES_PER_STEP;
        return strcmp(value_text(a), value_text(b)) == 0;
    case VALUE_LIST:
        if (a->shared->count != b->shared->count) return false;
        for (size_t i = 0; i < a->shared->count; i++)
            if (!value_equal(budget, &value_items(a)[i], &value_items(b)[i])) return false;
        return true;
    default: return a->definition == b->definition;
    }
}

const char *value_type_name(ValueType type) {
    static const char *const names[] = {
        [VALUE_NONE] = "nothing",      [VALUE_NUMBER] = "a number",    [VALUE_VECTOR] = "a vector",
        [VALUE_PATTERN] = "a pattern", [VALUE_BUILTIN] = "a function", [VALUE_FUNCTION] = "a function",
        [VALUE_DEFINE] = "a DEFINE",   [VALUE_OBJECT] = "an OBJECT",   [VALUE_STRING] = "a string",
        [VALUE_LIST] = "a list",       [VALUE_MATERIAL] = "a material"};
    return names[type];
}

void value_free(Budget *budget, const Value *value) {
    if (value->type == VALUE_LIST)
        for (size_t i = 0; i < value->shared->count; i++) value_release(budget, &value_items(value)[i]);
    budget->bytes -= sizeof(Shared) + value->shared->room;
    free(value->shared);
}

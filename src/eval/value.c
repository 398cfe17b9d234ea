/* Strings, lists and materials: making, joining, comparing and freeing them. */
#include "eval/value.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"

enum { BYTES_PER_STEP = 32, STEPS_PER_ALLOCATION = 4, STEPS_PER_NUMBER_SHOWN = 20, DIGITS_SHOWN = 10 };

bool value_charge(Heap *heap, size_t bytes, Span span) {
    if (heap->bytes + bytes > heap->context->limits.of[LIMIT_VALUE_BYTES])
        return diag_limit(heap->context, span, LIMIT_VALUE_BYTES);
    heap->bytes += bytes;
    return true;
}

/* Gives a value's storage `room` bytes; with `old` NULL, new storage. */
static Shared *resize(Heap *heap, Shared *old, size_t room, Span span) {
    size_t more = old ? room - old->room : sizeof *old + room;
    if (!value_charge(heap, more, span)) return NULL;
    Shared *shared = realloc(old, sizeof *shared + room);
    if (!shared) {
        heap->bytes -= more;
        diag_out_of_memory(heap->context);
        return NULL;
    }
    if (!old) *shared = (Shared){.users = 1};
    shared->room = room;
    heap->work += STEPS_PER_ALLOCATION;
    return shared;
}

static bool make(Heap *heap, ValueType type, size_t room, Span span, Value *value) {
    Shared *shared = resize(heap, NULL, room, span);
    if (shared) *value = (Value){type, .shared = shared};
    return shared != NULL;
}

static void retain_items(const Value *items, size_t count) {
    for (size_t i = 0; i < count; i++) value_retain(&items[i]);
}

/* Makes the value its storage's only user, with room for `more` bytes after the `used`. */
static bool make_room(Heap *heap, Value *value, size_t used, size_t more, Span span) {
    Shared *old = value->shared, *shared = old;
    heap->work += more / BYTES_PER_STEP;
    if (old->users > 1) {
        shared = resize(heap, NULL, used + more, span);
        if (!shared) return false;
        *shared = (Shared){1, shared->room, old->count, old->weight, old->depth};
        memcpy(shared->data, old->data, used);
        if (value->type == VALUE_LIST) retain_items(value_items(value), old->count);
        old->users--;
        heap->work += used / BYTES_PER_STEP;
    } else if (used + more > old->room) {
        shared = resize(heap, old, used + (more > used / 2 ? more : used / 2), span);
        if (!shared) return false;
    }
    value->shared = shared;
    return true;
}

bool value_append_bytes(Heap *heap, Value *string, const char *bytes, size_t length, Span span) {
    size_t count = string->shared->count;
    if (count + length > heap->context->limits.of[LIMIT_STRING])
        return diag_limit(heap->context, span, LIMIT_STRING);
    if (!make_room(heap, string, count, length + 1, span)) return false;
    memcpy(string->shared->data + count, bytes, length);
    string->shared->data[count + length] = '\0';
    string->shared->count += length;
    return true;
}

bool value_new_string(Heap *heap, const char *bytes, size_t length, Span span, Value *string) {
    if (!make(heap, VALUE_STRING, length + 1, span, string)) return false;
    if (value_append_bytes(heap, string, bytes, length, span)) return true;
    value_free(heap, string);
    string->type = VALUE_NONE;
    return false;
}

bool value_new_list(Heap *heap, size_t room, Span span, Value *list) {
    return make(heap, VALUE_LIST, room * sizeof(Value), span, list);
}

/* Limiting a list's weight and depth bounds every walk over it, however much its items share. */
bool value_append_items(Heap *heap, Value *list, const Value *items, size_t count, Span span) {
    uint64_t weight = list->shared->weight + count, depth = list->shared->depth;
    for (size_t i = 0; i < count; i++)
        if (items[i].type == VALUE_LIST) {
            weight += items[i].shared->weight;
            if (items[i].shared->depth >= depth) depth = items[i].shared->depth + 1;
        }
    const Limits *limits = &heap->context->limits;
    if (weight > limits->of[LIMIT_LIST]) return diag_limit(heap->context, span, LIMIT_LIST);
    if (depth >= limits->of[LIMIT_NESTING]) return diag_limit(heap->context, span, LIMIT_NESTING);
    if (!make_room(heap, list, list->shared->count * sizeof *items, count * sizeof *items, span))
        return false;
    memcpy(value_items(list) + list->shared->count, items, count * sizeof *items);
    retain_items(items, count);
    list->shared->count += count;
    list->shared->weight = weight;
    list->shared->depth = depth;
    return true;
}

bool value_join(Heap *heap, Value *first, const Value *second, Span span) {
    size_t count = second->shared->count;
    return first->type == VALUE_LIST ? value_append_items(heap, first, value_items(second), count, span)
                                     : value_append_bytes(heap, first, value_text(second), count, span);
}

bool value_new_material(Heap *heap, const Material *material, Span span, Value *named) {
    if (!make(heap, VALUE_MATERIAL, sizeof(MaterialValue), span, named)) return false;
    *value_material(named) = (MaterialValue){*material, 0};
    return true;
}

static bool append_word(Heap *heap, Value *string, const char *word, Span span) {
    return value_append_bytes(heap, string, word, strlen(word), span);
}

static bool append_number(Heap *heap, Value *string, const char *before, double number, Span span) {
    char digits[NUMBER_TEXT_SIZE];
    heap->work += STEPS_PER_NUMBER_SHOWN;
    return append_word(heap, string, before, span) &&
           append_word(heap, string, number_format(digits, number, DIGITS_SHOWN), span);
}

static bool append_list(Heap *heap, Value *string, const Value *list, Span span) {
    bool ok = append_word(heap, string, "[", span);
    for (size_t i = 0; ok && i < list->shared->count; i++) {
        const Value *item = &value_items(list)[i];
        const char *quote = item->type == VALUE_STRING ? "\"" : "";
        heap->work += STEPS_PER_ALLOCATION;
        ok = append_word(heap, string, i ? ", " : "", span) && append_word(heap, string, quote, span) &&
             value_append_text(heap, string, item, span) && append_word(heap, string, quote, span);
    }
    return ok && append_word(heap, string, "]", span);
}

bool value_append_text(Heap *heap, Value *string, const Value *value, Span span) {
    switch (value->type) {
    case VALUE_NUMBER: return append_number(heap, string, "", value->number, span);
    case VALUE_VECTOR:
        return append_number(heap, string, "(", value->vector.x, span) &&
               append_number(heap, string, ", ", value->vector.y, span) &&
               append_number(heap, string, ", ", value->vector.z, span) &&
               append_word(heap, string, ")", span);
    case VALUE_STRING: return value_join(heap, string, value, span);
    case VALUE_LIST: return append_list(heap, string, value, span);
    default: return append_word(heap, string, value_type_name(value->type), span);
    }
}

bool value_equal(Heap *heap, const Value *a, const Value *b) {
    heap->work++;
    if (a->type != b->type) return false;
    switch (a->type) {
    case VALUE_NUMBER: return a->number == b->number;
    case VALUE_VECTOR: return vec_reach(vec_sub(a->vector, b->vector)) == 0;
    case VALUE_PATTERN: return a->pattern == b->pattern;
    case VALUE_OBJECT: return a->object == b->object;
    case VALUE_BUILTIN: return a->builtin == b->builtin;
    case VALUE_MATERIAL: return a->shared == b->shared;
    case VALUE_STRING:
        heap->work += a->shared->count / BYTES_PER_STEP;
        return strcmp(value_text(a), value_text(b)) == 0;
    case VALUE_LIST:
        if (a->shared->count != b->shared->count) return false;
        for (size_t i = 0; i < a->shared->count; i++)
            if (!value_equal(heap, &value_items(a)[i], &value_items(b)[i])) return false;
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

void value_free(Heap *heap, const Value *value) {
    if (value->type == VALUE_LIST)
        for (size_t i = 0; i < value->shared->count; i++) value_release(heap, &value_items(value)[i]);
    heap->bytes -= sizeof(Shared) + value->shared->room;
    free(value->shared);
}

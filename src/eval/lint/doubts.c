/* Keeping doubts until the scene is whole, and then warning of those that still stand. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "eval/interpreter.h"

Doubt *doubt_at(Doubts *doubts, SourcePlace place) {
    for (size_t i = 0; i < doubts->count; i++)
        if (doubts->of[i].span.start == place) return &doubts->of[i];
    return NULL;
}

static Doubt *free_slot(Doubts *doubts) {
    if (doubts->count < MOST_DOUBTS) return &doubts->of[doubts->count++];
    for (size_t i = 0; i < MOST_DOUBTS; i++)
        if (doubt_is_dispelled(doubts, doubts->of[i].span.start)) return &doubts->of[i];
    return NULL;
}

Doubt *doubt_raise(Doubts *doubts, Span span, const char *format, ...) {
    if (doubt_is_dispelled(doubts, span.start) || doubt_at(doubts, span.start)) return NULL;
    Doubt *doubt = free_slot(doubts);
    if (!doubt) return NULL;
    *doubt = (Doubt){.span = span};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(doubt->message, sizeof doubt->message, format, arguments);
    va_end(arguments);
    return doubt;
}

Doubt *doubt_hint(Doubt *doubt, const char *format, ...) {
    if (!doubt) return NULL;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(doubt->hint, sizeof doubt->hint, format, arguments);
    va_end(arguments);
    return doubt;
}

Doubt *doubt_note(Doubt *doubt, SourcePlace place, const char *note) {
    if (!doubt || !place) return doubt;
    doubt->note_span = (Span){place, place};
    doubt->note = note;
    return doubt;
}

Doubt *doubt_if(Doubt *doubt, DoubtTest *test) {
    if (doubt) doubt->test = test;
    return doubt;
}

static bool is_in_word(char byte) {
    return ascii_is_letter(byte) || ascii_is_digit(byte);
}

/* A library defines more than one scene uses, so only the last script is held to this. */
static bool is_never_used(const Script *script, const Doubt *doubt) {
    const SourceFile *file = script->last_run;
    if (!file || doubt->span.start < file->start || !script->has_shapes) return false;
    size_t length = strlen(doubt->unused);
    for (const char *at = file->text; (at = strstr(at, doubt->unused)); at += length)
        if (at != file->text + (doubt->span.start - file->start) && !is_in_word(at[length]) &&
            (at == file->text || !is_in_word(at[-1])))
            return false;
    return true;
}

static int compare_places(const void *a, const void *b) {
    SourcePlace first = ((const Doubt *)a)->span.start, second = ((const Doubt *)b)->span.start;
    return (first > second) - (first < second);
}

void doubts_report(Script *script) {
    Doubts *doubts = &script->doubts;
    qsort(doubts->of, doubts->count, sizeof *doubts->of, compare_places);
    for (const Doubt *doubt = doubts->of; doubt < doubts->of + doubts->count; doubt++) {
        if (doubt->turns_missing > 0 || doubt_is_dispelled(doubts, doubt->span.start) ||
            (doubt->test && !doubt->test(scene_settings(script->scene))) ||
            (doubt->unused && !is_never_used(script, doubt)) ||
            !interpreter_may_warn(script, doubt->span.start))
            continue;
        diag_warning(script->context, doubt->span, "%s", doubt->message);
        if (doubt->note) diag_note(script->context, doubt->note_span, "%s", doubt->note);
        diag_hint(script->context, "%s", doubt->hint);
    }
    doubts->count = 0;
}

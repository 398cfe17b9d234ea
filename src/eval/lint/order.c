/* A shape's numbers in the order of another language, or of another shape. */
#include "eval/command.h"
#include "eval/forms.h"

enum { MOST_REORDERED = 8 };

typedef struct OtherOrder {
    const char *keyword;
    const char *groups; /* the sizes of the values as they were written */
    const char *order;  /* for each of the keyword's numbers, where it was written; a space parts values */
    int radius;         /* the one that must be positive */
} OtherOrder;

static const OtherOrder other_orders[] = {
    {"SPHERE", "13", "123 0", 0},        {"CONE", "332", "012 6 345 7", 6},
    {"CONE", "3311", "012 6 345 7", 6},  {"CYLINDER", "313", "012 456 3", 3},
    {"CYLINDER", "133", "123 456 0", 0}, {"DISC", "313", "012 456 3", 3},
    {"PLANE", "13", "123 0", -1},
};

static size_t count_of(const OtherOrder *other) {
    size_t count = 0;
    for (const char *size = other->groups; *size; size++) count += (size_t)(*size - '0');
    return count;
}

/* Whether the gaps between the groups are all wider than those within them. */
static bool is_spaced_as(const Arguments *given, const char *groups) {
    int64_t least_between = INT64_MAX, most_within = 0;
    for (size_t i = 1, next = (size_t)(*groups - '0'); i < given->count; i++) {
        int64_t gap = (int64_t)given->spans[i].start - given->spans[i - 1].end;
        if (i == next) {
            next += (size_t)(*++groups - '0');
            if (gap < least_between) least_between = gap;
        } else if (gap > most_within) {
            most_within = gap;
        }
    }
    return least_between > most_within && most_within <= 1;
}

static bool may_be_in(const Command *command, const OtherOrder *other) {
    const Arguments *given = &command->arguments;
    return given->count == count_of(other) && strcmp(other->keyword, command->keyword->name) == 0 &&
           (other->radius < 0 || given->numbers[other->radius] > 0);
}

/* The command as it should be, in its own words. */
static void reorder(const Script *script, const Command *command, const OtherOrder *other,
                    char text[DOUBT_TEXT_SIZE]) {
    const Span *spans = command->arguments.spans;
    size_t used = (size_t)snprintf(text, DOUBT_TEXT_SIZE, "%s", other->keyword);
    for (const char *digit = other->order; *digit && used < DOUBT_TEXT_SIZE; digit++) {
        size_t at = *digit == ' ' ? 0 : (size_t)(*digit - '0');
        SourceLine line;
        if (*digit == ' ')
            used += (size_t)snprintf(text + used, DOUBT_TEXT_SIZE - used, " ");
        else if ((at == 0 || spans[at].start != spans[at - 1].start) &&
                 source_line(&script->context->sources, spans[at].start, &line))
            used += (size_t)snprintf(text + used, DOUBT_TEXT_SIZE - used, " %.*s",
                                     (int)(spans[at].end - spans[at].start), line.at);
    }
}

void hint_at_order(Script *script, const Command *command) {
    const OtherOrder *best = NULL;
    for (const OtherOrder *other = other_orders; other < other_orders + COUNT_OF(other_orders); other++)
        if (may_be_in(command, other) &&
            (is_spaced_as(&command->arguments, other->groups) ||
             (!best && other->radius >= 0 && command->arguments.numbers[command->arguments.count - 1] == 0)))
            best = other;
    if (!best && command->keyword->holds == IN_TUBE && command->arguments.numbers[0] <= 0)
        forms_show(script, command->keyword);
    if (!best) return;
    char text[DOUBT_TEXT_SIZE];
    reorder(script, command, best, text);
    diag_hint(script->context, "the order is %s", forms_format(command->keyword, (char[FORMS_TEXT_SIZE]){0}));
    diag_hint(script->context, "did you mean %s?", text);
}

static bool is_along_an_axis(const double *start, const double *end) {
    return (start[0] == end[0]) + (start[1] == end[1]) + (start[2] == end[2]) == 2;
}

static void doubt_order(Script *script, const Command *command, const OtherOrder *other) {
    Doubt *doubt = doubt_raise(&script->doubts, command->node->span, "these seem out of order: write %s",
                               forms_format(command->keyword, (char[FORMS_TEXT_SIZE]){0}));
    char text[DOUBT_TEXT_SIZE];
    reorder(script, command, other, text);
    doubt_hint(doubt, "did you mean %s?", text);
}

/* Columns of numbers may be spaced in any way, so in a long scene the other order must also give the tidier
 * shape. */
void lint_order(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    const double *n = given->numbers;
    bool is_cone = given->count == MOST_REORDERED;
    bool is_typed = script->budget.steps < STEPS_OF_A_TYPED_SCENE;
    if (!is_typed && !lint_doubts(script, command->node->span.start, is_along_an_axis(n, n + 3 + is_cone)))
        return;
    for (const OtherOrder *other = other_orders; other < other_orders + COUNT_OF(other_orders); other++) {
        if (!may_be_in(command, other) || !is_spaced_as(given, other->groups)) continue;
        const double *start = n + (other->order[0] - '0'), *end = n + (other->order[is_cone ? 6 : 4] - '0');
        if (!is_typed && !is_along_an_axis(start, end)) continue;
        doubt_order(script, command, other);
        return;
    }
}

/* Only the spacing can tell, and only in a line that is not one of a table. */
void lint_number_first(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    if (given->count != 4 || given->spans[0].start != command->node->mark.end + 1 ||
        given->spans[1].start != given->spans[0].end + 2 || script->budget.steps >= STEPS_OF_A_TYPED_SCENE)
        return;
    for (const OtherOrder *other = other_orders; other < other_orders + COUNT_OF(other_orders); other++)
        if (may_be_in(command, other) && is_spaced_as(given, other->groups))
            doubt_order(script, command, other);
}

void lint_tube(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    const Span *spans = given->spans;
    size_t last = given->count - 1;
    if (given->origins ? given->origins[0] != ORIGIN_TRIPLE
                       : spans[1].start - spans[0].end != 1 || spans[last].start - spans[last - 1].end <= 1 ||
                             spans[3].start - spans[2].end <= 1)
        return;
    doubt_hint(doubt_raise(&script->doubts, spans[last], "a TUBE's radius comes before its points"),
               "move this number to the front: TUBE %s ...", SHOWN(given->numbers[last]));
}

void lint_torus(Script *script, Command *command) {
    const double *radii = command->arguments.numbers;
    if (!lint_doubts(script, command->node->span.start, radii[1] <= radii[0])) return;
    doubt_hint(doubt_raise(&script->doubts, command->node->span,
                           "this TORUS has no hole: the ring's radius comes first, and then the tube's"),
               "did you mean TORUS %s %s?", SHOWN(radii[1]), SHOWN(radii[0]));
}

void lint_axis_angle(Script *script, const Command *command) {
    const Arguments *given = &command->arguments;
    const double *n = given->numbers;
    Span span = command->node->span;
    Vec3 rest = vec_from(n + 1);
    bool is_angle_first = !given->origins && fabs(n[0]) >= 5 && vec_reach(rest) == 1;
    const Node *last = command->node->a;
    while (last->next) last = last->next;
    if (!lint_doubts(script, span.start,
                     !is_angle_first && (n[3] != 0 || last->kind > NODE_NUMBERS || last->kind == NODE_NAME)))
        return;
    if (is_angle_first)
        doubt_hint(doubt_raise(&script->doubts, span,
                               "with four numbers, ROTATE takes the axis first and the angle last"),
                   "did you mean ROTATE %s %s %s  %s?", SHOWN(n[1]), SHOWN(n[2]), SHOWN(n[3]), SHOWN(n[0]));
    else
        doubt_hint(doubt_raise(&script->doubts, span,
                               "this turns nothing: it has four numbers, so it is an axis and an angle of 0"),
                   "for the angles about x, y and z, give three; a -1 is two values, and a - 1 is one");
}

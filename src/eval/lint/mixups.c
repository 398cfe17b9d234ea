/* Saying a statement again as it may have been meant, in the writer's own values. */
#include "eval/lint/mixups.h"

#include "eval/colors.h"
#include "eval/command.h"
#include "syntax/foreign.h"
#include "syntax/hints.h"

enum { LONGEST_QUOTED = 60, HINT_SIZE = 400 };

typedef struct Quote {
    int length;
    const char *text;
} Quote;

static Quote quote(const Script *script, Span span) {
    SourceLine line;
    if (!source_line(&script->context->sources, span.start, &line) ||
        span.end - span.start > LONGEST_QUOTED || line.at + (span.end - span.start) > line.end)
        return (Quote){3, "..."};
    return (Quote){(int)(span.end - span.start), line.at};
}

/* In `pattern`, $0 to $9 stand for those of the values, and $* for the whole statement. */
static void hint_from(Script *script, const char *pattern, const Node *statement, const Arguments *given) {
    char text[HINT_SIZE] = "";
    for (size_t used = 0; *pattern && used < sizeof text; pattern++) {
        Quote part = {1, pattern};
        char number[NUMBER_TEXT_SIZE];
        if (*pattern == '$' && (*++pattern == '*' || !given)) {
            part = quote(script, statement->span);
        } else if (part.text != pattern) {
            size_t at = (size_t)(*pattern - '0');
            const Span *spans = given->spans;
            bool is_part = (at > 0 && spans[at - 1].start == spans[at].start) ||
                           (at + 1 < given->count && spans[at + 1].start == spans[at].start);
            part = quote(script, spans[at]);
            if (is_part) part = (Quote){NUMBER_TEXT_SIZE, number_format(number, given->numbers[at], 4)};
        }
        used += (size_t)snprintf(text + used, sizeof text - used, "%.*s", part.length, part.text);
    }
    diag_hint(script->context, "%s", text);
}

static bool is_usual_facet_count(double number) {
    return number >= 8 && number <= 256 && (fmod(number, 8) == 0 || number == 12 || number == 100);
}

/* As three.js has them: the sizes, and then how many facets there are each way. */
static bool hint_at_facets(Script *script, const Node *command, const Arguments *given) {
    static const struct {
        const char *keyword;
        size_t sizes, counts;
        const char *hint;
    } shapes[] = {{"SPHERE", 1, 2, "round shapes have no facets to count: for that radius, write SPHERE $0"},
                  {"TORUS", 2, 2, "round shapes have no facets to count: write TORUS $0 $1"},
                  {"CONE", 2, 1, "round shapes have no facets to count: write CONE 0 0 0  $0  0 $1 0  0"},
                  {"CYLINDER", 3, 1, "for two radii and a height, write CONE 0 0 0  $1  0 $2 0  $0"}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        if (given->origins || given->count != shapes[i].sizes + shapes[i].counts ||
            strcmp(shapes[i].keyword, command->symbol->keyword->name) != 0)
            continue;
        for (size_t k = 0; k < given->count; k++)
            if (k < shapes[i].sizes ? given->numbers[k] <= 0 : !is_usual_facet_count(given->numbers[k]))
                return false;
        hint_from(script, shapes[i].hint, command, given);
        return true;
    }
    return false;
}

bool hint_at_other_form(Script *script, const Node *command, const Arguments *given) {
    static const struct {
        const char *keywords;
        const char *values; /* n for a number, and s for a string */
        const char *hint;
    } mixups[] = {
        {" SPHERE ", "nnn", "the radius follows the centre: SPHERE $0 $1 $2  1"},
        {" SPHERE ", "nnnnnn", "to stretch it, write SPHERE 1 { SCALE $3 $4 $5  TRANSLATE $0 $1 $2 }"},
        {" CUBE BOX ", "nnnn", "to place a cube, write CUBE $3 { TRANSLATE $0 $1 $2 }"},
        {" CUBE BOX ", "nnn", "for a box of that size, write BOX 0 0 0  $0 $1 $2"},
        {" CUBE ", "nnnnnn", "did you mean BOX $0 $1 $2  $3 $4 $5?"},
        {" BOX ", "n", "did you mean CUBE $0?"},
        {" CYLINDER ", "nn", "for that radius and height, write CYLINDER 0 0 0  0 $1 0  $0"},
        {" CYLINDER ", "nnnnn",
         "for that radius and height, write CYLINDER 0 0 0  0 $4 0  $3 { TRANSLATE $0 $1 $2 }"},
        {" CYLINDER ", "nnnnnn", "the radius follows the ends: CYLINDER $0 $1 $2  $3 $4 $5  0.5"},
        {" CONE ", "nn", "for that radius and height, write CONE 0 0 0  $0  0 $1 0  0"},
        {" CONE ", "nnnnn",
         "for that radius and height, write CONE 0 0 0  $3  0 $4 0  0 { TRANSLATE $0 $1 $2 }"},
        {" CONE ", "nnnnnnn", "each end has a radius, which is 0 at a tip: CONE 0 0 0  1  0 2 0  0"},
        {" TORUS ", "nnnnn", "to place it, write TORUS $3 $4 { TRANSLATE $0 $1 $2 }"},
        {" TORUS ", "n", "the tube's radius follows the ring's: TORUS $0 0.25"},
        {" PLANE ", "nnn", "its height follows the way that it faces; a floor is PLANE 0 1 0  0"},
        {" PLANE ", "n", "for a floor at that height, write PLANE 0 1 0  $0"},
        {" PLANE ", "nn", "a PLANE has no edges; for a floor of that size, write QUAD 0 0 0  $0 0 0  0 0 $1"},
        {" PLANE ", "nnnnnn", "for a point and a normal, write PLANE $3 $4 $5  0 { TRANSLATE $0 $1 $2 }"},
        {" DISC ", "n", "for a level disc, write DISC 0 0 0  0 1 0  $0"},
        {" DISC ", "nnnn", "for a level disc, write DISC $0 $1 $2  0 1 0  $3"},
        {" TEXT ", "n", "str() makes a string of a number: TEXT str($0)"},
        {" TEXT ", "snnn", "to place it, write TEXT $0 { TRANSLATE $1 $2 $3 }"},
        {" TEXT ", "nnns", "to place it, write TEXT $3 { TRANSLATE $0 $1 $2 }"},
        {" ROTATE ", "n", "to turn about the upright axis, write ROTATE 0 $0 0"},
        {" ROTATE ", "nn", "it takes an angle about each of x, y and z: ROTATE $0 $1 0"},
        {" CYLINDER ", "nnnnnnnn", "for a radius at each end, write CONE in its place"},
        {" CUBE ", "nn", "for sides that differ, write BOX 0 0 0  $0 $1 $0"},
        {" TRANSLATE ", "nn", "z is needed too: TRANSLATE $0 $1 0"},
        {" TRANSLATE ", "n", "to move it up, write TRANSLATE 0 $0 0"},
        {" SCALE ", "nn", "z is needed too: SCALE $0 $1 1"},
        {" COLOR ", "nnnn", "a colour has no alpha: write COLOR $0 $1 $2  OPACITY $3"},
        {" EMIT ", "nnnn", "for a stronger glow, multiply the colour: EMIT rgb(\"orange\") * 5"},
        {" SPHERE CUBE ", "ns", "its colour goes in a block after it: { COLOR $1 }"},
        {" SPHERE ", "nnnns", "its colour goes in a block after it: { COLOR $4 }"},
        {" SPHERE ", "nnnnnnn", "its colour goes in a block after it: { COLOR $4 $5 $6 }"},
        {" SPHERE ", "nn", "it takes a radius alone, or x y z before that: SPHERE 0 1 0  1"},
        {" COLOR ", "nnnnnn", "two colours make a pattern: COLOR { GRADIENT \"red\" \"blue\" }"},
        {" BACKGROUND ", "nnnnnn", "for two colours, write SKY in its place"},
        {" COLOR BACKGROUND ", "nn", "one of red, green and blue is missing"},
        {" CHECKER STRIPES GRADIENT NOISE MARBLE WOOD ", "nnn", "a pattern has two colours: $* \"white\""},
        {" CHECKER STRIPES GRADIENT NOISE MARBLE WOOD ", "n", "its size is set by SCALE $0, after it"},
        {" CHECKER STRIPES GRADIENT NOISE MARBLE WOOD ", "nnnnnnn",
         "its size is set by SCALE $6, after the two colours"},
        {" STRIPES GRADIENT NOISE MARBLE WOOD ", "nnnnnnnnn",
         "for more than two colours, follow it with RAMP 0 \"red\"  0.5 \"white\"  1 \"blue\""},
        {" SPECULAR REFLECT TRANSMIT METALLIC ROUGHNESS OPACITY COAT EMIT ", "",
         "give it an amount from 0 to 1: $* 0.5"},
        {" TRANSLATE SUN DAYLIGHT AIM ", "", "give it x, y and z, where y is up: $* 1 2 1"},
        {" SUN DAYLIGHT ", "nn",
         "it takes the direction toward the sun, and not angles: 1 2 1 is high and to the right"},
        {" DAYLIGHT ", "n", "it takes the direction toward the sun, and not an hour: DAYLIGHT 1 2 1"},
        {" SIZE ", "n", "the height follows the width: SIZE $0 $0"},
        {" LIGHT FROM AT ", "nn", "z is needed too: $* 5"},
        {" LIGHT SUN ", "nnns", "its colour goes in a block after it: { COLOR $3 }"},
        {" LIGHT SUN ", "nnnn", "its strength goes in a block after it: { INTENSITY $3 }"},
        {" LIGHT SUN ", "nnnnnn", "its colour goes in a block after it: { COLOR $3 $4 $5 }"},
        {" SPOT ", "n", "the point that it shines at comes first: SPOT 0 0 0  $0"},
        {" SPOT ", "nnn", "the angle of its cone follows: SPOT $0 $1 $2  30"},
        {" CAMERA ", "nnn", "did you mean CAMERA { FROM $0 $1 $2 }?"},
        {" CAMERA ", "nnnnnn", "did you mean CAMERA { FROM $0 $1 $2  AT $3 $4 $5 }?"},
        {" IMAGE ", "nn", "did you mean IMAGE { SIZE $0 $1 }?"},
        {" IMAGE ", "s", "the picture's file is named on the command line, by -o $0"},
        {" SKY ", "nnn", "SKY blends two colours; for one, write BACKGROUND in its place"},
        {" FOG ", "n", "write a colour, and how far one sees: FOG \"white\" 20"},
        {" BUMP ", "n", "a pattern gives the bumps: BUMP $0 { NOISE  SCALE 0.1 }"}};
    char values[12] = "";
    if (given->count >= sizeof values) return false;
    /* The numbers may yet be a place, so the hint for that follows. */
    bool has_facets = hint_at_facets(script, command, given);
    for (size_t i = 0; i < given->count; i++)
        values[i] = !given->origins || given->origins[i] != ORIGIN_OTHER ? 'n'
                    : given->other.type == VALUE_STRING                  ? 's'
                                                                         : '?';
    for (size_t i = 0; i < COUNT_OF(mixups); i++)
        if (strcmp(mixups[i].values, values) == 0 &&
            is_among(mixups[i].keywords, command->symbol->keyword->name)) {
            hint_from(script, mixups[i].hint, command, given);
            return true;
        }
    return has_facets;
}

static const char *home_of(Place places) {
    static const struct {
        Place place;
        const char *words;
    } homes[] = {{IN_SURFACE, "a shape, a GROUP or a MATERIAL"},
                 {IN_GROUP | IN_SHAPES, "a shape or a GROUP"},
                 {IN_LIGHTS | IN_IMAGE, "IMAGE, LIGHT or SUN"},
                 {IN_LIGHTS, "LIGHT or SUN"},
                 {IN_LIGHT, "LIGHT"},
                 {IN_BOX | IN_PRISM, "BOX, CUBE, CYLINDER, CONE, PRISM or TEXT"},
                 {IN_CONE, "CYLINDER or CONE"},
                 {IN_POLY, "POLY"},
                 {IN_MESH | IN_LATHE, "MESH, LATHE, PRISM or TUBE"},
                 {IN_TUBE, "TUBE"},
                 {IN_PRISM, "PRISM"},
                 {IN_TEXT, "TEXT"},
                 {IN_MESH | IN_FIELD, "MESH or HEIGHTFIELD"},
                 {IN_MESH, "MESH"},
                 {IN_BLOB, "BLOB"},
                 {IN_CAMERA, "CAMERA"},
                 {IN_IMAGE, "IMAGE"}};
    for (size_t i = 0; i < COUNT_OF(homes); i++)
        if ((places & homes[i].place) == homes[i].place) return homes[i].words;
    return "a pattern, as in COLOR { CHECKER }";
}

/* For a keyword that is easily taken for another. The first row that fits is taken. */
static const char *intention(const char *name, Place place) {
    static const struct {
        const char *keywords;
        Place place;
        const char *hint;
    } rows[] = {{" AMBIENT ", IN_TOP, "did you mean AMBIENT_LIGHT?"},
                {" TRANSPARENT ", IN_SURFACE, "to see through it, write OPACITY 0.5, or MATERIAL glass"},
                {" SIZE ", IN_SURFACE | IN_PATTERN, "did you mean SCALE?"},
                {" SIZE ", IN_LIGHTS, "did you mean RADIUS?"},
                {" SIZE ", IN_CAMERA, "the picture's size stands apart: IMAGE { $* }"},
                {" RADIUS ", IN_BOX | IN_PRISM | IN_TEXT, "did you mean ROUND?"},
                {" RADIUS ", IN_SHAPES, "a shape's radius is among the numbers before its {, as in SPHERE 2"},
                {" DEPTH ", IN_TEXT, "the depth follows the string, as in TEXT \"Hello\" 0.5"},
                {" SMOOTH ", IN_BOX | IN_CONE | IN_TEXT, "to round its edges, write ROUND 0.05"},
                {" SMOOTH SIDES ", IN_SHAPE, "this shape is exact, and has no facets: leave it out"},
                {" HOLE ", IN_SURFACE,
                 "cut a hole with DIFFERENCE, as in DIFFERENCE { CUBE 2  CYLINDER 0 -1 0  0 1 0  0.5 }"},
                {" INTENSITY ", IN_SURFACE, "did you mean EMIT?"},
                {" EMIT ", IN_LIGHTS, "did you mean COLOR?"},
                {" DEPTH ", IN_CAMERA, "to blur what is out of focus, write APERTURE 0.1"},
                {" AT FROM ", IN_SURFACE, "did you mean TRANSLATE?"},
                {" AT ", IN_LIGHT, "SPOT aims a light, with a target and an angle: SPOT 0 0 0  30"},
                {" FROM ", IN_LIGHTS, "a light's position comes before its {, as in LIGHT -4 8 5"},
                {" TRANSLATE ", IN_CAMERA, "did you mean FROM?"},
                {" ROTATE AIM ", IN_CAMERA, "a camera is turned by the point that it looks at: AT 0 1 0"},
                {" DIFFERENCE INTERSECTION UNION ", IN_SHAPES,
                 "both shapes go in its block, as in DIFFERENCE { CUBE 2  SPHERE 1.2 }"},

                {" BACKGROUND SKY FOG ", IN_IMAGE | IN_CAMERA, "it stands by itself, outside this block"},
                {" BALL ", IN_SCENE, "did you mean SPHERE?"},
                {" SPHERE ", IN_BLOB, "did you mean BALL?"},
                {" SPOT ", IN_SCENE, "it is a kind of LIGHT, as in LIGHT 0 5 0 { SPOT 0 0 0  30 }"},
                {" SPECULAR REFLECT TRANSMIT EMIT OPACITY METALLIC ROUGHNESS MATERIAL ", IN_PATTERN,
                 "attributes stand side by side in the shape's block: { COLOR \"red\"  $* }"},
                {" COLOR ", IN_PATTERN, "a pattern's colours follow its kind: CHECKER \"white\" \"black\""},
                {" COLOR ", IN_IMAGE | IN_CAMERA,
                 "the colour behind the shapes stands apart, as in BACKGROUND \"white\""},
                {" CHECKER STRIPES GRADIENT NOISE MARBLE WOOD FIELD TEXTURE ", IN_SURFACE,
                 "a pattern goes in the block of an attribute: COLOR { $* }"}};
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        if ((rows[i].place & place) && is_among(rows[i].keywords, name)) return rows[i].hint;
    return NULL;
}

static const Symbol *own_word_like(Script *script, const Symbol *word) {
    for (const Symbol *symbol = NULL; (symbol = symbols_next(&script->symbols, symbol));)
        if (symbol != word && ascii_same_word(symbol->name, symbol->length, word->name) &&
            scope_lookup_command(script, symbol))
            return symbol;
    return NULL;
}

void hint_at_home(Script *script, const Node *statement, Place places, const Command *outer) {
    const Keyword *keyword = statement->symbol->keyword;
    const char *hint = keyword ? intention(keyword->name, outer->place) : NULL;
    Context *context = script->context;
    bool wraps = statement->has_block || (statement->a && statement->a->span.start == statement->mark.end);
    const Symbol *own = own_word_like(script, statement->symbol);
    if (!statement->symbol->capitals &&
        hint_at_later_definition(context, statement->symbol, statement->mark.start))
        return;
    if (own)
        diag_hint(context, "did you mean %s? Your own names keep their letter case", own->name);
    else if (keyword && statement->has_block && places == IN_PATTERN && (outer->place & IN_SURFACE))
        hint_at_foreign_statement(context, "pigment", strlen("pigment"));
    else if (hint)
        hint_from(script, hint, statement, NULL);
    else if ((places & IN_TOP) && (outer->place & IN_SHAPES))
        diag_hint(context, "close that block with } first; several shapes are gathered by GROUP { }");
    else if (places & IN_TOP)
        diag_hint(context, "close that block with } first");
    else if (keyword && outer->place == IN_TOP && wraps && hint_at_foreign_form(context, keyword))
        return;
    else if (outer->place == IN_TOP && (places & IN_SHAPE))
        hint_from(script, "move it between the braces of the shape that it is for, as in SPHERE 1 { $* }",
                  statement, NULL);
    else if (outer->place == IN_TOP && (places & IN_IMAGE || places == IN_CAMERA))
        hint_from(script, places & IN_IMAGE ? "write IMAGE { $* }" : "write CAMERA { $* }", statement, NULL);
    else
        diag_hint(context, "it belongs between the { } of %s", home_of(places));
}

void hint_at_call(Script *script, const Node *call) {
    Quote values = quote(script, (Span){call->a->span.start, call->span.end});
    bool has_brackets = call->a->kind == NODE_BRACKETS && !call->a->next,
         needs_commas = (call->a->next || (call->a->kind == NODE_NUMBERS && call->a->run.count > 1));
    diag_hint(script->context, "write %s%s%.*s%s%s", call->symbol->name, has_brackets ? "" : "(",
              values.length, values.text, has_brackets ? "" : ")",
              needs_commas ? ", with commas between the values" : "");
}

static void hint_at_string_operand(Script *script, const Node *operation, const Value *left,
                                   const Value *right) {
    Context *context = script->context;
    bool is_left = left->type == VALUE_STRING;
    const char *text = value_text(is_left ? left : right);
    Quote string = quote(script, (is_left ? operation->a : operation->b)->span),
          other = quote(script, (is_left ? operation->b : operation->a)->span);
    bool is_sum = operation->kind == NODE_ADD, has_vector = (is_left ? right : left)->type == VALUE_VECTOR;
    if (operation->kind < NODE_LESS && (!is_sum || has_vector) && color_parse(text, &(Vec3){0}))
        diag_hint(context, "rgb() makes a vector of a colour's name: rgb(%.*s)", string.length, string.text);
    else if (is_sum)
        diag_hint(context, "str() makes a string of any value: str(%.*s)", other.length, other.text);
    else if (operation->kind == NODE_MODULO && is_left)
        diag_hint(context, "there are no formats; join strings with +, as in \"n = \" + str(%.*s)",
                  other.length, other.text);
    else if (strpbrk(text, "0123456789") && !text[strspn(text, "-.0123456789")])
        diag_hint(context, "a number is written without quotes: %.40s", text);
    else
        diag_hint(context, "strings can only be joined, with +, and compared, with == and !=");
}

void hint_at_operands(Script *script, const Node *operation, const Value *left, const Value *right) {
    if (left->type == VALUE_LIST || right->type == VALUE_LIST)
        diag_hint(script->context,
                  operation->kind == NODE_ADD
                      ? "to add one item, write list + [item]"
                      : "[1, 2, 3] is a list; a vector, which can be calculated with, is (1, 2, 3)");
    else if (left->type == VALUE_STRING || right->type == VALUE_STRING)
        hint_at_string_operand(script, operation, left, right);
}

void hint_at_index(Script *script, const Node *item, const Value *whole, double index) {
    Context *context = script->context;
    Quote list = quote(script, item->a->span), at = quote(script, item->b->span);
    bool is_name = item->b->kind == NODE_NAME;
    if (whole->type != VALUE_LIST)
        diag_hint(context, "a vector's parts are [0], [1] and [2], or .x, .y and .z");
    else if (item->b->kind == NODE_NUMBER || (index < 0 && item->b->kind == NODE_NEGATE))
        diag_hint(context, "the last item is %.*s[len(%.*s) - 1]", list.length, list.text, list.length,
                  list.text);
    else
        diag_hint(context,
                  "count from 0 TO len(%.*s) - 1; or to go round the list, write [%s%.*s%s %% len(%.*s)]",
                  list.length, list.text, is_name ? "" : "(", at.length, at.text, is_name ? "" : ")",
                  list.length, list.text);
}

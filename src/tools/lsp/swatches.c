/* The colours that are written out in a document, and how to write one that was picked. The protocol's
 * colours are sRGB, and the language's bare numbers are linear. */
#include <stdlib.h>

#include "eval/colors.h"
#include "tools/lsp/cursor.h"
#include "tools/lsp/request.h"

enum { MOST_SWATCHES = 10000, LONGEST_COLOR = 30 };

static double to_srgb(double linear) {
    return linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
}

static bool read_string(const Unit *unit, TokenId id, Vec3 *color) {
    Span span = unit_string(unit, id);
    char text[LONGEST_COLOR + 1] = "";
    if (span.end - span.start > LONGEST_COLOR) return false;
    memcpy(text, unit_text(unit, span.start), span.end - span.start);
    return color_parse(text, color);
}

/* Three plain numbers up to `most`, which commas may part. Gives the last one's token, or NO_TOKEN. */
static TokenId read_numbers(const Unit *unit, TokenId id, double most, Vec3 *numbers) {
    for (int i = 0; i < 3; i++, id++) {
        id += i > 0 && unit_kind(unit, id) == ',';
        if (unit_kind(unit, id) != TOKEN_NUMBER) return NO_TOKEN;
        numbers->axis[i] = strtod(unit_text(unit, unit->tokens[id].span.start), NULL);
        if (numbers->axis[i] > most) return NO_TOKEN;
    }
    return id - 1;
}

/* Gives the last token of the colour that starts at `id`, or NO_TOKEN. */
static TokenId read_color(const Index *index, const Unit *unit, TokenId id, Vec3 *color) {
    int kind = unit_kind(unit, id);
    TokenId head = unit->links[id].head;
    if (kind == TOKEN_STRING)
        return cursor_may_take_color(cursor_command(index, unit, head)) && read_string(unit, id, color)
                   ? id
                   : NO_TOKEN;
    if (kind == TOKEN_NAME && unit_kind(unit, id + 1) == TOKEN_CALL &&
        strcmp(unit->tokens[id].symbol->name, "rgb") == 0) {
        TokenId last = read_numbers(unit, id + 2, 255, color);
        if (last == NO_TOKEN || unit_kind(unit, last + 1) != ')') return NO_TOKEN;
        *color = color_from_codes(*color);
        return last + 1;
    }
    /* Bare numbers count only where they are all that a statement has, and it takes a colour first. */
    const Keyword *command =
        kind == TOKEN_NUMBER && head == id - 1 ? cursor_command(index, unit, head) : NULL;
    if (!command || strncmp(command->forms, "colour:c", 8) != 0) return NO_TOKEN;
    TokenId last = read_numbers(unit, id, 1, color);
    return last == unit->links[head].last ? last : NO_TOKEN;
}

json_t *answer_colors(EditorRequest *request) {
    Unit *unit = request->unit;
    json_t *list = json_array();
    for (TokenId id = 0; id < unit->count && json_array_size(list) < MOST_SWATCHES; id++) {
        Vec3 color;
        TokenId last = read_color(&request->index, unit, id, &color);
        if (last == NO_TOKEN) continue;
        list_append(&list, json_pack("{so s{sfsfsfsf}}", "range",
                                     lines_range(&unit->lines, unit_span(unit, id, last)), "color", "red",
                                     to_srgb(color.x), "green", to_srgb(color.y), "blue", to_srgb(color.z),
                                     "alpha", 1.0));
    }
    return list;
}

/* The way in which it is written now comes first. Three bare numbers can stand only where three stood. */
json_t *answer_color_presentation(EditorRequest *request) {
    static const char *const channels[] = {"red", "green", "blue"};
    const Unit *unit = request->unit;
    int codes[3];
    double linear[3];
    for (int i = 0; i < 3; i++) {
        double value =
            json_number_value(json_object_get(json_object_get(request->params, "color"), channels[i]));
        value = fmin(fmax(value, 0), 1);
        codes[i] = (int)lround(255 * value);
        linear[i] = srgb_to_linear(value);
    }
    SourcePlace place =
        lines_place(&unit->lines, json_object_get(json_object_get(request->params, "range"), "start"));
    int kind = place ? unit_kind(unit, unit_token_before(unit, place + 1)) : 0;
    json_t *list = json_array();
    if (kind == TOKEN_NUMBER)
        list_append(&list, json_pack("{so}", "label",
                                     json_sprintf("%.3g %.3g %.3g", linear[0], linear[1], linear[2])));
    /* A string in place of a vector would not do in arithmetic. */
    if (kind != TOKEN_NAME)
        list_append(&list, json_pack("{so}", "label",
                                     json_sprintf("\"#%02x%02x%02x\"", codes[0], codes[1], codes[2])));
    list_append(&list,
                json_pack("{so}", "label", json_sprintf("rgb(%d, %d, %d)", codes[0], codes[1], codes[2])));
    return list;
}

/* Which check each keyword has, and those for settings that come to nothing. */
#include "eval/command.h"
#include "eval/lint/rings.h"

static void lint_share(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    lint_attribute(script, command);
    if (given->count != 1 || given->origins || !(command->outer->place & IN_SURFACE)) return;
    double share = given->numbers[0];
    /* From 10 on, it is taken for a percentage. */
    if (share > 10 || !lint_doubts(script, given->spans[0].start, share <= 1)) return;
    doubt_hint(doubt_raise(&script->doubts, given->spans[0], "%s is a share of the light, so 1 is all of it",
                           command->keyword->name),
               "write a number from 0 to 1, such as %s", SHOWN(share / 10));
}

static void lint_shininess(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    lint_attribute(script, command);
    if (!lint_doubts(script, given->spans[0].start, given->numbers[0] >= 1 || given->numbers[0] == 0)) return;
    doubt_hint(doubt_raise(&script->doubts, given->spans[0],
                           "SHININESS is an exponent, so below 1 the highlight covers everything"),
               "write SHININESS 10 for a broad highlight, or 300 for a sharp one; SPECULAR is its strength");
}

static bool is_black_behind(const Settings *settings) {
    const Surroundings *around = &settings->surroundings;
    return !settings->render.photo && !settings->render.transparent && around->backdrop == BACKDROP_COLOR &&
           color_largest(around->background) == 0;
}

static void lint_shadow_catcher(Script *script, Command *command) {
    lint_attribute(script, command);
    if (!command_switch(command)) return;
    Doubt *doubt = doubt_raise(&script->doubts, command->node->mark,
                               "a SHADOW_CATCHER darkens the background, and that is black already");
    doubt_if(doubt_hint(doubt, "add BACKGROUND \"white\", or IMAGE { TRANSPARENT }"), is_black_behind);
}

static bool has_no_aperture(const Settings *settings) {
    return settings->camera.aperture == 0;
}

static void lint_focus(Script *script, Command *command) {
    Doubt *doubt = doubt_raise(&script->doubts, command->node->mark,
                               "this FOCUS has no effect: without an APERTURE, everything is sharp");
    doubt_if(doubt_hint(doubt, "add APERTURE 0.1"), has_no_aperture);
}

static bool has_huge_lens(const Settings *settings) {
    const Camera *camera = &settings->camera;
    double distance = camera->focus > 0 ? camera->focus : vec_length(vec_sub(camera->at, camera->from));
    return !camera->has_from || camera->aperture > distance / 6;
}

static void lint_aperture(Script *script, Command *command) {
    if (command->arguments.numbers[0] < 1.4 || command->arguments.numbers[0] > 22) return;
    Doubt *doubt =
        doubt_raise(&script->doubts, command->node->span,
                    "APERTURE is the radius of the lens, not an f-number, so this blurs nearly all");
    doubt_if(doubt_hint(doubt, "try APERTURE 0.1; a larger one blurs more"), has_huge_lens);
}

/* Of settings that replace one another, the earlier is idle, unless the two stand apart: in different files
 * or blocks, or under an IF. */
static void replace_setting(Script *script, const Command *command, SourcePlace *last, const char *what) {
    SourcePlace earlier = *last, place = command->node->mark.start;
    bool is_fixed = !script->calls && !script->loops && !script->includes;
    for (const Command *block = command->outer; block; block = block->outer) is_fixed &= !block->use.branches;
    *last = is_fixed ? place : 0;
    if (!is_fixed || !earlier || earlier < script->last_run->start) return;
    Doubt *doubt = doubt_raise(&script->doubts, (Span){earlier, earlier},
                               "this has no effect: the %s after it replaces it", command->keyword->name);
    doubt_hint(doubt_note(doubt, place, "that is here"), "%s, so keep one of them", what);
}

static void lint_backdrop(Script *script, Command *command) {
    if (command->outer->place == IN_TOP)
        replace_setting(script, command, &script->backdrop, "a scene has one background");
}

/* A CAMERA's block has no transform, so it keeps the place of its projection there. */
static void lint_projection(Script *script, Command *command) {
    if (command_switch(command))
        replace_setting(script, command, &command->outer->use.transform, "a camera has one projection");
    if (command->keyword->forms[0] == 'a') lint_angles(script, command);
}

/* A keyword has no definition, so its symbol keeps the place where it was last written there. */
static void lint_single(Script *script, Command *command) {
    replace_setting(script, command, &command->node->symbol->meaning->defined_at, "a scene has only one");
}

static bool is_literal(const Command *command) {
    const Node *first = command->node->a;
    return first && (first->kind == NODE_NUMBER || first->kind == NODE_NUMBERS || first->kind == NODE_STRING);
}

static void lint_opacity(Script *script, Command *command) {
    lint_attribute(script, command);
    if (!is_literal(command) || command->arguments.numbers[0] != 0 || command->outer->use.branches) return;
    doubt_hint(
        doubt_raise(&script->doubts, command->node->span, "with OPACITY 0, nothing of this is there to see"),
        "1 is solid; to see half through it, write OPACITY 0.5");
}

static void lint_index(Script *script, Command *command) {
    lint_attribute(script, command);
    double index = command->arguments.numbers[0];
    /* A bubble has the inverse of the index of what is round it, which in diamond is 0.41. */
    if (!is_literal(command) || (index >= 0.4 && index < 10)) return;
    doubt_hint(doubt_raise(&script->doubts, command->node->span, "nothing clear bends light this much"),
               "water has IOR 1.33, glass 1.5 and diamond 2.4");
}

static void lint_size(Script *script, Command *command) {
    /* Of screens, sensors and prints. Other tiny pictures may be meant as swatches. */
    static const double shapes[][2] = {{16, 9}, {16, 10}, {21, 9}, {3, 2}, {4, 3},
                                       {5, 4},  {6, 4},   {7, 5},  {10, 8}};
    double width = command->arguments.numbers[0], height = command->arguments.numbers[1];
    double longer = fmax(width, height), shorter = fmin(width, height), factor = ceil(72 / shorter) * 10;
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        if (longer == shapes[i][0] && shorter == shapes[i][1])
            doubt_hint(doubt_raise(&script->doubts, command->node->span,
                                   "SIZE counts pixels, so this picture is tiny"),
                       "for that shape, write SIZE %s %s", SHOWN(width * factor), SHOWN(height * factor));
}

/* A light or a glow may well be this bright, so lint_hsv cannot tell. */
static void check_hsv_value(Script *script, const Command *command) {
    const Node *call = command->node->a;
    if (command->detail != ATTRIBUTE_COLOR || !(command->outer->place & IN_SURFACE) ||
        command->arguments.count != 3 || call->kind != NODE_CALL || strcmp(call->symbol->name, "hsv") != 0)
        return;
    const double *parts = command->arguments.numbers;
    double value = fmax(parts[0], fmax(parts[1], parts[2]));
    if (value < 10 || value > 100) return;
    doubt_hint(doubt_raise(&script->doubts, call->span,
                           "the value of hsv runs from 0 to 1, so this is far too bright"),
               "for %s%%, write %s", SHOWN(value), SHOWN(value / 100));
}

/* From 10 on, a colour is taken for a percentage or a code. */
static void lint_color(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    lint_attribute(script, command);
    check_hsv_value(script, command);
    if (given->origins || given->count == 0 || command->node->has_block || !is_literal(command) ||
        !(command->outer->place & IN_SURFACE))
        return;
    double most = given->count == 3 ? vec_reach(vec_from(given->numbers)) : given->numbers[0];
    bool is_color = command->detail == ATTRIBUTE_COLOR;
    if (most < (is_color ? 2 : 4) || (most > 10 && most <= 255)) return;
    doubt_hint(doubt_raise(&script->doubts, command->node->span,
                           "%s runs from 0 to 1, so this is far too bright", command->keyword->name),
               is_color ? "write numbers up to 1; to make a surface glow, write EMIT"
                        : "write SPECULAR 0.5; SHININESS makes the highlight smaller");
}

static void lint_pattern_colors(Script *script, Command *command) {
    const Lists *lists = command->outer->lists;
    if (!command->arguments.count || !lists || lists->ramp.count != 2) return;
    /* Names may be given the same colour on purpose. */
    for (const Node *value = command->node->a; value; value = value->next)
        if (value->kind != NODE_NUMBER && value->kind != NODE_NUMBERS && value->kind != NODE_STRING) return;
    Color first = lists->ramp.items[0].color, second = lists->ramp.items[1].color;
    if (first.r != second.r || first.g != second.g || first.b != second.b) return;
    doubt_hint(doubt_raise(&script->doubts, command->node->span,
                           "these two colours are the same, so no pattern shows"),
               "change one of them, as in %s \"white\" \"black\"", command->keyword->name);
}

static void lint_box(Script *script, Command *command) {
    const double *n = command->arguments.numbers;
    if (!lint_doubts(script, command->node->span.start, n[0] != n[3] && n[1] != n[4] && n[2] != n[5]) ||
        command->node->a->kind != NODE_NUMBERS || script->budget.steps >= STEPS_OF_A_TYPED_SCENE)
        return;
    doubt_hint(doubt_raise(&script->doubts, command->node->span,
                           "this BOX has no thickness: its corners have the same %c",
                           n[0] == n[3]   ? 'x'
                           : n[1] == n[4] ? 'y'
                                          : 'z'),
               "it takes two opposite corners, and not a place and a size: BOX 0 0 0  2 1 1");
}

static void lint_translate(Script *script, Command *command) {
    lint_transform(script, command);
    lint_flat_ring(script, command);
}

static void lint_sphere(Script *script, Command *command) {
    lint_number_first(script, command);
    lint_flat_ring(script, command);
}

LintCheck *lint_check_for(const Keyword *keyword) {
    static const struct {
        const char *keywords; /* each between spaces */
        LintCheck *check;
    } checks[] = {{" AMBIENT DIFFUSE EMIT BUMP NORMAL_MAP ABSORB LOCAL ROUGHNESS "
                   "METALLIC COAT DISPERSION SCATTER FRESNEL NO_SHADOW ",
                   lint_attribute},
                  {" REFLECT TRANSMIT ", lint_share},
                  {" SHININESS ", lint_shininess},
                  {" SHADOW_CATCHER ", lint_shadow_catcher},
                  {" MATERIAL ", lint_material},
                  {" AIM MATRIX ", lint_transform},
                  {" TRANSLATE ", lint_translate},
                  {" SCALE ", lint_scale},
                  {" ROTATE TWIST SPOT ", lint_angles},
                  {" CONE CYLINDER ", lint_order},
                  {" SPHERE ", lint_sphere},
                  {" PLANE ", lint_number_first},
                  {" BOX ", lint_box},
                  {" TUBE ", lint_tube},
                  {" TEXT ", lint_text},
                  {" OPACITY ", lint_opacity},
                  {" IOR ", lint_index},
                  {" SIZE ", lint_size},
                  {" COLOR SPECULAR ", lint_color},
                  {" CHECKER STRIPES GRADIENT NOISE MARBLE WOOD ", lint_pattern_colors},
                  {" FROM AT FOG AMBIENT_LIGHT ", lint_single},
                  {" TORUS ", lint_torus},
                  {" ISOSURFACE ", lint_isosurface},
                  {" OBJECT ", lint_object},
                  {" LIGHT SUN ", lint_light},
                  {" BACKGROUND SKY ENVIRONMENT DAYLIGHT ", lint_backdrop},
                  {" CAMERA ", lint_camera},
                  {" FOV ORTHO PANORAMA ", lint_projection},
                  {" FOCUS ", lint_focus},
                  {" APERTURE ", lint_aperture}};
    for (size_t i = 0; i < COUNT_OF(checks); i++)
        if (is_among(checks[i].keywords, keyword->name)) return checks[i].check;
    return NULL;
}

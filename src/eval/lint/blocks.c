/* What a block says to no effect: attributes that are overridden or do not show, and idle transforms. */
#include <assert.h>

#include "eval/command.h"

#define BIT(attribute) (UINT32_C(1) << (attribute))
#define EVERYTHING UINT32_MAX

static_assert(LINT_MATERIAL < 32, "the masks of BlockUse need a bit for MATERIAL");

/* Chrome's own colour counts for this much, and hardly tints it. */
#define FAINTEST_WEIGHT 0.125F

static Span word_at(SourcePlace place) {
    return (Span){place, place};
}

typedef struct KeywordText {
    char text[24];
} KeywordText;

static KeywordText keyword_written_at(const Script *script, SourcePlace place) {
    KeywordText word = {""};
    SourceLine line;
    if (source_line(&script->context->sources, place, &line))
        for (size_t i = 0; i + 1 < sizeof word.text && ascii_is_letter(line.at[i]); i++)
            word.text[i] = ascii_upper(line.at[i]);
    return word;
}

static bool is_new(Script *script, SourcePlace place) {
    return !doubt_is_dispelled(&script->doubts, place) && !doubt_at(&script->doubts, place);
}

static void doubt_overridden(Script *script, SourcePlace earlier, const Command *later, bool same) {
    if (earlier == later->node->mark.start || !is_new(script, earlier)) return;
    KeywordText word = keyword_written_at(script, earlier);
    Doubt *doubt =
        doubt_raise(&script->doubts, word_at(earlier), "this %s has no effect: the %s after it %s", word.text,
                    later->keyword->name, same ? "replaces it" : "sets every attribute");
    if (same)
        doubt_hint(doubt, "keep one of them; to give each shape its own, put it in that shape's { }");
    else
        doubt_hint(doubt, "write MATERIAL first, and %s after it", word.text);
}

/* What an IF or an included file sets is a deliberate choice between settings. */
static bool is_optional(const Command *block) {
    return block->use.branches > 0;
}

void lint_attribute(Script *script, Command *command) {
    Command *block = command->outer;
    BlockUse *use = &block->use;
    int attribute = command->detail;
    if (!(block->place & IN_SURFACE) || is_optional(block)) return;
    if (use->written & BIT(attribute)) doubt_overridden(script, use->places[attribute], command, true);
    use->written |= BIT(attribute);
    use->places[attribute] = command->node->mark.start;
}

/* A palette may hold more than is used, but then some of it is. */
static void note_material(Script *script, const Command *command) {
    const Node *name = command->node->a;
    if (script->first_material && !command->node->has_block && command->outer->place != IN_MATERIAL) {
        doubt_dispel(&script->doubts, script->first_material);
    } else if (!script->first_material && name && command->node->has_block &&
               command->outer->place == IN_TOP && !script->includes &&
               script->last_run != script->files.items[0].source) {
        script->first_material = name->span.start;
        Doubt *doubt =
            doubt_raise(&script->doubts, name->span, "this names a material, and no shape uses it");
        if (doubt_hint(doubt, "write MATERIAL %.40s in a shape's block", name->symbol->name))
            doubt->unused = name->symbol->name;
    }
}

void lint_material(Script *script, Command *command) {
    BlockUse *use = &command->outer->use;
    note_material(script, command);
    if ((command->node->has_block && command->node->a) || is_optional(command->outer)) return;
    for (uint32_t left = use->written; left; left &= left - 1)
        doubt_overridden(script, use->places[__builtin_ctz(left)], command, left == BIT(LINT_MATERIAL));
    use->written = BIT(LINT_MATERIAL);
    use->places[LINT_MATERIAL] = command->node->mark.start;
}

void lint_transform(Script *script, Command *command) {
    (void)script;
    BlockUse *use = &command->outer->use;
    if (!use->transform) use->transform = command->node->mark.start;
}

/* The size of a shape that is written about the origin; else 0. */
static double centred_size(const Command *shape) {
    const Arguments *given = &shape->arguments;
    if (!shape->keyword) return 0;
    if (strcmp(shape->keyword->name, "CUBE") == 0) return given->count ? given->numbers[0] : 2;
    if (strcmp(shape->keyword->name, "TORUS") == 0) return given->numbers[0] + given->numbers[1];
    return strcmp(shape->keyword->name, "SPHERE") == 0 && given->count == 1 ? given->numbers[0] : 0;
}

/* A short move before a SCALE may put a corner or the base on the origin, and a mirror may be meant. */
void lint_scale(Script *script, Command *command) {
    const Command *shape = command->outer;
    const Arguments *given = &command->arguments;
    SourcePlace first = shape->use.transform;
    lint_transform(script, command);
    if (!first || script->loops || script->calls ||
        strcmp(keyword_written_at(script, first).text, "TRANSLATE") != 0)
        return;
    double size = centred_size(shape);
    Vec3 place = transform_offset(&shape->style.transform);
    for (size_t axis = 0; axis < 3 && size > 0; axis++) {
        double factor = given->numbers[given->count == 3 ? axis : 0];
        if (factor <= 0 || factor == 1 || fabs(place.axis[axis]) <= size * factor) continue;
        doubt_hint(doubt_raise(&script->doubts, command->node->mark,
                               "this scales the move before it too, so the shape is at %s %s %s",
                               SHOWN(place.x), SHOWN(place.y), SHOWN(place.z)),
                   "write SCALE first, and TRANSLATE after it");
    }
}

/* For a box that is square about the y axis, and stays upright; else 0. A long one makes a star. */
static double spun_box_size(const Transform *transform, Vec3 low, Vec3 high) {
    bool is_post = low.x == -high.x && low.z == -high.z && fabs(high.x) == fabs(high.z);
    return is_post && transform_vector(transform, vec3(0, 1, 0)).y > 0.999 ? fabs(high.x - low.x) : 0;
}

/* The size of a shape that covers much the same ground however its block turns it; else 0. */
static double spun_size(const Command *shape) {
    const char *name = shape->keyword->name;
    const Transform *transform = &shape->style.transform;
    const double *n = shape->arguments.numbers;
    if (strcmp(name, "BOX") == 0) return spun_box_size(transform, vec_from(n), vec_from(n + 3));
    bool is_cone = strcmp(name, "CONE") == 0;
    if (!is_cone && strcmp(name, "CYLINDER") != 0)
        return strcmp(name, "TORUS") == 0 ? 0 : centred_size(shape);
    Vec3 start = vec_from(n), end = vec_from(n + 3 + is_cone);
    double radius = is_cone ? fmax(n[3], n[7]) : n[6];
    double drift = vec_length(vec_sub(transform_vector(transform, start), start)) +
                   vec_length(vec_sub(transform_vector(transform, end), end));
    return drift < radius / 1000 ? radius : 0;
}

/* The first of a block's transforms, if they are a calculated ROTATE and then a TRANSLATE; else NULL. */
static const Node *turn_before_move(const Node *shape) {
    const Node *turn = NULL, *move = NULL;
    for (const Node *node = shape->has_block ? shape->b : NULL; node; node = node->next) {
        if (node->kind != NODE_COMMAND || !node->symbol->keyword) return NULL;
        const char *name = node->symbol->keyword->name;
        if (!turn && strcmp(name, "ROTATE") == 0)
            turn = node;
        else if (turn && !move && strcmp(name, "TRANSLATE") == 0)
            move = node;
        else if (is_among(" ROTATE TRANSLATE SCALE AIM MATRIX ALIGN ", name))
            return NULL;
    }
    return move && turn->a && (turn->a->kind != NODE_NUMBERS || turn->a->next) ? turn : NULL;
}

/* For a shape in a loop: whether its copies share one block, so that nothing outside can move them apart. */
static bool is_repeated_in_block(const Command *shape) {
    const Command *block = shape->outer;
    if (block->place == IN_TOP) return true;
    if (!block->keyword) return false;
    /* A block that runs as it is read keeps no statements, and the loop is within it. */
    if (!block->node->b) return true;
    const Node *holder = NULL;
    for (const Node *node = block->node->b; node; node = node->next)
        if (node->span.start <= shape->node->span.start) holder = node;
    return holder && (holder->kind == NODE_FOR_TO || holder->kind == NODE_FOR_IN);
}

/* Copies that are turned and then all moved alike would have made a ring in the other order. */
static void check_ring(Script *script, const Command *shape) {
    SourcePlace place = shape->use.transform;
    if (!place || doubt_is_dispelled(&script->doubts, place)) return;
    const Node *turn = turn_before_move(shape->node);
    double size = turn && is_repeated_in_block(shape) ? spun_size(shape) : 0;
    Vec3 move = transform_offset(&shape->style.transform);
    double fingerprint = vec_dot(move, vec3(1, VEC_PI, VEC_PI * VEC_PI));
    Doubt *doubt = doubt_at(&script->doubts, place);
    if (!lint_doubts(script, place, size == 0 || (doubt && doubt->last != fingerprint)) || !turn) return;
    if (!doubt) {
        doubt = doubt_raise(&script->doubts, turn->mark,
                            "this turns each copy on the spot, so they are all at %s %s %s", SHOWN(move.x),
                            SHOWN(move.y), SHOWN(move.z));
        if (!doubt_hint(doubt, "for a ring, write TRANSLATE first, and ROTATE after it")) return;
        doubt->turns_missing = 2;
        doubt->last = fingerprint;
    }
    if (vec_length(vec_sub(transform_vector(&shape->style.transform, move), move)) > 2 * size)
        doubt->turns_missing--;
}

void lint_camera(Script *script, Command *command) {
    (void)script;
    command->outer->use.camera = command->node->mark.start;
}

void lint_light(Script *script, Command *command) {
    (void)script;
    command->outer->use.has_light = true;
}

void lint_object(Script *script, Command *command) {
    lint_definition(script, command->node->a->symbol, command->node->a->span, "OBJECT");
}

static const Material *material_of(const Command *command) {
    const Style *style = &command->style;
    if (style->named.type == VALUE_MATERIAL) return &value_material(&style->named)->material;
    return style->has_material ? &style->material : NULL;
}

static bool is_tinted(const Material *material, Attribute attribute) {
    Texture texture = material->texture[attribute];
    Color c = texture.color;
    return texture.pattern || fminf(c.r, fminf(c.g, c.b)) < 0.7F * color_largest(c);
}

static bool is_no_photo(const Settings *settings) {
    return !settings->render.photo;
}

/* Glass and mirrors show what is behind and around them, and next to nothing of their COLOR. */
static void check_color_shows(Script *script, const BlockUse *use, const Material *material) {
    bool is_own = use->written & BIT(ATTRIBUTE_COLOR);
    SourcePlace place = is_own ? use->places[ATTRIBUTE_COLOR] : use->inner_color;
    if (!place) return;
    float clear = color_largest(material->texture[ATTRIBUTE_TRANSMIT].color),
          mirrored = color_largest(material->texture[ATTRIBUTE_REFLECT].color),
          local = material_number(material, ATTRIBUTE_LOCAL);
    Attribute lobe = clear >= mirrored ? ATTRIBUTE_TRANSMIT : ATTRIBUTE_REFLECT;
    if (!lint_doubts(script, place,
                     (local < 0 ? 1 - clear - mirrored : local) > FAINTEST_WEIGHT ||
                         material_is_physical(material) ||
                         (is_own && !is_tinted(material, ATTRIBUTE_COLOR)) ||
                         (use->written & (BIT(ATTRIBUTE_LOCAL) | BIT(ATTRIBUTE_ABSORB))) ||
                         (use->written & BIT(lobe) && is_tinted(material, lobe))))
        return;
    Doubt *doubt = doubt_raise(&script->doubts, word_at(place), "this COLOR hardly shows on %s",
                               lobe == ATTRIBUTE_TRANSMIT ? "glass" : "a mirror");
    doubt_hint(doubt, lobe == ATTRIBUTE_TRANSMIT
                          ? "to tint glass, write ABSORB or TRANSMIT in place of COLOR"
                          : "to tint what it mirrors, write REFLECT in place of COLOR");
    if (local >= 0) doubt_if(doubt, is_no_photo);
}

static uint32_t lobes_of(const Material *material) {
    return (material_has(material, ATTRIBUTE_SPECULAR) ? BIT(ATTRIBUTE_SPECULAR) : 0) |
           (material_has(material, ATTRIBUTE_REFLECT) ? BIT(ATTRIBUTE_REFLECT) : 0) |
           (material_has(material, ATTRIBUTE_TRANSMIT) ? BIT(ATTRIBUTE_TRANSMIT) : 0) |
           (material_is_physical(material) ? BIT(ATTRIBUTE_METALLIC) : 0);
}

/* Attributes that only modify another. */
static void check_needs(Script *script, const BlockUse *use, const Material *material) {
    static const char opaque[] = "no light goes into this surface";
    static const char make_clear[] = "write MATERIAL glass before it, or add TRANSMIT 0.9";
    static const struct {
        Attribute attribute;
        uint32_t needs; /* any of these */
        bool photo_gives;
        const char *why, *hint;
    } rules[] = {{ATTRIBUTE_IOR, BIT(ATTRIBUTE_TRANSMIT) | BIT(ATTRIBUTE_METALLIC), true, opaque, make_clear},
                 {ATTRIBUTE_ABSORB, BIT(ATTRIBUTE_TRANSMIT), false, opaque, make_clear},
                 {ATTRIBUTE_DISPERSION, BIT(ATTRIBUTE_TRANSMIT), false, opaque, make_clear},
                 {ATTRIBUTE_SCATTER, BIT(ATTRIBUTE_TRANSMIT), false, opaque, make_clear},
                 {ATTRIBUTE_SHININESS, BIT(ATTRIBUTE_SPECULAR), true, "this surface has no highlight",
                  "add SPECULAR 0.5"},
                 {ATTRIBUTE_ROUGHNESS,
                  BIT(ATTRIBUTE_REFLECT) | BIT(ATTRIBUTE_TRANSMIT) | BIT(ATTRIBUTE_METALLIC), true,
                  "this surface mirrors nothing that it could blur",
                  "add METALLIC 0 for paint, or METALLIC 1 for metal"},
                 {ATTRIBUTE_COAT, BIT(ATTRIBUTE_METALLIC), true, "only a physical surface takes a coat",
                  "add METALLIC 0 for paint, or METALLIC 1 for metal"}};
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        Attribute attribute = rules[i].attribute;
        if (!(use->written & BIT(attribute))) continue;
        SourcePlace place = use->places[attribute];
        bool is_off = (int)attribute < TEXTURE_COUNT ? !material_has(material, attribute)
                                                     : material_number(material, attribute) <= 1;
        if (!lint_doubts(script, place, is_off || (use->lobes & rules[i].needs)) || !is_new(script, place))
            continue;
        Doubt *doubt = doubt_raise(&script->doubts, word_at(place), "this %s has no effect: %s",
                                   keyword_written_at(script, place).text, rules[i].why);
        doubt_hint(doubt, "%s", rules[i].hint);
        if (rules[i].photo_gives && (use->written & BIT(LINT_MATERIAL) || use->lobes))
            doubt_if(doubt, is_no_photo);
    }
}

static void check_reach(Script *script, const BlockUse *use, bool of_call) {
    for (uint32_t left = use->written; left; left &= left - 1) {
        int attribute = __builtin_ctz(left);
        SourcePlace place = use->places[attribute];
        if (!lint_doubts(script, place, use->varies || (use->inherited & BIT(attribute))) ||
            !is_new(script, place))
            continue;
        KeywordText word = keyword_written_at(script, place);
        if (!use->shapes) {
            doubt_hint(doubt_raise(&script->doubts, word_at(place),
                                   "this %s has no effect: its block holds no shape", word.text),
                       "it applies to the shapes between the same braces, and not to those that follow");
            continue;
        }
        Doubt *doubt = doubt_raise(
            &script->doubts, word_at(place), "this %s has no effect: every shape here has %s", word.text,
            use->inner_material ? "a MATERIAL, which sets every attribute" : "its own");
        doubt_note(doubt, use->inner_material, "one is here");
        if (use->inner_material && attribute != LINT_MATERIAL)
            doubt_hint(doubt, "write %s after that MATERIAL, or move the MATERIAL here, before it",
                       word.text);
        else
            doubt_hint(doubt, "the innermost %s wins: take it out of %s", word.text,
                       of_call ? "the definition" : "the shapes that should have this one");
    }
}

static void check_transform(Script *script, const BlockUse *use) {
    if (!use->transform) return;
    if (use->camera) {
        Doubt *doubt = doubt_raise(&script->doubts, word_at(use->camera),
                                   "the transforms round this CAMERA do not move it");
        doubt_note(doubt, use->transform, "this moves only shapes and lights");
        doubt_hint(doubt, "take it out of the block; to turn it, write FROM rotate((0, 1, 6), (0, 45, 0))");
    } else if (lint_doubts(script, use->transform, use->shapes || use->has_light || use->varies)) {
        doubt_hint(doubt_raise(&script->doubts, word_at(use->transform),
                               "this transform has no effect: its block holds no shape"),
                   "it applies to the shapes between the same braces, and not to those that follow");
    }
}

static bool cuts(const Command *command) {
    return command->keyword && command->place == IN_GROUP &&
           (command->detail == BLOCK_DIFFERENCE || command->detail == BLOCK_INTERSECTION);
}

static void check_operands(Script *script, const Command *command) {
    Span word = command->node->mark;
    if (!lint_doubts(script, word.start, command->use.shapes != 1 || command->use.varies)) return;
    doubt_hint(doubt_raise(&script->doubts, word, "this %s has one operand, so it cuts nothing",
                           command->keyword->name),
               "write both shapes directly between its braces, as in %s { CUBE 2  SPHERE 1.2 }",
               command->keyword->name);
}

static void check_filled(Script *script, const Command *command) {
    const BlockUse *use = &command->use;
    SourceLine line;
    if (use->shapes || !source_line(&script->context->sources, command->node->span.end, &line) ||
        line.at[strspn(line.at, "{ \t\n")] != '}')
        return;
    doubt_hint(doubt_raise(&script->doubts, command->node->mark, "this %s is empty", command->keyword->name),
               "its shapes go between its braces, not after them");
}

/* Checks what is written so far, and leaves in `use` what the block looks like from outside. */
static void settle(Script *script, Command *command, const Material *material, bool is_outermost) {
    BlockUse *use = &command->use;
    bool is_whole = use->written & BIT(LINT_MATERIAL);
    if (command->place == IN_GROUP) check_transform(script, use);
    if (!material) return;
    if (!(command->place & IN_SHAPES) || !command->keyword) check_reach(script, use, !command->keyword);
    check_color_shows(script, use, material);
    if (use->written & ~BIT(ATTRIBUTE_COLOR) || use->varies) use->lobes |= lobes_of(material);
    if ((is_whole || is_outermost) && use->written & ~(BIT(ATTRIBUTE_COLOR) | BIT(LINT_MATERIAL)))
        check_needs(script, use, material);
    if (is_whole) use->inner_material = use->places[LINT_MATERIAL];
    if (use->written & ~BIT(ATTRIBUTE_COLOR))
        use->inner_color = 0;
    else if (use->written && !is_outermost && is_tinted(material, ATTRIBUTE_COLOR))
        use->inner_color = use->places[ATTRIBUTE_COLOR];
    use->inherited &= is_whole ? 0 : ~use->written;
}

void lint_body(Script *script, Command *call) {
    settle(script, call, call->body.has_material ? &call->body.material : material_of(call), false);
    call->use.written = call->use.transform = 0;
}

static void tell_outer(const BlockUse *use, Command *outer) {
    BlockUse *into = &outer->use;
    /* A cutter takes its attributes from what it cuts. */
    if (!into->shapes || !cuts(outer))
        into->inherited |= use->varies && !use->shapes ? EVERYTHING : use->inherited;
    into->shapes++;
    into->lobes |= use->lobes;
    if (use->camera) into->camera = use->camera;
    if (use->inner_material) into->inner_material = use->inner_material;
    if (use->inner_color) into->inner_color = use->inner_color;
}

void lint_block(Script *script, Command *command) {
    BlockUse *use = &command->use;
    Command *outer = command->outer;
    if (command->place & IN_LIGHTS) lint_light_block(script, command);
    if (!(command->place & IN_SURFACE)) return;
    bool is_placed = !command->keyword && command->place == IN_SHAPE;
    bool is_object = command->keyword && command->place == IN_GROUP && command->node->a;
    if (is_placed) {
        const Meaning *meaning = command->node->symbol->meaning;
        use->inherited = ~meaning->object_sets;
        use->inner_material = meaning->object_material;
    } else if (command->place != IN_GROUP) {
        use->inherited = EVERYTHING;
    }
    if (command->place != IN_GROUP) use->shapes = 1;
    /* Others may yet build on a named material, and a mesh's file may have materials of its own. */
    if (is_placed || command->place & (IN_MATERIAL | IN_MESH)) use->lobes = EVERYTHING;
    if (script->loops && !script->includes && command->keyword && command->place & IN_SHAPES)
        check_ring(script, command);
    if (cuts(command)) check_operands(script, command);
    if (command->keyword && command->place == IN_GROUP && !command->node->b) check_filled(script, command);
    settle(script, command, material_of(command), outer->place == IN_TOP && !is_object);
    if (is_object) {
        Meaning *meaning = command->node->a->symbol->meaning;
        meaning->object_sets = use->varies || script->calls ? 0 : ~use->inherited;
        meaning->object_material = use->inner_material;
    } else if (command->place != IN_MATERIAL) {
        script->has_shapes = true;
        if (outer->place != IN_TOP) tell_outer(use, outer);
    }
}

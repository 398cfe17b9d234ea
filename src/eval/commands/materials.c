/* The attributes of a surface, and materials. */
#include <string.h>

#include "eval/command.h"
#include "eval/forms.h"
#include "eval/lint/hints.h"
#include "scene/pictures.h"

enum { STEPS_PER_MATERIAL = 8 };

/* Surfaces are kept in floats. */
#define FLOAT_MOST 1e30

Material *style_material(Script *script, Style *style) {
    if (style->named.type == VALUE_MATERIAL) {
        style->material = value_material(&style->named)->material;
        value_release(&script->budget, &style->named);
        style->named.type = VALUE_NONE;
    } else if (!style->has_material) {
        style->material = material_default();
    }
    style->has_material = true;
    return &style->material;
}

bool style_finish(Script *script, Command *command, BlockStyle *finished) {
    Style *style = &command->style;
    *finished = (BlockStyle){style->has_transform ? &style->transform : NULL, 0,
                             style->has_alignment ? &style->alignment : NULL};
    Span unused = command->named_material;
    if (unused.start && (command->place & IN_SHAPES) && interpreter_may_warn(script, unused.start)) {
        diag_warning(script->context, unused, "this names a material, and does not use it");
        diag_hint(script->context, "to use one and change it, leave out the braces: MATERIAL glass  IOR 1.3");
    }
    if (style->named.type == VALUE_MATERIAL) {
        MaterialValue *named = value_material(&style->named);
        if (!named->id && !scene_add_material(script->scene, &named->material, &named->id)) return false;
        finished->material = named->id;
        return true;
    }
    if (!style->has_material) return true;
    script->budget.steps += STEPS_PER_MATERIAL;
    /* A loop mostly repeats its surface, and comparing is cheaper than the scene's search. Equal bits
     * suffice. */
    MaterialValue *last = &script->last_material;
    if (!last->id ||
        memcmp((const char *)&last->material, (const char *)&style->material, sizeof(Material)) != 0) {
        last->material = style->material;
        if (!scene_add_material(script->scene, &last->material, &last->id)) return false;
    }
    finished->material = last->id;
    return true;
}

/* Takes over the material. */
static void use_material(Script *script, Command *command, const Value *named) {
    Command *block = command->outer;
    block_note_style(block, command);
    value_release(&script->budget, &block->style.named);
    block->style.named.type = VALUE_MATERIAL;
    block->style.named.shared = named->shared;
    block->named_material = NO_SPAN;
}

static bool finish_material(Script *script, Command *command) {
    const Node *name = command->node->a;
    Material *material = style_material(script, &command->style);
    material->set = ALL_ATTRIBUTES;
    Value named;
    if (!value_new_material(&script->budget, material, command->node->span, &named)) return false;
    if (!name) {
        use_material(script, command, &named);
        return true;
    }
    command->outer->named_material = command->node->span;
    return scope_set(script, &name->symbol->meaning->value, &named);
}

/* A scene may well give a DEFINE or an OBJECT the name of the standard material that it is made of. */
static const Value *standard_material(const Script *script, const Node *argument) {
    if (argument->kind != NODE_NAME || argument->symbol->meaning->builtin.type != VALUE_MATERIAL) return NULL;
    return scope_get(script, &argument->symbol->meaning->value) ? NULL : &argument->symbol->meaning->builtin;
}

static bool read_material(Script *script, const Command *command, Value *named) {
    const Node *argument = command->node->a;
    if (!argument || argument->kind == NODE_NUMBERS) {
        diag_error(script->context, command->node->span, "MATERIAL needs a name");
        return forms_show(script, command->keyword);
    }
    const Value *standard = standard_material(script, argument);
    if (!(standard ? value_copy(named, standard) : evaluate(script, argument, named))) return false;
    if (named->type == VALUE_MATERIAL && !argument->next) return true;
    if (named->type == VALUE_STRING) {
        diag_error(script->context, argument->span, "this is a string, not a material");
        hint_at_material(script, value_text(named));
        value_release(&script->budget, named);
        return false;
    }
    value_release(&script->budget, named);
    if (named->type == VALUE_MATERIAL) {
        const Node *extra = argument->next;
        diag_error(script->context, extra->span, "MATERIAL takes one name, and no more");
        if (extra->kind == NODE_NAME && extra->symbol->keyword)
            hint_at_lower_case(script->context, extra->symbol->keyword);
        else
            diag_hint(script->context,
                      "to change it, follow it with attributes: MATERIAL plastic  COLOR \"red\"");
        return false;
    }
    diag_error(script->context, argument->span, "this is %s, not a material", value_type_name(named->type));
    if (named->type == VALUE_PATTERN)
        diag_hint(script->context, "a pattern is used by an attribute such as COLOR");
    else if (argument->kind == NODE_NAME)
        hint_at_material(script, argument->symbol->name);
    return false;
}

bool run_material(Script *script, Command *command) {
    const Node *node = command->node;
    if (node->has_block) command->finish = finish_material;
    if (node->has_block && node->a) return command_name(script, command) != NULL;
    if (!(command->outer->place & IN_SURFACE))
        return command_misplaced(script, node, "MATERIAL", IN_SURFACE, command->outer);
    if (node->has_block) return true;
    Value named = {0};
    if (!read_material(script, command, &named)) return false;
    use_material(script, command, &named);
    return true;
}

static bool set_texture(Script *script, Command *command, Texture texture) {
    Attribute attribute = (Attribute)command->detail;
    if (texture.pattern && !picture_adapt(script->scene, attribute, command->node->span, &texture.pattern))
        return false;
    block_note_style(command->outer, command);
    material_set_texture(style_material(script, &command->outer->style), attribute, texture);
    return true;
}

static bool finish_texture(Script *script, Command *command) {
    Texture texture = {command->pattern.tint, 0};
    return pattern_finish(script, command, &texture.pattern) && set_texture(script, command, texture);
}

static void open_texture(Command *command, Color color) {
    pattern_open(command);
    command->pattern.tint = color;
    command->pattern.encoding = picture_encoding_for((Attribute)command->detail);
    command->finish = finish_texture;
}

/* The pattern, if there is one, is the last argument or the block. */
static bool texture_with(Script *script, Command *command, Color color) {
    const Value *pattern = &command->arguments.other;
    if (!command->node->has_block)
        return set_texture(script, command,
                           (Texture){color, pattern->type == VALUE_PATTERN ? pattern->pattern : 0});
    if (pattern->type == VALUE_PATTERN)
        return diag_error(script->context, command->node->span,
                          "%s takes a pattern by its name or as a block, but not both",
                          command->keyword->name);
    open_texture(command, color);
    return true;
}

bool run_texture(Script *script, Command *command) {
    const Arguments *arguments = &command->arguments;
    bool has_pattern = arguments->other.type == VALUE_PATTERN, of_light = command->outer->place & IN_LIGHTS;
    Color color = color_grey(1);
    size_t at = 0;
    if (arguments->count > has_pattern &&
        !arguments_color(script, arguments, &at, of_light || command->detail == ATTRIBUTE_EMIT, &color))
        return false;
    if (!of_light) return texture_with(script, command, color);
    Light *light = &command->outer->light;
    *(command->detail == ATTRIBUTE_AMBIENT    ? &light->ambient
      : command->detail == ATTRIBUTE_DIFFUSE  ? &light->diffuse
      : command->detail == ATTRIBUTE_SPECULAR ? &light->specular
                                              : &light->color) = color;
    return (!has_pattern && !command->node->has_block) ||
           diag_error(script->context, command->node->span, "a light's %s cannot be a pattern",
                      command->keyword->name);
}

/* An amount from 0 to 1, a pattern, or one times the other. */
bool run_amount(Script *script, Command *command) {
    double amount = 1;
    bool has_number = command->arguments.count > (command->arguments.other.type == VALUE_PATTERN);
    return (!has_number || command_number(script, command, RANGE_WITHIN(0, 1), &amount)) &&
           texture_with(script, command, color_grey((float)amount));
}

bool run_bump(Script *script, Command *command) {
    double height;
    return command_number(script, command, RANGE_WITHIN(-FLOAT_MOST, FLOAT_MOST), &height) &&
           texture_with(script, command, color_grey((float)height));
}

bool run_normal_map(Script *script, Command *command) {
    const Arguments *arguments = &command->arguments;
    bool has_strength = arguments->count > 1;
    if (has_strength &&
        !arguments_within(script, arguments, 1, RANGE_WITHIN(-1000, 1000), "NORMAL_MAP's strength"))
        return false;
    Color strength = color_grey(has_strength ? (float)arguments->numbers[1] : 1);
    if (arguments->other.type != VALUE_STRING) return texture_with(script, command, strength);
    open_texture(command, strength);
    return pattern_read_picture(script, command, &command->pattern);
}

/* Black glass still has a finite density. */
static float density(float left, double distance) {
    return (float)lesser(-log(greater(left, 1e-6)) / distance, FLOAT_MOST) + 0.0F;
}

bool run_absorb(Script *script, Command *command) {
    const Arguments *arguments = &command->arguments;
    Color left;
    size_t at = 0;
    if (!arguments_color(script, arguments, &at, true, &left)) return false;
    if (color_largest(left) > 1)
        return diag_error(script->context, command->node->span,
                          "ABSORB's colour is what is left of white, so it cannot be more than 1");
    if (at < arguments->count &&
        !arguments_within(script, arguments, at, RANGE_ABOVE(0), "ABSORB's distance"))
        return false;
    double distance = at < arguments->count ? arguments->numbers[at] : 1;
    return set_texture(
        script, command,
        (Texture){{density(left.r, distance), density(left.g, distance), density(left.b, distance)}, 0});
}

static bool set_number(Script *script, Command *command, double number) {
    block_note_style(command->outer, command);
    material_set_number(style_material(script, &command->outer->style), (Attribute)command->detail,
                        (float)number);
    return true;
}

bool run_scatter(Script *script, Command *command) {
    const Arguments *arguments = &command->arguments;
    Color albedo;
    size_t at = 0;
    if (!arguments_color(script, arguments, &at, true, &albedo) ||
        !arguments_within(script, arguments, at, RANGE_WITHIN(1 / FLOAT_MOST, FLOAT_MOST),
                          "SCATTER's distance"))
        return false;
    if (color_largest(albedo) > 1)
        return diag_error(script->context, command->node->span,
                          "SCATTER's colour is what the light keeps of itself, so it cannot be more than 1");
    material_set_number(style_material(script, &command->outer->style), ATTRIBUTE_SCATTERING,
                        (float)(1 / arguments->numbers[at]));
    return set_texture(script, command, (Texture){albedo, 0});
}

bool run_number(Script *script, Command *command) {
    int attribute = command->detail;
    Range range = attribute == ATTRIBUTE_IOR ? RANGE_WITHIN(0.001, 1000) : RANGE_WITHIN(0, 1e12);
    if (attribute == ATTRIBUTE_DISPERSION && command->arguments.numbers[0] != 0)
        range = RANGE_WITHIN(2, 1e12);
    double number;
    return command_number(script, command, range, &number) && set_number(script, command, number);
}

bool run_switch(Script *script, Command *command) {
    if (!(command->outer->place & IN_LIGHTS)) return set_number(script, command, command_switch(command));
    command->outer->light.no_shadow = command_switch(command);
    return true;
}

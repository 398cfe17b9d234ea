/* Blocks of shapes: GROUP and CSG, OBJECT, and the call of a DEFINE. */
#include "eval/command.h"
#include "eval/lint/mixups.h"

/* Steps also stand for the memory that the scene takes, so that an endless loop cannot use it all. */
enum { STEPS_PER_BLOCK = 4, STEPS_PER_OBJECT = 200 };

void block_note_style(Command *block, const Command *command) {
    if (block->has_shape && !block->after_shape.start) block->after_shape = command->node->mark;
}

void block_note_shape(Script *script, Command *block) {
    if (block->after_shape.start && interpreter_may_warn(script, block->after_shape.start)) {
        diag_warning(script->context, block->after_shape,
                     "this stands between two shapes, but applies to all the shapes of its block");
        diag_hint(script->context, "put it in one shape's own { }, or else first or last in the block");
    }
    block->after_shape = NO_SPAN;
    block->has_shape = true;
}

static bool finish_group(Script *script, Command *command) {
    BlockStyle style;
    script->budget.steps += STEPS_PER_BLOCK;
    return style_finish(script, command, &style) && scene_close_block(script->scene, style);
}

bool run_group(Script *script, Command *command) {
    block_note_shape(script, command->outer);
    command->finish = finish_group;
    return scene_open_block(script->scene, (BlockKind)command->detail, command->node->mark);
}

static bool finish_object(Script *script, Command *command) {
    BlockStyle style;
    Value object = {VALUE_OBJECT, .object = 0};
    return style_finish(script, command, &style) &&
           scene_close_prototype(script->scene, style, &object.object) &&
           scope_set(script, &command->node->a->symbol->meaning->command, &object);
}

bool run_object(Script *script, Command *command) {
    command->finish = finish_object;
    script->budget.steps += STEPS_PER_OBJECT;
    return command_name(script, command) && scene_open_prototype(script->scene, command->node->a->span);
}

static bool finish_placing(Script *script, Command *command) {
    BlockStyle style;
    return style_finish(script, command, &style) &&
           scene_place(script->scene, command->object, command->node->mark, style);
}

/* The body and the call's block make one group, in which the body's attributes win. */
static bool finish_call(Script *script, Command *command) {
    if (command->body.has_material) {
        Material *material = style_material(script, &command->style);
        material_inherit(&command->body.material, material);
        *material = command->body.material;
    }
    return finish_group(script, command);
}

static bool call_define(Script *script, Command *command, const Node *definition) {
    const Node *node = command->node, *brackets = node->a;
    if (brackets && (brackets->kind != NODE_BRACKETS || brackets->span.start != node->mark.end)) {
        diag_error(script->context, node->span, "the values for %s go in brackets that touch its name",
                   node->symbol->name);
        hint_at_call(script, node);
        return false;
    }
    size_t first = script->locals.count;
    if (!scene_open_block(script->scene, BLOCK_GROUP, node->mark) ||
        !scope_push_arguments(script, brackets ? brackets->a : NULL) ||
        !interpreter_call(script, definition, first, node->span, command, NULL))
        return false;

    Style *style = &command->style;
    command->body.has_material = node->b && (style->has_material || style->named.type != VALUE_NONE);
    if (command->body.has_material) {
        command->body.material = *style_material(script, style);
        style->has_material = false;
    }
    command->has_shape = false;
    command->after_shape = NO_SPAN;
    command->finish = finish_call;
    return true;
}

bool group_place(Script *script, Command *command, const Value *callee) {
    const Node *node = command->node, *extra = node->a;
    block_note_shape(script, command->outer);
    if (extra && extra->kind == NODE_BRACKETS && (callee->type == VALUE_DEFINE || !extra->a))
        extra = extra->next;
    if (extra && (callee->type == VALUE_OBJECT || extra != node->a)) {
        diag_error(script->context, (Span){extra->span.start, node->span.end},
                   callee->type == VALUE_OBJECT ? "%s is an OBJECT, and takes no values"
                                                : "the call of %s has ended before this",
                   node->symbol->name);
        diag_hint(script->context, extra->kind == NODE_NAME || extra->kind == NODE_CALL
                                       ? "for another statement, start a new line, or put ; before it"
                                       : "to move it, give it a block: { TRANSLATE x y z }");
        return false;
    }
    if (callee->type == VALUE_DEFINE) return call_define(script, command, callee->definition);
    command->place = IN_SHAPE;
    command->object = callee->object;
    command->finish = finish_placing;
    return true;
}

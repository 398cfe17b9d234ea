/* Running a command: finding what its word means, checking where it stands, and running its block. */
#include "eval/command.h"

#include <stdlib.h>
#include <string.h>

#include "eval/forms.h"
#include "eval/lint/hints.h"
#include "eval/lint/mixups.h"
#include "eval/recovery.h"
#include "syntax/foreign.h"

enum { STEPS_PER_FILE = 200 };

typedef struct CommandHandler {
    CommandStep *run;
    int detail;
} CommandHandler;

/* A row for each of keyword_table. */
static const CommandHandler handlers[] = {
#define RESERVED(word) {NULL, 0},
#define COMMAND(word, run, detail, places, holds, forms) {run, detail},
#include "syntax/keywords.inc"
};

void command_init(Command *command, const Node *node, Command *outer, Place place) {
    command->outer = outer;
    command->node = node;
    command->keyword = NULL;
    command->detail = 0;
    command->place = place;
    command->finish = NULL;
    arguments_init(&command->arguments);
    command->style.has_transform = command->style.has_alignment = command->style.has_material = false;
    command->style.named.type = VALUE_NONE;
    block_use_init(&command->use);
    command->lists = NULL;
    command->has_shape = false;
    command->after_shape = command->named_material = NO_SPAN;
}

bool command_misplaced(Script *script, const Node *node, const char *name, Place places,
                       const Command *outer) {
    Context *context = script->context;
    if (outer->place == IN_TOP)
        diag_error(context, node->mark, "%s means nothing outside a block", name);
    else
        diag_error(context, node->mark, "%s means nothing in the block of %s", name,
                   outer->keyword ? outer->keyword->name : outer->node->symbol->name);
    hint_at_home(script, node, places, outer);
    return false;
}

static bool unknown_word(Script *script, const Node *node) {
    const Symbol *word = node->symbol;
    const Value *value = scope_lookup(script, word);
    /* A value here is likely the rest of the statement that failed. */
    if (script->failed && (word->meaning->is_unknown || (value && value_is_numeric(value)))) return false;
    if (!value) {
        word->meaning->is_unknown = true;
        diag_error(script->context, node->mark, "%s is not a keyword, a DEFINE or an OBJECT", word->name);
        if (!hint_at_later_definition(script->context, word, node->mark.start)) hint_at_keyword(script, word);
        return false;
    }
    diag_error(script->context, node->mark, "%s is %s, so it cannot begin a statement", word->name,
               value_type_name(value->type));
    if (value->type == VALUE_MATERIAL)
        diag_hint(script->context, "write MATERIAL %s", word->name);
    else if (value->type == VALUE_PATTERN)
        diag_hint(script->context, "write COLOR %s", word->name);
    else if (hint_at_foreign_statement(script->context, word->name, word->length))
        return false;
    else if (value_is_function(value))
        diag_hint(
            script->context,
            "a function gives a value, to be used after a keyword or in a LET; shapes come from a DEFINE");
    else
        diag_hint(script->context, "to go on with the statement before, end its line with a comma");
    return false;
}

/* After an error, the body of a DEFINE is still checked, and the block of its call. */
static bool rehearse_call(Script *script, Command *command, const Value *callee) {
    const Node *node = command->node, *brackets = node->a;
    if (callee->type != VALUE_DEFINE || (brackets && brackets->kind != NODE_BRACKETS)) return true;
    const Node *definition = callee->definition;
    size_t first = script->locals.count;
    return scope_push_arguments(script, brackets ? brackets->a : NULL) &&
           interpreter_call(script, definition, first, node->span, command, NULL);
}

static bool open_call(Script *script, Command *command, const Value *callee) {
    if (script->failed) return rehearse_call(script, command, callee);
    bool has_body = callee->type == VALUE_DEFINE;
    doubt_dispel(&script->doubts, command->node->symbol->meaning->defined_at);
    if (!group_place(script, command, callee)) return false;
    if (has_body && !script->failed) lint_body(script, command);
    return true;
}

/* These leave the scene alone, and what follows them depends on them. */
static bool runs_after_errors(CommandStep *run) {
    return run == run_jump || run == run_include || run == run_material || run == run_print;
}

static bool run_handler(Script *script, Command *command, CommandStep *run) {
    if (script->failed) return !runs_after_errors(run) || run(script, command);
    if (!run(script, command)) {
        hint_at_values(script, command);
        return false;
    }
    Meaning *meaning = command->node->symbol->meaning;
    if (!meaning->has_check) meaning->check = lint_check_for(command->keyword);
    meaning->has_check = true;
    if (meaning->check) meaning->check(script, command);
    return true;
}

bool command_open(Script *script, const Node *node, Command *outer, Command *command) {
    const Symbol *word = node->symbol;
    const Value *callee = word->capitals ? NULL : scope_lookup_command(script, word);
    const Keyword *keyword = callee ? NULL : word->keyword;
    command_init(command, node, outer, keyword ? keyword->holds : IN_GROUP);
    if (callee)
        return outer->place & IN_SCENE ? open_call(script, command, callee)
                                       : command_misplaced(script, node, word->name, IN_SCENE, outer);
    if (!keyword) return unknown_word(script, node);
    const CommandHandler *handler = &handlers[keyword - keyword_table];
    command->keyword = keyword;
    command->detail = handler->detail;
    /* After an error, a keyword that is out of place is likely meant as a part of the statement that failed.
     */
    if (!(keyword->places & outer->place))
        return !recovery_is_in_line(script, node) &&
               command_misplaced(script, node, keyword->name, keyword->places, outer);
    if (node->has_block && !keyword->holds) {
        diag_error(script->context, node->span, "%s takes no block", keyword->name);
        bool wraps_shapes = keyword->places & IN_GROUP;
        return wraps_shapes && hint_at_foreign_form(script->context, keyword) ? false
                                                                              : forms_show(script, keyword);
    }
    return (keyword->forms[0] == '*' || arguments_read(script, node, &command->arguments)) &&
           run_handler(script, command, handler->run);
}

bool command_close(Script *script, Command *command) {
    if (script->failed) {
        const Node *name = command->node->a;
        if (command->node->has_block && name && name->kind == NODE_NAME && command->keyword &&
            command->keyword->forms[0] == '*')
            name->symbol->meaning->is_unknown = true;
        return true;
    }
    if (!command->finish) return true;
    lint_block(script, command);
    if (command->finish(script, command)) return true;
    hint_at_values(script, command);
    return false;
}

void command_discard(Script *script, Command *command) {
    arguments_free(script, &command->arguments);
    value_release(&script->budget, &command->style.named);
    Lists *lists = command->lists;
    if (!lists) return;
    script->budget.bytes -= lists->bytes;
    free(lists->numbers.items);
    free(lists->vertices.items);
    free(lists->corners.items);
    free(lists->sizes.items);
    free(lists->ramp.items);
    free(lists);
}

bool command_run(Script *script, const Node *node, Command *outer) {
    Command command;
    /* The block of a keyword with wrong arguments can still be checked. */
    bool ok = (command_open(script, node, outer, &command) ||
               (command.keyword && command.keyword->holds && recovery_resume(script, node))) &&
              (!node->b || statements_run(script, node->b, &command)) && command_close(script, &command);
    command_discard(script, &command);
    return ok;
}

Lists *command_lists(Script *script, Command *command, size_t more_bytes) {
    if (!command->lists && !(command->lists = calloc(1, sizeof *command->lists))) {
        diag_out_of_memory(script->context);
        return NULL;
    }
    if (!value_charge(&script->budget, more_bytes, command->node->span)) return NULL;
    command->lists->bytes += more_bytes;
    return command->lists;
}

Symbol *command_name(Script *script, const Command *command) {
    const Node *node = command->node, *name = node->a;
    bool is_name = name && name->kind == NODE_NAME && !name->next;
    if (is_name && node->has_block) return name->symbol;
    diag_error(script->context, node->span, is_name ? "%s needs a block" : "%s needs one name here",
               command->keyword->name);
    if (is_name && command->keyword->holds == IN_GROUP)
        diag_hint(script->context, "an OBJECT is placed by its name alone: %s { ... }", name->symbol->name);
    else if (is_name)
        diag_hint(script->context, "a pattern is used by an attribute: COLOR %s", name->symbol->name);
    else if (name && name->kind == NODE_CALL)
        diag_hint(script->context, "only a DEFINE or a FUNCTION has parameters");
    else if (!node->a && !node->has_block && command->keyword->holds == IN_PATTERN)
        diag_hint(script->context, "a shape takes a pattern in its COLOR, as in CUBE { COLOR { CHECKER } }");
    else if (!hint_at_foreign_form(script->context, command->keyword))
        forms_show(script, command->keyword);
    return NULL;
}

bool command_number(Script *script, const Command *command, Range range, double *number) {
    *number = command->arguments.numbers[0];
    return arguments_within(script, &command->arguments, 0, range, command->keyword->name);
}

bool command_count(Script *script, const Command *command, int least, Limit limit, int *count) {
    double number;
    if (!command_number(script, command, RANGE_WHOLE(least, HUGE_VAL), &number)) return false;
    if (number > (double)script->context->limits.of[limit])
        return diag_limit(script->context, command->arguments.spans[0], limit);
    *count = (int)number;
    return true;
}

bool command_switch(const Command *command) {
    return command->arguments.count == 0 || command->arguments.numbers[0] != 0;
}

char *command_file(Script *script, const Command *command) {
    Span span = command->arguments.spans[0];
    return interpreter_step(script, STEPS_PER_FILE, span)
               ? interpreter_find_file(script, &command->arguments.other, span)
               : NULL;
}

const MipMap *command_mipmap(Script *script, const Command *command) {
    char *path = command_file(script, command);
    if (!path) return NULL;
    const MipMap *mipmap =
        assets_mipmap(scene_assets(script->scene), script->context, path, command->arguments.spans[0]);
    free(path);
    return mipmap;
}

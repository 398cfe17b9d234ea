/* The evaluator's entry points: the scripts of a scene, the files that they include, and the standard
 * materials. */
#include "eval/script.h"

#include <stdlib.h>
#include <string.h>

#include "base/os/threads.h"
#include "base/text.h"
#include "eval/builtins.h"
#include "eval/command.h"
#include "syntax/parse.h"

enum {
    STACK_PER_LEVEL = 8192,  /* a call with a few blocks and loops in it; only what is touched takes memory */
    STACK_RESERVE = 1 << 20, /* for messages, and for reading meshes and pictures */
    STACK_PER_LIST = 512,    /* for walking lists in lists, which does not watch the stack */
    STEPS_PER_INCLUDE = 1000,
    STEPS_PER_BYTE_REREAD = 16 /* its definitions take memory each time */
};

static const unsigned char standard_materials[] = {
#include "grammar/materials.inc"
};

/* Takes over the text. */
static const SourceFile *add_file(Script *script, const char *name, const char *path, FileData text,
                                  Span span) {
    Context *context = script->context;
    ScriptFile file = {NULL, NULL};
    if (!text_normalize(&text) || !array_reserve(&script->files, script->files.count + 1) ||
        (path && !(file.path = strdup(path)))) {
        free(text.bytes);
        diag_out_of_memory(context);
    } else if (!source_fits(&context->sources, text.size)) {
        free(text.bytes);
        diag_error(context, span,
                   "%s is past the limit of 2 GB for a script, or of 4 GB for all of a scene's", name);
    } else if (!(file.source = source_add(&context->sources, name, text.bytes, text.size))) {
        diag_out_of_memory(context);
    }
    if (file.source)
        script->files.items[script->files.count++] = file;
    else
        free(file.path);
    return file.source;
}

static const SourceFile *add_text(Script *script, const char *name, const void *bytes, size_t size) {
    FileData text;
    if (file_copy(bytes, size, &text)) return add_file(script, name, NULL, text, NO_SPAN);
    diag_out_of_memory(script->context);
    return NULL;
}

static const SourceFile *included_file(Script *script, const char *path, Span span) {
    script->budget.steps += STEPS_PER_INCLUDE + script->files.count / 8;
    for (size_t i = 0; i < script->files.count; i++) {
        const ScriptFile *file = &script->files.items[i];
        if (file->path && strcmp(file->path, path) == 0)
            return interpreter_step(script, (uint64_t)STEPS_PER_BYTE_REREAD * file->source->size, span)
                       ? file->source
                       : NULL;
    }
    FileData text;
    return file_read(script->context, path, span, &text) ? add_file(script, path, path, text, span) : NULL;
}

bool run_include(Script *script, Command *command) {
    Span span = command->arguments.spans[0];
    if (script->includes >= script->context->limits.of[LIMIT_INCLUDES]) {
        diag_limit(script->context, span, LIMIT_INCLUDES);
        diag_hint(script->context, "does a file include itself, perhaps by way of another?");
        return false;
    }
    char *path = command_file(script, command);
    const SourceFile *file = path ? included_file(script, path, span) : NULL;
    free(path);
    script->recovery.is_over |= !file;
    if (!file) return false;
    size_t outer_loops = script->loops;
    script->loops = 0;
    script->includes++;
    command->outer->use.branches++;
    bool ok = statements_run_file(script, file, command->outer);
    command->outer->use.branches--;
    script->recovery.is_over |= !ok;
    script->includes--;
    script->loops = outer_loops;
    return ok || interpreter_backtrace(script, command->node->span, "in the included file", file->name);
}

static bool run_at_top(Script *script, const SourceFile *file) {
    Command top;
    command_init(&top, NULL, NULL, IN_TOP);
    script->last_run = file;
    return statements_run_file(script, file, &top) && !script->failed;
}

static bool evaluate_file(Script *script, const SourceFile *file, Value *value) {
    SyntaxTree tree;
    bool ok = parse_expression(script->context, &script->symbols, file, &tree) &&
              evaluate(script, tree.statements.first, value);
    syntax_tree_free(&tree);
    return ok;
}

typedef struct ScriptJob {
    Script *script;
    const SourceFile *file;
    Value *value; /* NULL to run the file's statements */
    bool ok;
} ScriptJob;

static void do_job(void *argument) {
    ScriptJob *job = argument;
    Script *script = job->script;
    interpreter_use_stack(script);
    script->backtrace = (Backtrace){0};
    script->recovery = (Recovery){.errors_seen = script->context->diagnostics.errors};
    job->ok = job->value ? evaluate_file(script, job->file, job->value) : run_at_top(script, job->file);
}

/* On a thread of its own, since the caller's stack may be too small for what the limits allow. */
static bool run_with_stack(Script *script, const SourceFile *file, Value *value) {
    const uint64_t *limits = script->context->limits.of;
    size_t levels = (size_t)(limits[LIMIT_RECURSION] + limits[LIMIT_NESTING] + 2 * limits[LIMIT_INCLUDES]);
    script->stack_room = (levels + 1) * STACK_PER_LEVEL;
    script->stack_size =
        script->stack_room + 2 * (size_t)STACK_RESERVE + (size_t)limits[LIMIT_NESTING] * STACK_PER_LIST;
    ScriptJob job = {script, file, value, false};
    return threads_run(1, script->stack_size, do_job, &job) ? job.ok : diag_out_of_memory(script->context);
}

/* They become built-in names, which a scene's own hide. The user's limits are not meant for them. */
static bool define_materials(Script *script) {
    Limits limits = script->context->limits;
    script->context->limits = limit_defaults(false);
    const SourceFile *file = add_text(script, "<materials>", standard_materials, sizeof standard_materials);
    bool ok = file && run_at_top(script, file);
    script->context->limits = limits;
    script->budget.steps = 0;
    for (Symbol *symbol = NULL; (symbol = symbols_next(&script->symbols, symbol));)
        if (symbol->meaning->value.global.type != VALUE_NONE) {
            ok = ok && scene_add_preset(script->scene, symbol->name,
                                        &value_material(&symbol->meaning->value.global)->material);
            symbol->meaning->builtin = symbol->meaning->value.global;
            symbol->meaning->value.global.type = VALUE_NONE;
        }
    return ok;
}

Script *script_new(Context *context, Scene *scene, double frame, double time) {
    Script *script = malloc(sizeof *script);
    if (!script) {
        diag_out_of_memory(context);
        return NULL;
    }
    *script = (Script){.context = context,
                       .scene = scene,
                       .is_later_frame = frame != 0,
                       .budget = {.context = context},
                       .symbols = {.meaning_size = sizeof(Meaning)}};
    if (builtins_define(script, frame, time) && define_materials(script)) return script;
    script_free(script);
    return NULL;
}

void script_free(Script *script) {
    if (!script) return;
    for (Symbol *symbol = NULL; (symbol = symbols_next(&script->symbols, symbol));) {
        value_release(&script->budget, &symbol->meaning->value.global);
        value_release(&script->budget, &symbol->meaning->builtin);
    }
    symbols_free(&script->symbols);
    for (size_t i = 0; i < script->files.count; i++) free(script->files.items[i].path);
    free(script->files.items);
    free(script->locals.items);
    arena_free(&script->definitions);
    free(script);
}

static bool is_name(const Symbol *symbol) {
    for (const char *byte = symbol->name; *byte; byte++)
        if (!ascii_is_letter(*byte) && !(*byte & 0x80) && (byte == symbol->name || !ascii_is_digit(*byte)))
            return false;
    return symbol->length > 0 && !symbol->capitals && !(symbol->keyword && symbol->keyword->token);
}

/* Gives false, with nothing said, if the text is no expression. */
static bool evaluate_quietly(Script *script, const SourceFile *file, Value *value) {
    Diagnostics *diagnostics = &script->context->diagnostics, aloud = *diagnostics;
    diagnostics->receive = NULL;
    bool ok = run_with_stack(script, file, value), out_of_memory = diagnostics->out_of_memory;
    *diagnostics = aloud;
    if (out_of_memory) diag_out_of_memory(script->context);
    /* A word such as max or noise is more likely meant as itself. */
    return ok && value->type != VALUE_BUILTIN;
}

bool script_define(Script *script, const char *name, const char *value) {
    Context *context = script->context;
    Symbol *symbol = symbols_intern(&script->symbols, name, strlen(name));
    if (!symbol) return diag_out_of_memory(context);
    if (!is_name(symbol)) {
        diag_error(context, NO_SPAN, "-D cannot set '%s', which is %s", name,
                   symbol->capitals || symbol->keyword ? "kept for a keyword" : "not a name");
        diag_hint(context, "a name is letters, digits and _, and is not all capitals");
        return false;
    }
    const SourceFile *file = add_text(script, "<command line>", value, strlen(value));
    Value result;
    if (!file) return false;
    if (!evaluate_quietly(script, file, &result) &&
        (context->diagnostics.out_of_memory ||
         !value_new_string(&script->budget, value, strlen(value), NO_SPAN, &result)))
        return false;
    return scope_set(script, &symbol->meaning->value, &result);
}

void script_warn(Script *script) {
    doubts_report(script);
}

bool script_run(Script *script, const char *name, const char *path, FileData text) {
    const SourceFile *file = add_file(script, name, path, text, NO_SPAN);
    return file && run_with_stack(script, file, NULL);
}

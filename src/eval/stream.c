/* Running a script while it is parsed. A statement is run as soon as it is whole and then forgotten, so a
 * script of any length needs memory only for what it adds to the scene. A long script's are run in
 * batches on a second thread, while the next batch is parsed. */
#include <stdlib.h>

#include "eval/command.h"
#include "eval/recovery.h"
#include "syntax/parse.h"

enum { WORTH_A_PIPELINE = 1 << 18 }; /* bytes of text */

/* A block that may be as long as the whole script, such as a GROUP, is opened when its { is parsed. */
typedef struct StreamedBlock {
    struct StreamedBlock *outer;
    Node node, argument; /* copies, which outlive the nodes of the block's statements */
    Command command;
} StreamedBlock;

typedef struct StatementStream {
    Script *script;
    Command *block;      /* where statements run */
    StreamedBlock *open; /* innermost first */
    bool failed;         /* nothing more is run */
    Thread thread;       /* which runs `batch` */
    const Node *batch;
} StatementStream;

static void run_statement(void *user, const Node *statement) {
    StatementStream *stream = user;
    if (!stream->failed) stream->failed = !statements_run(stream->script, statement, stream->block);
}

static void run_batch(void *user) {
    StatementStream *stream = user;
    uintptr_t outer_floor = stream->script->stack_floor;
    interpreter_use_stack(stream->script);
    run_statement(stream, stream->batch);
    stream->script->stack_floor = outer_floor;
}

static void start_batch(void *user, const Node *statements) {
    StatementStream *stream = user;
    stream->batch = statements;
    if (!thread_start(&stream->thread, stream->script->stack_size, run_batch, stream))
        run_statement(stream, statements);
}

static void wait_for_batch(void *user) {
    thread_join(&((StatementStream *)user)->thread);
}

static bool may_stream(const Script *script, const Node *command) {
    return !scope_lookup_command(script, command->symbol) &&
           (!command->a || (command->a->kind == NODE_NAME && !command->a->next));
}

static bool enter_block(void *user, const Node *command) {
    StatementStream *stream = user;
    if (stream->failed || !may_stream(stream->script, command)) return false;
    StreamedBlock *open = malloc(sizeof *open);
    if (!open) {
        stream->failed = true;
        return diag_out_of_memory(stream->script->context);
    }
    open->outer = stream->open;
    open->node = *command;
    if (command->a) {
        open->argument = *command->a;
        open->node.a = &open->argument;
    }
    stream->failed = !command_open(stream->script, &open->node, stream->block, &open->command) &&
                     !recovery_resume(stream->script, &open->node);
    stream->open = open;
    stream->block = &open->command;
    return true;
}

static void drop_block(StatementStream *stream) {
    StreamedBlock *open = stream->open;
    stream->block = open->command.outer;
    stream->open = open->outer;
    command_discard(stream->script, &open->command);
    free(open);
}

static void leave_block(void *user) {
    StatementStream *stream = user;
    if (!stream->failed)
        stream->failed = !command_close(stream->script, stream->block) &&
                         !recovery_resume(stream->script, stream->block->node);
    drop_block(stream);
}

static NameKind name_kind(void *user, const Symbol *name) {
    const StatementStream *stream = user;
    const Value *value = scope_lookup(stream->script, name);
    return !value ? NAME_UNDEFINED : value->type == VALUE_MATERIAL ? NAME_MATERIAL : NAME_OTHER;
}

static bool may_warn(void *user, SourcePlace place) {
    const StatementStream *stream = user;
    return !stream->failed && interpreter_may_warn(stream->script, place);
}

bool statements_run_file(Script *script, const SourceFile *file, Command *block) {
    StatementStream stream = {.script = script, .block = block};
    bool is_pipelined = script->context->threads > 1 && file->size >= WORTH_A_PIPELINE;
    ParseHandler handler = {.user = &stream,
                            .definitions = &script->definitions,
                            .statement = run_statement,
                            .enter = enter_block,
                            .leave = leave_block,
                            .name_kind = name_kind,
                            .may_warn = may_warn,
                            .start = is_pipelined ? start_batch : NULL,
                            .wait = wait_for_batch};
    bool ok = parse_stream(script->context, &script->symbols, file, &handler);
    while (stream.open) drop_block(&stream);
    return ok && !stream.failed;
}

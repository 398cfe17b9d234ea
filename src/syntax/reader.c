/* The grammar's actions: building nodes, and running each statement as soon as it is whole. */
#include "syntax/reader.h"

#include <stdlib.h>
#include <string.h>

#include "eval/command.h"
#include "eval/hints.h"
#include "syntax/tokens.h"

/* A block that may be as long as the whole script, such as a GROUP, is opened when its { is read. */
typedef struct Stream {
    struct Stream *outer;
    Node node, argument; /* copies, which outlive the nodes of the block's statements */
    Command command;
} Stream;

void *reader_out_of_memory(Reader *reader) {
    if (!reader->stopped) diag_out_of_memory(reader->context);
    reader->failed = reader->stopped = true;
    return NULL;
}

void *reader_stack(Reader *reader, size_t size) {
    void *stack = malloc(size);
    return stack ? stack : reader_out_of_memory(reader);
}

static void fail(Reader *reader) {
    reader->failed = true;
    if (reader->context->diagnostics.out_of_memory || context_cancelled(reader->context))
        reader->stopped = true;
}

/* `0,5 1` is three values, but few who mean that would space them so. A comma alone between two values is
 * doubtful only where one value would do as well. */
static void doubt_comma(Reader *reader, Span span, const Node *values, bool one_would_do) {
    SourcePlace comma = reader->tokens.tight_comma;
    if (comma < span.start || comma >= span.end) return;
    reader->tokens.tight_comma = 0;
    if (reader->failed || (node_count(values) <= 2 && !one_would_do)) return;
    warn_of_decimal_comma(reader->script, comma);
}

Node *reader_items(Reader *reader, NodeKind kind, Span span, Symbol *symbol, NodeList items) {
    doubt_comma(reader, span, items.first, false);
    return reader_node(reader, kind, span, symbol, items.first, NULL, NULL);
}

Node *reader_negate(Reader *reader, Span span, Node *operand) {
    if (operand->kind != NODE_NUMBER)
        return reader_node(reader, NODE_NEGATE, span, NULL, operand, NULL, NULL);
    operand->number = -operand->number;
    operand->span = span;
    return operand;
}

Node *reader_command(Reader *reader, Span span, Span word, Symbol *symbol, NodeList arguments) {
    const Keyword *keyword = symbol->keyword;
    if (reader->tokens.tight_comma && !(keyword && keyword->run == run_print))
        doubt_comma(reader, span, arguments.first, keyword && keyword->run == run_absorb);
    Node *node = reader_node(reader, NODE_COMMAND, span, symbol, arguments.first, NULL, NULL);
    if (node) node->mark = word;
    return node;
}

static bool can_stream(const Reader *reader, const Node *node) {
    const Symbol *symbol = node->symbol;
    return reader->held == 0 && !reader->failed && symbol->keyword && (symbol->keyword->holds & IN_LONG) &&
           !machine_maker(reader->script, symbol) &&
           (!node->a || (node->a->kind == NODE_NAME && !node->a->next));
}

static void drop_stream(Reader *reader) {
    Stream *stream = reader->stream;
    reader->block = stream->command.outer;
    reader->stream = stream->outer;
    command_discard(reader->script, &stream->command);
    free(stream);
}

Node *reader_open(Reader *reader, Span word, Symbol *symbol, Span rest, NodeList arguments) {
    Node *node = reader_command(reader, (Span){word.start, rest.end}, word, symbol, arguments);
    if (!node) return NULL;
    node->has_block = true;
    if (!can_stream(reader, node)) {
        reader->held++;
        return node;
    }
    Stream *stream = malloc(sizeof *stream);
    if (!stream) return reader_out_of_memory(reader);
    stream->outer = reader->stream;
    stream->node = *node;
    if (node->a) {
        stream->argument = *node->a;
        stream->node.a = &stream->argument;
    }
    if (!command_open(reader->script, &stream->node, reader->block, &stream->command)) fail(reader);
    reader->stream = stream;
    reader->block = &stream->command;
    return node;
}

Node *reader_close(Reader *reader, Node *command, NodeList statements) {
    if (reader->held > 0) {
        reader->held--;
        command->b = statements.first;
        return command;
    }
    if (!reader->failed && !command_close(reader->script, reader->block)) fail(reader);
    drop_stream(reader);
    return NULL;
}

void reader_keep(Reader *reader) {
    reader->definitions++;
    reader->arena = &reader->script->definitions;
}

Node *reader_definition(Reader *reader, NodeKind kind, Span span, Symbol *name, NodeList parameters,
                        Node *body) {
    Node *node = reader_node(reader, kind, span, name, parameters.first, body, NULL);
    if (--reader->definitions == 0) reader->arena = &reader->passing;
    return node;
}

bool reader_run_statement(Reader *reader, const Node *statement) {
    if (statement && !reader->failed && !statements_run(reader->script, statement, reader->block))
        fail(reader);
    /* Of the tokens that the parser may have read ahead, only a PLAIN one has nodes. */
    if (reader->tokens.current.kind != TOKEN_PLAIN || reader->tokens.plain == statement)
        arena_reset(&reader->passing);
    return !reader->stopped && !context_cancelled(reader->context);
}

static bool parse(Reader *reader) {
    const char *zero = memchr(reader->file->text, 0, reader->file->size);
    if (zero) {
        SourcePlace place = reader_place(reader, zero);
        return diag_error(reader->context, (Span){place, place + 1},
                          "this is not a scene script: it has a zero byte, which text does not");
    }
    reader->arena = &reader->passing;
    token_start(reader);
    return grammar_parse(reader) == 0 && !reader->failed;
}

static void clean_up(Reader *reader) {
    while (reader->stream) drop_stream(reader);
    free(reader->tokens.open.items);
    arena_free(&reader->passing);
}

bool reader_run(Script *script, const SourceFile *file, Command *block) {
    Reader reader = {.script = script, .context = script->context, .file = file, .block = block};
    bool ok = parse(&reader);
    clean_up(&reader);
    return ok;
}

bool reader_evaluate(Script *script, const SourceFile *file, Value *value) {
    Reader reader = {.script = script, .context = script->context, .file = file, .wants_value = true};
    reader.tokens.after = AFTER_OPERATOR;
    bool ok = parse(&reader) && reader.value && evaluate(script, reader.value, value);
    clean_up(&reader);
    return ok;
}

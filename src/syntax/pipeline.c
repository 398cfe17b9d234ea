/* Parsing a long script while the handler runs what came before. Statements are handed on in batches, from
 * two arenas in turn. Whatever else the two sides share is used only once the handler has caught up, so
 * messages come in the order of the text. */
#include "syntax/actions.h"

/* Bytes of text: enough to pay for starting a thread, and few enough that the nodes stay in the cache. */
enum { BATCH_SIZE = 1 << 17 };

bool parser_deliver_later(Parser *parser, Node *statement) {
    Pipeline *pipeline = &parser->pipeline;
    if (statement && !parser->failed) pipeline->pending = node_append(pipeline->pending, statement);
    if (parser->lexer.span.end - pipeline->since < BATCH_SIZE) return !parser->stopped;
    const ParseHandler *handler = parser->handler;
    handler->wait(handler->user);
    if (!parser_may_go_on(parser)) return false;
    Arena done = pipeline->started;
    pipeline->started = parser->transient;
    parser->transient = done;
    arena_reset(&parser->transient);
    if (pipeline->pending.first) handler->start(handler->user, pipeline->pending.first);
    pipeline->pending = NO_NODES;
    pipeline->since = parser->lexer.span.end;
    return true;
}

void parser_synchronize(Parser *parser) {
    if (!parser_is_pipelined(parser)) return;
    const ParseHandler *handler = parser->handler;
    handler->wait(handler->user);
    if (parser->pipeline.pending.first && parser_may_go_on(parser))
        handler->statement(handler->user, parser->pipeline.pending.first);
    parser->pipeline.pending = NO_NODES;
}

Symbol *parser_intern_pipelined(Parser *parser, const char *name, size_t length) {
    const Symbol *seen = symbols_intern(&parser->pipeline.seen_words, name, length);
    if (!seen) return NULL;
    Symbol **twin = (Symbol **)seen->meaning;
    if (*twin) return *twin;
    parser_synchronize(parser);
    return *twin = symbols_intern(parser->symbols, name, length);
}

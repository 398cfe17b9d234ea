/* The grammar's semantic actions: building nodes, and handing each statement on when it is whole. */
#include "syntax/actions.h"

#include <string.h>

#include "syntax/hints.h"

void parser_stop(Parser *parser) {
    parser->failed = parser->muted = parser->stopped = true;
}

void *parser_out_of_memory(Parser *parser) {
    parser_synchronize(parser);
    if (!parser->stopped) diag_out_of_memory(parser->context);
    parser_stop(parser);
    return NULL;
}

void *parser_scratch(Parser *parser, size_t size) {
    void *memory = arena_alloc(&parser->scratch, size);
    return memory ? memory : parser_out_of_memory(parser);
}

bool parser_may_go_on(Parser *parser) {
    if (parser->context->diagnostics.out_of_memory || context_cancelled(parser->context)) parser_stop(parser);
    return !parser->stopped;
}

static size_t count_values(const Node *values) {
    size_t count = 0;
    for (; values; values = values->next) count += values->kind == NODE_NUMBERS ? values->run.count : 1;
    return count;
}

/* Whether the comma at `comma` stands inside a pair, as in an outline written 0,0  2,0  2,1. */
static bool joins_pair(const Node *values, SourcePlace comma) {
    size_t before = 0, count = count_values(values);
    for (; values; values = values->next)
        for (size_t i = 0; i < (values->kind == NODE_NUMBERS ? values->run.count : 1); i++)
            before += (values->kind == NODE_NUMBERS ? values->run.spans[i] : values->span).start < comma;
    return count >= 4 && count % 2 == 0 && before % 2 == 1;
}

/* `0,5 1` is three values, but few who mean that would space them so. A comma alone between two values is
 * doubtful only where one value would do as well. */
static void check_decimal_comma(Parser *parser, Span span, const Node *values, bool one_would_do) {
    const ParseHandler *handler = parser->handler;
    SourcePlace comma = parser->lexer.tight_comma;
    if (comma < span.start || comma >= span.end) return;
    parser->lexer.tight_comma = 0;
    if (parser->failed || (count_values(values) <= 2 && !one_would_do)) return;
    parser_synchronize(parser);
    if (!handler || handler->may_warn(handler->user, comma)) warn_of_decimal_comma(parser->context, comma);
}

Node *parser_items(Parser *parser, NodeKind kind, Span span, Symbol *symbol, NodeList items) {
    SourcePlace comma = parser->lexer.tight_comma;
    if (comma > span.start && kind == NODE_LIST && count_values(items.first) >= 6 &&
        joins_pair(items.first, comma))
        parser->lexer.tight_comma = 0;
    check_decimal_comma(parser, span, items.first, false);
    return parser_node(parser, kind, span, symbol, items.first, NULL, NULL);
}

Node *parser_negate(Parser *parser, Span span, Node *operand) {
    if (operand->kind != NODE_NUMBER)
        return parser_node(parser, NODE_NEGATE, span, NULL, operand, NULL, NULL);
    operand->number = -operand->number;
    operand->span = operand->extent = span;
    return operand;
}

static bool command_is(const Node *command, const char *name) {
    return command->symbol->keyword && strcmp(command->symbol->keyword->name, name) == 0;
}

Node *parser_command(Parser *parser, CommandHead head) {
    Node *command = head.command;
    SourcePlace comma = parser->lexer.tight_comma;
    if (comma <= command->span.start || command_is(command, "PRINT")) return command;
    bool takes_pairs =
        command_is(command, "PRISM") || command_is(command, "HOLE") || command_is(command, "LATHE");
    if (takes_pairs && joins_pair(command->a, comma))
        parser->lexer.tight_comma = 0;
    else
        check_decimal_comma(parser, command->span, command->a, command_is(command, "ABSORB"));
    return command;
}

Node *parser_open(Parser *parser, CommandHead head) {
    const ParseHandler *handler = parser->handler;
    Node *command = parser_command(parser, head);
    command->has_block = true;
    const Keyword *keyword = command->symbol->keyword;
    if (parser->held == 0 && handler && !parser->failed && keyword && (keyword->holds & IN_LONG)) {
        parser_synchronize(parser);
        if (handler->enter(handler->user, command)) return parser_may_go_on(parser) ? command : NULL;
    }
    parser->held++;
    return command;
}

Node *parser_close(Parser *parser, Node *command, NodeList statements) {
    if (parser->held == 0) {
        parser_synchronize(parser);
        if (!parser->failed) parser->handler->leave(parser->handler->user);
        return NULL;
    }
    parser->held--;
    command->b = statements.first;
    return command;
}

void parser_keep(Parser *parser) {
    parser_synchronize(parser);
    parser->definitions++;
    if (parser->handler) parser->arena = parser->handler->definitions;
}

Node *parser_definition(Parser *parser, NodeKind kind, Span span, Symbol *name, NodeList parameters,
                        Node *body) {
    Node *node = parser_node(parser, kind, span, name, parameters.first, body, NULL);
    if (--parser->definitions == 0 && parser->handler) parser->arena = &parser->transient;
    return node;
}

bool parser_deliver(Parser *parser, Node *statement) {
    if (parser_is_pipelined(parser)) return parser_deliver_later(parser, statement);
    if (parser->tree) {
        parser->tree->statements = node_append(parser->tree->statements, statement);
    } else {
        if (statement && !parser->failed) parser->handler->statement(parser->handler->user, statement);
        /* A lookahead token here starts a statement or ends a block, so it has no node. */
        arena_reset(&parser->transient);
    }
    return parser_may_go_on(parser);
}

bool parser_recover(Parser *parser, NodeList *statements, Span faulty, Span last, const NodeList *block) {
    /* For a handler, the rest is parsed only for its errors. */
    if (!parser->tree) return !parser->muted;
    const Token *first = syntax_tree_token_at(parser->tree, faulty.start);
    Node *node = parser_node(parser, NODE_ERROR, faulty, first ? first->symbol : NULL, NULL,
                             block ? block->first : NULL, NULL);
    if (!node) return false;
    node->has_block = block != NULL;
    return parser_statement(parser, statements, node, (Span){faulty.start, last.end}) && !parser->stopped;
}

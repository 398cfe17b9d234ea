/* Starting the parser, and the tree of a whole file. */
#include "syntax/parse.h"

#include <stdlib.h>
#include <string.h>

#include "syntax/lexer.h"

static bool run_grammar(Parser *parser) {
    if (setjmp(parser->lexer.fatal)) return false;
    lexer_start(parser);
    return grammar_parse(parser) == 0 && !parser->failed;
}

static bool parse(Parser *parser, int first_token) {
    const SourceFile *file = parser->file;
    const char *zero = memchr(file->text, 0, file->size);
    if (zero) {
        SourcePlace place = parser_place(parser, zero);
        return diag_error(parser->context, (Span){place, place + 1},
                          "this is not a scene script: it has a zero byte, which text does not");
    }
    parser->first_token = first_token;
    parser->arena = parser->tree ? &parser->tree->arena : &parser->transient;
    parser->lexer.span = (Span){file->start, file->start};
    parser->lexer.after = first_token == TOKEN_SCRIPT ? AFTER_BOUNDARY : AFTER_OPERATOR;
    parser->pipeline = (Pipeline){.since = file->start, .seen_words = {.meaning_size = sizeof(Symbol *)}};
    bool ok = run_grammar(parser);
    parser_synchronize(parser);
    ok = ok && parser_may_go_on(parser);
    symbols_free(&parser->pipeline.seen_words);
    arena_free(&parser->pipeline.started);
    free(parser->lexer.open.items);
    arena_free(&parser->transient);
    arena_free(&parser->scratch);
    return ok;
}

bool parse_file(Context *context, Symbols *symbols, const SourceFile *file, SyntaxTree *tree) {
    *tree = (SyntaxTree){0};
    return parse(&(Parser){.context = context, .symbols = symbols, .file = file, .tree = tree}, TOKEN_SCRIPT);
}

bool parse_expression(Context *context, Symbols *symbols, const SourceFile *file, SyntaxTree *tree) {
    *tree = (SyntaxTree){0};
    return parse(&(Parser){.context = context, .symbols = symbols, .file = file, .tree = tree},
                 TOKEN_ONE_VALUE);
}

bool parse_stream(Context *context, Symbols *symbols, const SourceFile *file, const ParseHandler *handler) {
    return parse(&(Parser){.context = context, .symbols = symbols, .file = file, .handler = handler},
                 TOKEN_SCRIPT);
}

const Token *syntax_tree_token_at(const SyntaxTree *tree, SourcePlace place) {
    size_t low = 0, high = tree->tokens.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (tree->tokens.items[middle].span.start <= place)
            low = middle + 1;
        else
            high = middle;
    }
    return low ? &tree->tokens.items[low - 1] : NULL;
}

void syntax_tree_free(SyntaxTree *tree) {
    free(tree->tokens.items);
    arena_free(&tree->arena);
    *tree = (SyntaxTree){0};
}

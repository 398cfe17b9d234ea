/* Parses any bytes into a tree, as an editor does with half-typed text, and again a statement at a time. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "syntax/parse.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void ignore_message(void *user, const Diagnostic *diagnostic) {
    (void)user;
    (void)diagnostic;
}

static void count_statement(void *user, const Node *statement) {
    *(size_t *)user += statement != NULL;
}

static bool keep_whole(void *user, const Node *command) {
    (void)user;
    (void)command;
    return false;
}

static NameKind no_name(void *user, const Symbol *name) {
    (void)user;
    (void)name;
    return NAME_UNDEFINED;
}

static bool always_warn(void *user, SourcePlace place) {
    (void)user;
    (void)place;
    return true;
}

/* A formatter loses any text that is in no token. */
static void check_tokens(const SourceFile *file, const SyntaxTree *tree) {
    SourcePlace at = file->start;
    for (size_t i = 0; i < tree->tokens.count; i++) {
        Span span = tree->tokens.items[i].span;
        if (span.start < at || span.end <= span.start || span.end > file->start + file->size) abort();
        for (; at < span.start; at++)
            if (file->text[at - file->start] > ' ') abort();
        at = span.end;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    Context context;
    context_init(&context);
    context.diagnostics.receive = ignore_message;
    FileData text;
    if (!file_copy(bytes, size, &text) || !text_normalize(&text)) abort();
    const SourceFile *file = source_add(&context.sources, "fuzz", text.bytes, text.size);
    if (!file) abort();

    Symbols symbols = {0};
    SyntaxTree tree;
    bool ok = parse_file(&context, &symbols, file, &tree);
    if (ok == (context.diagnostics.errors > 0)) abort();
    check_tokens(file, &tree);

    size_t count = 0;
    Arena definitions = {0};
    ParseHandler handler = {.user = &count,
                            .definitions = &definitions,
                            .statement = count_statement,
                            .enter = keep_whole,
                            .name_kind = no_name,
                            .may_warn = always_warn};
    if (parse_stream(&context, &symbols, file, &handler) != ok ||
        (ok && count != node_count(tree.statements.first)))
        abort();

    arena_free(&definitions);
    syntax_tree_free(&tree);
    symbols_free(&symbols);
    context_free(&context);
    return 0;
}

/* Writes a script's tokens again, with the blanks that spacing.h chooses. */
#include "syntax/format.h"

#include <stdlib.h>

#include "grammar/parser.h"
#include "syntax/spacing.h"

/* Gives the size. With no `out`, it only measures. */
static size_t write_tokens(const SourceFile *file, const SyntaxTree *tree, const Spacing *spacings,
                           char *out) {
    size_t size = 0, column = 0;
    for (size_t at = 0; at < tree->tokens.count; at++) {
        const Token *token = &tree->tokens.items[at];
        const char *text = file->text + (token->span.start - file->start);
        size_t length = token->span.end - token->span.start, line_ends = spacings[at].line_ends;
        while (token->kind == TOKEN_COMMENT && strchr(" \t", text[length - 1])) length--;
        size_t spaces = spacings[at].hangs ? column : spacings[at].spaces;
        column = spaces + (at == 0 || line_ends ? 0 : column + spacings[at - 1].width);
        if (out) {
            memset(out + size, '\n', line_ends);
            memset(out + size + line_ends, ' ', spaces);
            memcpy(out + size + line_ends + spaces, text, length);
        }
        size += line_ends + spaces + length;
    }
    if (size > 0 && out) out[size] = '\n';
    return size + (size > 0);
}

static bool format_tree(const SourceFile *file, const SyntaxTree *tree, FileData *formatted) {
    Spacing *spacings = calloc(tree->tokens.count + 1, sizeof *spacings);
    if (spacings && spacing_choose(file, tree, spacings) && spacing_keep_columns(tree, spacings)) {
        formatted->size = write_tokens(file, tree, spacings, NULL);
        formatted->bytes = calloc(formatted->size + FILE_PADDING, 1);
        if (formatted->bytes) write_tokens(file, tree, spacings, formatted->bytes);
    }
    free(spacings);
    return formatted->bytes != NULL;
}

bool format_script(Context *context, const SourceFile *file, FileData *formatted) {
    *formatted = (FileData){0};
    Symbols symbols = {0};
    SyntaxTree tree;
    bool ok = parse_file(context, &symbols, file, &tree) &&
              (format_tree(file, &tree, formatted) || diag_out_of_memory(context));
    syntax_tree_free(&tree);
    symbols_free(&symbols);
    return ok;
}

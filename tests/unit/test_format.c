/* The formatter's promises, on scripts made at random: the same tree, comments, lines and warnings, and
 * nothing for a second pass to do. tests/fmt/run has the style itself. */
#include <stdlib.h>
#include <string.h>

#include "allocation.h"
#include "grammar/parser.h"
#include "syntax/format.h"
#include "unit.h"

enum { SCRIPTS = 4000, SCRIPT_BYTES = 8000, DEEPEST = 5 };

typedef struct Writer {
    uint64_t random;
    char text[SCRIPT_BYTES];
    size_t size;
} Writer;

static const char *pick(Writer *writer, const char *const *choices, size_t count) {
    writer->random = writer->random * 6364136223846793005U + 1442695040888963407U;
    return choices[(writer->random >> 33) % count];
}

static void put(Writer *writer, const char *text, size_t length) {
    if (writer->size + length >= SCRIPT_BYTES) return;
    memcpy(writer->text + writer->size, text, length);
    writer->text[writer->size += length] = '\0';
}

/* In a rule, $ is a statement, @ a value, ~ a gap that may be empty, and a space one that is not. */
static void expand(Writer *writer, const char *rule, int depth) {
    static const char *const gaps[] = {"",  "",  "",   "",   " ",   " ",     " ",  " ",       " ",
                                       " ", " ", "  ", "  ", "   ", "     ", "\t", "\xC2\xA0"};
    static const char *const breaks[] = {"\n",           "\n",     "\n  ",         "\n\t",
                                         "\n\n\n      ", " # a\n", "#é \n  # b\n", " "};
    static const char *const values[] = {"0",          "1",
                                         "25",         "2.5",
                                         ".5",         "x",
                                         "größe",      "\"a # b\"",
                                         "@~-~@",      "@~+~@",
                                         "@~*|@",      "@~<=~@",
                                         "-~@",        "−@",
                                         "!~@",        "@~?~@~:~@",
                                         "f(~@~,~@~)", "(|@~,~@,|@|)",
                                         "[~]",        "x[~@~]",
                                         "@~.~y",      "[@ FOR i IN @ IF @]",
                                         "0,5",        "x"};
    static const char *const statements[] = {"SPHERE @ @ @",
                                             "BOX~@~,~@,|@",
                                             "PRINT @ @|1",
                                             "LET a~=~@",
                                             "CUBE~;~cube @",
                                             "GROUP|{|$|$|}",
                                             "POLY @ @~{~$ $~}",
                                             "IF @~{|$|}|ELSE IF @ {~$~} else~{~}",
                                             "FOR i~=~@ TO @ STEP @~{|$|}",
                                             "DEFINE d~(~a,~b~=~@~)|{|$|}",
                                             "FUNCTION f~(a)~=|@",
                                             ";~d~(~@~)"};
    for (; *rule; rule++) {
        if (*rule == '@')
            expand(writer, pick(writer, values, depth < DEEPEST ? COUNT_OF(values) : 8), depth + 2);
        else if (*rule == '$')
            expand(writer, pick(writer, statements, depth < DEEPEST ? COUNT_OF(statements) : 5), depth + 2);
        else if (strchr("~ |", *rule)) {
            size_t empty = *rule == ' ' ? 4 : 0;
            const char *gap = *rule == '|' ? pick(writer, breaks, COUNT_OF(breaks))
                                           : pick(writer, gaps + empty, COUNT_OF(gaps) - empty);
            put(writer, gap, strlen(gap));
        } else
            put(writer, rule, 1);
    }
}

typedef struct Parsed {
    Context context;
    Symbols symbols;
    const SourceFile *file;
    SyntaxTree tree;
    bool ok;
} Parsed;

static void parse(Parsed *parsed, const char *text) {
    *parsed = (Parsed){0};
    context_init(&parsed->context);
    FileData data;
    assert_true(file_copy(text, strlen(text), &data));
    parsed->file = source_add(&parsed->context.sources, "test", data.bytes, data.size);
    assert_non_null(parsed->file);
    parsed->ok = parse_file(&parsed->context, &parsed->symbols, parsed->file, &parsed->tree);
}

static void finish(Parsed *parsed) {
    syntax_tree_free(&parsed->tree);
    symbols_free(&parsed->symbols);
    context_free(&parsed->context);
}

static bool same_nodes(const Node *a, const Node *b) {
    for (; a && b; a = a->next, b = b->next) {
        if (a->kind != b->kind || a->has_block != b->has_block ||
            strcmp(a->symbol ? a->symbol->name : "", b->symbol ? b->symbol->name : "") != 0)
            return false;
        bool same = a->kind == NODE_NUMBER ? a->number == b->number
                    : a->kind == NODE_STRING
                        ? a->string.length == b->string.length &&
                              memcmp(a->string.bytes, b->string.bytes, a->string.length) == 0
                        : same_nodes(a->a, b->a) && same_nodes(a->b, b->b) && same_nodes(a->c, b->c);
        if (!same) return false;
    }
    return !a && !b;
}

static bool same_lines_and_comments(const Parsed *a, const Parsed *b) {
    if (a->tree.tokens.count != b->tree.tokens.count) return false;
    for (size_t i = 0; i < a->tree.tokens.count; i++) {
        const Token *old = &a->tree.tokens.items[i], *new = &b->tree.tokens.items[i];
        if ((i > 0 && old->starts_line != new->starts_line) ||
            (old->kind == TOKEN_COMMENT) != (new->kind == TOKEN_COMMENT) ||
            memcmp(a->file->text + old->span.start - 1, b->file->text + new->span.start - 1,
                   new->span.end - new->span.start) != 0)
            return false;
    }
    return true;
}

static void check_promises(Parsed *written) {
    unsigned warnings = written->context.diagnostics.warnings;
    FileData once, twice;
    Parsed formatted;
    assert_true(format_script(&written->context, written->file, &once));
    parse(&formatted, once.bytes);
    if (!formatted.ok || !same_nodes(written->tree.statements.first, formatted.tree.statements.first) ||
        !same_lines_and_comments(written, &formatted) ||
        (warnings && !formatted.context.diagnostics.warnings))
        fail_msg("this:\n%s\nbecame:\n%s", written->file->text, once.bytes);
    assert_true(format_script(&formatted.context, formatted.file, &twice));
    assert_string_equal(once.bytes, twice.bytes);
    finish(&formatted);
    free(once.bytes);
    free(twice.bytes);
}

static void random_scripts_keep_their_meaning(void **state) {
    (void)state;
    Writer writer = {.random = 1};
    int valid = 0;
    for (int i = 0; i < SCRIPTS; i++) {
        writer.size = 0;
        /* The second kind is rows that may happen to line up. */
        expand(&writer, i % 2 ? "~$|$|" : "BOX @ @ @ {~}\nBOX @ @ @ {~}~#\nBOX @ @ @ {~}~#\nBOX @ @",
               i % 2 ? i % 3 : DEEPEST);
        Parsed written;
        parse(&written, writer.text);
        if (written.ok) check_promises(&written);
        valid += written.ok;
        finish(&written);
    }
    assert_true(valid > SCRIPTS * 5 / 8);
}

static void every_allocation_may_fail(void **state) {
    (void)state;
    Parsed written;
    parse(&written, "GROUP {\nCUBE(1)#a\n}");
    for (long n = 0;; n++) {
        FileData formatted;
        written.context.diagnostics = (Diagnostics){0};
        allocation_fail_after(n);
        bool done = format_script(&written.context, written.file, &formatted), failed = allocation_restore();
        assert_true(done != failed && failed == written.context.diagnostics.out_of_memory);
        if (failed) continue;
        assert_string_equal(formatted.bytes, "GROUP {\n    CUBE (1)  #a\n}\n");
        free(formatted.bytes);
        break;
    }
    finish(&written);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_scripts_keep_their_meaning),
                                       cmocka_unit_test(every_allocation_may_fail)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

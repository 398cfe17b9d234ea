/* The parser without the evaluator: whole trees, tokens, recovery from errors, and statements handed on. */
#include <stdio.h>
#include <string.h>

#include "allocation.h"
#include "syntax/parse.h"
#include "unit.h"

typedef struct Parsed {
    Context context;
    Symbols symbols;
    const SourceFile *file;
    SyntaxTree tree;
    char events[200];
} Parsed;

static void start(Parsed *parsed, const char *text) {
    *parsed = (Parsed){0};
    context_init(&parsed->context);
    FileData data;
    assert_true(file_copy(text, strlen(text), &data));
    parsed->file = source_add(&parsed->context.sources, "test", data.bytes, data.size);
    assert_non_null(parsed->file);
}

static bool parse(Parsed *parsed) {
    return parse_file(&parsed->context, &parsed->symbols, parsed->file, &parsed->tree);
}

static void finish(Parsed *parsed) {
    syntax_tree_free(&parsed->tree);
    symbols_free(&parsed->symbols);
    context_free(&parsed->context);
}

static void assert_text(const Parsed *parsed, Span span, const char *wanted) {
    char text[200];
    snprintf(text, sizeof text, "%.*s", (int)(span.end - span.start),
             parsed->file->text + (span.start - parsed->file->start));
    assert_string_equal(text, wanted);
}

static void tokens_hold_all_but_the_blanks(void **state) {
    (void)state;
    static const char *const wanted[] = {"# top", "SPHERE", "1",       "-", "2.5", "{",
                                         "# in",  "color",  "\"a#b\"", "}", "@"};
    Parsed parsed;
    start(&parsed, "# top\nSPHERE 1  -2.5 { # in\n\tcolor \"a#b\" } @");
    assert_false(parse(&parsed));
    const Token *tokens = parsed.tree.tokens.items;
    assert_int_equal(parsed.tree.tokens.count, COUNT_OF(wanted));
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        assert_text(&parsed, tokens[i].span, wanted[i]);
        assert_int_equal(tokens[i].starts_line, i == 1 || i == 7);
        assert_int_equal(tokens[i].kind == tokens[0].kind, i == 0 || i == 6);
    }
    assert_string_equal(tokens[7].symbol->keyword->name, "COLOR");
    assert_ptr_equal(syntax_tree_token_at(&parsed.tree, tokens[4].span.start + 1), &tokens[4]);
    finish(&parsed);
}

static void a_tree_has_spans_and_runs_nothing(void **state) {
    (void)state;
    Parsed parsed;
    start(&parsed,
          "INCLUDE \"missing\"\nWHILE 1 { }\nFOR i = 1 TO 2 + n { CUBE 1 { SCALE 2 } }\nDEFINE f(a) { }");
    assert_true(parse(&parsed));
    assert_int_equal(node_count(parsed.tree.statements.first), 4);
    const Node *loop = parsed.tree.statements.first->next->next;
    assert_text(&parsed, loop->extent, "FOR i = 1 TO 2 + n { CUBE 1 { SCALE 2 } }");
    assert_text(&parsed, loop->mark, "i");
    assert_text(&parsed, loop->a->next->span, "2 + n");
    assert_text(&parsed, loop->b->span, "CUBE 1");
    assert_text(&parsed, loop->b->extent, "CUBE 1 { SCALE 2 }");
    assert_int_equal(loop->b->a->kind, NODE_NUMBER);
    assert_text(&parsed, loop->next->extent, "DEFINE f(a) { }");
    finish(&parsed);
}

static void half_typed_text_gives_a_tree(void **state) {
    (void)state;
    Parsed parsed;
    start(&parsed, "SPHERE 1 + { COLOR 1 }\nLET a = 2\nGROUP { CUBE { SCALE (1,");
    assert_false(parse(&parsed));
    const Node *faulty = parsed.tree.statements.first, *group = faulty->next->next;
    assert_int_equal(faulty->kind, NODE_ERROR);
    assert_string_equal(faulty->symbol->name, "SPHERE");
    assert_text(&parsed, faulty->b->extent, "COLOR 1");
    assert_text(&parsed, faulty->next->extent, "LET a = 2");
    assert_text(&parsed, group->extent, "GROUP { CUBE { SCALE (1,");
    assert_string_equal(group->b->b->symbol->name, "SCALE");
    finish(&parsed);
}

static void the_tree_goes_on_after_the_last_message(void **state) {
    (void)state;
    char text[400], *end = text;
    for (int i = 0; i < 30; i++) end = stpcpy(end, "LET = 1\n");
    stpcpy(end, "CUBE");
    Parsed parsed;
    start(&parsed, text);
    assert_false(parse(&parsed));
    assert_int_equal(parsed.context.diagnostics.errors, 20);
    assert_text(&parsed, parsed.tree.statements.last->extent, "CUBE");
    finish(&parsed);
}

static void each_allocation_may_fail(void **state) {
    (void)state;
    /* The comment outgrows flex's buffer, and the signs bison's stack. */
    enum { COMMENT = 40000, SIGNS = 500 };
    static char text[COMMENT + SIGNS + 100];
    memset(text, '#', COMMENT);
    char *end = stpcpy(text + COMMENT, "\nGROUP { PRINT \"a\" ");
    memset(end, '!', SIGNS);
    stpcpy(end + SIGNS, "[x FOR x IN y] }");
    bool failed = true;
    for (long n = 0; failed; n++) {
        Parsed parsed;
        start(&parsed, text);
        allocation_fail_after(n);
        bool ok = parse(&parsed);
        failed = allocation_restore();
        assert_int_equal(ok, !failed);
        assert_int_equal(parsed.context.diagnostics.out_of_memory, failed);
        finish(&parsed);
    }
}

static void note(Parsed *parsed, const char *word, const char *after) {
    size_t used = strlen(parsed->events);
    snprintf(parsed->events + used, sizeof parsed->events - used, "%s%s", word, after);
}

static void on_statement(void *user, const Node *statement) {
    note(user, statement->symbol->name, statement->b ? "{} " : " ");
}

static bool on_enter(void *user, const Node *command) {
    bool streams = strcmp(command->symbol->name, "GROUP") == 0;
    if (streams) note(user, "GROUP", "{ ");
    return streams;
}

static void on_leave(void *user) {
    note(user, "}", " ");
}

static void a_handler_gets_statements_up_to_the_first_error(void **state) {
    (void)state;
    Parsed parsed;
    start(&parsed, "GROUP { CUBE { OPEN }  FOR i IN a { GROUP { BOX } }  SPHERE 1 }  TORUS; ) PLANE");
    ParseHandler handler = {&parsed, .statement = on_statement, .enter = on_enter, .leave = on_leave};
    assert_false(parse_stream(&parsed.context, &parsed.symbols, parsed.file, &handler));
    assert_string_equal(parsed.events, "GROUP{ CUBE{} i{} SPHERE } TORUS ");
    finish(&parsed);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(tokens_hold_all_but_the_blanks),
                                       cmocka_unit_test(a_tree_has_spans_and_runs_nothing),
                                       cmocka_unit_test(half_typed_text_gives_a_tree),
                                       cmocka_unit_test(the_tree_goes_on_after_the_last_message),
                                       cmocka_unit_test(each_allocation_may_fail),
                                       cmocka_unit_test(a_handler_gets_statements_up_to_the_first_error)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

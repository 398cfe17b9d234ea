/* The formatter's rules: how far each line is indented, and how many spaces stand between two tokens.
 *
 * Some spaces have a meaning, as in `1 -2` and `f (x)`. The scanner has put that in the tokens' kinds, so
 * rules that go by the kinds keep it. */
#include "syntax/spacing.h"

#include <stdlib.h>
#include <string.h>

#include "grammar/parser.h"
#include "syntax/hints.h"

enum { INDENT = 4, GROUPING = 2 /* spaces between statements, and between groups of arguments */ };

/* The indentation of a line, as it was written and as it will be. */
typedef struct Margin {
    uint32_t written, chosen;
} Margin;

/* An open brace or bracket. */
typedef struct Nest {
    bool is_block, has_comma;
    Margin margin; /* of the line that it is on; for a block, of the line where its statement starts */
} Nest;

typedef struct Spacer {
    const SourceFile *file;
    const Token *tokens;
    size_t count;
    ARRAY(Nest) open;
    Margin line, statement; /* of this line, and of the one where this statement starts */
    bool in_command;
    bool commas_group; /* some arguments of this command have no comma between them, as in `0,0  2,1` */
} Spacer;

static bool is_command(int kind) {
    return kind == TOKEN_KEYWORD || kind == TOKEN_WORD;
}

bool token_starts_statement(int kind) {
    return is_command(kind) || kind == TOKEN_LET || kind == TOKEN_DEFAULT || kind == TOKEN_IF ||
           kind == TOKEN_FOR || kind == TOKEN_WHILE || kind == TOKEN_DEFINE || kind == TOKEN_FUNCTION;
}

static bool is_prefix(int kind) {
    return kind == TOKEN_SIGN_MINUS || kind == TOKEN_SIGN_PLUS || kind == '!';
}

static bool is_atom(int kind) {
    return kind == TOKEN_NUMBER || kind == TOKEN_STRING || kind == TOKEN_NAME;
}

bool token_starts_value(int kind) {
    return is_atom(kind) || is_prefix(kind) || kind == '(' || kind == '[';
}

bool token_opens_bracket(int kind) {
    return kind == '(' || kind == '[' || kind == TOKEN_CALL || kind == TOKEN_INDEX;
}

static bool closes_bracket(int kind) {
    return kind == ')' || kind == ']';
}

bool token_ends_value(int kind) {
    return is_atom(kind) || closes_bracket(kind);
}

static bool is_infix(int kind) {
    return (kind >= TOKEN_OR && kind <= TOKEN_AT_LEAST) ||
           (kind > 0 && kind < 0x80 && strchr("+-*/%^<>?:", kind));
}

static bool ends_arguments(int kind) {
    return token_starts_statement(kind) || kind == '{' || kind == '}' || kind == ';';
}

static const char *text_at(const Spacer *spacer, SourcePlace place) {
    return spacer->file->text + (place - spacer->file->start);
}

static uint32_t width_of(const char *text, const char *end) {
    uint32_t width = 0;
    for (; text < end; text++) width += *text == '\t' ? INDENT - width % INDENT : !source_is_trailing(*text);
    return width;
}

static uint32_t written_column(const Spacer *spacer, size_t at) {
    const char *start = text_at(spacer, spacer->tokens[at].span.start), *line = start;
    while (line > spacer->file->text && line[-1] != '\n') line--;
    return width_of(line, start);
}

static bool touches(const Spacer *spacer, size_t at) {
    return spacer->tokens[at - 1].span.end == spacer->tokens[at].span.start;
}

static Nest *innermost(const Spacer *spacer) {
    return spacer->open.count ? &spacer->open.items[spacer->open.count - 1] : NULL;
}

static Nest *open_bracket(const Spacer *spacer) {
    Nest *nest = innermost(spacer);
    return nest && !nest->is_block ? nest : NULL;
}

static bool has_arguments_without_comma(const Spacer *spacer, size_t head) {
    int depth = 0, before = TOKEN_KEYWORD;
    for (size_t at = head + 1; at < spacer->count && !ends_arguments(spacer->tokens[at].kind); at++) {
        int kind = spacer->tokens[at].kind;
        if (depth == 0 && token_ends_value(before) && token_starts_value(kind)) return true;
        depth += token_opens_bracket(kind) - closes_bracket(kind);
        before = kind;
    }
    return false;
}

static bool comma_follows_in_bracket(const Spacer *spacer, size_t at) {
    for (int depth = 0; depth >= 0 && at < spacer->count; at++) {
        int kind = spacer->tokens[at].kind;
        if (depth == 0 && kind == ',') return true;
        depth += token_opens_bracket(kind) - closes_bracket(kind);
    }
    return false;
}

/* Whether a comma that touches the value `at` stays so. A space would hide a decimal comma, and its warning.
 */
static bool comma_stays_tight(const Spacer *spacer, size_t at) {
    const Nest *bracket = open_bracket(spacer);
    if (!touches(spacer, at - 1)) return false;
    if (!bracket && spacer->commas_group) return true;
    return looks_like_decimal_comma(spacer->file->text, text_at(spacer, spacer->tokens[at - 1].span.start)) &&
           (!bracket || bracket->has_comma || comma_follows_in_bracket(spacer, at));
}

/* Among arguments, an operator that touches both its operands shows that they are one, as in `0 4/3 0`. */
static bool operator_stays_tight(const Spacer *spacer, size_t at) {
    return spacer->in_command && !open_bracket(spacer) && is_infix(spacer->tokens[at].kind) &&
           touches(spacer, at) && touches(spacer, at + 1) && spacer->tokens[at + 1].kind != TOKEN_COMMENT;
}

static uint32_t usual_spaces(const Spacer *spacer, size_t at, uint32_t written) {
    int before = spacer->tokens[at - 1].kind, kind = spacer->tokens[at].kind;
    if (kind == TOKEN_COMMENT) return GROUPING;
    if (kind == ',' || kind == ';' || closes_bracket(kind) || kind == TOKEN_CALL || kind == TOKEN_INDEX)
        return 0;
    if (token_opens_bracket(before) || is_prefix(before) || before == '.') return 0;
    if (kind == '.') return before == TOKEN_NUMBER;
    if (token_starts_statement(kind))
        return before == '{' || before == ';' || before == TOKEN_ELSE ? 1 : GROUPING;
    if (operator_stays_tight(spacer, at) || operator_stays_tight(spacer, at - 1)) return 0;
    if (!token_starts_value(kind)) return 1;
    /* The brackets of a DEFINE, where it is made and where it is called. */
    if (kind == '(' && before == TOKEN_NAME && !spacer->in_command) return 0;
    if (kind == '(' && before == TOKEN_WORD) return written > 0;
    if (before == ',' && written == 0) return !comma_stays_tight(spacer, at);
    return (before == ',' || token_ends_value(before)) && written >= GROUPING ? GROUPING : 1;
}

/* The indentation that the next token but for comments calls for, of a line that had `written`. */
static uint32_t indentation(const Spacer *spacer, int kind, bool is_comment, uint32_t written) {
    const Nest *nest = innermost(spacer);
    if (nest && (kind == '}' || closes_bracket(kind))) return nest->margin.chosen + (is_comment ? INDENT : 0);
    if (kind == '{' || kind == TOKEN_ELSE) return spacer->statement.chosen;
    if (kind == TOKEN_YYEOF || ends_arguments(kind)) return nest ? nest->margin.chosen + INDENT : 0;
    /* A statement that runs on is indented by a step, or by more if it was, to line up with what is above. */
    Margin outer = open_bracket(spacer) ? nest->margin : spacer->statement;
    return outer.chosen + (written > outer.written + INDENT ? written - outer.written : INDENT);
}

static bool advance(Spacer *spacer, size_t at) {
    int kind = spacer->tokens[at].kind;
    Nest *bracket = open_bracket(spacer);
    if (bracket && at > 0 && spacer->tokens[at - 1].kind == ',') bracket->has_comma = true;
    if (token_starts_statement(kind)) {
        spacer->statement = spacer->line;
        spacer->in_command = is_command(kind);
        spacer->commas_group = spacer->in_command && has_arguments_without_comma(spacer, at);
    } else if (kind == '{' || token_opens_bracket(kind)) {
        return array_push(&spacer->open,
                          (Nest){kind == '{', false, kind == '{' ? spacer->statement : spacer->line});
    } else if ((kind == '}' || closes_bracket(kind)) && spacer->open.count) {
        Nest closed = spacer->open.items[--spacer->open.count];
        if (closed.is_block) spacer->statement = closed.margin;
    }
    return true;
}

static uint32_t count_line_ends(const char *text, const char *end) {
    uint32_t count = 0;
    for (; text < end && count < 2; text++) count += *text == '\n';
    return count;
}

static bool hangs(const Spacer *spacer, size_t at, const Spacing *spacings) {
    return at > 1 && spacer->tokens[at].kind == TOKEN_COMMENT &&
           spacer->tokens[at - 1].kind == TOKEN_COMMENT && spacings[at].line_ends == 1 &&
           (spacings[at - 1].line_ends == 0 || spacings[at - 1].hangs) &&
           written_column(spacer, at) == written_column(spacer, at - 1);
}

bool spacing_choose(const SourceFile *file, const SyntaxTree *tree, Spacing *spacings) {
    Spacer spacer = {.file = file, .tokens = tree->tokens.items, .count = tree->tokens.count};
    bool ok = true;
    for (size_t at = 0, code = 0; ok && at < spacer.count; at++) {
        const Token *token = &spacer.tokens[at];
        const char *start = text_at(&spacer, token->span.start);
        const char *blanks = at ? text_at(&spacer, token[-1].span.end) : start;
        Spacing *spacing = &spacings[at];
        *spacing = (Spacing){.line_ends = count_line_ends(blanks, start),
                             .width = width_of(start, text_at(&spacer, token->span.end))};
        if (token->kind == TOKEN_NUMBER) spacing->whole = (uint32_t)strspn(start, "0123456789");
        if (at > 0 && spacing->line_ends == 0) {
            uint32_t written = width_of(blanks, start);
            spacing->usual = usual_spaces(&spacer, at, written);
            spacing->spaces = written > spacing->usual ? written : spacing->usual;
        } else {
            while (code < at || (code < spacer.count && spacer.tokens[code].kind == TOKEN_COMMENT)) code++;
            int kind = code < spacer.count ? spacer.tokens[code].kind : TOKEN_YYEOF;
            uint32_t written = written_column(&spacer, at);
            spacer.line = (Margin){written, indentation(&spacer, kind, code != at, written)};
            spacing->usual = spacing->spaces = spacer.line.chosen;
            spacing->hangs = hangs(&spacer, at, spacings);
        }
        ok = advance(&spacer, at);
    }
    free(spacer.open.items);
    return ok;
}

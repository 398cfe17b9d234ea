/* The tokens of the scene language. What a word, a sign or a bracket means where it stands is settled in
 * syntax/tokens.h. The text is UTF-8 with \n line ends, and is scanned where it lies. */

%option reentrant prefix="scanner_" extra-type="Reader *"
%option 8bit full never-interactive nodefault warn
%option noyywrap noinput nounput noyyalloc noyyrealloc noyyfree

%top{
#include <assert.h>

#include "syntax/tokens.h"

/* These are about the code that flex writes. */
#pragma GCC diagnostic ignored "-Wconversion"
#pragma GCC diagnostic ignored "-Wsign-conversion"
#pragma GCC diagnostic ignored "-Wsign-compare"
#pragma GCC diagnostic ignored "-Wmissing-prototypes"
#pragma GCC diagnostic ignored "-Wunused-function"
#pragma GCC diagnostic ignored "-Wunused-parameter"
}

%{
#define YY_DECL int grammar_scan(GRAMMAR_STYPE *value, Span *span, yyscan_t yyscanner)
/* The scanner neither reads files nor allocates, so it has no way to fail. */
#define YY_FATAL_ERROR(message) assert(!message)

/* Flex ends a token with a NUL. Taking that back keeps the text whole for messages, and for looking ahead. */
#define YY_USER_ACTION *yyg->yy_c_buf_p = yyg->yy_hold_char;
#define RESUME_AT(byte) (yyg->yy_c_buf_p = (char *)(byte), yyg->yy_hold_char = *yyg->yy_c_buf_p)

/* Gives the parser a token, which the function that makes it may have lengthened. */
#define GIVE(make) do { \
        token_begin(reader, yytext, yyg->yy_c_buf_p); \
        int kind = (make); \
        *span = token_end(reader, kind); \
        RESUME_AT(token_skip_blanks(reader)); \
        return kind; \
    } while (0)
%}

/* No-break, typographic and zero-width spaces come with text that is pasted from a page. */
blank       [ \t\f\v]|\xC2[\xA0\xAD]|\xE2\x80[\x80-\x8D\xAF]|\xE2\x81[\x9F\xA0]|\xE3\x80\x80|\xEF\xBB\xBF
minus       -|\xE2\x88\x92|\xE2\x80[\x90-\x93]
curly       \xE2\x80[\x9C-\x9E]
more        [\x80-\xBF]
letter      [A-Za-z_]|\xC3[\x80-\x96\x98-\xB6\xB8-\xBF]|[\xC4-\xDF]{more}|\xE3[\x81-\xBF]{more}|[\xE0\xE1\xE4-\xED]{more}{2}

%%
    Reader *reader = yyextra;

{blank}+                    ;
\n[ \t]*                    reader->tokens.new_line = true;
#.*                         ;

{letter}({letter}|[0-9])*   GIVE(token_word(reader, value));
\.?[0-9]                    GIVE(token_number(reader, value));
\"|{curly}                  GIVE(token_string(reader, value));

{minus}                     GIVE(token_sign(reader, '-'));
"+"                         GIVE(token_sign(reader, '+'));
[*/%^<>!?:=.,]              GIVE(token_operator(reader, *yytext));
"||"                        GIVE(token_operator(reader, TOKEN_OR));
"&&"                        GIVE(token_operator(reader, TOKEN_AND));
"=="                        GIVE(token_operator(reader, TOKEN_EQUAL));
"!="                        GIVE(token_operator(reader, TOKEN_UNEQUAL));
"<="                        GIVE(token_operator(reader, TOKEN_AT_MOST));
">="                        GIVE(token_operator(reader, TOKEN_AT_LEAST));

[(\[]                       GIVE(token_open_bracket(reader));
[)\]]                       GIVE(token_close_bracket(reader));
"{"                         GIVE(token_open_block(reader));
"}"                         GIVE(token_close_block(reader));
";"                         GIVE(token_boundary(reader, ';'));

"//"|"/*"                   GIVE(token_foreign_comment(reader));
[\xC0-\xFF]{more}*|.        GIVE(token_stray(reader));
<<EOF>>                     { return token_last(reader, span); }

%%

/* Flex asks three times for memory, at the start, and the reader has it ready. */
_Static_assert(sizeof(struct yyguts_t) <= sizeof(ScannerRoom) &&
               sizeof(struct yy_buffer_state) <= sizeof(ScannerRoom), "the scanner's state must fit");

void *yyalloc(yy_size_t size, yyscan_t yyscanner) {
    Reader *reader = yyget_extra(yyscanner);
    assert(size <= sizeof(ScannerRoom) && reader->rooms_used < COUNT_OF(reader->rooms));
    return &reader->rooms[reader->rooms_used++];
}

void *yyrealloc(void *memory, yy_size_t size, yyscan_t yyscanner) {
    return NULL;
}

void yyfree(void *memory, yyscan_t yyscanner) {}

void token_start(Reader *reader) {
    yylex_init_extra(reader, &reader->scanner);
    yy_scan_buffer(reader->file->text, (yy_size_t)reader->file->size + 2, reader->scanner);
}

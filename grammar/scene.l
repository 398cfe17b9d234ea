/* The tokens of the scene language. The text is valid UTF-8 with \n line ends. The actions, in syntax/lexer.h,
 * choose between the kinds of token that a word, a sign or a bracket can be where it stands. */

%option reentrant prefix="scanner_" extra-type="Parser *"
%option 8bit full never-interactive nodefault warn
%option noyywrap noinput nounput noyyalloc noyyrealloc noyyfree

%top{
#include <limits.h>

#include "syntax/lexer.h"

/* Flex scans a long token again after each read, so reads must grow with its buffer. */
#define YY_READ_BUF_SIZE INT_MAX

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
#define YY_INPUT(buffer, count, most) ((count) = lexer_read(yyextra, buffer, (size_t)(most)))
#define YY_FATAL_ERROR(message) lexer_fatal(yyget_extra(yyscanner))

/* Every start condition lasts for one match. */
#define YY_USER_ACTION lexer_advance(lexer, (size_t)yyleng); BEGIN(INITIAL);
#define RESCAN_AS(condition) do { lexer_retreat(lexer); yyless(0); BEGIN(condition); } while (0)
#define EMIT(kind) return lexer_emit(parser, kind, value, span)
%}

/* Just after a command's first word. */
%s ARGUMENTS
/* At an opening quote, and after one that is never closed. A file's name has no escapes. */
%x STRING FILE_NAME UNCLOSED

/* Typographic spaces, dashes and quotes come with text that is pasted from a page. */
blank       [ \t\f\v]|\xC2[\xA0\xAD]|\xE2\x80[\x80-\x8D\xAF]|\xE2\x81[\x9F\xA0]|\xE3\x80\x80|\xEF\xBB\xBF
minus       -|\xE2\x88\x92|\xE2\x80[\x90-\x93]
more        [\x80-\xBF]
letter      [A-Za-z_]|\xC3[\x80-\x96\x98-\xB6\xB8-\xBF]|[\xC4-\xDF]{more}|\xE3[\x81-\xBF]{more}|[\xE0\xE1\xE4-\xED]{more}{2}

decimal     [0-9]+(\.[0-9]*)?|\.[0-9]+
number      {decimal}([eE][-+]?[0-9]+)?
pasted      {decimal}[eE](\xE2\x88\x92|\xE2\x80\x93)[0-9]+
gap         [ \t\n]+

curly_open  \xE2\x80[\x9C-\x9E]
curly_close \xE2\x80[\x9C\x9D]
quote       \"|{curly_open}
/* Any character but a closing quote, a backslash or a line end. */
ordinary    [^"\\\n\xE2]|\xE2[\x81-\xBF]|\xE2\x80[\x80-\x9B\x9E-\xBF]
escaped     {ordinary}|\\({ordinary}|["\\])
verbatim    {ordinary}|\\

%%
    Parser *parser = yyextra;
    Lexer *lexer = &parser->lexer;

{blank}+                        ;
\n[ \t]*                        lexer->new_line = true;
#.*                             lexer_comment(parser);

{letter}({letter}|[0-9])*       {
                                    int kind = lexer_word(parser, yytext, (size_t)yyleng, value);
                                    if (lexer_takes_numbers(parser, kind)) BEGIN(ARGUMENTS);
                                    EMIT(kind);
                                }

    /* Generated scenes are mostly bare numbers, so a run of them is one token. The trailing context shows that
     * no operator follows the last. */
<ARGUMENTS>{gap}-?{number}(,?{gap}-?{number})*{gap}/[A-Za-z0-9{}] {
                                    return lexer_numbers(parser, yytext, (size_t)yyleng, value, span);
                                }

{number}                        EMIT(lexer_number(parser, yytext, value));
{pasted}                        EMIT(lexer_pasted_number(parser, yytext, value));
({number}|{pasted})[A-Za-z0-9_.]+ EMIT(lexer_bad_number(parser, yytext));

    /* A curly quote closes a string that one opened, or that no straight one closes. */
{quote}                         RESCAN_AS(lexer_takes_file_name(lexer) ? FILE_NAME : STRING);
<STRING>{
\"([^"\\\n]|\\.)*\"             |
{curly_open}{escaped}*\"        |
{quote}{escaped}*\\?{curly_close} EMIT(lexer_string(parser, yytext, (size_t)yyleng, true, value));
}
<FILE_NAME>{
\"[^"\n]*\"                     |
{curly_open}{verbatim}*\"       |
{quote}{verbatim}*{curly_close} EMIT(lexer_string(parser, yytext, (size_t)yyleng, false, value));
}
<STRING,FILE_NAME>{quote}|.|\n  RESCAN_AS(UNCLOSED);
    /* Braces are still counted, or the block would seem unclosed too. */
<UNCLOSED>(.|\n)[^{}\n]*        EMIT(lexer_unclosed_string(parser));

{minus}                         EMIT(lexer_sign(parser, '-'));
"+"                             EMIT(lexer_sign(parser, '+'));
[*/%^<>!?:=.]                   EMIT(lexer_operator(lexer, *yytext));
"||"                            EMIT(lexer_operator(lexer, TOKEN_OR));
"&&"                            EMIT(lexer_operator(lexer, TOKEN_AND));
"=="                            EMIT(lexer_operator(lexer, TOKEN_EQUAL));
"!="                            EMIT(lexer_operator(lexer, TOKEN_UNEQUAL));
"<="                            EMIT(lexer_operator(lexer, TOKEN_AT_MOST));
">="                            EMIT(lexer_operator(lexer, TOKEN_AT_LEAST));
","                             EMIT(lexer_comma(parser));

[(\[]                           EMIT(lexer_open_bracket(parser, *yytext));
[)\]]                           EMIT(lexer_close_bracket(parser, *yytext));
"{"                             EMIT(lexer_open_block(parser));
"}"                             EMIT(lexer_close_block(parser));
";"                             EMIT(lexer_boundary(lexer, ';'));

"//".*                          |
"/*"([^*]|\*+[^*/])*\**"/"?     EMIT(lexer_foreign_comment(parser));
[\xC0-\xFF]{more}*|.            EMIT(lexer_stray(parser));
<<EOF>>                         { return lexer_end(parser, span); }

%%

void *yyalloc(yy_size_t size, yyscan_t yyscanner) {
    return lexer_reallocate(yyget_extra(yyscanner), NULL, size);
}

void *yyrealloc(void *memory, yy_size_t size, yyscan_t yyscanner) {
    return lexer_reallocate(yyget_extra(yyscanner), memory, size);
}

void yyfree(void *memory, yyscan_t yyscanner) {}

void lexer_start(Parser *parser) {
    yylex_init_extra(parser, &parser->lexer.scanner);
}

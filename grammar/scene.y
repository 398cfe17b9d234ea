/* The grammar of the scene language.
 *
 * Nothing ends a statement but the start of the next, and nothing need stand between two arguments. That works
 * because the scanner has settled what depends on spaces and line ends: it tells a WORD that begins a statement
 * from a NAME in an expression, a SIGN from a subtraction, and a bracket that touches the value before it. */

%require "3.6"
%expect 0
%define api.prefix {grammar_}
%define api.pure full
%define api.token.prefix {TOKEN_}
%define api.value.type union
%define api.location.type {Span}
%define parse.error custom
%locations
%param {Reader *reader}

/* A statement runs as soon as it is reduced, so a wrong token must be noticed before any reduction. Canonical
 * tables do that, and know just what was expected, without the second parse of every token that LAC takes. */
%define lr.type canonical-lr
%define lr.default-reduction consistent

%code requires {
#include "syntax/reader.h"
}

%code provides {
int grammar_scan(GRAMMAR_STYPE *value, Span *span, void *scanner);
}

%code {
#include <stdlib.h>

#include "syntax/errors.h"

#define grammar_lex(value, span, reader) next_token(value, span, reader)
#define grammar_error(span, reader, message) syntax_exhausted(reader)
#define YYMALLOC(size) reader_stack(reader, size)
#define YYFREE free
#define YYMAXDEPTH READER_STACK_MOST
#define YYLLOC_DEFAULT(whole, parts, count) \
    ((whole) = (Span){(count) ? YYRHSLOC(parts, 1).start : YYRHSLOC(parts, 0).end, YYRHSLOC(parts, count).end})

/* The first token is not in the text, but says what the text is. */
static inline int next_token(GRAMMAR_STYPE *value, Span *span, Reader *reader) {
    if (reader->begun) return grammar_scan(value, span, reader->scanner);
    reader->begun = true;
    return reader->wants_value ? TOKEN_ONE_VALUE : TOKEN_SCRIPT;
}

/* Leaves the parser when a step gives NULL or false. */
#define NEED(step) do { if (!(step)) YYABORT; } while (0)
#define NODE(kind, span, symbol, a, b, c) reader_node(reader, NODE_##kind, span, symbol, a, b, c)
#define BINARY(kind, span, a, sign, b) reader_binary(reader, NODE_##kind, span, a, sign, b)
}

%token <Symbol *> KEYWORD /* in capitals, such as SPHERE; syntax/keywords.def has them all */
%token <Symbol *> WORD    /* first in its statement: a DEFINE, an OBJECT, or a keyword in another letter case */
%token <Symbol *> NAME
%token <Node *> NUMBER STRING
%token <Node *> PLAIN     /* whole commands, so simple that syntax/plain.c could save the parser the trouble */
%token LET DEFAULT IF ELSE FOR TO STEP IN WHILE DEFINE FUNCTION
%token CALL               /* a ( that touches a name */
%token INDEX              /* a [ that touches a value */
%token SIGN_MINUS SIGN_PLUS
%token OR "||" AND "&&" EQUAL "==" UNEQUAL "!=" AT_MOST "<=" AT_LEAST ">="
%token SCRIPT ONE_VALUE   /* the first of all: a file of statements, or the text of -D name=value */

%right '?' ':'
%left "||"
%left "&&"
%nonassoc "==" "!="
%nonassoc '<' '>' "<=" ">="
%left '+' '-'
%left '*' '/' '%'
%precedence SIGN_MINUS SIGN_PLUS '!'
%right '^'
%precedence INDEX '.'

%type <Node *> command control if else step definition parameter value
%type <NodeList> statements block arguments values some_values parameters some_parameters

%%

script
    : SCRIPT statements
    | ONE_VALUE value                           { reader->value = $2; }
    ;

statements
    : %empty                                    { $$ = NO_NODES; }
    | statements PLAIN                          { NEED(reader_statement(reader, &$$, $2)); }
    | statements command                        { NEED(reader_statement(reader, &$$, $2)); }
    | statements control                        { NEED(reader_statement(reader, &$$, $2)); }
    | statements definition                     { NEED(reader_statement(reader, &$$, $2)); }
    | statements ';'
    | statements error                          { NEED(!reader->stopped); yyerrok; }
    | statements error block                    { yyerrok; }
    ;

/* The keyword table says which arguments a command takes, and what its block may hold. A call of a DEFINE,
 * name(a, b), has this form too, since only running the script shows which words it has defined. */
command
    : KEYWORD arguments                         { NEED($$ = reader_command(reader, @$, @1, $1, $2)); }
    | WORD arguments                            { NEED($$ = reader_command(reader, @$, @1, $1, $2)); }
    | KEYWORD arguments '{'                     <Node *>{ NEED($$ = reader_open(reader, @1, $1, @2, $2)); }
      statements '}'                            { $$ = reader_close(reader, $4, $5); }
    | WORD arguments '{'                        <Node *>{ NEED($$ = reader_open(reader, @1, $1, @2, $2)); }
      statements '}'                            { $$ = reader_close(reader, $4, $5); }
    ;

arguments
    : %empty                                    { $$ = NO_NODES; }
    | arguments value                           { $$ = node_append($1, $2); }
    | arguments value ','                       { $$ = node_append($1, $2); }
    ;

control
    : LET NAME '=' value                        { NEED($$ = NODE(LET, @2, $2, $4, NULL, NULL)); }
    | DEFAULT NAME '=' value                    { NEED($$ = NODE(DEFAULT, @2, $2, $4, NULL, NULL)); }
    | if
    | WHILE value block                         { NEED($$ = NODE(WHILE, @1, NULL, $2, $3.first, NULL)); }
    | FOR NAME IN value block                   { NEED($$ = NODE(FOR_IN, @1, $2, $4, $5.first, NULL)); }
    | FOR NAME '=' value TO value step block    { $4->next = $6;
                                                  NEED($$ = NODE(FOR_TO, @1, $2, $4, $8.first, $7)); }
    ;

if
    : IF value block else                       { NEED($$ = NODE(IF, @1, NULL, $2, $3.first, $4)); }
    ;

else
    : %empty                                    { $$ = NULL; }
    | ELSE if                                   { $$ = $2; }
    | ELSE block                                { $$ = $2.first; }
    ;

step
    : %empty                                    { $$ = NULL; }
    | STEP value                                { $$ = $2; }
    ;

block
    : '{' { reader->held++; } statements '}'    { reader->held--; $$ = $3; }
    ;

definition
    : DEFINE keep NAME parameters block         { NEED($$ = reader_definition(reader, NODE_DEFINE, @3, $3, $4, $5.first)); }
    | FUNCTION keep NAME parameters '=' value   { NEED($$ = reader_definition(reader, NODE_FUNCTION, @3, $3, $4, $6)); }
    ;

keep
    : %empty                                    { reader_keep(reader); }
    ;

parameters
    : %empty                                    { $$ = NO_NODES; }
    | opening ')'                               { $$ = NO_NODES; }
    | opening some_parameters ')'               { $$ = $2; }
    ;

opening: CALL | '(' ;

some_parameters
    : parameter                                 { $$ = node_append(NO_NODES, $1); }
    | some_parameters ',' parameter             { $$ = node_append($1, $3); }
    ;

parameter
    : NAME                                      { NEED($$ = NODE(PARAMETER, @1, $1, NULL, NULL, NULL)); }
    | NAME '=' value                            { NEED($$ = NODE(PARAMETER, @1, $1, $3, NULL, NULL)); }
    ;

value
    : NUMBER
    | STRING
    | NAME                                      { NEED($$ = NODE(NAME, @$, $1, NULL, NULL, NULL)); }
    | NAME CALL values ')'                      { NEED($$ = reader_items(reader, NODE_CALL, @$, $1, $3)); }
    | '(' values ')'                            { NEED($$ = reader_items(reader, NODE_BRACKETS, @$, NULL, $2)); }
    | '[' values ']'                            { NEED($$ = reader_items(reader, NODE_LIST, @$, NULL, $2)); }
    | value INDEX value ']'                     { NEED($$ = NODE(INDEX, @$, NULL, $1, $3, NULL)); }
    | value '.' NAME                            { NEED($$ = NODE(PART, @$, $3, $1, NULL, NULL)); }
    | SIGN_MINUS value                          { NEED($$ = reader_negate(reader, @$, $2)); }
    | SIGN_PLUS value                           { NEED($$ = NODE(PLUS, @$, NULL, $2, NULL, NULL)); }
    | '!' value                                 { NEED($$ = NODE(NOT, @$, NULL, $2, NULL, NULL)); }
    | value '^' value                           { NEED($$ = BINARY(POWER, @$, $1, @2, $3)); }
    | value '*' value                           { NEED($$ = BINARY(MULTIPLY, @$, $1, @2, $3)); }
    | value '/' value                           { NEED($$ = BINARY(DIVIDE, @$, $1, @2, $3)); }
    | value '%' value                           { NEED($$ = BINARY(MODULO, @$, $1, @2, $3)); }
    | value '+' value                           { NEED($$ = BINARY(ADD, @$, $1, @2, $3)); }
    | value '-' value                           { NEED($$ = BINARY(SUBTRACT, @$, $1, @2, $3)); }
    | value '<' value                           { NEED($$ = BINARY(LESS, @$, $1, @2, $3)); }
    | value '>' value                           { NEED($$ = BINARY(GREATER, @$, $1, @2, $3)); }
    | value "<=" value                          { NEED($$ = BINARY(AT_MOST, @$, $1, @2, $3)); }
    | value ">=" value                          { NEED($$ = BINARY(AT_LEAST, @$, $1, @2, $3)); }
    | value "==" value                          { NEED($$ = BINARY(EQUAL, @$, $1, @2, $3)); }
    | value "!=" value                          { NEED($$ = BINARY(UNEQUAL, @$, $1, @2, $3)); }
    | value "&&" value                          { NEED($$ = BINARY(AND, @$, $1, @2, $3)); }
    | value "||" value                          { NEED($$ = BINARY(OR, @$, $1, @2, $3)); }
    | value '?' value ':' value                 { NEED($$ = NODE(CHOOSE, @$, NULL, $1, $3, $5)); }
    ;

values
    : %empty                                    { $$ = NO_NODES; }
    | some_values
    | some_values ','
    ;

some_values
    : value                                     { $$ = node_append(NO_NODES, $1); }
    | some_values ',' value                     { $$ = node_append($1, $3); }
    ;

%%

static int yyreport_syntax_error(const yypcontext_t *parser, Reader *reader) {
    static const Expected meaning[YYNTOKENS] = {
        [YYSYMBOL_KEYWORD] = EXPECTED_STATEMENT,
        [YYSYMBOL_NUMBER] = EXPECTED_VALUE,
        [YYSYMBOL_NAME] = EXPECTED_NAME,
        [YYSYMBOL_TO] = EXPECTED_TO,
        [YYSYMBOL_IN] = EXPECTED_IN,
    };
    yysymbol_kind_t kinds[YYNTOKENS];
    unsigned expected = 0;
    for (int i = yypcontext_expected_tokens(parser, kinds, YYNTOKENS); i-- > 0;) {
        expected |= meaning[kinds[i]];
        for (const char *sign = EXPECTED_SIGNS; *sign; sign++)
            if (kinds[i] == YYTRANSLATE((int)*sign)) expected |= syntax_expected_sign(*sign);
    }
    syntax_unexpected(reader, expected);
    return 0;
}

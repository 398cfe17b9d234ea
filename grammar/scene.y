/* The grammar of the scene language. Its actions only build the tree of syntax/ast.h.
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
%param {Parser *parser}

/* A statement may be handed on as it is reduced, so a wrong token must be noticed before any reduction. Canonical
 * tables do that, and know just what was expected, without the second parse of every token that LAC takes. */
%define lr.type canonical-lr
%define lr.default-reduction consistent

%code requires {
#include "syntax/actions.h"
}

%code provides {
int grammar_scan(GRAMMAR_STYPE *value, Span *span, void *scanner);
}

%code {
#include "syntax/errors.h"

#define grammar_lex(value, span, parser) next_token(value, span, parser)
#define grammar_error(span, parser, message) syntax_exhausted(parser)
#define YYMALLOC(size) parser_scratch(parser, size)
#define YYFREE(stack) (void)(stack)
#define YYMAXDEPTH PARSER_MAX_DEPTH
#define YYLLOC_DEFAULT(whole, parts, count) \
    ((whole) = (Span){(count) ? YYRHSLOC(parts, 1).start : YYRHSLOC(parts, 0).end, YYRHSLOC(parts, count).end})

/* The first token is not in the text, but says what the text is. */
static inline int next_token(GRAMMAR_STYPE *value, Span *span, Parser *parser) {
    int first = parser->first_token;
    if (!first) return grammar_scan(value, span, parser->lexer.scanner);
    parser->first_token = 0;
    *span = parser->lexer.span;
    return first;
}

/* Leaves the parser when a step gives NULL or false. */
#define NEED(...) do { if (!(__VA_ARGS__)) YYABORT; } while (0)
#define NODE(kind, span, symbol, a, b, c) parser_node(parser, NODE_##kind, span, symbol, a, b, c)
#define BINARY(kind, span, a, sign, b) parser_binary(parser, NODE_##kind, span, a, sign, b)
}

%token <Symbol *> KEYWORD /* in capitals, such as SPHERE; syntax/keywords.def has them all */
%token <Symbol *> WORD    /* first in its statement: a DEFINE, an OBJECT, or a keyword in another letter case */
%token <Symbol *> UNKNOWN /* in capitals and first on its line, but no keyword */
%token <Symbol *> NAME
%token <Node *> NUMBER STRING
%token <NodeList> NUMBERS /* a command's first arguments, where they are bare numbers */
%token LET DEFAULT IF ELSE FOR TO STEP IN WHILE DEFINE FUNCTION
%token LIST_FOR LIST_IF   /* FOR and IF between [ and ] */
%token CALL               /* a ( that touches a name */
%token INDEX              /* a [ that touches a value */
%token SIGN_MINUS SIGN_PLUS
%token OR "||" AND "&&" EQUAL "==" UNEQUAL "!=" AT_MOST "<=" AT_LEAST ">="
%token SCRIPT ONE_VALUE   /* the first of all: a file of statements, or the text of -D name=value */
%token COMMENT            /* only in the tokens of a SyntaxTree */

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

%type <Node *> control if else iteration step definition parameter value clause
%type <NodeList> statements block values some_values parameters some_parameters clauses
%type <CommandHead> command

%%

script
    : SCRIPT statements
    | ONE_VALUE value                           { NEED(parser_statement(parser, NULL, $2, @2)); }
    ;

statements
    : %empty                                    { $$ = NO_NODES; }
    | statements command                        { NEED(parser_statement(parser, &$$, parser_command(parser, $2), @2)); }
    | statements command '{'                    <Node *>{ NEED($$ = parser_open(parser, $2)); }
      statements '}'                            { NEED(parser_statement(parser, &$$, parser_close(parser, $4, $5),
                                                                        (Span){@2.start, @6.end})); }
    | statements control                        { NEED(parser_statement(parser, &$$, $2, @2)); }
    | statements definition                     { NEED(parser_statement(parser, &$$, $2, @2)); }
    | statements ';'
    | statements error                          { NEED(parser_recover(parser, &$$, @2, @2, NULL)); yyerrok; }
    | statements error block                    { NEED(parser_recover(parser, &$$, @2, @3, &$3)); yyerrok; }
    ;

/* Up to its block. The keyword table says which arguments it takes, and what the block may hold. A call of a
 * DEFINE, name(a, b), has this form too, since only running the script shows which words it has defined. */
command
    : KEYWORD                                   { NEED(parser_head(parser, &$$, @1, $1, NO_NODES)); }
    | KEYWORD NUMBERS                           { NEED(parser_head(parser, &$$, @1, $1, $2)); }
    | WORD                                      { NEED(parser_head(parser, &$$, @1, $1, NO_NODES)); }
    | WORD NUMBERS                              { NEED(parser_head(parser, &$$, @1, $1, $2)); }
    | UNKNOWN                                   { syntax_unknown_keyword(parser, @1, $1, false);
                                                  NEED(parser_head(parser, &$$, @1, $1, NO_NODES)); }
    | command value                             { $$ = parser_argument($1, $2, @2); }
    | command value ','                         { $$ = parser_argument($1, $2, @3); }
    ;

control
    : LET NAME '=' value                        { NEED($$ = NODE(LET, @2, $2, $4, NULL, NULL)); }
    | DEFAULT NAME '=' value                    { NEED($$ = NODE(DEFAULT, @2, $2, $4, NULL, NULL)); }
    | if
    | WHILE value block                         { NEED($$ = NODE(WHILE, @1, NULL, $2, $3.first, NULL)); }
    | FOR iteration block                       { $$ = $2; $$->span = @1; $$->b = $3.first; }
    ;

if
    : IF value block else                       { NEED($$ = NODE(IF, @1, NULL, $2, $3.first, $4)); }
    ;

else
    : %empty                                    { $$ = NULL; }
    | ELSE if                                   { $$ = $2; $$->extent = @2; }
    | ELSE block                                { $$ = $2.first; }
    ;

iteration
    : NAME IN value                             { NEED($$ = NODE(FOR_IN, @1, $1, $3, NULL, NULL)); }
    | NAME '=' value TO value step              { $3->next = $5; NEED($$ = NODE(FOR_TO, @1, $1, $3, NULL, $6)); }
    ;

step
    : %empty                                    { $$ = NULL; }
    | STEP value                                { $$ = $2; }
    ;

block
    : '{' { parser->held++; } statements '}'    { parser->held--; $$ = $3; }
    ;

definition
    : DEFINE keep NAME parameters block         { NEED($$ = parser_definition(parser, NODE_DEFINE, @3, $3, $4, $5.first)); }
    | FUNCTION keep NAME parameters '=' value   { NEED($$ = parser_definition(parser, NODE_FUNCTION, @3, $3, $4, $6)); }
    ;

keep
    : %empty                                    { parser_keep(parser); }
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
    | NAME CALL values ')'                      { NEED($$ = parser_items(parser, NODE_CALL, @$, $1, $3)); }
    | '(' values ')'                            { NEED($$ = parser_items(parser, NODE_BRACKETS, @$, NULL, $2)); }
    | '[' values ']'                            { NEED($$ = parser_items(parser, NODE_LIST, @$, NULL, $2)); }
    | '[' value clauses ']'                     { NEED($$ = NODE(COMPREHENSION, @$, NULL, $2, $3.first, NULL)); }
    | value INDEX value ']'                     { NEED($$ = NODE(INDEX, @$, NULL, $1, $3, NULL)); }
    | value '.' NAME                            { NEED($$ = NODE(PART, @$, $3, $1, NULL, NULL)); }
    | SIGN_MINUS value                          { NEED($$ = parser_negate(parser, @$, $2)); }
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

clauses
    : clause                                    { $$ = node_append(NO_NODES, $1); }
    | clauses clause                            { $$ = node_append($1, $2); }
    | clauses LIST_IF value                     { Node *test = NODE(IF, @2, NULL, $3, NULL, NULL);
                                                  NEED(test); $$ = node_append($1, test); }
    ;

clause
    : LIST_FOR iteration                        { $$ = $2; $$->span = @1; $$->extent = @$; }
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

static int yyreport_syntax_error(const yypcontext_t *state, Parser *parser) {
    static const Expected meaning[YYNTOKENS] = {
        [YYSYMBOL_KEYWORD] = EXPECTED_STATEMENT,
        [YYSYMBOL_NUMBER] = EXPECTED_VALUE,
        [YYSYMBOL_NAME] = EXPECTED_NAME,
        [YYSYMBOL_TO] = EXPECTED_TO,
        [YYSYMBOL_IN] = EXPECTED_IN,
    };
    yysymbol_kind_t kinds[YYNTOKENS];
    unsigned expected = 0;
    for (int i = yypcontext_expected_tokens(state, kinds, YYNTOKENS); i-- > 0;) {
        expected |= meaning[kinds[i]];
        for (const char *sign = EXPECTED_SIGNS; *sign; sign++)
            if (kinds[i] == YYTRANSLATE((int)*sign)) expected |= syntax_expected_sign(*sign);
    }
    syntax_unexpected(parser, expected);
    return 0;
}

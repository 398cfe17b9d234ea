/* Plain commands, taken several to a token. Generated scenes are little else, and this halves the work
 * of running them. A command is plain if its arguments are bare numbers, names and strings, and its block
 * holds only plain commands without blocks. At anything else this gives up, and the grammar makes the same
 * nodes token by token. */
#include <string.h>

#include "eval/machine.h"
#include "syntax/tokens.h"

enum { LONGEST_RUN = 48, MOST_COMMANDS = 24 };

typedef struct Cursor {
    Reader *reader;
    const char *at;    /* never at a space */
    const char *end;   /* of what was last taken */
    bool new_line;     /* between the two */
    const char *text;  /* the file's, */
    SourcePlace start; /* and its first place */
} Cursor;

static inline SourcePlace place_of(const Cursor *cursor, const char *byte) {
    return cursor->start + (SourcePlace)(byte - cursor->text);
}

/* Takes the text up to `end`, and gives its span. */
static inline Span take(Cursor *cursor, const char *end) {
    Span span = {place_of(cursor, cursor->at), place_of(cursor, end)};
    const char *at = end + (*end == ' ');
    cursor->new_line = false;
    for (; *at <= ' ' && (*at == ' ' || *at == '\n' || *at == '\t'); at++) cursor->new_line |= *at == '\n';
    cursor->end = end;
    cursor->at = at;
    return span;
}

static inline bool at_number(const Cursor *cursor) {
    return ascii_is_digit(cursor->at[*cursor->at == '-']) && cursor->at > cursor->end;
}

static inline Node *take_numbers(Cursor *cursor) {
    double numbers[LONGEST_RUN];
    Span spans[LONGEST_RUN];
    size_t count = 0;
    do {
        const char *end = number_parse(cursor->at, &numbers[count]);
        if (!isfinite(numbers[count])) return NULL;
        spans[count++] = take(cursor, end);
        if (*end == ',' && end[1] == ' ' && ascii_is_digit(end[2 + (end[2] == '-')])) take(cursor, end + 1);
    } while (count < LONGEST_RUN && at_number(cursor));

    Node *node = reader_allocate(cursor->reader, sizeof *node + count * (sizeof *numbers + sizeof *spans));
    if (!node) return NULL;
    double *kept = (double *)(node + 1);
    Span *kept_spans = (Span *)(kept + count);
    for (size_t i = 0; i < count; i++) {
        kept[i] = numbers[i];
        kept_spans[i] = spans[i];
    }
    *node = (Node){NODE_NUMBERS, .span = {spans[0].start, spans[count - 1].end},
                   .run = {kept, kept_spans, count}};
    return node;
}

static Node *take_string(Cursor *cursor) {
    const char *text = cursor->at + 1;
    size_t length = strcspn(text, "\"\\\n");
    Node *node = text[length] == '"' ? reader_allocate(cursor->reader, sizeof *node) : NULL;
    if (node) *node = (Node){NODE_STRING, .span = take(cursor, text + length + 1), .string = {text, length}};
    return node;
}

/* NULL if there is none here, or it is reserved or has letters beyond ASCII. */
static inline Symbol *word_at(const Cursor *cursor) {
    const char *end = cursor->at;
    if (!ascii_is_letter(*end++)) return NULL;
    while (ascii_is_letter(*end) || ascii_is_digit(*end)) end++;
    if (*end & 0x80) return NULL;
    Symbol *word = symbols_intern(&cursor->reader->script->symbols, cursor->at, (size_t)(end - cursor->at));
    if (!word) return reader_out_of_memory(cursor->reader);
    return word->keyword && !word->keyword->run ? NULL : word;
}

/* Takes a command up to a brace or the next statement. `*word` is its first, and becomes the next one's if
 * that had to be looked at. */
static inline Node *take_command(Cursor *cursor, Symbol **word) {
    Reader *reader = cursor->reader;
    if ((*word)->capitals && !(*word)->keyword) return NULL;
    Node *command = reader_node(reader, NODE_COMMAND, take(cursor, cursor->at + (*word)->length), *word, NULL,
                                NULL, NULL);
    if (!command) return NULL;
    *word = NULL;
    for (Node **link = &command->a; *cursor->at != '{' && *cursor->at != '}'; link = &(*link)->next) {
        if (at_number(cursor)) {
            *link = take_numbers(cursor);
        } else if (*cursor->at == '"') {
            *link = take_string(cursor);
        } else {
            if (!*cursor->at || (cursor->new_line && ascii_is_letter(*cursor->at))) break;
            Symbol *name = cursor->at > cursor->end ? word_at(cursor) : NULL;
            if (!name) return NULL;
            if (name->capitals) {
                *word = name;
                return name->keyword ? command : NULL;
            }
            *link = reader_node(reader, NODE_NAME, take(cursor, cursor->at + name->length), name, NULL, NULL,
                                NULL);
        }
        if (!*link) return NULL;
        command->span.end = (*link)->span.end;
    }
    return command;
}

/* The blocks that may be very long are left to the grammar, which runs their statements as they come. */
static bool may_take_block(const Reader *reader, const Symbol *head) {
    return !(head->keyword && (head->keyword->holds & IN_LONG)) &&
           reader->tokens.open.count < reader->context->limits.of[LIMIT_NESTING];
}

/* Takes a command with its block, and makes it the token in hand. */
static inline Node *take_whole(Cursor *cursor, Symbol *head) {
    Reader *reader = cursor->reader;
    Symbol *word = head;
    Node *command = NULL, **link = &command;
    const char *start = cursor->at, *brace = NULL;
    do {
        if (!(word || (word = word_at(cursor))) || !(*link = take_command(cursor, &word))) return NULL;
        link = brace ? &(*link)->next : &command->b;
        if (*cursor->at != '{') continue;
        if (brace || !may_take_block(reader, head)) return NULL;
        brace = cursor->at;
        take(cursor, brace + 1);
    } while (brace && *cursor->at != '}');

    if (brace && cursor->new_line) token_check_alignment(reader, brace, cursor->at);
    if (brace) take(cursor, cursor->at + 1);
    command->has_block = brace != NULL;
    token_begin(reader, start, cursor->end);
    reader->tokens.head = head;
    reader->tokens.after = brace ? AFTER_BOUNDARY : AFTER_VALUE;
    return command;
}

/* Flattened, so that the cursor stays in registers. */
__attribute__((flatten)) Node *token_plain_commands(Reader *reader, Symbol *head) {
    Cursor cursor = {reader, reader->tokens.start, NULL, false, reader->file->text, reader->file->start};
    /* After one such token the next is never a syntax error, so it need not start where its first command
     * does. */
    int most = reader->tokens.current.kind == TOKEN_PLAIN ? MOST_COMMANDS : 1;
    Node *commands = NULL;
    for (Node **link = &commands; (*link = take_whole(&cursor, head)); link = &(*link)->next)
        if (--most == 0 || !(head = word_at(&cursor)) || !head->capitals) break;
    return commands;
}

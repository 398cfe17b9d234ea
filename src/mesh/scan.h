/* The words and numbers of a mesh file that is text. `#` starts a comment, and `\` continues a line. */
#ifndef MESH_SCAN_H
#define MESH_SCAN_H

#include "base/number.h"
#include "mesh/input.h"

typedef struct Word {
    const char *text; /* good until the scan leaves its line */
    size_t length;
} Word;

/* For printf's %.*s, cut to suit a message. */
#define WORD_SHOWN(word) word_shown_length(word), (word).text

typedef struct Scan {
    const char *at, *end; /* `at` rests on a line's \n until the scan moves to the next line */
    uint32_t line;
    uint32_t comma_line; /* the first with a decimal comma, or 0 */
    Piece piece;
    Input *input; /* where further pieces come from, or NULL */
    Fault *fault;
} Scan;

/* Goes to the start of the input. `scan` is zeroed, or has been used before. */
bool scan_start(Scan *scan, Input *input, Fault *fault);
/* Goes to the start of the scan's own piece, counting that as line 1. */
void scan_start_piece(Scan *scan);
void scan_free(Scan *scan);

/* The rare cases of the inline functions below. */
bool scan_more_slowly(Scan *scan);
bool scan_number_slowly(Scan *scan, double *value);
bool scan_next_line_slowly(Scan *scan);

/* Whether `c` is part of a word, whatever follows it. */
static inline bool scan_is_plain(char c) {
    return c > '#' && c < 0x7F && c != '\\';
}

/* Skips blanks. Whether the line has another word. */
static inline bool scan_more(Scan *scan) {
    const char *at = scan->at;
    while (*at == ' ') at++;
    scan->at = at;
    if (scan_is_plain(*at)) return true;
    return *at != '\n' && scan_more_slowly(scan);
}

/* Drops the rest of the line. False if it was the last. */
static inline bool scan_next_line(Scan *scan) {
    if (*scan->at != '\n' || scan->at + 1 == scan->end) return scan_next_line_slowly(scan);
    scan->at++;
    scan->line++;
    return true;
}

/* Goes to the next word, on whichever line. False if there is none. */
static inline bool scan_seek(Scan *scan) {
    while (!scan_more(scan))
        if (!scan_next_line(scan)) return false;
    return true;
}

/* Reads the word that the scan is at, or sets the fault. The number may be infinite or NaN. */
static inline bool scan_number(Scan *scan, double *value) {
    const char *after = number_parse(scan->at, value);
    if (!after || (*after != ' ' && *after != '\n' && *after != '\t')) return scan_number_slowly(scan, value);
    scan->at = after;
    return true;
}

/* Reads the rest of the line, keeping the first `most` numbers and counting all. */
static inline bool scan_numbers(Scan *scan, double *values, size_t most, size_t *count) {
    size_t n = 0;
    for (double spare; scan_more(scan); n++)
        if (!scan_number(scan, n < most ? &values[n] : &spare)) return false;
    *count = n;
    return true;
}

/* Whether the scan is on a last line that has no line end, as in a file that was cut short. */
bool scan_on_cut_line(const Scan *scan);
/* Whether the scan is at what starts like a number. */
bool scan_at_number(const Scan *scan);
/* The line's next word; empty if there is none. */
Word scan_word(Scan *scan);
/* The rest of the line without blanks at its ends, for names that may hold anything. */
Word scan_rest(Scan *scan);

/* In any letter case. `lower` is in lower case. */
bool word_is(Word word, const char *lower);
bool word_starts(Word word, const char *lower);
/* Whether it is one of the words, which spaces part. */
bool word_among(Word word, const char *lower_words);
/* What follows the last point of a file's name. */
Word word_ending(const char *path);
int word_shown_length(Word word);

#endif

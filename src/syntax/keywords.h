/* The table of keywords, which keywords.def fills. */
#ifndef SYNTAX_KEYWORDS_H
#define SYNTAX_KEYWORDS_H

#include <stdbool.h>
#include <stddef.h>

/* The kinds of block that a statement can stand in. */
typedef enum Place {
    IN_TOP = 1 << 0,
    IN_GROUP = 1 << 1, /* also CSG, OBJECT and DEFINE */
    IN_SHAPE = 1 << 2, /* one with no keywords of its own, or a placed OBJECT */
    IN_CONE = 1 << 3,
    IN_POLY = 1 << 4,
    IN_MESH = 1 << 5,
    IN_MATERIAL = 1 << 6,
    IN_PATTERN = 1 << 7,
    IN_LIGHT = 1 << 8,
    IN_SUN = 1 << 9,
    IN_CAMERA = 1 << 10,
    IN_IMAGE = 1 << 11,
    IN_ENVIRONMENT = 1 << 12,
    IN_LATHE = 1 << 13,
    IN_BLOB = 1 << 14,
    IN_FIELD = 1 << 15,
    IN_BOX = 1 << 16,
    IN_PRISM = 1 << 17,
    IN_TEXT = 1 << 18,
    IN_TUBE = 1 << 19,

    IN_SCENE = IN_TOP | IN_GROUP,
    IN_SHAPES = IN_SHAPE | IN_CONE | IN_POLY | IN_MESH | IN_LATHE | IN_BLOB | IN_FIELD | IN_BOX | IN_PRISM |
                IN_TEXT | IN_TUBE,
    IN_LONG = IN_GROUP | IN_MESH | IN_BLOB, /* these may hold any number of statements */
    IN_SURFACE = IN_GROUP | IN_SHAPES | IN_MATERIAL,
    IN_LIGHTS = IN_LIGHT | IN_SUN,
    IN_MOVABLE = IN_GROUP | IN_SHAPES | IN_PATTERN | IN_LIGHTS,
    IN_ANY = ~0
} Place;

typedef struct Keyword {
    const char *name;
    int token; /* of a reserved word; 0 for a command */
    Place places;
    Place holds; /* 0 if it takes no block */
    const char *forms;
} Keyword;

/* In the order of keywords.def, so that a keyword's index is good for any other table made from that. */
extern const Keyword keyword_table[];

/* NULL past the last. */
const Keyword *keyword_at(size_t index);
/* In any letter case. NULL if there is none. */
const Keyword *keyword_find(const char *word, size_t length);

static inline char ascii_upper(char letter) {
    return (char)(letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter);
}

static inline bool ascii_is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

static inline bool ascii_is_letter(char byte) {
    return (unsigned char)((byte | 0x20) - 'a') < 26 || byte == '_';
}

/* Whether `word` is the whole of `known`, letter case aside. */
bool ascii_same_word(const char *word, size_t length, const char *known);

#endif

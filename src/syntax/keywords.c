/* The table of keywords, which keywords.def fills. */
#include "syntax/keywords.h"

#include "base/array.h"
#include "grammar/parser.h"

#define TEXTURE_FORMS "colour:c|pattern|colour:c pattern|{}"

const Keyword keyword_table[] = {
#define RESERVED(word) {#word, TOKEN_##word, IN_ANY, 0, ""},
#define COMMAND(word, run, detail, places, holds, forms) {#word, 0, places, holds, forms},
#include "syntax/keywords.inc"
};

const Keyword *keyword_at(size_t index) {
    return index < COUNT_OF(keyword_table) ? &keyword_table[index] : NULL;
}

bool ascii_same_word(const char *word, size_t length, const char *known) {
    size_t same = 0;
    while (same < length && known[same] && ascii_upper(word[same]) == ascii_upper(known[same])) same++;
    return same == length && !known[same];
}

const Keyword *keyword_find(const char *word, size_t length) {
    char initial = ascii_upper(word[0]);
    for (size_t i = 0; i < COUNT_OF(keyword_table); i++)
        if (keyword_table[i].name[0] == initial && ascii_same_word(word, length, keyword_table[i].name))
            return &keyword_table[i];
    return NULL;
}

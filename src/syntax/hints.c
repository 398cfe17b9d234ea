/* Guessing from the text what was meant: misspellings, and habits from other languages. */
#include "syntax/hints.h"

#include <string.h>

enum { LONGEST_COMPARED = 40, BYTES_SEARCHED = 200 };

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Damerau-Levenshtein distance, ignoring letter case. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (size_t i = 0; i <= a_length; i++) cost[i][0] = i;
    for (size_t j = 0; j <= b_length; j++) cost[0][j] = j;
    for (size_t i = 1; i <= a_length; i++)
        for (size_t j = 1; j <= b_length; j++) {
            char x = ascii_upper(a[i - 1]), y = ascii_upper(b[j - 1]);
            cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + (x != y));
            if (i > 1 && j > 1 && x == ascii_upper(b[j - 2]) && y == ascii_upper(a[i - 2]))
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[a_length][b_length];
}

void nearest_consider(Nearest *nearest, const char *candidate) {
    size_t length = strlen(nearest->word), other = strlen(candidate);
    if (length > LONGEST_COMPARED || other > LONGEST_COMPARED) return;
    size_t distance = edit_distance(nearest->word, length, candidate, other);
    if (3 * distance > length + other - least(length, other)) return;
    if (!nearest->best || distance < nearest->distance ||
        (distance == nearest->distance && strcmp(candidate, nearest->best) < 0))
        *nearest = (Nearest){nearest->word, candidate, distance};
}

void nearest_consider_keywords(Nearest *nearest) {
    for (size_t i = 0; keyword_at(i); i++) nearest_consider(nearest, keyword_at(i)->name);
}

/* Whether the word from `name` to `end` is being given a meaning there. */
static bool is_definition(const char *start, const char *name, const char *end) {
    static const char *const definers[] = {"LET", "DEFAULT", "DEFINE", "FUNCTION", "OBJECT"};
    const char *gap = name;
    while (gap > start && (gap[-1] == ' ' || gap[-1] == '\t')) gap--;
    if (gap == name || ascii_is_letter(*end) || ascii_is_digit(*end)) return false;
    const char *word = gap;
    while (word > start && ascii_is_letter(word[-1])) word--;
    size_t length = (size_t)(gap - word);
    for (size_t i = 0; i < COUNT_OF(definers); i++)
        if (ascii_same_word(word, length, definers[i])) return true;
    return ascii_same_word(word, length, "MATERIAL") && end[strspn(end, " \t\n")] == '{';
}

bool hint_at_later_definition(Context *context, const Symbol *name, SourcePlace use) {
    SourceLine line;
    if (!source_line(&context->sources, use, &line)) return false;
    for (const char *at = line.at; (at = strstr(at, name->name)); at += name->length) {
        if (!is_definition(line.at, at, at + name->length)) continue;
        SourcePlace place = use + (SourcePlace)(at - line.at);
        diag_note(context, (Span){place, place + name->length}, "it is defined later, here");
        diag_hint(context, "a scene runs from top to bottom: move the definition above its first use");
        return true;
    }
    return false;
}

const Keyword *keyword_before(Context *context, SourcePlace place) {
    SourceLine line;
    if (!source_line(&context->sources, place, &line)) return NULL;
    const char *from = line.at - least((size_t)(line.at - line.start), BYTES_SEARCHED);
    for (const char *word = line.at; word > from;) {
        const char *end = word;
        while (word > from && ascii_is_letter(word[-1])) word--;
        const Keyword *keyword = word < end ? keyword_find(word, (size_t)(end - word)) : NULL;
        if (keyword) return keyword;
        if (word == end) word--;
    }
    return NULL;
}

void hint_at_lower_case(Context *context, const Keyword *keyword) {
    diag_hint(context, "in the middle of a line, write the keyword %s in capitals, or put ; before it",
              keyword->name);
}

static const char *digits_before(const char *start, const char *end) {
    while (end > start && ascii_is_digit(end[-1])) end--;
    return end;
}

static const char *digits_after(const char *text) {
    return text + strspn(text, "0123456789");
}

static bool joins_whole_numbers(const char *start, const char *comma) {
    const char *first = digits_before(start, comma), *end = digits_after(comma + 1);
    return first < comma && end > comma + 1 && *end != '.' &&
           (first == start || (first[-1] != '.' && !ascii_is_letter(first[-1])));
}

bool looks_like_decimal_comma(const char *start, const char *comma) {
    if (!joins_whole_numbers(start, comma)) return false;
    const char *first = digits_before(start, comma), *end = digits_after(comma + 1);
    if (first > start && first[-1] == '-') first--;
    return (first == start || first[-1] != ',') && (end[0] != ',' || end[1] == ' ' || end[1] == '\n');
}

static void hint_at_comma(Context *context, const char *start, const char *comma) {
    const char *first = digits_before(start, comma), *end = digits_after(comma + 1);
    diag_hint(context, "a comma separates values; if %.*s has a decimal comma, write %.*s.%.*s",
              (int)(end - first), first, (int)(comma - first), first, (int)(end - comma - 1), comma + 1);
}

void warn_of_decimal_comma(Context *context, SourcePlace comma) {
    SourceLine line;
    if (!source_line(&context->sources, comma, &line)) return;
    Span span = {comma - (SourcePlace)(line.at - digits_before(line.start, line.at)),
                 comma + (SourcePlace)(digits_after(line.at + 1) - line.at)};
    diag_warning(context, span, "this is read as two numbers, not as one with a decimal comma");
    diag_hint(context, "write a point for one number, or a space after the comma for two");
}

static bool is_bare_color(const char *text) {
    size_t digits = *text == '#' ? strspn(text + 1, "0123456789abcdefABCDEF") : 0;
    return (digits == 3 || digits == 6) && !ascii_is_letter(text[1 + digits]);
}

static bool has_angle_vector(const char *text, const char *end) {
    int commas = -1;
    for (; text < end; text++) {
        if (*text == '<') commas = 0;
        if (*text == ',' && commas >= 0) commas++;
        if (*text == '>' && commas >= 2) return true;
    }
    return false;
}

static bool follows_rgb(const char *from, const char *at) {
    const char *word = NULL;
    for (; from + 3 <= at; from++)
        if (strncmp(from, "rgb", 3) == 0) word = from;
    return word && word[3 + strspn(word + 3, "ft ")] == '<';
}

static bool hint_at_bare_color(Context *context, SourceLine line) {
    const char *hash = line.at + strcspn(line.at, "#\"\n");
    if (!is_bare_color(hash)) return false;
    diag_hint(context, "# starts a comment; a colour is written in quotes: \"%.*s\"",
              (int)strspn(hash, "#0123456789abcdefABCDEF"), hash);
    return true;
}

bool hint_at_habit(Context *context, SourcePlace place) {
    SourceLine line;
    if (!source_line(&context->sources, place, &line)) return false;
    const char *from = line.at - least((size_t)(line.at - line.start), BYTES_SEARCHED);
    const char *to = line.at + least(strcspn(line.at, "{}#\n"), BYTES_SEARCHED);
    if (has_angle_vector(from, to)) {
        if (follows_rgb(from, line.at)) diag_hint(context, "leave out rgb: COLOR 1 0.5 0");
        diag_hint(context, "a vector is written (1, 2, 3), or after a keyword just 1 2 3");
        return true;
    }
    for (const char *comma = line.at; comma < to; comma++)
        if (*comma == ',' && looks_like_decimal_comma(line.start, comma)) {
            hint_at_comma(context, line.start, comma);
            return true;
        }
    return hint_at_bare_color(context, line);
}

void hint_at_hidden_brace(Context *context, SourcePlace brace) {
    SourceLine line;
    if (!source_line(&context->sources, brace, &line) || hint_at_bare_color(context, line)) return;
    const char *hash = line.at + strcspn(line.at, "#\"\n");
    if (*hash == '#' && hash[strcspn(hash, "}\n")] == '}')
        diag_hint(context, "the } on this line is inside a comment");
}

static bool is_in_name(char byte) {
    return ascii_is_letter(byte) || ascii_is_digit(byte);
}

/* Up to the next statement, which on the same line would start with a keyword in capitals. */
static int value_length(const char *value) {
    const char *end = value;
    bool is_quoted = false;
    for (const char *at = value; *at && *at != '\n' && at < value + BYTES_SEARCHED; at++) {
        bool starts_keyword =
            *at == ' ' && keyword_find(at + 1, strspn(at + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_"));
        if (!is_quoted && (strchr(";{}#", *at) || strncmp(at, "//", 2) == 0 || starts_keyword)) break;
        is_quoted ^= *at == '"';
        if (!strchr(" \t\r", *at)) end = at + 1;
    }
    return (int)(end - value);
}

bool hint_at_update(Context *context, SourcePlace place) {
    SourceLine line;
    if (!source_line(&context->sources, place, &line)) return false;
    const char *name = line.at;
    if (!is_in_name(*name))
        while (name > line.start && strchr("+-*/% ", name[-1])) name--;
    while (name > line.start && is_in_name(name[-1])) name--;
    int length = 0;
    while (is_in_name(name[length])) length++;
    const char *sign = name + length + strspn(name + length, " ");
    if (!ascii_is_letter(*name) || length > LONGEST_COMPARED || (name > line.start && name[-1] == '.') ||
        !*sign || !strchr("+-*/%", *sign) || !sign[1])
        return false;
    const char *value = sign + 2 + strspn(sign + 2, " ");
    int size = value_length(value);
    if (sign[1] == *sign && strchr("+-", *sign) && value_length(sign + 2) == 0) {
        value = "1";
        size = 1;
    } else if (sign[1] != '=' || size == 0) {
        return false;
    }
    bool needs_brackets = *sign != '+' && (int)strcspn(value + 1, "+-*/%?") < size - 1;
    diag_hint(context, "to change a name, write LET %.*s = %.*s %c %s%.*s%s", length, name, length, name,
              *sign, needs_brackets ? "(" : "", size, value, needs_brackets ? ")" : "");
    return true;
}

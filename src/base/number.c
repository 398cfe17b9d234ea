/* Decimal numbers, read and written the same way in every locale. */
#include "base/number.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    WORD_DIGITS = 19,      /* so many digits always fit in 64 bits */
    EXACT_TENS = 22,       /* the last power of ten that a double holds exactly */
    WORD_FIVES = 27,       /* the last power of five below 2^63 */
    DECIDING_DIGITS = 768, /* no midpoint between two doubles has more */
};

static bool is_digit(char c) {
    return (unsigned char)(c - '0') < 10;
}

/* Appends the digits at `text` to `*value`, which may wrap. */
static inline const char *take_digits(const char *text, uint64_t *value) {
    uint64_t sum = *value;
    for (; is_digit(*text); text++) sum = sum * 10 + (uint64_t)(*text - '0');
    *value = sum;
    return text;
}

/* Adds a written exponent, if there is one. It stops growing beyond the length of any text. */
static const char *take_exponent(const char *text, int64_t *exponent) {
    const char *at = text + 1;
    bool negative = *at == '-';
    if (negative || *at == '+') at++;
    if (!is_digit(*at)) return text;
    int64_t written = 0;
    for (; is_digit(*at); at++)
        if (written < INT64_MAX / 100) written = written * 10 + (*at - '0');
    *exponent += negative ? -written : written;
    return at;
}

/* strtod is given no decimal point, so the locale has no say. */
static double convert_any(const char *first, const char *end, int64_t exponent) {
    char text[DECIDING_DIGITS + 32];
    size_t length = 0;
    bool more = false;
    for (; first < end; first++) {
        if (*first == '.' || (*first == '0' && length == 0)) continue;
        if (length < DECIDING_DIGITS) {
            text[length++] = *first;
        } else {
            more |= *first != '0';
            exponent++;
        }
    }
    if (length == 0) return 0;
    text[length++] = more ? '1' : '0';
    (void)snprintf(text + length, sizeof text - length, "e%lld", (long long)exponent - 1);
    return strtod(text, NULL);
}

/* digits / 10^places. The quotient has 63 bits or more and its last records any remainder, so it is rounded
 * only once. This serves the 17 digits with which programs write doubles. */
static double convert_fraction(uint64_t digits, int places) {
    __extension__ typedef unsigned __int128 Wide;
    uint64_t fives = 1;
    for (int i = 0; i < places; i++) fives *= 5;
    int up = __builtin_clzll(digits), down = __builtin_clzll(fives);
    Wide dividend = (Wide)(digits << up) << 63;
    uint64_t divisor = fives << down, quotient = (uint64_t)(dividend / divisor);
    quotient |= (Wide)quotient * divisor != dividend;
    return ldexp((double)quotient, down - up - 63 - places);
}

/* For a number beyond the reach of one exact multiplication or division. */
__attribute__((noinline)) static double convert_hard(const char *first, const char *end, uint64_t digits,
                                                     int64_t exponent) {
    while (first < end && (*first == '0' || *first == '.')) first++;
    if (first == end) return 0;
    if (end - first <= WORD_DIGITS && exponent <= 0 && exponent >= -WORD_FIVES)
        return convert_fraction(digits, (int)-exponent);
    return convert_any(first, end, exponent);
}

const char *number_parse(const char *text, double *value) {
    static const double tens[EXACT_TENS + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    static const double signs[2] = {1, -1};
    bool negative = *text == '-';
    const char *first = text + (negative | (*text == '+'));
    uint64_t digits = 0;
    const char *end = take_digits(first, &digits);
    int64_t count = end - first, exponent = 0;
    if (*end == '.') {
        const char *fraction = end + 1;
        end = take_digits(fraction, &digits);
        exponent = fraction - end;
        count -= exponent;
    }
    if (count == 0) return NULL;
    const char *after = (*end | 0x20) == 'e' ? take_exponent(end, &exponent) : end;

    double size;
    if (count > WORD_DIGITS || digits > UINT64_C(1) << 53 || exponent < -EXACT_TENS || exponent > EXACT_TENS)
        size = convert_hard(first, end, digits, exponent);
    else if (exponent < 0)
        size = (double)(int64_t)digits / tens[-exponent];
    else
        size = (double)(int64_t)digits * tens[exponent];
    *value = size * signs[negative];
    return after;
}

char *number_format(char text[NUMBER_TEXT_SIZE], double value, int digits) {
    (void)snprintf(text, NUMBER_TEXT_SIZE, "%.*g", digits, value);
    if (!isfinite(value)) return text;
    /* The locale's decimal point may be several bytes long. */
    char *point = text + strspn(text, "-0123456789");
    if (*point == '\0' || *point == 'e') return text;
    const char *rest = point + strcspn(point, "0123456789");
    *point = '.';
    memmove(point + 1, rest, strlen(rest) + 1);
    return text;
}

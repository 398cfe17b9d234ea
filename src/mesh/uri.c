/* Percent escapes, and data: URIs. */
#include "mesh/uri.h"

#include <stdint.h>
#include <string.h>
#include <strings.h>

int uri_hex_digit(char c) {
    if (c >= '0' && c <= '9') return c - '0';
    int letter = (c | 0x20) - 'a';
    return letter >= 0 && letter < 6 ? 10 + letter : -1;
}

size_t uri_unescape(const char *text, char *to) {
    size_t length = 0;
    for (; *text; text++) {
        if (*text == '%' && uri_hex_digit(text[1]) >= 0 && uri_hex_digit(text[2]) >= 0) {
            to[length++] = (char)(16 * uri_hex_digit(text[1]) + uri_hex_digit(text[2]));
            text += 2;
        } else {
            to[length++] = *text;
        }
    }
    to[length] = '\0';
    return length;
}

bool uri_is_data(const char *uri) {
    return strncasecmp(uri, "data:", 5) == 0;
}

/* In either alphabet of RFC 4648, or -1. */
static int base64_digit(unsigned char c) {
    if (c >= 'A' && c <= 'Z') return c - 'A';
    if (c >= 'a' && c <= 'z') return c - 'a' + 26;
    if (c >= '0' && c <= '9') return c - '0' + 52;
    return c == '+' || c == '-' ? 62 : c == '/' || c == '_' ? 63 : -1;
}

/* In place. Blanks and line ends are passed over. */
static bool decode_base64(unsigned char *bytes, size_t *size) {
    size_t length = 0;
    uint32_t bits = 0;
    for (size_t i = 0, bit_count = 0; i < *size && bytes[i] != '='; i++) {
        if (bytes[i] <= ' ') continue;
        int digit = base64_digit(bytes[i]);
        if (digit < 0) return false;
        bits = (bits & 0xFF) << 6 | (uint32_t)digit;
        bit_count += 6;
        if (bit_count < 8) continue;
        bit_count -= 8;
        bytes[length++] = (unsigned char)(bits >> bit_count);
    }
    *size = length;
    return true;
}

bool uri_decode_data(const char *uri, unsigned char *to, size_t *size) {
    static const char mark[] = ";base64";
    const char *comma = strchr(uri, ',');
    if (!comma) return false;
    *size = uri_unescape(comma + 1, (char *)to);
    bool is_base64 =
        (size_t)(comma - uri) >= strlen(mark) && strncasecmp(comma - strlen(mark), mark, strlen(mark)) == 0;
    return !is_base64 || decode_base64(to, size);
}

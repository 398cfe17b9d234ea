/* Text as people save it, made plain. */
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

enum { BYTE_ORDER_MARK = 0xFEFF, REPLACEMENT = 0xFFFD, LAST_CODE = 0x10FFFF, DOS_END = 0x1A };

typedef struct Encoding {
    size_t width; /* of a code unit, in bytes */
    bool big_endian;
} Encoding;

typedef struct Decoder {
    const unsigned char *at, *end;
    Encoding encoding;
} Decoder;

static bool is_surrogate(uint32_t code) {
    return code >= 0xD800 && code <= 0xDFFF;
}

static uint32_t unit_at(const unsigned char *at, Encoding encoding) {
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.width; i++)
        unit = unit << 8 | at[encoding.big_endian ? i : encoding.width - 1 - i];
    return unit;
}

/* Without a mark, wide text is known by its start: ASCII first, a good share more of it, and no NUL. */
static bool starts_as(const unsigned char *bytes, size_t size, Encoding encoding) {
    enum { SAMPLE = 256 };
    size_t units = size / encoding.width, ascii = 0;
    if (units == 0) return false;
    uint32_t first = unit_at(bytes, encoding);
    if (first >= 0x7F) return first == BYTE_ORDER_MARK;
    if (units > SAMPLE) units = SAMPLE;
    for (size_t i = 0; i < units; i++) {
        uint32_t unit = unit_at(bytes + i * encoding.width, encoding);
        if (unit == 0 || unit > LAST_CODE) return false;
        ascii += unit >= '\t' && unit < 0x7F;
    }
    return ascii >= 2 && ascii * 3 > units;
}

static Encoding encoding_of(const char *bytes, size_t size) {
    static const Encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < COUNT_OF(wide); i++)
        if (starts_as((const unsigned char *)bytes, size, wide[i])) return wide[i];
    return (Encoding){1, false};
}

bool text_is_wide(const char *bytes, size_t size) {
    return encoding_of(bytes, size).width > 1;
}

/* The length of the valid UTF-8 sequence of several bytes at `at`, or 0. The padding ends a cut one. */
static size_t utf8_sequence(const unsigned char *at, uint32_t *code) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (*at < 0xC2 || *at > 0xF4) return 0;
    size_t length = 2 + (size_t)(*at >= 0xE0) + (size_t)(*at >= 0xF0);
    *code = *at & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xC0) != 0x80) return 0;
        *code = *code << 6 | (at[i] & 0x3FU);
    }
    return *code < least[length] || *code > LAST_CODE || is_surrogate(*code) ? 0 : length;
}

size_t text_character_bytes(const char *bytes, size_t size) {
    if (size > 0 && (unsigned char)*bytes < 0x80) return 1;
    unsigned char padded[4] = {0};
    uint32_t code;
    memcpy(padded, bytes, size < sizeof padded ? size : sizeof padded);
    return utf8_sequence(padded, &code);
}

/* A byte that is no part of a UTF-8 sequence is Windows-1252, so files of mixed origin come out right too. */
static uint32_t decode_narrow(Decoder *decoder) {
    static const uint16_t windows[32] = {0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
                                         0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD,
                                         0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                         0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    uint32_t code;
    size_t length = utf8_sequence(decoder->at, &code);
    if (length > 0) {
        decoder->at += length;
        return code;
    }
    code = *decoder->at++;
    return code >= 0x80 && code < 0xA0 ? windows[code - 0x80] : code;
}

static uint32_t decode_wide(Decoder *decoder) {
    size_t width = decoder->encoding.width;
    if ((size_t)(decoder->end - decoder->at) < width) {
        decoder->at = decoder->end;
        return REPLACEMENT;
    }
    uint32_t code = unit_at(decoder->at, decoder->encoding);
    decoder->at += width;
    if (width == 2 && code >> 10 == 0xD800 >> 10 && decoder->end - decoder->at >= 2) {
        uint32_t low = unit_at(decoder->at, decoder->encoding);
        if (low >> 10 == 0xDC00 >> 10) {
            decoder->at += 2;
            return 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
        }
    }
    return code > LAST_CODE || is_surrogate(code) ? REPLACEMENT : code;
}

static size_t encode(uint32_t code, unsigned char bytes[4]) {
    static const unsigned char lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t length = 1 + (size_t)(code >= 0x80) + (size_t)(code >= 0x800) + (size_t)(code >= 0x10000);
    for (size_t i = length - 1; i > 0; i--, code >>= 6) bytes[i] = (unsigned char)(0x80 | (code & 0x3F));
    bytes[0] = (unsigned char)(lead[length] | code);
    return length;
}

/* Gives the length as UTF-8. With no `out`, it only measures. */
static size_t transcode(Decoder decoder, char *out) {
    size_t size = 0;
    while (decoder.at < decoder.end) {
        unsigned char bytes[4];
        size_t length =
            encode(decoder.encoding.width == 1 ? decode_narrow(&decoder) : decode_wide(&decoder), bytes);
        if (out) memcpy(out + size, bytes, length);
        size += length;
    }
    return size;
}

static bool convert_to_utf8(FileData *data, Encoding encoding) {
    const unsigned char *bytes = (const unsigned char *)data->bytes;
    Decoder decoder = {bytes, bytes + data->size, encoding};
    size_t size = transcode(decoder, NULL);
    char *converted = calloc(size + FILE_PADDING, 1);
    if (!converted) return false;
    transcode(decoder, converted);
    free(data->bytes);
    *data = (FileData){converted, size};
    return true;
}

/* Looks at FILE_PADDING bytes. */
static bool block_is_ascii(const unsigned char *at) {
    uint64_t all = 0;
    for (size_t i = 0; i < FILE_PADDING; i += sizeof all) {
        uint64_t word;
        memcpy(&word, at + i, sizeof word);
        all |= word;
    }
    return (all & UINT64_C(0x8080808080808080)) == 0;
}

static bool is_utf8(const FileData *data) {
    const unsigned char *bytes = (const unsigned char *)data->bytes;
    for (size_t at = 0; at < data->size;) {
        size_t stop = at + FILE_PADDING;
        if (block_is_ascii(bytes + at)) at = stop;
        while (at < stop && at < data->size) {
            uint32_t code;
            size_t length = bytes[at] < 0x80 ? 1 : utf8_sequence(bytes + at, &code);
            if (length == 0) return false;
            at += length;
        }
    }
    return true;
}

/* Drops the byte-order mark and DOS's end-of-file mark, and turns \r\n and \r into \n, all in place. */
static void tidy(FileData *data) {
    char *out = data->bytes, *at = out, *end = at + data->size;
    while (memcmp(at, "\xEF\xBB\xBF", 3) == 0) at += 3;
    if (end > at && end[-1] == DOS_END) end--;
    while (at < end) {
        char *stop = memchr(at, '\r', (size_t)(end - at));
        size_t length = (size_t)((stop ? stop : end) - at);
        if (out != at) memmove(out, at, length);
        out += length;
        if (!stop) break;
        at = stop + (stop[1] == '\n' ? 2 : 1);
        *out++ = '\n';
    }
    data->size = (size_t)(out - data->bytes);
    memset(out, 0, FILE_PADDING);
}

bool text_normalize(FileData *data) {
    Encoding encoding = encoding_of(data->bytes, data->size);
    if ((encoding.width > 1 || !is_utf8(data)) && !convert_to_utf8(data, encoding)) return false;
    tidy(data);
    return true;
}

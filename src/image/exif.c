/* Which way up a camera was held: one tag in the first directory of an Exif block's TIFF structure. */
#include "image/exif.h"

#include <string.h>

enum { PREFIX_SIZE = 6, ENTRY_SIZE = 12, ENTRY_VALUE_AT = 8, ORIENTATION_TAG = 0x112 };

static const Orientation orientations[] = {
    {false, false, false}, {false, true, false}, {false, true, true}, {false, false, true},
    {true, false, false},  {true, true, false},  {true, true, true},  {true, false, true},
};

typedef struct Tiff {
    const uint8_t *bytes;
    size_t size;
} Tiff;

/* 0 beyond the end. */
static uint32_t number_at(Tiff tiff, uint64_t at, unsigned width) {
    if (at + width > tiff.size) return 0;
    bool big_endian = tiff.bytes[0] == 'M';
    uint32_t number = 0;
    for (unsigned i = 0; i < width; i++)
        number = number << 8 | tiff.bytes[at + (big_endian ? i : width - 1 - i)];
    return number;
}

bool exif_has_prefix(const uint8_t *bytes, size_t size) {
    return size >= PREFIX_SIZE && memcmp(bytes, "Exif\0", PREFIX_SIZE) == 0;
}

Orientation exif_orientation(const uint8_t *bytes, size_t size) {
    Tiff tiff =
        exif_has_prefix(bytes, size) ? (Tiff){bytes + PREFIX_SIZE, size - PREFIX_SIZE} : (Tiff){bytes, size};
    uint64_t directory = number_at(tiff, 4, 4), entries = number_at(tiff, directory, 2);
    for (uint64_t i = 0; i < entries; i++) {
        uint64_t entry = directory + 2 + i * ENTRY_SIZE;
        uint32_t value = number_at(tiff, entry + ENTRY_VALUE_AT, 2);
        if (number_at(tiff, entry, 2) == ORIENTATION_TAG && value >= 1 && value <= COUNT_OF(orientations))
            return orientations[value - 1];
    }
    return orientations[0];
}

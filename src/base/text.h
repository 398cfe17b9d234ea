/* Text as people save it, made plain. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "base/os/file.h"

/* Turns `data` into valid UTF-8 with \n line ends and no byte-order mark, from UTF-8, UTF-16, UTF-32 or
 * Windows-1252 with any line ends. The padding is kept. False when memory runs out; `data` is then still the
 * caller's to free. */
bool text_normalize(FileData *data);
/* The length of the UTF-8 character that these bytes start with, or 0 if they start with none. */
size_t text_character_bytes(const char *bytes, size_t size);
/* Whether a file that starts with these bytes is UTF-16 or UTF-32. */
bool text_is_wide(const char *bytes, size_t size);

#endif

/* Arrays that grow. */
#include "base/array.h"

#include <stdint.h>
#include <string.h>

#include "base/os/memory.h"

bool array_grow(void *items, size_t *capacity, size_t wanted, size_t item_size) {
    size_t room = *capacity ? 2 * *capacity : item_size > 64 ? 2 : 8;
    if (room < wanted) room = wanted;
    if (room > SIZE_MAX / 2 / item_size) return false;
    void *block;
    memcpy(&block, items, sizeof block);
    block = memory_grow(block, *capacity * item_size, room * item_size);
    if (!block) return false;
    memcpy(items, &block, sizeof block);
    *capacity = room;
    return true;
}

/* Arrays that grow. A zeroed one is empty; free `items` when done. */
#ifndef BASE_ARRAY_H
#define BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

#define ARRAY(Type)                                                                                          \
    struct {                                                                                                 \
        Type *items;                                                                                         \
        size_t count, capacity;                                                                              \
    }

#define COUNT_OF(fixed_array) (sizeof(fixed_array) / sizeof *(fixed_array))

/* Makes room for `wanted` items in all. False when memory runs out; the array is then unchanged. */
#define array_reserve(array, wanted)                                                                         \
    ((wanted) <= (array)->capacity ||                                                                        \
     array_grow(&(array)->items, &(array)->capacity, (wanted), sizeof *(array)->items))

/* Just past the last item. An empty array may have no memory, and C forbids adding even 0 to NULL. */
#define array_end(array) ((array)->count ? (array)->items + (array)->count : (array)->items)

/* Appends an item. False when memory runs out. */
#define array_push(array, ...)                                                                               \
    (array_reserve(array, (array)->count + 1) &&                                                             \
     ((array)->items[(array)->count] = (__VA_ARGS__), (array)->count++, true))

/* `items` is the address of the pointer to the first item. */
bool array_grow(void *items, size_t *capacity, size_t wanted, size_t item_size);

#endif

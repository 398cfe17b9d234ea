/* Rectangles of pixels, counted from the picture's top left corner. */
#ifndef BASE_REGION_H
#define BASE_REGION_H

typedef struct Region {
    int x, y, width, height;
} Region;

static inline Region region_overlap(Region a, Region b) {
    int x = a.x > b.x ? a.x : b.x, y = a.y > b.y ? a.y : b.y;
    int right = a.x + a.width < b.x + b.width ? a.x + a.width : b.x + b.width;
    int bottom = a.y + a.height < b.y + b.height ? a.y + a.height : b.y + b.height;
    return (Region){x, y, right - x, bottom - y};
}

static inline Region region_padded(Region region, int by) {
    return (Region){region.x - by, region.y - by, region.width + 2 * by, region.height + 2 * by};
}

#endif

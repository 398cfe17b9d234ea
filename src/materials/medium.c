/* The clear solids that a ray is inside. */
#include "materials/medium.h"

bool medium_same(const Medium *a, const Medium *b) {
    return a->solid == b->solid && a->ior == b->ior && a->absorb.r == b->absorb.r &&
           a->absorb.g == b->absorb.g && a->absorb.b == b->absorb.b;
}

Medium media_innermost(const Media *media) {
    return media->count ? media->entered[media->count - 1] : (Medium){NOT_CSG, 1, {0, 0, 0}};
}

static void forget(Media *media, int index) {
    media->count--;
    for (int i = index; i < media->count; i++) media->entered[i] = media->entered[i + 1];
}

void media_enter(Media *media, const Medium *medium) {
    if (media->count == MEDIA_MOST) forget(media, 0);
    media->entered[media->count++] = *medium;
}

bool media_leave(Media *media, const Medium *medium) {
    for (int i = media->count - 1; i >= 0; i--) {
        const Medium *inside = &media->entered[i];
        if (medium->solid == NOT_CSG ? !medium_same(inside, medium) : inside->solid != medium->solid)
            continue;
        forget(media, i);
        return true;
    }
    return false;
}

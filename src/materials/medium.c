/* Media, and the stack of those that a ray is inside. */
#include "materials/medium.h"

Medium medium_of(const Material *material, double solid, bool is_open) {
    return (Medium){solid,
                    material_number(material, ATTRIBUTE_IOR),
                    material_number(material, ATTRIBUTE_DISPERSION),
                    material->texture[ATTRIBUTE_ABSORB].color,
                    material_number(material, ATTRIBUTE_SCATTERING),
                    material->texture[ATTRIBUTE_SCATTER].color,
                    is_open};
}

static bool color_same(Color a, Color b) {
    return a.r == b.r && a.g == b.g && a.b == b.b;
}

bool medium_same(const Medium *a, const Medium *b) {
    return a->solid == b->solid && a->ior == b->ior && a->abbe == b->abbe && a->scattering == b->scattering &&
           color_same(a->absorption, b->absorption) && color_same(a->albedo, b->albedo);
}

Medium media_innermost(const Media *media) {
    return media->count ? media->entered[media->count - 1]
                        : (Medium){.solid = NOT_CSG, .ior = 1, .is_open = true};
}

void media_copy(Media *to, const Media *from) {
    to->count = from->count;
    for (int i = 0; i < from->count; i++) to->entered[i] = from->entered[i];
}

bool media_same(const Media *a, const Media *b) {
    for (int i = 0; i < a->count && i < b->count; i++)
        if (!medium_same(&a->entered[i], &b->entered[i])) return false;
    return a->count == b->count;
}

Vec3 media_extinction(const Media *media) {
    Vec3 sum = vec3(0, 0, 0);
    for (int i = 0; i < media->count; i++)
        if (!media->entered[i].is_open) sum = vec_add(sum, medium_extinction(&media->entered[i]));
    return sum;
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

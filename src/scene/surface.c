/* The default surface, and inheritance between surfaces. */
#include "scene/surface.h"

Surface surface_default(void) {
    Surface surface = {0};
    surface_set_paint(&surface, ATTRIBUTE_COLOR, (Paint){color_grey(0.8F), 0});
    surface_set_paint(&surface, ATTRIBUTE_AMBIENT, (Paint){color_grey(0.1F), 0});
    surface_set_paint(&surface, ATTRIBUTE_DIFFUSE, (Paint){color_grey(0.9F), 0});
    surface_set_number(&surface, ATTRIBUTE_SHININESS, 50);
    surface_set_number(&surface, ATTRIBUTE_IOR, 1.5F);
    surface_set_number(&surface, ATTRIBUTE_LOCAL, -1);
    surface.set = 0;
    return surface;
}

uint32_t surface_inherit(Surface *surface, const Surface *outer) {
    uint32_t taken = outer->set & ~surface->set;
    for (uint32_t left = taken; left; left &= left - 1) {
        int attribute = __builtin_ctz(left);
        if (attribute < PAINT_COUNT)
            surface->paint[attribute] = outer->paint[attribute];
        else
            surface->number[attribute - PAINT_COUNT] = outer->number[attribute - PAINT_COUNT];
    }
    surface->set |= taken;
    return taken;
}

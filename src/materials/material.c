/* The default surface, and inheritance between surfaces. */
#include "materials/material.h"

Material material_default(void) {
    Material material = {0};
    material_set_texture(&material, ATTRIBUTE_COLOR, (Texture){color_grey(0.8F), 0});
    material_set_texture(&material, ATTRIBUTE_AMBIENT, (Texture){color_grey(0.1F), 0});
    material_set_texture(&material, ATTRIBUTE_DIFFUSE, (Texture){color_grey(0.9F), 0});
    material_set_number(&material, ATTRIBUTE_SHININESS, 50);
    material_set_number(&material, ATTRIBUTE_IOR, 1.5F);
    material_set_number(&material, ATTRIBUTE_LOCAL, -1);
    material_set_texture(&material, ATTRIBUTE_METALLIC, (Texture){color_grey(-1), 0});
    material_set_texture(&material, ATTRIBUTE_OPACITY, (Texture){color_grey(1), 0});
    material.set = 0;
    return material;
}

uint32_t material_inherit(Material *material, const Material *outer) {
    uint32_t taken = outer->set & ~material->set;
    for (uint32_t left = taken; left; left &= left - 1) {
        int attribute = __builtin_ctz(left);
        if (attribute < TEXTURE_COUNT)
            material->texture[attribute] = outer->texture[attribute];
        else
            material->number[attribute - TEXTURE_COUNT] = outer->number[attribute - TEXTURE_COUNT];
    }
    material->set |= taken;
    return taken;
}

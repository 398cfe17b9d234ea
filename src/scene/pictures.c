/* How each attribute of a material reads a picture. */
#include "scene/pictures.h"

#include "scene/scene.h"

MipMapEncoding picture_encoding_for(Attribute attribute) {
    switch (attribute) {
    case ATTRIBUTE_COLOR:
    case ATTRIBUTE_EMIT: return MIPMAP_COLOR;
    case ATTRIBUTE_AMBIENT:
    case ATTRIBUTE_DIFFUSE:
    case ATTRIBUTE_SPECULAR:
    case ATTRIBUTE_REFLECT:
    case ATTRIBUTE_TRANSMIT: return MIPMAP_OPAQUE;
    default: return MIPMAP_DATA;
    }
}

bool picture_adapt(Scene *scene, Attribute attribute, Span span, PatternId *id) {
    const Pattern *given = pattern_at(&scene->materials, *id)->pattern;
    if (given->kind != PATTERN_TEXTURE) {
        if (attribute != ATTRIBUTE_NORMAL_MAP) return true;
        diag_error(scene->context, span, "NORMAL_MAP needs a picture, and this pattern is not a TEXTURE");
        diag_hint(scene->context, "BUMP takes any pattern, as heights");
        return false;
    }
    Pattern adapted = *given;
    adapted.mipmap = assets_picture_again(scene->assets, scene->context, given->mipmap,
                                          picture_encoding_for(attribute), span);
    if (!adapted.mipmap) return false;
    if (attribute == ATTRIBUTE_OPACITY && mipmap_has_alpha(adapted.mipmap)) adapted.channel = CHANNEL_ALPHA;
    if (adapted.mipmap == given->mipmap && adapted.channel == given->channel) return true;
    return scene_add_pattern(scene, &adapted, id);
}

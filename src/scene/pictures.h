/* How each attribute of a material reads a picture. */
#ifndef SCENE_PICTURES_H
#define SCENE_PICTURES_H

#include "scene/assembly/build.h"

MipMapEncoding picture_encoding_for(Attribute attribute);
/* If `*id` is a picture, replaces it with one that is read as the attribute needs, since a named pattern may
 * serve several. Reports a fault at `span`. */
bool picture_adapt(Scene *scene, Attribute attribute, Span span, PatternId *id);

#endif

/* The meshes and pictures that scenes read, each loaded once. They may serve one scene after another. */
#ifndef SCENE_ASSETS_H
#define SCENE_ASSETS_H

#include "image/mipmap.h"
#include "shapes/shape.h"

typedef struct Assets Assets;
typedef struct ModelFile ModelFile;

/* NULL when memory runs out. */
Assets *assets_new(void);
void assets_free(Assets *assets);

/* `path` is from file_find. These report a fault at `span`, and give NULL. */
ModelFile *assets_model(Assets *assets, Context *context, const char *path, Span span);
/* Its colours, with alpha ignored. */
const MipMap *assets_mipmap(Assets *assets, Context *context, const char *path, Span span);
/* A picture in memory is known again by its name, such as "car.glb#2". Its bytes are not kept. */
const MipMap *assets_picture(Assets *assets, Context *context, ImageSource source, MipMapEncoding encoding,
                             Span span);
/* A picture that these assets read from a file, in another encoding. */
const MipMap *assets_picture_again(Assets *assets, Context *context, const MipMap *mipmap,
                                   MipMapEncoding encoding, Span span);

#endif

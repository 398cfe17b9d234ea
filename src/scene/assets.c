/* Loads each mesh and picture once, however its path is spelt. */
#include "scene/assets.h"

#include <stdlib.h>
#include <string.h>

#include "scene/assembly/model_file.h"

typedef struct Asset {
    char *path;     /* without links or dots, where the file is on this machine */
    char *spelling; /* the path by which a picture was first read */
    bool is_srgb;   /* as in ImageSource: a picture that is read both ways is two assets */
    ModelFile *model;
    MipMap *mipmaps[MIPMAP_ENCODING_COUNT];
} Asset;

struct Assets {
    ARRAY(Asset) loaded; /* in the order of their paths */
    uint64_t picture_bytes;
};

Assets *assets_new(void) {
    return calloc(1, sizeof(Assets));
}

void assets_free(Assets *assets) {
    if (!assets) return;
    for (size_t i = 0; i < assets->loaded.count; i++) {
        Asset *asset = &assets->loaded.items[i];
        free(asset->path);
        free(asset->spelling);
        model_file_free(asset->model);
        for (int k = 0; k < MIPMAP_ENCODING_COUNT; k++) mipmap_free(asset->mipmaps[k]);
    }
    free(assets->loaded.items);
    free(assets);
}

static int compare(const Asset *asset, const char *path, bool is_srgb) {
    int order = strcmp(asset->path, path);
    return order ? order : asset->is_srgb - is_srgb;
}

static size_t place_of(const Assets *assets, const char *path, bool is_srgb) {
    size_t low = 0, high = assets->loaded.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (compare(&assets->loaded.items[middle], path, is_srgb) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static Asset *find_or_add(Assets *assets, Context *context, const char *path, bool is_srgb) {
    char *key = realpath(path, NULL);
    if (!key) key = strdup(path);
    if (!key || !array_reserve(&assets->loaded, assets->loaded.count + 1)) {
        free(key);
        diag_out_of_memory(context);
        return NULL;
    }
    size_t at = place_of(assets, key, is_srgb);
    Asset *asset = &assets->loaded.items[at];
    if (at < assets->loaded.count && compare(asset, key, is_srgb) == 0) {
        free(key);
        return asset;
    }
    memmove(asset + 1, asset, (assets->loaded.count++ - at) * sizeof *asset);
    *asset = (Asset){.path = key, .is_srgb = is_srgb};
    return asset;
}

ModelFile *assets_model(Assets *assets, Context *context, const char *path, Span span) {
    Asset *asset = find_or_add(assets, context, path, false);
    if (asset && !asset->model) asset->model = model_file_load(context, path, span);
    return asset ? asset->model : NULL;
}

static MipMap *load_picture(Assets *assets, Context *context, ImageSource source, MipMapEncoding encoding,
                            Span span) {
    Image image;
    if (!(encoding == MIPMAP_DATA ? image_read_data : image_read_colors)(context, source, span, &image))
        return NULL;
    MipMap *mipmap = mipmap_from_image(context, image, encoding);
    if (!mipmap) return NULL;
    assets->picture_bytes += mipmap_bytes(mipmap);
    return mipmap;
}

static const MipMap *picture_of(Assets *assets, Asset *asset, Context *context, ImageSource source,
                                MipMapEncoding encoding, Span span) {
    const MipMap *color = asset->mipmaps[MIPMAP_COLOR];
    if (encoding == MIPMAP_OPAQUE && color && !mipmap_has_alpha(color)) return color;
    if (asset->mipmaps[encoding]) return asset->mipmaps[encoding];
    /* Checked first, so that once the limit is passed no more time goes into decoding. */
    if (assets->picture_bytes > context->limits.of[LIMIT_TEXTURE_BYTES]) {
        diag_limit(context, span, LIMIT_TEXTURE_BYTES);
        return NULL;
    }
    return asset->mipmaps[encoding] = load_picture(assets, context, source, encoding, span);
}

const MipMap *assets_picture(Assets *assets, Context *context, ImageSource source, MipMapEncoding encoding,
                             Span span) {
    Asset *asset = find_or_add(assets, context, source.path, source.is_srgb);
    if (!asset) return NULL;
    if (!asset->spelling && !(asset->spelling = strdup(source.path))) {
        diag_out_of_memory(context);
        return NULL;
    }
    return picture_of(assets, asset, context, source, encoding, span);
}

static bool holds(const Asset *asset, const MipMap *mipmap) {
    for (int i = 0; i < MIPMAP_ENCODING_COUNT; i++)
        if (asset->mipmaps[i] == mipmap) return true;
    return false;
}

const MipMap *assets_picture_again(Assets *assets, Context *context, const MipMap *mipmap,
                                   MipMapEncoding encoding, Span span) {
    if (mipmap_encoding(mipmap) == encoding) return mipmap;
    Asset *asset = assets->loaded.items;
    while (!holds(asset, mipmap)) asset++;
    return picture_of(assets, asset, context,
                      (ImageSource){.path = asset->spelling, .is_srgb = asset->is_srgb}, encoding, span);
}

const MipMap *assets_mipmap(Assets *assets, Context *context, const char *path, Span span) {
    return assets_picture(assets, context, (ImageSource){.path = path}, MIPMAP_OPAQUE, span);
}

/* Feeds the Radiance HDR reader, and looks up what it accepts as a texture. */
#include <stdlib.h>

#include "image/formats.h"
#include "image/mipmap.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    Context context;
    context_init(&context);
    context.limits.of[LIMIT_PIXELS] = 1 << 14;
    Image image = {0};
    if (image_decode_hdr(&(ImageFile){&context, "fuzz.hdr", NO_SPAN, bytes, size}, &image)) {
        MipMap *texture = mipmap_from_image(&context, image);
        TexturePoint at = {0.3, 0.9}, across = {0.4, 0.1}, along = {0, 0.05};
        if (texture && !(image_luminance(mipmap_sample(texture, at, across, along)) >= 0)) abort();
        mipmap_free(texture);
    } else {
        free(image.pixels);
        if (context.diagnostics.errors != 1) abort();
    }
    context_free(&context);
    return 0;
}

/* Feeds the picture readers, and looks up what they accept as a texture. */
#include <stdlib.h>

#include "image/mipmap.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    Context context;
    context_init(&context);
    context.limits.of[LIMIT_PIXELS] = 1 << 14;
    Image image = {0};
    if (image_read_colors(&context, (ImageSource){"fuzz", size ? bytes : (const uint8_t *)"", size, false},
                          NO_SPAN, &image)) {
        MipMap *texture = mipmap_from_image(&context, image, MIPMAP_COLOR);
        TexturePoint at = {0.3, 0.9}, across = {0.4, 0.1}, along = {0, 0.05};
        if (texture && !(image_luminance(mipmap_sample(texture, at, across, along)) >= 0)) abort();
        mipmap_free(texture);
    } else if (context.diagnostics.errors != 1) {
        abort();
    }
    context_free(&context);
    return 0;
}

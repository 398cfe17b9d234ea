/* Between a picture's integer codes and linear light, by table. */
#include "image/transfer.h"

#include <float.h>
#include <stdlib.h>

static float decode(double level, double gamma) {
    return (float)(gamma > 0 ? pow(level, gamma) : srgb_to_linear(level));
}

static void fill_bins(Transfer *transfer, unsigned codes) {
    unsigned code = 0;
    transfer->least[0] = 0;
    for (int bin = 1; bin <= TRANSFER_BINS; bin++) {
        int32_t bits = (bin + TRANSFER_FIRST_BIN) << TRANSFER_BIN_SHIFT;
        float foot;
        memcpy(&foot, &bits, sizeof foot);
        while (code + 1 < codes && transfer->starts[code + 1] <= foot) code++;
        transfer->least[bin] = (uint16_t)code;
    }
}

bool transfer_init(Transfer *transfer, const Image *image) {
    unsigned codes = image->type == SAMPLE_U8 ? 256 : 65536;
    float *light = malloc(sizeof *light * 2 * codes);
    if (!light) return false;
    float *starts = light + codes;
    light[0] = starts[0] = 0;
    for (unsigned code = 1; code < codes; code++) {
        light[code] = decode((double)code / (codes - 1), image->gamma);
        /* Black must stay black where a steep gamma underflows. */
        starts[code] = fmaxf(decode((code - 0.5) / (codes - 1), image->gamma), FLT_MIN);
    }
    transfer->light = light;
    transfer->starts = starts;
    fill_bins(transfer, codes);
    return true;
}

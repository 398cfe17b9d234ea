/* The denoiser's planes: demodulates the film into them, and reads the result out. */
#include "film/denoiser.h"

/* Far beyond white. The filter's fourth powers of it still fit in a float. */
#define MOST_LIGHT 1e8
/* The variance of one path's estimate of mirrored emission, over its square: as for a chance of a tenth. */
#define MIRRORED_VARIANCE 9

bool denoiser_allocate(Denoiser *denoiser, Region area, double gain) {
    /* An odd number of cache lines, so that the planes do not compete for the same sets. */
    size_t stride = (((size_t)area.width + 2 * (size_t)DENOISER_MARGIN + 15) / 16 | 1) * 16;
    *denoiser =
        (Denoiser){area, gain, stride, calloc((size_t)area.height * DENOISER_PLANES * stride, sizeof(float))};
    return denoiser->rows != NULL;
}

void denoiser_free(Denoiser *denoiser) {
    free(denoiser->rows);
    denoiser->rows = NULL;
}

static float bounded(double value) {
    return isnan(value) ? 0 : (float)lesser(greater(value, -MOST_LIGHT), MOST_LIGHT);
}

#define TOTAL(guides, member)                                                                                \
    ((double)(guides)->halves[0].member + (guides)->halves[1].member + (guides)->extra.member)

static void set_geometry(float *at, size_t stride, const PixelGuides *guides) {
    double weight = TOTAL(guides, weight), share = weight > 0 ? 1 / weight : 0;
    for (size_t i = 0; i < 3; i++)
        at[(DENOISER_NORMAL + i) * stride] = bounded(TOTAL(guides, normal[i]) * share);
    double offset = TOTAL(guides, offset) * share, nearness = weight / TOTAL(guides, distance);
    bool is_placed = fabs(offset) < 1e30 && nearness < 1e30;
    at[DENOISER_OFFSET * stride] = is_placed ? (float)offset : 0;
    at[DENOISER_NEARNESS * stride] = is_placed ? (float)nearness : 0;
}

/* The error of stratified samples falls as their number to the power of 3/4. */
static void set_guide_variances(float *at, size_t stride, const PixelGuides *guides, double gain) {
    const GuideSums *a = &guides->halves[0], *b = &guides->halves[1];
    if (a->count == 0) return;
    double sums[GUIDE_KINDS] = {0}, share = (a->count + b->count) / TOTAL(guides, count);
    for (int i = 0; i < 3; i++) {
        double differences[GUIDE_KINDS] = {
            [GUIDE_ALBEDO] = a->albedo[i] / a->count - b->albedo[i] / b->count,
            [GUIDE_EMISSION] = (a->emission[i] / a->count - b->emission[i] / b->count) * gain,
            [GUIDE_NORMAL] =
                a->weight * b->weight > 0 ? a->normal[i] / a->weight - b->normal[i] / b->weight : 0};
        for (int kind = 0; kind < GUIDE_KINDS; kind++)
            sums[kind] += differences[kind] * differences[kind] / 4;
    }
    for (size_t kind = 0; kind < GUIDE_KINDS; kind++)
        at[(DENOISER_GUIDE_VARIANCE + kind) * stride] = bounded(sums[kind] * share * sqrt(share));
}

/* Light is kept in units of white, so the filter does the same at any exposure. */
void denoiser_set_pixel(Denoiser *denoiser, int x, int y, const FilmPixel *pixel, const PixelGuides *guides) {
    float *at = denoiser_row(denoiser, y - denoiser->area.y, 0) + (x - denoiser->area.x);
    const size_t stride = denoiser->stride;
    const GuideSums *a = &guides->halves[0], *b = &guides->halves[1];
    const double count = a->count + b->count, all = TOTAL(guides, count);
    set_geometry(at, stride, guides);
    if (TOTAL(guides, blurred) > 0) set_guide_variances(at, stride, guides, denoiser->gain);

    for (size_t plane = 0; plane < PLANE_COUNT; plane++) {
        bool is_alpha = plane == PLANE_ALPHA;
        double gain = is_alpha ? 1 : denoiser->gain;
        double lit_a = (double)pixel->halves[0][plane] - a->emission[plane],
               lit_b = (double)pixel->halves[1][plane] - b->emission[plane];
        double albedo_a = fabsf(a->albedo[plane]) + DENOISER_LEAST_ALBEDO * a->count,
               albedo_b = fabsf(b->albedo[plane]) + DENOISER_LEAST_ALBEDO * b->count;
        double albedo = fabs(TOTAL(guides, albedo[plane])) / all + DENOISER_LEAST_ALBEDO;
        double light = (lit_a + lit_b) / (albedo_a + albedo_b);
        /* Half the difference of the halves. A lone sample is all noise. */
        double noise = a->count > 0 ? 2 * (lit_a - light * albedo_a) / (albedo_a + albedo_b) : light;
        /* Only shadow catchers and frosted glass have an alpha that depends on the lighting. Elsewhere it
         * comes whole from the guides. */
        if (is_alpha && TOTAL(guides, albedo[plane]) == 0) light = noise = albedo = 0;
        at[(DENOISER_INPUT + LEVEL_LIGHT + plane) * stride] = bounded(light * gain);
        at[(DENOISER_INPUT + LEVEL_NOISE + plane) * stride] = bounded(noise * gain);
        at[(DENOISER_ALBEDO + plane) * stride] = bounded(albedo);
        at[(DENOISER_RESULT + plane) * stride] = bounded(TOTAL(guides, emission[plane]) / all * gain);
    }

    /* A lamp's glint on glass is known from the guides. In the film it is a matter of luck, even if both
     * halves agree, so the lighting under it is taken from the neighbours. */
    double mirrored = bounded(TOTAL(guides, mirrored) / all * denoiser->gain),
           doubt = MIRRORED_VARIANCE * mirrored * mirrored / count;
    at[DENOISER_CONFIDENCE * stride] = (float)greater(1 / (1 + doubt * doubt), 1e-6);
}

void denoiser_resolve(const Denoiser *denoiser, FilmTile *tile) {
    Region area = tile->area;
    for (int y = 0; y < area.height; y++)
        for (int plane = 0; plane < PLANE_COUNT; plane++) {
            const float *row =
                denoiser_row(denoiser, area.y + y - denoiser->area.y, DENOISER_RESULT + plane) +
                (area.x - denoiser->area.x);
            double unit = plane == PLANE_ALPHA ? 1 : 1 / denoiser->gain;
            for (int x = 0; x < area.width; x++) tile->light[y][plane][x] = greater(row[x], 0) * unit;
        }
}

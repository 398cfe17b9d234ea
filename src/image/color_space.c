/* Bringing a picture from its file's colour space into sRGB, through Little CMS. The intent is relative
 * colorimetric: white stays white, and integer colours beyond sRGB are clipped. */
#include "image/color_space.h"

#include <stdlib.h>
#include <string.h>

static const Chromaticities srgb_primaries = {{0.64, 0.33}, {0.3, 0.6}, {0.15, 0.06}, {0.3127, 0.329}};

void color_space_warn(const ImageFile *file, const char *cause) {
    if (file->as_stored) return;
    diag_warning(file->context, file->span, "the colour profile of '%s' is ignored: %s", file->path, cause);
}

static bool same_chromaticity(const double a[2], const double b[2]) {
    return fabs(a[0] - b[0]) < 0.002 && fabs(a[1] - b[1]) < 0.002;
}

static bool are_srgb(const Chromaticities *primaries) {
    return same_chromaticity(primaries->red, srgb_primaries.red) &&
           same_chromaticity(primaries->green, srgb_primaries.green) &&
           same_chromaticity(primaries->blue, srgb_primaries.blue) &&
           same_chromaticity(primaries->white, srgb_primaries.white);
}

#ifdef HAVE_LCMS

#include <lcms2.h>

enum { PROBE_LEVELS = 6, PROBE_SAMPLES = 3 * PROBE_LEVELS * PROBE_LEVELS * PROBE_LEVELS };

typedef struct Conversion {
    Context *context;
    cmsHTRANSFORM transform;
    const Image *image;
} Conversion;

static void convert_row(void *argument, size_t y) {
    const Conversion *conversion = argument;
    if (context_cancelled(conversion->context)) return;
    uint8_t *row = image_row(conversion->image, (int)y);
    cmsDoTransform(conversion->transform, row, row, (cmsUInt32Number)conversion->image->width);
}

/* The image's pixels, of which the first `colors` samples are in `space`. */
static cmsUInt32Number layout_of(const Image *image, unsigned space, unsigned colors) {
    unsigned channels = (unsigned)image->channels, bytes = (unsigned)image_pixel_size(image) / channels;
    return COLORSPACE_SH(space) | CHANNELS_SH(colors) | EXTRA_SH(channels - colors) | BYTES_SH(bytes) |
           FLOAT_SH(image->type == SAMPLE_FLOAT ? 1U : 0U);
}

/* `gamma` is as in Image. */
static cmsHPROFILE profile_of(const Chromaticities *c, double gamma) {
    static const double srgb_curve[] = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
    cmsToneCurve *curve =
        gamma > 0 ? cmsBuildGamma(NULL, gamma) : cmsBuildParametricToneCurve(NULL, 4, srgb_curve);
    if (!curve) return NULL;
    cmsCIExyYTRIPLE primaries = {
        {c->red[0], c->red[1], 1}, {c->green[0], c->green[1], 1}, {c->blue[0], c->blue[1], 1}};
    cmsHPROFILE profile = cmsCreateRGBProfile(&(cmsCIExyY){c->white[0], c->white[1], 1}, &primaries,
                                              (cmsToneCurve *[]){curve, curve, curve});
    cmsFreeToneCurve(curve);
    return profile;
}

static cmsHTRANSFORM transform_to_srgb(cmsHPROFILE from, cmsUInt32Number layout, const Image *image) {
    cmsHPROFILE to = profile_of(&srgb_primaries, image->type == SAMPLE_FLOAT ? 1 : 0);
    if (!to) return NULL;
    bool is_inked = T_COLORSPACE(layout) == PT_CMYK;
    cmsUInt32Number flags = is_inked ? cmsFLAGS_BLACKPOINTCOMPENSATION : 0;
    /* Only 8-bit RGB has an exact fast path; the others would be resampled into a coarse table. */
    if (image->type != SAMPLE_U8 || T_COLORSPACE(layout) == PT_GRAY) flags |= cmsFLAGS_NOOPTIMIZE;
    cmsHTRANSFORM transform = cmsCreateTransform(from, layout, to, layout_of(image, PT_RGB, 3),
                                                 INTENT_RELATIVE_COLORIMETRIC, flags);
    cmsCloseProfile(to);
    return transform;
}

static bool convert(const ImageFile *file, Image *image, cmsHPROFILE from, cmsUInt32Number layout) {
    Conversion conversion = {file->context, transform_to_srgb(from, layout, image), image};
    if (!conversion.transform) return false;
    threads_for(image_threads(file->context, image), (size_t)image->height, convert_row, &conversion);
    cmsDeleteTransform(conversion.transform);
    image->gamma = 0;
    return true;
}

/* Most profiles are sRGB under some name. Converting would cost time, and add only rounding error. */
static bool acts_as_srgb(cmsHPROFILE profile) {
    uint8_t before[PROBE_SAMPLES], after[PROBE_SAMPLES];
    for (int i = 0; i < PROBE_SAMPLES / 3; i++)
        for (int c = 0, digits = i; c < 3; c++, digits /= PROBE_LEVELS)
            before[3 * i + c] = (uint8_t)(20 + 45 * (digits % PROBE_LEVELS));
    cmsHTRANSFORM transform = transform_to_srgb(profile, TYPE_RGB_8, &(Image){.channels = 3});
    if (!transform) return false;
    cmsDoTransform(transform, before, after, PROBE_SAMPLES / 3);
    cmsDeleteTransform(transform);
    for (int i = 0; i < PROBE_SAMPLES; i++)
        if (abs(before[i] - after[i]) > 1) return false;
    return true;
}

static cmsHPROFILE open_profile(IccProfile profile) {
    return profile.size <= UINT32_MAX ? cmsOpenProfileFromMem(profile.bytes, (cmsUInt32Number)profile.size)
                                      : NULL;
}

static bool is_grey(const Image *image) {
    size_t step = image_pixel_size(image), sample = step / (size_t)image->channels;
    for (const uint8_t *pixel = image->pixels; pixel < image_row(image, image->height); pixel += step)
        if (memcmp(pixel, pixel + sample, 2 * sample) != 0) return false;
    return true;
}

static bool convert_by_profile(const ImageFile *file, Image *image, cmsHPROFILE profile) {
    if (cmsGetColorSpace(profile) == cmsSigGrayData)
        return is_grey(image) && convert(file, image, profile, layout_of(image, PT_GRAY, 1));
    if (!acts_as_srgb(profile)) return convert(file, image, profile, layout_of(image, PT_RGB, 3));
    image->gamma = 0;
    return true;
}

void color_space_from_profile(const ImageFile *file, Image *image, IccProfile profile) {
    if (file->as_stored || profile.size == 0) return;
    cmsHPROFILE opened = open_profile(profile);
    if (!opened || !convert_by_profile(file, image, opened))
        color_space_warn(file, "it is damaged, or is for another kind of picture");
    if (opened) cmsCloseProfile(opened);
}

bool color_space_from_inks(const ImageFile *file, Image *image, IccProfile profile) {
    if (file->as_stored || profile.size == 0) return false;
    cmsHPROFILE opened = open_profile(profile);
    bool done = opened && convert(file, image, opened, TYPE_CMYK_8_REV);
    if (!done) color_space_warn(file, "it is damaged, or is for another kind of picture");
    if (opened) cmsCloseProfile(opened);
    return done;
}

void color_space_from_primaries(const ImageFile *file, Image *image, const Chromaticities *primaries) {
    if (file->as_stored || are_srgb(primaries)) return;
    cmsHPROFILE profile = profile_of(primaries, image->type == SAMPLE_FLOAT ? 1 : image->gamma);
    if (!profile || !convert(file, image, profile, layout_of(image, PT_RGB, 3)))
        color_space_warn(file, "its primaries are impossible");
    if (profile) cmsCloseProfile(profile);
}

#else

static const char *const lack = "this rtscript was built without Little CMS";

void color_space_from_profile(const ImageFile *file, Image *image, IccProfile profile) {
    (void)image;
    if (profile.size > 0) color_space_warn(file, lack);
}

bool color_space_from_inks(const ImageFile *file, Image *image, IccProfile profile) {
    color_space_from_profile(file, image, profile);
    return false;
}

void color_space_from_primaries(const ImageFile *file, Image *image, const Chromaticities *primaries) {
    (void)image;
    if (!are_srgb(primaries)) color_space_warn(file, lack);
}

#endif

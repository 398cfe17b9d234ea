/* The library's picture: its memory, and the ways of filling it. */
#include <stdlib.h>
#include <string.h>

#include "api/handle.h"
#include "base/os/memory.h"
#include "scene/scene.h"

/* One call's rendering of an area. */
typedef struct Drawing {
    rtscript *rt;
    Region area;
    Image image;  /* of the area */
    bool is_part; /* it has pixels of its own, to be copied into the picture */

} Drawing;

static Region region_from(const rtscript_area *area) {
    return (Region){area->x, area->y, area->width, area->height};
}

static bool region_holds(Region outer, Region inner) {
    return inner.x >= outer.x && inner.y >= outer.y && inner.width > 0 && inner.height > 0 &&
           inner.x - outer.x <= outer.width - inner.width && inner.y - outer.y <= outer.height - inner.height;
}

static Region whole_picture(rtscript *rt) {
    const RenderSettings *render = &scene_settings(rt->scene)->render;
    return (Region){0, 0, render->width, render->height};
}

/* The address of a pixel of the film, in an image of the area `of`. */
static char *pixel_at(const Image *image, Region of, int x, int y) {
    size_t index = (size_t)(y - of.y) * (size_t)image->width + (size_t)(x - of.x);
    return (char *)image->pixels + index * image_pixel_size(image);
}

/* Gives `image` black pixels for `area`. They lie in the block that is returned, which is for free(). */
static void *allocate(Context *context, Image *image, Region area) {
    image->width = area.width;
    image->height = area.height;
    void *block = memory_allocate_zeros((size_t)area.width * (size_t)area.height * image_pixel_size(image),
                                        &image->pixels);
    if (!block) diag_out_of_memory(context);
    return block;
}

SampleType picture_sample_type(const RenderSettings *render, ImageFormat format) {
    return image_format_is_linear(format)              ? SAMPLE_FLOAT
           : format == IMAGE_PNG && render->bits == 16 ? SAMPLE_U16
                                                       : SAMPLE_U8;
}

rtscript_status picture_allocate(rtscript *rt) {
    Context *context = &rt->context;
    const RenderSettings *render = &scene_settings(rt->scene)->render;
    Region whole = whole_picture(rt), area = rt->options.region.width ? rt->options.region : whole;
    if ((uint64_t)whole.width * (uint64_t)whole.height > context->limits.of[LIMIT_PIXELS])
        return handle_status(rt, diag_limit(context, NO_SPAN, LIMIT_PIXELS));
    if (!region_holds(whole, area))
        return handle_misuse(rt, "--region %d,%d,%d,%d reaches outside the picture, which is %dx%d", area.x,
                             area.y, area.width, area.height, whole.width, whole.height);

    ImageFormat format = rt->options.has_format ? rt->options.format : IMAGE_PNG;
#ifndef HAVE_OPENEXR
    if (format == IMAGE_EXR)
        return handle_misuse(rt,
                             "this rtscript was built without OpenEXR; hdr and pfm hold linear light too");
#endif
    if (format == IMAGE_JPEG &&
        (area.width > IMAGE_JPEG_LONGEST_SIDE || area.height > IMAGE_JPEG_LONGEST_SIDE))
        return handle_misuse(rt, "a JPEG file cannot hold %dx%d pixels: its limit is %d each way; use PNG",
                             area.width, area.height, IMAGE_JPEG_LONGEST_SIDE);
    Image *image = &rt->image;
    *image = (Image){.channels = render->transparent && image_format_keeps_alpha(format) ? 4 : 3,
                     .type = picture_sample_type(render, format),
                     .gamma = render->gamma};
    if (!(rt->pixel_block = allocate(context, image, area))) return RTSCRIPT_FAILED;
    int bits = 8 * (int)image_pixel_size(image) / image->channels;
    rt->picture =
        (rtscript_picture){{area.x, area.y, area.width, area.height}, image->channels, bits, image->pixels};
    return RTSCRIPT_OK;
}

const rtscript_picture *rtscript_get_picture(rtscript *rt) {
    return rt->phase == PHASE_PREPARED ? &rt->picture : NULL;
}

static void finish_tile(void *user, Region tile, double fraction) {
    Drawing *drawing = user;
    rtscript *rt = drawing->rt;
    for (int y = tile.y; drawing->is_part && y < tile.y + tile.height; y++)
        memcpy(pixel_at(&rt->image, region_from(&rt->picture.area), tile.x, y),
               pixel_at(&drawing->image, drawing->area, tile.x, y),
               (size_t)tile.width * image_pixel_size(&rt->image));
    if (rt->on_progress)
        rt->on_progress(rt->progress_user, &(rtscript_area){tile.x, tile.y, tile.width, tile.height},
                        fraction);
}

static void add_counts(rtscript_stats *stats, RayCounts counts) {
    stats->eye_rays += counts.eye;
    stats->eye_hits += counts.eye_hit;
    stats->reflected_rays += counts.reflect;
    stats->refracted_rays += counts.refract;
    stats->shadow_rays += counts.shadow;
    stats->bounced_rays += counts.bounce;
    stats->culled_rays += counts.culled;
}

static rtscript_status draw(Drawing *drawing) {
    rtscript *rt = drawing->rt;
    double start = handle_clock();
    RenderOptions options = {.simd = rt->options.simd,
                             .pass = rt->options.pass,
                             .region = drawing->area,
                             .lighting = &rt->lighting,
                             .tile_done = finish_tile,

                             .user = drawing};
    RayCounts counts = {0};
    bool done = render_region(rt->scene, &options, &drawing->image, &counts);
    add_counts(&rt->stats, counts);
    rt->stats.trace_seconds += handle_clock() - start;
    return handle_status(rt, done);
}

rtscript_status rtscript_render_area(rtscript *rt, const rtscript_area *area) {
    rtscript_status status = rtscript_prepare(rt);
    if (status != RTSCRIPT_OK) return status;
    Drawing drawing = {.rt = rt, .area = region_from(area), .image = rt->image};
    if (!region_holds(region_from(&rt->picture.area), drawing.area))
        return handle_misuse(rt, "the area to render reaches outside the picture");
    drawing.is_part = area->width < rt->image.width || area->height < rt->image.height;
    void *part = NULL;
    if (drawing.is_part && !(part = allocate(&rt->context, &drawing.image, drawing.area)))
        return RTSCRIPT_FAILED;
    status = draw(&drawing);
    free(part);
    return status;
}

rtscript_status rtscript_render(rtscript *rt) {

    rtscript_status status = rtscript_prepare(rt);
    return status != RTSCRIPT_OK ? status : rtscript_render_area(rt, &rt->picture.area);
}

/* Where pixel `at` of `from` falls among `to`. */
static int rescale(int at, int from, int to) {
    return (int)((2 * (int64_t)at + 1) * to / (2 * (int64_t)from));
}

/* Fills the picture from `sketch`, which is the part `part` of the film at the size `small`. */
static void enlarge(rtscript *rt, const Image *sketch, Region part, Region small) {
    Region whole = whole_picture(rt), area = region_from(&rt->picture.area);
    size_t size = image_pixel_size(sketch), row_size = size * (size_t)area.width;
    for (int y = area.y, last = -1; y < area.y + area.height; y++) {
        char *row = pixel_at(&rt->image, area, area.x, y);
        int source = rescale(y, whole.height, small.height);
        if (source == last) memcpy(row, row - row_size, row_size);
        for (int x = 0; source != last && x < area.width; x++)
            memcpy(row + (size_t)x * size,
                   pixel_at(sketch, part, rescale(area.x + x, whole.width, small.width), source), size);
        last = source;
    }
}

/* Wide lights get one shadow ray each: their full number would be most of a sketch's time. */
static bool render_sketch(rtscript *rt, const RenderOptions *options, Image *sketch) {
    Light *lights = rt->scene->world.lights.items;
    size_t count = rt->scene->world.lights.count;
    int *samples = malloc((count + 1) * sizeof *samples);
    if (!samples) return diag_out_of_memory(&rt->context);
    for (size_t i = 0; i < count; i++) {
        samples[i] = lights[i].samples;
        lights[i].samples = 1;
    }
    bool done = render_region(rt->scene, options, sketch, &(RayCounts){0});
    for (size_t i = 0; i < count; i++) lights[i].samples = samples[i];
    free(samples);
    return done;
}

rtscript_status rtscript_sketch(rtscript *rt, int coarseness) {
    rtscript_status status = rtscript_prepare(rt);
    if (status != RTSCRIPT_OK) return status;
    if (coarseness < 1) return handle_misuse(rt, "the coarseness of a sketch must be 1 or more");
    Region whole = whole_picture(rt), area = region_from(&rt->picture.area);
    Region small = {0, 0, (whole.width - 1) / coarseness + 1, (whole.height - 1) / coarseness + 1};
    Region part = {.x = rescale(area.x, whole.width, small.width),
                   .y = rescale(area.y, whole.height, small.height)};
    part.width = rescale(area.x + area.width - 1, whole.width, small.width) - part.x + 1;
    part.height = rescale(area.y + area.height - 1, whole.height, small.height) - part.y + 1;
    Image sketch = rt->image;
    void *block = allocate(&rt->context, &sketch, part);
    if (!block) return RTSCRIPT_FAILED;

    RenderSettings *render = &scene_settings(rt->scene)->render, proper = *render;
    render->width = small.width;
    render->height = small.height;
    render->samples = 1;
    RenderOptions options = {.simd = rt->options.simd,
                             .pass = rt->options.pass,
                             .region = part,
                             .is_sketch = true,
                             .lighting = &rt->lighting};
    bool done = render_sketch(rt, &options, &sketch);
    *render = proper;
    if (done) enlarge(rt, &sketch, part, small);
    free(block);
    return handle_status(rt, done);
}

rtscript_status rtscript_probe(rtscript *rt, int x, int y, FILE *out) {
    rtscript_status status = rtscript_prepare(rt);
    if (status != RTSCRIPT_OK) return status;
    Region whole = whole_picture(rt);
    if (!region_holds(whole, (Region){x, y, 1, 1}))
        return handle_misuse(rt, "--probe %d,%d is outside the picture, whose pixels run from 0,0 to %d,%d",
                             x, y, whole.width - 1, whole.height - 1);
    RenderOptions options = {.simd = rt->options.simd, .region = {x, y, 1, 1}, .lighting = &rt->lighting};
    return handle_status(rt, render_probe(rt->scene, &options, out));
}

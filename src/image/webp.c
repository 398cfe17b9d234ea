/* Reading WebP, through libwebp. */
#include "image/color_space.h"
#include "image/exif.h"

#ifdef HAVE_WEBP

#include <webp/decode.h>
#include <webp/demux.h>

static bool check(const ImageFile *file, VP8StatusCode status) {
    if (status == VP8_STATUS_OK) return true;
    if (status == VP8_STATUS_OUT_OF_MEMORY) return diag_out_of_memory(file->context);
    if (status == VP8_STATUS_NOT_ENOUGH_DATA) return image_cut_short(file);
    return image_fault(file, "the WebP data is damaged");
}

static bool read_pixels(const ImageFile *file, Image *image) {
    WebPDecoderConfig config;
    if (!WebPInitDecoderConfig(&config)) return image_fault(file, "libwebp is of the wrong version");
    if (!check(file, WebPGetFeatures(file->bytes, file->size, &config.input))) return false;
    if (config.input.has_animation) return image_unread(file, "it is an animation", CONVERT_TO_PNG);
    *image = (Image){.channels = config.input.has_alpha ? 4 : 3, .type = SAMPLE_U8};
    if (!image_allocate(file, image, (uint32_t)config.input.width, (uint32_t)config.input.height))
        return false;
    config.output.colorspace = config.input.has_alpha ? MODE_RGBA : MODE_RGB;
    config.output.is_external_memory = 1;
    config.output.u.RGBA = (WebPRGBABuffer){image->pixels, (int)image_row_size(image),
                                            image_row_size(image) * (size_t)image->height};
    return check(file, WebPDecode(file->bytes, file->size, &config));
}

/* Empty if there is none. Its bytes are the file's. */
static WebPData find_chunk(const WebPDemuxer *demuxer, const char name[4]) {
    WebPChunkIterator iterator;
    WebPData data = WebPDemuxGetChunk(demuxer, name, 1, &iterator) ? iterator.chunk : (WebPData){0};
    WebPDemuxReleaseChunkIterator(&iterator);
    return data;
}

bool image_decode_webp(const ImageFile *file, Image *image) {
    if (!read_pixels(file, image)) return false;
    WebPDemuxer *demuxer = WebPDemux(&(WebPData){file->bytes, file->size});
    if (!demuxer) return check(file, VP8_STATUS_BITSTREAM_ERROR);
    WebPData profile = find_chunk(demuxer, "ICCP"), exif = find_chunk(demuxer, "EXIF");
    WebPDemuxDelete(demuxer);
    color_space_from_profile(file, image, (IccProfile){profile.bytes, profile.size});
    return image_orient(file, image, exif_orientation(exif.bytes, exif.size));
}

#else

bool image_decode_webp(const ImageFile *file, Image *image) {
    (void)image;
    return image_unread(file, "it is a WebP file, and this rtscript was built without libwebp",
                        CONVERT_TO_PNG);
}

#endif

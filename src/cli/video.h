/* A film that ffmpeg is encoding. It goes to a temporary file without a name, so nothing is ever left behind,
 * and is handed back whole for the caller to save. A function that fails has reported why. */
#ifndef CLI_VIDEO_H
#define CLI_VIDEO_H

#include "cli/console.h"
#include "cli/ffmpeg.h"

enum { VIDEO_HEADER_BYTES = 26 /* of a PNG file, up to its colour type; a PPM's size ends sooner */ };

/* A zeroed one has not been started, and may be freed. */
typedef struct Video {
    Console *console;
    pid_t process; /* 0 once it has been waited for */
    int socket, film, errors;
    char header[VIDEO_HEADER_BYTES]; /* of the first frame */
    int frames;
    double deadline; /* for ffmpeg to finish by, once the job has been stopped; or 0 */
    void *bytes;     /* of the finished film */
    size_t size;
} Video;

rtscript_status video_start(Video *video, Console *console, const VideoSettings *settings);
/* Takes a whole file in the format of ffmpeg_frame_format. */
rtscript_status video_add(Video *video, const char *bytes, size_t size);
/* Waits for ffmpeg, and sets `bytes` and `size`. */
rtscript_status video_finish(Video *video);
/* Kills ffmpeg if it is still running. */
void video_free(Video *video);

#endif

/* The formats of films, and the ffmpeg command that encodes each. */
#ifndef CLI_FFMPEG_H
#define CLI_FFMPEG_H

#include <sys/types.h>

#include "rtscript.h"

typedef enum VideoFormat { VIDEO_NONE, VIDEO_GIF, VIDEO_MP4, VIDEO_WEBM } VideoFormat;

typedef struct VideoSettings {
    VideoFormat format;
    double fps;
    int frame_count;
    const rtscript_picture *picture; /* like every frame's */
} VideoSettings;

/* By a format's name or a file's ending, in any letter case. NULL gives VIDEO_NONE. */
VideoFormat ffmpeg_format(const char *name);
/* The library's format in which the frames are handed over. */
const char *ffmpeg_frame_format(VideoFormat format);

/* Starts ffmpeg, from PATH, on three descriptors; the last two must be above 2. It reads frames from the
 * first, writes the film to the second, which must be a file, and its errors to the third. Gives 0 or an
 * errno value. */
int ffmpeg_start(const VideoSettings *settings, int frames, int film, int errors, pid_t *process);

#endif

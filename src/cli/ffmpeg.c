/* The formats of films, and the ffmpeg command that encodes each. It holds nothing that the user or the scene
 * has named, and no shell sees it. */
#include "cli/ffmpeg.h"

#include <errno.h>
#include <spawn.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { COMMAND_BYTES = 1024, MOST_WORDS = 96 };

/* To choose one palette for a whole GIF, ffmpeg holds every frame in memory, at four bytes a pixel. */
static const double most_buffered_pixels = 250e6;

/* Players guess the colours of a film that does not name them, and often wrongly. Without full_chroma_inp,
 * the last column of an odd width is blended with black. */
#define TO_BT709 "scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd+full_chroma_inp"
#define TAG_COLORS "-colorspace bt709 -color_range tv -color_primaries bt709 -color_trc iec61966-2-1"

VideoFormat ffmpeg_format(const char *name) {
    static const char *const names[] = {[VIDEO_GIF] = "gif", [VIDEO_MP4] = "mp4", [VIDEO_WEBM] = "webm"};
    for (VideoFormat format = VIDEO_GIF; name && format <= VIDEO_WEBM; format++)
        if (strcasecmp(name, names[format]) == 0) return format;
    return VIDEO_NONE;
}

/* PPM is quicker, but only PNG carries alpha. */
const char *ffmpeg_frame_format(VideoFormat format) {
    return format == VIDEO_MP4 ? "ppm" : "png";
}

/* Ordered dither, since the pattern of error diffusion crawls from frame to frame. */
static void write_gif_options(const VideoSettings *settings, FILE *out) {
    rtscript_area area = settings->picture->area;
    bool per_frame = (double)area.width * area.height * settings->frame_count > most_buffered_pixels;
    fprintf(out,
            "-filter_complex split[a][b];[a]palettegen=stats_mode=%s[palette];"
            "[b][palette]paletteuse=dither=bayer:bayer_scale=4:new=%d -loop 0 -f gif",
            per_frame ? "single" : "full", per_frame);
}

/* Players want 4:2:0, for which H.264 needs an even size: an odd one repeats its last row or column. */
static void write_mp4_options(const VideoSettings *settings, FILE *out) {
    int right = settings->picture->area.width % 2, bottom = settings->picture->area.height % 2;
    fputs("-vf ", out);
    if (right || bottom)
        fprintf(out, "format=gbrp,pad=iw+%d:ih+%d,fillborders=right=%d:bottom=%d:mode=smear,", right, bottom,
                right, bottom);
    fputs(TO_BT709 " -pix_fmt yuv420p " TAG_COLORS " -c:v h264 -crf 17 -movflags +faststart -f mp4", out);
}

static void write_webm_options(const VideoSettings *settings, FILE *out) {
    fprintf(out, "-vf " TO_BT709 " -pix_fmt %s " TAG_COLORS " -c:v vp9 -crf 22 -b:v 0 -cpu-used 3 -f webm",
            settings->picture->channels == 4 ? "yuva420p" : "yuv420p");
}

/* Words with a space between each two. */
static bool write_command(const VideoSettings *settings, char command[COMMAND_BYTES]) {
    FILE *out = fmemopen(command, COMMAND_BYTES, "w");
    if (!out) return false;
    fprintf(out, "ffmpeg -nostdin -loglevel error -xerror -f image2pipe -c:v %s -framerate %.9f -i pipe:0 ",
            ffmpeg_frame_format(settings->format), settings->fps);
    if (settings->format == VIDEO_GIF) write_gif_options(settings, out);
    if (settings->format == VIDEO_MP4) write_mp4_options(settings, out);
    if (settings->format == VIDEO_WEBM) write_webm_options(settings, out);
    /* Not pipe:1, in which ffmpeg would not seek. */
    fputs(" -fflags +bitexact -y file:/dev/fd/1", out);
    return fclose(out) == 0;
}

/* In a process group of its own, ffmpeg outlives Ctrl-C and can finish the frames that it has. */
static int spawn(char *const *words, const posix_spawn_file_actions_t *actions, pid_t *process) {
    posix_spawnattr_t attributes;
    int error = posix_spawnattr_init(&attributes);
    if (error) return error;
    error = posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    if (!error) error = posix_spawnp(process, words[0], actions, &attributes, words, environ);
    posix_spawnattr_destroy(&attributes);
    return error;
}

int ffmpeg_start(const VideoSettings *settings, int frames, int film, int errors, pid_t *process) {
    char command[COMMAND_BYTES], *rest = command, *words[MOST_WORDS + 1] = {0};
    if (!write_command(settings, command)) return ENOMEM;
    for (int i = 0; rest && i < MOST_WORDS; i++) words[i] = strsep(&rest, " ");

    posix_spawn_file_actions_t actions;
    int error = posix_spawn_file_actions_init(&actions);
    if (error) return error;
    error = posix_spawn_file_actions_adddup2(&actions, frames, STDIN_FILENO);
    if (!error) error = posix_spawn_file_actions_adddup2(&actions, film, STDOUT_FILENO);
    if (!error) error = posix_spawn_file_actions_adddup2(&actions, errors, STDERR_FILENO);
    if (!error) error = spawn(words, &actions, process);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

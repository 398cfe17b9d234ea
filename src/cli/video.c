/* A film that ffmpeg is encoding. */
#include "cli/video.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/stop.h"

enum {
    POLL_MILLISECONDS = 10,
    SECONDS_AFTER_STOP = 10, /* that ffmpeg has for a partial film */
    SHOWN_ERROR_BYTES = 600,
};

static const char *temporary_folder(void) {
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

/* A descriptor above 2, even if standard input is closed; or -1. */
static int open_nameless_file(void) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/rtscript-XXXXXX", temporary_folder());
    int first = mkstemp(path);
    if (first < 0) return -1;
    unlink(path);
    int descriptor = fcntl(first, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close(first);
    return descriptor;
}

rtscript_status video_start(Video *video, Console *console, const VideoSettings *settings) {
    *video = (Video){.console = console, .socket = -1, .film = open_nameless_file(), .errors = -1};
    if (video->film >= 0) video->errors = open_nameless_file();
    if (video->errors < 0) {
        console_failure(console, "cannot make a file for the film in \"%s\": %s", temporary_folder(),
                        strerror(errno));
        console_hint(console, "TMPDIR names another folder");
        return RTSCRIPT_FAILED;
    }
    /* A socket, because a write to one can fail without raising SIGPIPE. */
    int ends[2], error = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0 ? 0 : errno;
    if (!error) {
        video->socket = ends[0];
        error = ffmpeg_start(settings, ends[1], video->film, video->errors, &video->process);
        close(ends[1]);
    }
    if (!error) return RTSCRIPT_OK;
    video->process = 0;
    if (error != ENOENT) return console_failure(console, "cannot run ffmpeg: %s", strerror(error));
    console_failure(console, "a film needs the program ffmpeg, which is not on the PATH");
    console_hint(console, "install ffmpeg, or write the frames as pictures with -o frame%%04d.png");
    return RTSCRIPT_FAILED;
}

/* A change under --watch drops the film at once. After any other stop, ffmpeg has some time to finish it. */
static bool should_give_up(Video *video) {
    if (stop_reason() < STOP_TIME) return stop_reason() == STOP_CHANGE;
    if (video->deadline == 0) video->deadline = console_clock() + SECONDS_AFTER_STOP;
    return console_clock() > video->deadline;
}

static rtscript_status report_failure(Video *video, int status) {
    Console *console = video->console;
    if (WIFSIGNALED(status))
        console_failure(console, "ffmpeg could not make the film: %s", strsignal(WTERMSIG(status)));
    else
        console_failure(console, "ffmpeg could not make the film: its exit status is %d",
                        WEXITSTATUS(status));
    char text[SHOWN_ERROR_BYTES + 1] = "", *rest = text;
    if (pread(video->errors, text, SHOWN_ERROR_BYTES, 0) <= 0) return RTSCRIPT_FAILED;
    for (const char *line; (line = strsep(&rest, "\n"));)
        if (*line) console_hint(console, "ffmpeg said: %s", line);
    return RTSCRIPT_FAILED;
}

/* Ends ffmpeg's input, and gives its wait status. */
static rtscript_status wait_for_ffmpeg(Video *video, int *status) {
    shutdown(video->socket, SHUT_WR);
    pid_t ended;
    while ((ended = waitpid(video->process, status, WNOHANG)) == 0) {
        if (should_give_up(video)) return RTSCRIPT_CANCELLED;
        poll(NULL, 0, POLL_MILLISECONDS);
    }
    video->process = 0;
    return ended > 0 ? RTSCRIPT_OK
                     : console_failure(video->console, "cannot wait for ffmpeg: %s", strerror(errno));
}

/* ffmpeg would stretch a frame of another size without a word. */
static bool matches_first_frame(Video *video, const char *bytes, size_t size) {
    size_t length = size < VIDEO_HEADER_BYTES ? size : VIDEO_HEADER_BYTES;
    if (video->frames == 0) memcpy(video->header, bytes, length);
    const char *end_of_size = bytes[0] == 'P' ? memchr(bytes + 3, '\n', length - 3) : NULL;
    return memcmp(video->header, bytes, end_of_size ? (size_t)(end_of_size - bytes) + 1 : length) == 0;
}

rtscript_status video_add(Video *video, const char *bytes, size_t size) {
    if (!matches_first_frame(video, bytes, size))
        return console_failure(video->console,
                               "the frames of a film must all have the same SIZE, BITS and TRANSPARENT");
    while (size > 0) {
        ssize_t sent = send(video->socket, bytes, size, MSG_NOSIGNAL | MSG_DONTWAIT);
        if (sent >= 0) {
            bytes += sent;
            size -= (size_t)sent;
        } else if (errno != EAGAIN && errno != EINTR) {
            int ending;
            rtscript_status status = wait_for_ffmpeg(video, &ending);
            return status == RTSCRIPT_OK ? report_failure(video, ending) : status;
        } else if (should_give_up(video)) {
            return RTSCRIPT_CANCELLED;
        } else {
            poll(&(struct pollfd){.fd = video->socket, .events = POLLOUT}, 1, POLL_MILLISECONDS);
        }
    }
    video->frames++;
    return RTSCRIPT_OK;
}

rtscript_status video_finish(Video *video) {
    int ending;
    rtscript_status status = wait_for_ffmpeg(video, &ending);
    if (status != RTSCRIPT_OK) return status;
    struct stat film;
    if (ending != 0 || fstat(video->film, &film) != 0 || film.st_size == 0)
        return report_failure(video, ending);
    void *bytes = mmap(NULL, (size_t)film.st_size, PROT_READ, MAP_PRIVATE, video->film, 0);
    if (bytes == MAP_FAILED)
        return console_failure(video->console, "cannot read the film back: %s", strerror(errno));
    video->bytes = bytes;
    video->size = (size_t)film.st_size;
    return RTSCRIPT_OK;
}

void video_free(Video *video) {
    if (!video->console) return;
    if (video->process) {
        kill(video->process, SIGKILL);
        while (waitpid(video->process, NULL, 0) < 0 && errno == EINTR) continue;
    }
    if (video->bytes) munmap(video->bytes, video->size);
    if (video->socket >= 0) close(video->socket);
    if (video->film >= 0) close(video->film);
    if (video->errors >= 0) close(video->errors);
}

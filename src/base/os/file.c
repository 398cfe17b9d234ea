/* The one way by which a scene reads files: the search path, confinement, and the record of what was read. */
#include "base/os/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/context.h"
#include "base/os/memory.h"

enum {
    FIRST_ROOM = 1 << 16,   /* for a stream, whose length is not known */
    LARGEST_READ = 1 << 24, /* between two looks at the wish to stop */
    PATIENCE_MS = 50,       /* the same, for a stream that is silent */
};

/* What is at a path. Of several failures, the last in this list says most. */
typedef enum Finding { MISSING, DENIED, FOLDER, SPECIAL, FOUND, NO_MEMORY } Finding;

static size_t folder_length(const char *path) {
    const char *slash = path ? strrchr(path, '/') : NULL;
    return slash ? (size_t)(slash - path) + 1 : 0;
}

static bool add_root(Files *files, const char *folder) {
    char real[PATH_MAX];
    if (!realpath(*folder ? folder : ".", real)) return errno != ENOMEM;
    for (size_t i = 0; i < files->roots.count; i++)
        if (strcmp(files->roots.items[i], real) == 0) return true;
    char *root = strdup(real);
    if (root && array_push(&files->roots, root)) return true;
    free(root);
    return false;
}

bool file_search_in(Files *files, const char *folder) {
    char *copy = strdup(folder);
    if (copy && array_push(&files->search_path, copy)) return add_root(files, folder);
    free(copy);
    return false;
}

bool file_allow_beside(Files *files, const char *path) {
    char *folder = strndup(path ? path : "", folder_length(path));
    bool added = folder && add_root(files, folder);
    free(folder);
    return added;
}

/* Both are real paths. */
static bool is_within(const char *path, const char *folder) {
    size_t length = strlen(folder);
    return strncmp(path, folder, length) == 0 && (path[length] == '/' || path[length] == '\0' || length == 1);
}

static bool is_inside_roots(const Files *files, const char *path, bool or_above) {
    char real[PATH_MAX];
    if (!realpath(path, real)) return false;
    for (size_t i = 0; i < files->roots.count; i++) {
        const char *root = files->roots.items[i];
        if (is_within(real, root) || (or_above && is_within(root, real))) return true;
    }
    return false;
}

/* Whether `name`, which is the end of `path`, passes through a folder that is out of bounds. To come back
 * from one would show that it exists. */
static bool strays(const Files *files, char *path, char *name) {
    for (char *slash = name; *slash && (slash = strchr(slash + 1, '/'));) {
        if (strncmp(slash, "/../", 4) != 0) continue;
        *slash = '\0';
        bool allowed = is_inside_roots(files, path, true);
        *slash = '/';
        if (!allowed) return true;
    }
    return false;
}

/* `name` is the end of `path` that the scene wrote. */
static Finding examine(Files *files, char *path, char *name) {
    RecordEntry *entry = record_entry(&files->record, path);
    if (!entry) return NO_MEMORY;
    if (files->sealed || entry->bytes) return entry->found ? FOUND : MISSING;
    /* What is out of bounds looks missing, so that a scene cannot learn whether such a file exists. */
    if (files->confined && (!is_inside_roots(files, path, false) || strays(files, path, name)))
        return MISSING;
    struct stat status;
    if (stat(path, &status) != 0) return errno == EACCES ? DENIED : MISSING;
    if (!S_ISREG(status.st_mode)) return S_ISDIR(status.st_mode) ? FOLDER : SPECIAL;
    record_found(entry, &status);
    return FOUND;
}

/* Gives `part`, which is the end of `path`, the letter case of a name in its folder. Of several, it takes the
 * first in ASCII order, so that the choice does not depend on the disk. */
static void respell_part(char *path, char *part) {
    struct stat status;
    if (lstat(path, &status) == 0) return;
    char first = *part;
    *part = '\0';
    DIR *folder = opendir(part > path ? path : ".");
    *part = first;
    if (!folder) return;
    bool matched = false;
    for (const struct dirent *item; (item = readdir(folder));) {
        if (strcasecmp(item->d_name, part) != 0 || (matched && strcmp(item->d_name, part) > 0)) continue;
        memcpy(part, item->d_name, strlen(part));
        matched = true;
    }
    closedir(folder);
}

/* Mends `name`, which is the end of `path`, if it was written on Windows. */
static void respell(const Files *files, char *path, char *name) {
    for (char *c = name; (c = strchr(c, '\\'));) *c = '/';
    if (files->sealed) {
        for (size_t i = 0; i < files->record.entries.count; i++) {
            const RecordEntry *entry = &files->record.entries.items[i];
            if (entry->found && strcasecmp(entry->path, path) == 0) memcpy(path, entry->path, strlen(path));
        }
        return;
    }
    for (char *slash; (slash = strchr(name, '/')); name = slash + 1) {
        *slash = '\0';
        if (*name) respell_part(path, name);
        *slash = '/';
    }
    respell_part(path, name);
}

/* Looks in the folder that is the first `length` bytes of `folder`. */
static Finding look_in(Files *files, const char *folder, size_t length, const char *name, bool loosely,
                       char *path) {
    if (name[0] == '/') length = 0;
    /* A file called "-" is not standard input. */
    if (length == 0 && strcmp(name, FILE_STDIN) == 0) name = "./" FILE_STDIN;
    size_t name_size = strlen(name) + 1;
    if (length + 1 + name_size > PATH_MAX) return MISSING;
    if (length > 0) {
        memcpy(path, folder, length);
        if (path[length - 1] != '/') path[length++] = '/';
    }
    memcpy(path + length, name, name_size);
    if (loosely) respell(files, path, path + length);
    return examine(files, path, path + length);
}

static Finding look_everywhere(Files *files, const char *name, const char *named_in, bool loosely,
                               char *path) {
    Finding best = look_in(files, named_in, folder_length(named_in), name, loosely, path);
    for (size_t i = 0; best < FOUND && i < files->search_path.count; i++) {
        const char *folder = files->search_path.items[i];
        Finding finding = look_in(files, folder, strlen(folder), name, loosely, path);
        if (finding > best) best = finding;
    }
    return best;
}

static void report_failure(Context *context, Finding finding, const char *name, Span span) {
    if (finding == FOLDER) {
        diag_error(context, span, "\"%s\" is a folder, not a file", name);
    } else if (finding == SPECIAL) {
        diag_error(context, span, "\"%s\" is a device or a pipe; a scene is limited to ordinary files", name);
    } else if (finding == DENIED) {
        diag_error(context, span, "cannot read \"%s\": %s", name, strerror(EACCES));
    } else if (context->files.confined) {
        diag_error(context, span, "cannot find \"%s\" inside the scene's folder or an -I folder", name);
        diag_hint(context, "--safe allows no file outside them");
    } else {
        diag_error(context, span, "cannot find \"%s\": %s", name, strerror(ENOENT));
        if (name[0] != '/')
            diag_hint(context, "files are looked for beside the one that names them, then in each -I folder");
    }
}

char *file_find(Context *context, const char *name, const char *named_in, FileNeed need, Span span) {
    char path[PATH_MAX];
    Finding best = *name ? look_everywhere(&context->files, name, named_in, false, path) : MISSING;
    if (*name && best == MISSING) best = look_everywhere(&context->files, name, named_in, true, path);
    if (best < FOUND) {
        if (need == FILE_REQUIRED) report_failure(context, best, name, span);
        return NULL;
    }
    char *copy = best == FOUND ? strdup(path) : NULL;
    if (!copy) diag_out_of_memory(context);
    return copy;
}

bool file_copy(const void *bytes, size_t size, FileData *data) {
    *data = (FileData){malloc(size + FILE_PADDING), size};
    if (!data->bytes) return false;
    memcpy(data->bytes, bytes, size);
    memset(data->bytes + size, 0, FILE_PADDING);
    return true;
}

typedef struct Reading {
    Context *context;
    const char *name;
    Span span;
    int descriptor;
    struct stat status;
} Reading;

static bool cannot_read(const Reading *reading, const char *why) {
    return diag_error(reading->context, reading->span, "cannot read \"%s\": %s", reading->name, why);
}

/* As read(2), but a silent stream can be given up: the error is then ECANCELED. */
static ssize_t read_some(const Reading *reading, char *into, size_t room) {
    struct pollfd waited = {reading->descriptor, POLLIN, 0};
    while (!context_cancelled(reading->context)) {
        if (!S_ISREG(reading->status.st_mode) && poll(&waited, 1, PATIENCE_MS) <= 0) continue;
        ssize_t got = read(reading->descriptor, into, room < LARGEST_READ ? room : LARGEST_READ);
        if (got >= 0 || (errno != EINTR && errno != EAGAIN)) return got;
    }
    errno = ECANCELED;
    return -1;
}

static bool read_all(const Reading *reading, FileData *data) {
    Context *context = reading->context;
    mode_t mode = reading->status.st_mode;
    uint64_t most = context->limits.of[LIMIT_FILE_BYTES];
    if (S_ISDIR(mode)) return cannot_read(reading, "it is a folder, not a file");
    /* One byte more than is expected lets the end be seen without growing. */
    size_t wanted = S_ISREG(mode) ? (size_t)reading->status.st_size + 1 : FIRST_ROOM, room = 0;
    if (S_ISREG(mode) && wanted - 1 > most) return diag_limit(context, reading->span, LIMIT_FILE_BYTES);
    bool is_device = (S_ISCHR(mode) || S_ISBLK(mode)) && !isatty(reading->descriptor);
    for (;;) {
        if (data->size == room) {
            room = wanted > most ? most + 1 : wanted;
            wanted = 2 * room + FIRST_ROOM;
            char *bytes = memory_grow(data->bytes, data->size, room + FILE_PADDING);
            if (!bytes) return diag_out_of_memory(context);
            data->bytes = bytes;
        }
        ssize_t got = read_some(reading, data->bytes + data->size, room - data->size);
        if (got == 0) break;
        if (got < 0) return errno != ECANCELED && cannot_read(reading, strerror(errno));
        if (is_device) return cannot_read(reading, "it is a device, not a file");
        data->size += (size_t)got;
        if (data->size > most) return diag_limit(context, reading->span, LIMIT_FILE_BYTES);
    }
    memset(data->bytes + data->size, 0, FILE_PADDING);
    return true;
}

static bool read_and_record(Reading *reading, RecordEntry *entry, FileData *data) {
    if (reading->descriptor < 0 || fstat(reading->descriptor, &reading->status) != 0)
        return cannot_read(reading, strerror(errno));
    record_found(entry, &reading->status);
    if (!read_all(reading, data)) return false;
    FileKeep keep = reading->context->files.keep;
    bool is_stream = !entry->on_disk || strcmp(entry->path, FILE_STDIN) == 0;
    if (keep == FILE_KEEP_NONE || (keep == FILE_KEEP_STREAMS && !is_stream)) return true;
    return record_keep(entry, data->bytes, data->size) || diag_out_of_memory(reading->context);
}

bool file_read(Context *context, const char *path, Span span, FileData *data) {
    *data = (FileData){0};
    Reading reading = {.context = context, .name = path ? path : "<stdin>", .span = span};
    RecordEntry *entry = record_entry(&context->files.record, path ? path : FILE_STDIN);
    if (!entry) return diag_out_of_memory(context);
    if (entry->bytes) return file_copy(entry->bytes, entry->size, data) || diag_out_of_memory(context);
    if (context->files.sealed) return cannot_read(&reading, strerror(ENOENT));

    /* Without O_NONBLOCK, opening a pipe that has no writer could not be given up. */
    reading.descriptor = path ? open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC) : STDIN_FILENO;
    bool done = read_and_record(&reading, entry, data);
    if (path && reading.descriptor >= 0) close(reading.descriptor);
    if (!done) {
        free(data->bytes);
        *data = (FileData){0};
    }
    return done;
}

int file_open(Context *context, const char *path, size_t *size) {
    Files *files = &context->files;
    RecordEntry *entry = record_entry(&files->record, path);
    if (!entry || entry->bytes || files->sealed || files->keep == FILE_KEEP_ALL) return -1;
    /* A pipe must not be opened just to be looked at: its writer would see it close. */
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) return -1;
    if ((uint64_t)status.st_size > context->limits.of[LIMIT_FILE_BYTES]) return -1;
    record_found(entry, &status);
    *size = (size_t)status.st_size;
    return open(path, O_RDONLY | O_CLOEXEC);
}

void file_free(Files *files) {
    for (size_t i = 0; i < files->search_path.count; i++) free(files->search_path.items[i]);
    for (size_t i = 0; i < files->roots.count; i++) free(files->roots.items[i]);
    free(files->search_path.items);
    free(files->roots.items);
    record_free(&files->record);
    *files = (Files){0};
}

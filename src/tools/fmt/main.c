/* rtscript-fmt: lays out scripts in the one style, as a filter, in place, or only to check them. */
#include <dirent.h>
#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/text.h"
#include "rtscript.h"
#include "syntax/format.h"
#include "tools/fmt/rewrite.h"

#define UTF8_MARK "\xEF\xBB\xBF"
#define DOS_END '\x1A'

static const char usage[] = "usage: rtscript-fmt [--check] [scene.scn | folder]...\n"
                            "\n"
                            "Lays out scene scripts in one style. Only spaces and blank lines change.\n"
                            "Files, and the .scn files under a folder, are rewritten in place.\n"
                            "With none, or with -, it reads standard input and writes standard output.\n"
                            "\n"
                            "  -c, --check    change nothing; name the files that would change, and fail\n"
                            "  -h, --help     show this\n"
                            "      --version  show the version\n"
                            "\n"
                            "The manual: man rtscript-fmt\n";

/* Warnings are for rtscript to give. `user` holds whether the last message was an error or belongs to one. */
static void show_errors(void *user, const Diagnostic *diagnostic) {
    bool *in_error = user;
    if (diagnostic->kind == DIAG_ERROR || diagnostic->kind == DIAG_WARNING)
        *in_error = diagnostic->kind == DIAG_ERROR;
    if (*in_error) fputs(diagnostic->text, stderr);
}

static size_t mark_size(FileData saved) {
    return strncmp(saved.bytes, UTF8_MARK, strlen(UTF8_MARK)) == 0 ? strlen(UTF8_MARK) : 0;
}

/* Whether decoding has changed no more than line ends and marks. */
static bool was_utf8(FileData saved, const SourceFile *file) {
    const char *decoded = file->text;
    for (size_t at = mark_size(saved); at < saved.size; at++) {
        char byte = saved.bytes[at];
        if ((byte == '\r' && saved.bytes[at + 1] == '\n') || (byte == DOS_END && at + 1 == saved.size))
            continue;
        if (decoded == file->text + file->size || *decoded++ != (byte == '\r' ? '\n' : byte)) return false;
    }
    return true;
}

/* Gives `text` the byte-order mark of the file as it was saved, and the end of its first line. */
static bool restore_conventions(FileData saved, FileData *text) {
    size_t size = mark_size(saved);
    bool crlf = strncmp(saved.bytes + strcspn(saved.bytes, "\r\n"), "\r\n", 2) == 0;
    char *bytes = malloc(size + 2 * text->size + 1);
    if (!bytes) return false;
    memcpy(bytes, saved.bytes, size);
    for (size_t at = 0; at < text->size; at++) {
        if (crlf && text->bytes[at] == '\n') bytes[size++] = '\r';
        bytes[size++] = text->bytes[at];
    }
    free(text->bytes);
    *text = (FileData){bytes, size};
    return true;
}

static bool format_saved(Context *context, const char *name, FileData saved, FileData *formatted) {
    FileData text;
    if (!file_copy(saved.bytes, saved.size, &text) || !text_normalize(&text)) {
        free(text.bytes);
        return diag_out_of_memory(context);
    }
    if (!source_fits(&context->sources, text.size)) {
        free(text.bytes);
        return diag_file_error(context, name, 0, "this is past the limit of 2 GB for a script");
    }
    const SourceFile *file = source_add(&context->sources, name, text.bytes, text.size);
    if (!file) return diag_out_of_memory(context);
    /* The encoding of any other file is a guess, which must not be written over it. */
    if (!was_utf8(saved, file)) {
        diag_file_error(context, name, 0, "this is not UTF-8, so it is left as it is");
        diag_hint(context, "save it as UTF-8 first");
        return false;
    }
    return format_script(context, file, formatted) &&
           (restore_conventions(saved, formatted) || diag_out_of_memory(context));
}

/* From 1; 0 if they are the same. */
static size_t first_changed_line(FileData old, FileData new) {
    size_t at = 0, line = 1;
    for (; at < old.size && at < new.size &&old.bytes[at] == new.bytes[at]; at++)
        line += old.bytes[at] == '\n';
    return at == old.size && at == new.size ? 0 : line;
}

/* A `path` of NULL is standard input. */
static bool format_file(const char *path, bool check) {
    Context context;
    context_init(&context);
    bool in_error = false;
    context.diagnostics = (Diagnostics){.receive = show_errors, .user = &in_error};
    const char *name = path ? path : "<stdin>";
    FileData saved, formatted = {0};
    bool ok = file_read(&context, path, NO_SPAN, &saved) && format_saved(&context, name, saved, &formatted);
    size_t line = ok ? first_changed_line(saved, formatted) : 0;
    if (check) {
        if (line) printf("%s:%zu: not formatted\n", name, line);
        ok = ok && !line;
    } else if (path) {
        if (line) ok = rewrite_file(&context, path, formatted);
    } else {
        /* An editor may put the output in place of its text whatever the status is. */
        FileData output = ok ? formatted : saved;
        if (output.bytes) fwrite(output.bytes, 1, output.size, stdout);
    }
    free(saved.bytes);
    free(formatted.bytes);
    context_free(&context);
    return ok;
}

static bool complain(const char *about) {
    fprintf(stderr, "rtscript-fmt: %s: %s\n", about, strerror(errno));
    return false;
}

static int is_visible(const struct dirent *entry) {
    return entry->d_name[0] != '.';
}

static bool format_folder(const char *folder, bool check);

/* Symbolic links are passed over: they may lead out of the folder, or round in a circle. */
static bool format_entry(const char *folder, const char *name, bool check) {
    char *path;
    if (asprintf(&path, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name) < 0)
        return complain(folder);
    const char *extension = strrchr(name, '.');
    struct stat status;
    bool ok = lstat(path, &status) == 0 || complain(path);
    if (ok && S_ISDIR(status.st_mode))
        ok = format_folder(path, check);
    else if (ok && S_ISREG(status.st_mode) && extension && strcmp(extension, ".scn") == 0)
        ok = format_file(path, check);
    free(path);
    return ok;
}

static bool format_folder(const char *folder, bool check) {
    struct dirent **entries;
    int count = scandir(folder, &entries, is_visible, alphasort);
    if (count < 0) return complain(folder);
    bool ok = true;
    for (int i = 0; i < count; i++) {
        ok &= format_entry(folder, entries[i]->d_name, check);
        free(entries[i]);
    }
    free(entries);
    return ok;
}

static bool format_argument(const char *path, bool check) {
    struct stat status;
    if (strcmp(path, FILE_STDIN) == 0) return format_file(NULL, check);
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode) ? format_folder(path, check)
                                                               : format_file(path, check);
}

static int finish(bool ok) {
    if (fflush(stdout) != 0 || ferror(stdout)) ok = complain("standard output");
    return ok ? RTSCRIPT_OK : RTSCRIPT_FAILED;
}

int main(int argc, char **argv) {
    static const struct option options[] = {{"check", no_argument, NULL, 'c'},
                                            {"help", no_argument, NULL, 'h'},
                                            {"version", no_argument, NULL, 'V'},
                                            {0}};
    bool check = false, ok = true;
    for (int option; (option = getopt_long(argc, argv, "ch", options, NULL)) != -1;) {
        if (option == 'h') return finish(fputs(usage, stdout) >= 0);
        if (option == 'V') return finish(puts("rtscript-fmt " RTSCRIPT_VERSION) >= 0);
        if (option != 'c') {
            fputs("rtscript-fmt --help lists the options.\n", stderr);
            return RTSCRIPT_MISUSED;
        }
        check = true;
    }
    if (optind == argc && isatty(STDIN_FILENO)) {
        fputs(usage, stderr);
        return RTSCRIPT_MISUSED;
    }
    signal(SIGXFSZ, SIG_IGN);
    if (optind == argc) ok = format_file(NULL, check);
    for (int i = optind; i < argc; i++) ok &= format_argument(argv[i], check);
    return finish(ok);
}

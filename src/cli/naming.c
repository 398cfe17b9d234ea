/* The names of the files that pictures go to. */
#include "cli/naming.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static const char *last_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *naming_ending(const char *path) {
    const char *dot = strrchr(last_name(path), '.');
    return dot ? dot + 1 : NULL;
}

/* Reads what follows a %. Gives the rest of the pattern, or NULL if this is no place for a number. */
static const char *read_number_form(Naming *naming, const char *form) {
    naming->zeros = *form == '0';
    form += naming->zeros;
    naming->digits = isdigit((unsigned char)*form) ? *form++ - '0' : 0;
    return *form == 'd' ? form + 1 : NULL;
}

void naming_from_path(Naming *naming, const char *path, bool is_pattern) {
    naming->numbered = false;
    int used = 0;
    while (*path) {
        bool is_special = is_pattern && *path == '%';
        const char *rest = is_special && !naming->numbered ? read_number_form(naming, path + 1) : NULL;
        if (rest) {
            naming->numbered = true;
            naming->number_at = used;
            path = rest;
        } else {
            naming->text[used++] = *path;
            path += is_special && path[1] == '%' ? 2 : 1;
        }
    }
    naming->text[used] = '\0';
}

void naming_from_scene(Naming *naming, const char *scene, const char *ending, bool numbered) {
    const char *name = last_name(scene), *dot = strrchr(name, '.');
    int length = (int)strnlen(name, dot && dot > name ? (size_t)(dot - name) : NAME_MAX);
    if (length > NAME_MAX) length = NAME_MAX;
    *naming = (Naming){.numbered = numbered, .number_at = length + 1, .digits = 4, .zeros = true};
    snprintf(naming->text, sizeof naming->text, "%.*s%s.%.8s", length, name, numbered ? "-" : "", ending);
}

static void insert(char path[NAMING_BYTES], size_t at, const char *text) {
    size_t length = strlen(text);
    memmove(path + at + length, path + at, strlen(path + at) + 1);
    while (*text) path[at++] = *text++;
}

void naming_path(const Naming *naming, int frame, char path[NAMING_BYTES]) {
    memcpy(path, naming->text, strlen(naming->text) + 1);
    if (!naming->numbered) return;
    char number[16];
    snprintf(number, sizeof number, naming->zeros ? "%0*d" : "%*d", naming->digits, frame);
    insert(path, (size_t)naming->number_at, number);
}

void naming_mark(char path[NAMING_BYTES], const char *mark) {
    const char *ending = naming_ending(path);
    insert(path, ending ? (size_t)(ending - path) - 1 : strlen(path), mark);
}

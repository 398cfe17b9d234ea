/* The text of the scripts that make up a scene, and places in it. */
#include "base/source.h"

#include <stdlib.h>
#include <string.h>

/* The end of each script is a place too. */
static SourcePlace next_place(const Sources *sources) {
    if (sources->files.count == 0) return 1;
    const SourceFile *last = sources->files.items[sources->files.count - 1];
    return last->start + last->size + 1;
}

bool source_fits(const Sources *sources, size_t size) {
    /* The scanner counts bytes in an int. */
    return size < INT32_MAX - 2 && size < UINT32_MAX - next_place(sources);
}

const SourceFile *source_add(Sources *sources, const char *name, char *text, size_t size) {
    size_t name_size = strlen(name) + 1;
    SourceFile *file = malloc(sizeof *file + name_size);
    if (file) {
        *file = (SourceFile){text, (uint32_t)size, next_place(sources)};
        memcpy(file->name, name, name_size);
        if (array_push(&sources->files, file)) return file;
    }
    free(file);
    free(text);
    return NULL;
}

static const SourceFile *file_at(const Sources *sources, SourcePlace place) {
    if (place == 0 || place >= next_place(sources)) return NULL;
    size_t index = sources->files.count - 1;
    while (sources->files.items[index]->start > place) index--;
    return sources->files.items[index];
}

bool source_line(const Sources *sources, SourcePlace place, SourceLine *line) {
    const SourceFile *file = file_at(sources, place);
    if (!file) return false;
    line->start = line->at = file->text + (place - file->start);
    while (line->start > file->text && line->start[-1] != '\n') line->start--;
    line->end = line->at + strcspn(line->at, "\n");
    return true;
}

bool source_locate(const Sources *sources, SourcePlace place, SourceLocation *location) {
    SourceLine line;
    if (!source_line(sources, place, &line)) return false;
    const SourceFile *file = file_at(sources, place);
    *location = (SourceLocation){file->name, 1, 1};
    for (const char *c = file->text; c < line.start; c++) location->line += *c == '\n';
    for (const char *c = line.start; c < line.at; c++) location->column += !source_is_trailing(*c);
    return true;
}

void source_free(Sources *sources) {
    for (size_t i = 0; i < sources->files.count; i++) {
        free(sources->files.items[i]->text);
        free(sources->files.items[i]);
    }
    free(sources->files.items);
    *sources = (Sources){0};
}

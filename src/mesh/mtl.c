/* Finds and reads the MTL files that an OBJ file names, and gives its faces their materials. */
#include "mesh/mtl.h"

#include <stdlib.h>
#include <string.h>

/* Beyond so many, missing files and materials earn no more warnings. */
enum { MOST_WARNINGS = 10 };

/* A material that faces use. */
typedef struct UsedMaterial {
    MtlReference first_use;
    bool defined;
    MtlDefinition definition;
    uint32_t material;
} UsedMaterial;

typedef struct MtlLoader {
    MeshReader *reader;
    UsedMaterial *used; /* by name */
    size_t count;
    unsigned libraries_read, libraries_missing;
} MtlLoader;

static int compare_names(const void *left, const void *right) {
    const Word *a = left, *b = right;
    if (a->length != b->length) return a->length < b->length ? -1 : 1;
    return memcmp(a->text, b->text, a->length);
}

static int compare_lines(const void *left, const void *right) {
    const MtlReference *a = left, *b = right;
    return (a->line > b->line) - (a->line < b->line);
}

static int compare_references(const void *left, const void *right) {
    int order = compare_names(left, right);
    return order != 0 ? order : compare_lines(left, right);
}

/* Sorts by name, keeps the first reference of each, and gives their number. */
static size_t keep_firsts(MtlReference *references, size_t count) {
    if (count == 0) return 0;
    qsort(references, count, sizeof *references, compare_references);
    size_t kept = 1;
    for (size_t i = 1; i < count; i++)
        if (compare_names(&references[kept - 1], &references[i]) != 0) references[kept++] = references[i];
    return kept;
}

static UsedMaterial *find_used(const MtlLoader *loader, Word name) {
    return bsearch(&name, loader->used, loader->count, sizeof *loader->used, compare_names);
}

/* A comment may follow a name, but `Material #25` is how 3ds Max names them. */
static Word without_comment(Word name) {
    const char *comment = memmem(name.text, name.length, " # ", 3);
    if (comment) name.length = (size_t)(comment - name.text);
    while (name.length > 0 && name.text[name.length - 1] == ' ') name.length--;
    return name;
}

/* The first definition of a name stands. */
static bool read_definitions(MtlLoader *loader, const char *path, Scan *scan) {
    UsedMaterial *used = NULL;
    do {
        Word keyword = scan_word(scan);
        if (word_is(keyword, "newmtl")) {
            used = find_used(loader, without_comment(scan_rest(scan)));
            if (used && used->defined) used = NULL;
            if (used) used->defined = true;
        } else if (used && !mtl_read_statement(loader->reader, path, scan, keyword, &used->definition)) {
            return false;
        }
    } while (scan_next_line(scan));
    if (scan->comma_line > 0)
        diag_file_warning(loader->reader->context, path, scan->comma_line,
                          "commas in numbers are read as decimal points");
    return scan->fault->kind == FAULT_NONE;
}

static bool read_library(MtlLoader *loader, Word name, bool *found) {
    MeshReader *reader = loader->reader;
    Fault *fault = &reader->builder.fault;
    char *path;
    if (!reader_find_file(reader, reader->path, name, &path)) return false;
    *found = path != NULL;
    if (!path) return true;
    loader->libraries_read++;
    Input input;
    Scan scan = {0};
    bool ok = input_open(&input, reader->context, path, reader->span, fault) &&
              input_to_utf8(&input, fault) && scan_start(&scan, &input, fault) &&
              read_definitions(loader, path, &scan);
    scan_free(&scan);
    input_close(&input);
    free(path);
    return ok;
}

static void warn_of_library(MtlLoader *loader, uint32_t line, Word name) {
    if (loader->libraries_missing++ < MOST_WARNINGS)
        diag_file_warning(loader->reader->context, loader->reader->path, line,
                          "cannot find the material file \"%.*s\"; going on without it", (int)name.length,
                          name.text);
}

/* Takes the first name off a list. A space parts two names only after an ending; `\ ` is a space. */
static Word take_library_name(Word *list, char *name, size_t room) {
    size_t length = 0, at = 0;
    for (; at < list->length; at++) {
        bool blank = list->text[at] == ' ' || list->text[at] == '\t';
        bool quoted = length > 0 && name[length - 1] == '"';
        if (blank && length >= 4 + (size_t)quoted && word_is((Word){name + length - 4 - quoted, 4}, ".mtl"))
            break;
        if (list->text[at] == '\\' && at + 1 < list->length && list->text[at + 1] == ' ') continue;
        if (length < room && (length > 0 || !blank)) name[length++] = list->text[at];
    }
    *list = (Word){list->text + at, list->length - at};
    return (Word){name, length};
}

static bool read_listed_libraries(MtlLoader *loader, MtlReference reference) {
    for (Word list = without_comment(reference.name); list.length > 0;) {
        char text[1024];
        bool found;
        Word name = take_library_name(&list, text, sizeof text);
        if (!read_library(loader, name, &found)) return false;
        if (!found) warn_of_library(loader, reference.line, name);
    }
    return true;
}

/* People rename model.obj and model.mtl together, and forget the name inside. */
static bool read_library_of_same_name(MtlLoader *loader) {
    const char *slash = strrchr(loader->reader->path, '/');
    const char *file = slash ? slash + 1 : loader->reader->path;
    char name[256];
    size_t length = strlen(file);
    if (!word_is(word_ending(file), "obj") || length >= sizeof name) return true;
    memcpy(name, file, length - 3);
    memcpy(name + length - 3, "mtl", 4);
    bool found;
    if (!read_library(loader, (Word){name, length}, &found)) return false;
    if (found && loader->libraries_missing > 0)
        diag_hint(loader->reader->context, "\"%s\" is used in its place", name);
    return true;
}

static bool list_used(MtlLoader *loader, const MtlReferences *uses) {
    MtlReference *firsts = calloc(uses->count + 1, sizeof *firsts);
    if (!firsts) return false;
    for (size_t i = 0; i < uses->count; i++) {
        firsts[i] = uses->items[i];
        firsts[i].name = without_comment(firsts[i].name);
    }
    size_t count = keep_firsts(firsts, uses->count);
    loader->used = calloc(count + 1, sizeof *loader->used);
    for (; loader->used && loader->count < count; loader->count++)
        loader->used[loader->count] =
            (UsedMaterial){firsts[loader->count], false, mtl_blank_definition(), MESH_NONE};
    free(firsts);
    return loader->used != NULL;
}

static bool add_materials(MtlLoader *loader) {
    MeshReader *reader = loader->reader;
    MeshBuilder *builder = &reader->builder;
    unsigned warnings = 0;
    for (UsedMaterial *used = loader->used; used < loader->used + loader->count; used++) {
        Word name = used->first_use.name;
        if (used->defined) {
            used->material = (uint32_t)builder->materials.count;
            if (!array_push(&builder->materials, mtl_material(reader, &used->definition)))
                return fault_memory(&builder->fault);
        } else if (loader->libraries_missing == 0 && name.length > 0 &&
                   !word_among(name, "none (null) null default off") && warnings++ < MOST_WARNINGS) {
            diag_file_warning(reader->context, reader->path, used->first_use.line,
                              "no material file defines '%.*s'; going on without it", WORD_SHOWN(name));
        }
    }
    return true;
}

static bool assign(MtlLoader *loader, const MtlReferences *uses) {
    MeshBuilder *builder = &loader->reader->builder;
    for (size_t i = 0; i < uses->count; i++) {
        const UsedMaterial *used = find_used(loader, without_comment(uses->items[i].name));
        MaterialRun run = {uses->items[i].triangle, used->material};
        if (!array_push(&builder->runs, run)) return fault_memory(&builder->fault);
    }
    return true;
}

bool mtl_apply(MeshReader *reader, MtlReferences *libraries, const MtlReferences *uses) {
    if (uses->count == 0 && libraries->count == 0) return true;
    MtlLoader loader = {.reader = reader};
    bool ok = list_used(&loader, uses) || fault_memory(&reader->builder.fault);
    libraries->count = keep_firsts(libraries->items, libraries->count);
    if (libraries->count > 0) qsort(libraries->items, libraries->count, sizeof(MtlReference), compare_lines);
    for (size_t i = 0; ok && i < libraries->count; i++)
        ok = read_listed_libraries(&loader, libraries->items[i]);
    ok = ok && (loader.libraries_read > 0 || read_library_of_same_name(&loader)) && add_materials(&loader) &&
         assign(&loader, uses);
    free(loader.used);
    return ok;
}

/* Finds and reads the MTL files that an OBJ file names, and gives its faces their materials. */
#include "mesh/mtl.h"

#include <stdlib.h>
#include <string.h>

/* Beyond so many, missing files and materials earn no more warnings. */
enum { MOST_WARNINGS = 10 };

/* A material that faces use. */
typedef struct Wanted {
    MtlMention first_use;
    bool defined;
    MtlDefinition definition;
    uint32_t material;
} Wanted;

typedef struct Shelf {
    MeshReader *reader;
    Wanted *wanted; /* by name */
    size_t count;
    unsigned libraries_read, libraries_missing;
} Shelf;

static int compare_names(const void *left, const void *right) {
    const Word *a = left, *b = right;
    if (a->length != b->length) return a->length < b->length ? -1 : 1;
    return memcmp(a->text, b->text, a->length);
}

static int compare_lines(const void *left, const void *right) {
    const MtlMention *a = left, *b = right;
    return (a->line > b->line) - (a->line < b->line);
}

static int compare_mentions(const void *left, const void *right) {
    int order = compare_names(left, right);
    return order != 0 ? order : compare_lines(left, right);
}

/* Sorts by name, keeps the first mention of each, and gives their number. */
static size_t keep_firsts(MtlMention *mentions, size_t count) {
    if (count == 0) return 0;
    qsort(mentions, count, sizeof *mentions, compare_mentions);
    size_t kept = 1;
    for (size_t i = 1; i < count; i++)
        if (compare_names(&mentions[kept - 1], &mentions[i]) != 0) mentions[kept++] = mentions[i];
    return kept;
}

static Wanted *find_wanted(const Shelf *shelf, Word name) {
    return bsearch(&name, shelf->wanted, shelf->count, sizeof *shelf->wanted, compare_names);
}

/* A comment may follow a name, but `Material #25` is how 3ds Max names them. */
static Word without_comment(Word name) {
    const char *comment = memmem(name.text, name.length, " # ", 3);
    if (comment) name.length = (size_t)(comment - name.text);
    while (name.length > 0 && name.text[name.length - 1] == ' ') name.length--;
    return name;
}

/* The first definition of a name stands. */
static bool read_definitions(Shelf *shelf, const char *path, Scan *scan) {
    Wanted *wanted = NULL;
    do {
        Word keyword = scan_word(scan);
        if (word_is(keyword, "newmtl")) {
            wanted = find_wanted(shelf, without_comment(scan_rest(scan)));
            if (wanted && wanted->defined) wanted = NULL;
            if (wanted) wanted->defined = true;
        } else if (wanted && !mtl_read_statement(shelf->reader, path, scan, keyword, &wanted->definition)) {
            return false;
        }
    } while (scan_next_line(scan));
    if (scan->comma_line > 0)
        diag_file_warning(shelf->reader->context, path, scan->comma_line,
                          "commas in numbers are read as decimal points");
    return scan->fault->kind == FAULT_NONE;
}

static bool read_library(Shelf *shelf, Word name, bool *found) {
    MeshReader *reader = shelf->reader;
    Fault *fault = &reader->draft.fault;
    char *path;
    if (!reader_find_file(reader, reader->path, name, &path)) return false;
    *found = path != NULL;
    if (!path) return true;
    shelf->libraries_read++;
    Input input;
    Scan scan = {0};
    bool ok = input_open(&input, reader->context, path, reader->span, fault) && input_narrow(&input, fault) &&
              scan_start(&scan, &input, fault) && read_definitions(shelf, path, &scan);
    scan_free(&scan);
    input_close(&input);
    free(path);
    return ok;
}

static void warn_of_library(Shelf *shelf, uint32_t line, Word name) {
    if (shelf->libraries_missing++ < MOST_WARNINGS)
        diag_file_warning(shelf->reader->context, shelf->reader->path, line,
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

static bool read_listed_libraries(Shelf *shelf, MtlMention mention) {
    for (Word list = without_comment(mention.name); list.length > 0;) {
        char text[1024];
        bool found;
        Word name = take_library_name(&list, text, sizeof text);
        if (!read_library(shelf, name, &found)) return false;
        if (!found) warn_of_library(shelf, mention.line, name);
    }
    return true;
}

/* People rename model.obj and model.mtl together, and forget the name inside. */
static bool read_namesake(Shelf *shelf) {
    const char *slash = strrchr(shelf->reader->path, '/');
    const char *file = slash ? slash + 1 : shelf->reader->path;
    char name[256];
    size_t length = strlen(file);
    if (!word_is(word_ending(file), "obj") || length >= sizeof name) return true;
    memcpy(name, file, length - 3);
    memcpy(name + length - 3, "mtl", 4);
    bool found;
    if (!read_library(shelf, (Word){name, length}, &found)) return false;
    if (found && shelf->libraries_missing > 0)
        diag_hint(shelf->reader->context, "\"%s\" is used in its place", name);
    return true;
}

static bool list_wanted(Shelf *shelf, const MtlMentions *uses) {
    MtlMention *firsts = calloc(uses->count + 1, sizeof *firsts);
    if (!firsts) return false;
    for (size_t i = 0; i < uses->count; i++) {
        firsts[i] = uses->items[i];
        firsts[i].name = without_comment(firsts[i].name);
    }
    size_t count = keep_firsts(firsts, uses->count);
    shelf->wanted = calloc(count + 1, sizeof *shelf->wanted);
    for (; shelf->wanted && shelf->count < count; shelf->count++)
        shelf->wanted[shelf->count] =
            (Wanted){firsts[shelf->count], false, mtl_blank_definition(), MESH_NONE};
    free(firsts);
    return shelf->wanted != NULL;
}

static bool hand_over_materials(Shelf *shelf) {
    MeshReader *reader = shelf->reader;
    MeshDraft *draft = &reader->draft;
    unsigned warnings = 0;
    for (Wanted *wanted = shelf->wanted; wanted < shelf->wanted + shelf->count; wanted++) {
        Word name = wanted->first_use.name;
        if (wanted->defined) {
            wanted->material = (uint32_t)draft->materials.count;
            if (!array_push(&draft->materials, mtl_material(reader, &wanted->definition)))
                return fault_memory(&draft->fault);
        } else if (shelf->libraries_missing == 0 && name.length > 0 &&
                   !word_among(name, "none (null) null default off") && warnings++ < MOST_WARNINGS) {
            diag_file_warning(reader->context, reader->path, wanted->first_use.line,
                              "no material file defines '%.*s'; going on without it", WORD_SHOWN(name));
        }
    }
    return true;
}

static bool assign(Shelf *shelf, const MtlMentions *uses) {
    MeshDraft *draft = &shelf->reader->draft;
    for (size_t i = 0; i < uses->count; i++) {
        const Wanted *wanted = find_wanted(shelf, without_comment(uses->items[i].name));
        DraftRun run = {uses->items[i].triangle, wanted->material};
        if (!array_push(&draft->runs, run)) return fault_memory(&draft->fault);
    }
    return true;
}

bool mtl_apply(MeshReader *reader, MtlMentions *libraries, const MtlMentions *uses) {
    if (uses->count == 0 && libraries->count == 0) return true;
    Shelf shelf = {.reader = reader};
    bool ok = list_wanted(&shelf, uses) || fault_memory(&reader->draft.fault);
    libraries->count = keep_firsts(libraries->items, libraries->count);
    if (libraries->count > 0) qsort(libraries->items, libraries->count, sizeof(MtlMention), compare_lines);
    for (size_t i = 0; ok && i < libraries->count; i++)
        ok = read_listed_libraries(&shelf, libraries->items[i]);
    ok = ok && (shelf.libraries_read > 0 || read_namesake(&shelf)) && hand_over_materials(&shelf) &&
         assign(&shelf, uses);
    free(shelf.wanted);
    return ok;
}

/* Gathers the scripts of a scene: from the editor where they are open, and else from the disk, within the
 * scene's bounds. */
#include "tools/lsp/index.h"

#include <limits.h>
#include <stdlib.h>

#include "base/text.h"

/* A tree takes some fifty times the memory of its text. What is past these is left unparsed. */
enum { MOST_INDEXED_BYTES = 1 << 23, MOST_UNITS = 256 };

static const unsigned char standard_materials[] = {
#include "grammar/materials.inc"
};

/* Takes over the text. */
static Unit *add_unit(Index *index, const char *name, FileData text, const Document *document, bool parse) {
    Unit *unit = calloc(1, sizeof *unit);
    if (!unit || !text_normalize(&text) || !source_fits(&index->context.sources, text.size) ||
        !array_push(&index->units, unit)) {
        free(unit);
        free(text.bytes);
        return NULL;
    }
    unit->document = document;
    if (!(unit->file = source_add(&index->context.sources, name, text.bytes, text.size))) return NULL;
    unit->is_sound = parse && parse_file(&index->context, &index->symbols, unit->file, &unit->tree);
    bool ok = !index->context.diagnostics.out_of_memory && unit_link(unit) &&
              lines_init(&unit->lines, unit->file, document ? document->text.bytes : NULL,
                         index->workspace->client.unit);
    return ok ? unit : NULL;
}

/* A file that cannot be read is passed over. */
static bool add_script(Index *index, const char *name) {
    const Document *document = workspace_find_file(index->workspace, name);
    char *uri = document ? strdup(document->uri) : uri_of_path(name);
    if (!uri) return false;
    bool is_new = true;
    for (size_t i = 0; i < index->units.count; i++) is_new &= strcmp(index->units.items[i]->uri, uri) != 0;
    FileData text;
    index->context.limits.of[LIMIT_FILE_BYTES] = MOST_INDEXED_BYTES - index->bytes;
    if (!is_new || !(document ? file_copy(document->text.bytes, document->text.size, &text)
                              : file_read(&index->context, name, NO_SPAN, &text))) {
        free(uri);
        return true;
    }
    bool fits = text.size <= MOST_INDEXED_BYTES - index->bytes;
    if (fits) index->bytes += text.size;
    Unit *unit = add_unit(index, name, text, document, fits);
    if (unit)
        unit->uri = uri;
    else
        free(uri);
    return unit != NULL;
}

char *index_find_file(Index *index, const Unit *unit, TokenId string) {
    Span span = unit_string(unit, string);
    char name[PATH_MAX];
    if (span.end - span.start >= sizeof name) return NULL;
    *(char *)mempcpy(name, unit_text(unit, span.start), span.end - span.start) = '\0';
    bool is_file = !unit->document || unit->document->path;
    return file_find(&index->context, name, is_file ? unit->file->name : NULL, FILE_OPTIONAL, NO_SPAN);
}

static bool add_included(Index *index, const Unit *unit) {
    bool ok = true;
    for (TokenId id = 1, tried = 0;
         ok && id < unit->count && tried < MOST_UNITS && index->units.count < MOST_UNITS; id++) {
        if (unit_kind(unit, id) != TOKEN_STRING || !unit_spells(unit, unit->links[id].head, "INCLUDE"))
            continue;
        char *path = index_find_file(index, unit, id);
        ok = !path || add_script(index, path);
        free(path);
        tried++;
    }
    return ok;
}

bool index_build(Index *index, const Workspace *workspace, const char *name) {
    *index = (Index){.workspace = workspace};
    context_init(&index->context);
    bool ok = workspace_confine(workspace, name, &index->context.files) && add_script(index, name) &&
              index->units.count > 0;
    for (size_t i = 0; ok && i < index->units.count; i++) ok = add_included(index, index->units.items[i]);
    FileData materials;
    return ok && file_copy(standard_materials, sizeof standard_materials, &materials) &&
           add_unit(index, "<materials>", materials, NULL, true) && names_resolve(index);
}

Unit *index_unit_of(const Index *index, const Document *document) {
    for (size_t i = 0; i < index->units.count; i++)
        if (index->units.items[i]->document == document) return index->units.items[i];
    return NULL;
}

bool index_build_around(Index *index, const Workspace *workspace, const Document *document) {
    bool ok = index_build(index, workspace, document_name(document));
    for (size_t i = 0; ok && i < workspace->documents.count; i++) {
        const Document *other = workspace->documents.items[i];
        if (other == document || !other->has_include) continue;
        Index outer;
        if (index_build(&outer, workspace, document_name(other)) && index_unit_of(&outer, document) &&
            outer.units.count > index->units.count) {
            index_free(index);
            memcpy(index, &outer, sizeof outer);
        } else {
            index_free(&outer);
        }
    }
    return ok && index_unit_of(index, document);
}

void index_free(Index *index) {
    for (size_t i = 0; i < index->units.count; i++) {
        Unit *unit = index->units.items[i];
        syntax_tree_free(&unit->tree);
        free(unit->lines.starts.items);
        free(unit->links);
        free(unit->uri);
        free(unit);
    }
    free(index->units.items);
    free(index->mentions.items);
    symbols_free(&index->symbols);
    context_free(&index->context);
}

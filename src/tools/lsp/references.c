/* Going to a definition, and finding or renaming all the uses of a name. */
#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "tools/lsp/request.h"

enum { HIGHLIGHT_READ = 2, HIGHLIGHT_WRITE = 3 };

/* How far the search for other scenes goes. */
enum { MOST_SCENES = 2000, MOST_SEARCHED_BYTES = 1 << 26 };

static const Mention *mention_in_hand(const EditorRequest *request) {
    return names_at(&request->index, request->unit, unit_token_at(request->unit, request->place));
}

static json_t *range_of(const Mention *mention) {
    return lines_range(&mention->unit->lines, mention_span(mention));
}

static json_t *go_to_file(EditorRequest *request, TokenId string) {
    char *path = index_find_file(&request->index, request->unit, string);
    if (!path) return json_null();
    const Document *document = workspace_find_file(request->index.workspace, path);
    char *uri = document ? strdup(document->uri) : uri_of_path(path);
    json_t *location = json_pack("{ss s{s{sisi} s{sisi}}}", "uri", uri, "range", "start", "line", 0,
                                 "character", 0, "end", "line", 0, "character", 0);
    free(uri);
    free(path);
    return location;
}

json_t *answer_definition(EditorRequest *request) {
    TokenId id = unit_token_at(request->unit, request->place);
    if (unit_kind(request->unit, id) == TOKEN_STRING) return go_to_file(request, id);
    const Mention *mention = mention_in_hand(request), *definition = mention ? mention->definition : NULL;
    if (!definition || !definition->unit->uri) return json_null();
    return json_pack("{ssso}", "uri", definition->unit->uri, "range", range_of(definition));
}

json_t *answer_highlights(EditorRequest *request) {
    const Mention *wanted = mention_in_hand(request);
    json_t *list = json_array();
    for (size_t i = 0; wanted && wanted->binding && i < request->index.mentions.count; i++) {
        const Mention *mention = &request->index.mentions.items[i];
        if (mention->binding != wanted->binding || mention->unit != request->unit) continue;
        list_append(&list, json_pack("{sosi}", "range", range_of(mention), "kind",
                                     mention->role == ROLE_USE ? HIGHLIGHT_READ : HIGHLIGHT_WRITE));
    }
    return list;
}

/* A search for one name, through all the scenes that share a script in which it is. */
typedef struct NameSearch {
    const Workspace *workspace;
    const char *name, *new_name; /* the second is NULL unless renaming */
    bool with_definitions;
    json_t *found;   /* a Location for each, by "offset uri" */
    json_t *visited; /* the folders that have been searched */
    json_t *refusal;
    size_t scenes, bytes;
    bool failed;
} NameSearch;

static json_t *key_of(const Mention *mention) {
    return json_sprintf("%u %s", mention_span(mention).start - mention->unit->file->start,
                        mention->unit->uri);
}

/* Whether a mention of the new name would then be taken for the renamed one, or the other way round. */
static bool clashes(const Mention *other, const Mention *binding) {
    const Unit *unit = binding->unit;
    return binding->scope == NO_TOKEN || (other->unit == unit && other->id > binding->scope &&
                                          other->id <= unit->links[binding->scope].last);
}

static void gather_binding(NameSearch *search, const Index *index, const Mention *binding) {
    for (size_t i = 0; i < index->mentions.count; i++) {
        const Mention *mention = &index->mentions.items[i];
        if (!mention->unit->uri) continue;
        if (search->new_name && !search->refusal && strcmp(mention->symbol->name, search->new_name) == 0 &&
            mention->binding != binding && clashes(mention, binding))
            search->refusal = json_sprintf("%s is in use already", search->new_name);
        if (mention->binding != binding) continue;
        json_t *key = key_of(mention);
        json_t *location = mention->role != ROLE_USE && !search->with_definitions
                               ? json_null()
                               : json_pack("{ssso}", "uri", mention->unit->uri, "range", range_of(mention));
        search->failed |= json_object_set_new(search->found, json_string_value(key), location) != 0;
        json_decref(key);
    }
}

static void search_scene(NameSearch *search, const char *name) {
    if (++search->scenes > MOST_SCENES || search->bytes > MOST_SEARCHED_BYTES) {
        if (search->new_name && !search->refusal)
            search->refusal = json_string("there are too many scenes here to search");
        return;
    }
    Index index;
    const Mention *shared = NULL;
    bool built = index_build(&index, search->workspace, name);
    for (size_t i = 0; built && !shared && i < index.mentions.count; i++) {
        const Mention *mention = &index.mentions.items[i];
        if (!mention->binding || !mention->binding->unit->uri ||
            strcmp(mention->symbol->name, search->name) != 0)
            continue;
        json_t *key = key_of(mention);
        if (json_object_get(search->found, json_string_value(key))) shared = mention->binding;
        json_decref(key);
    }
    if (shared) gather_binding(search, &index, shared);
    search->bytes += index.bytes;
    index_free(&index);
}

static void search_folder(NameSearch *search, const char *path) {
    if (json_object_get(search->visited, path)) return;
    json_object_set_new_nocheck(search->visited, path, json_true());
    DIR *folder = opendir(path);
    if (!folder) return;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        const char *extension = strrchr(entry->d_name, '.');
        char file[PATH_MAX];
        struct stat status;
        if (extension && strcmp(extension, ".scn") == 0 &&
            snprintf(file, sizeof file, "%s/%s", path, entry->d_name) < (int)sizeof file &&
            stat(file, &status) == 0 && S_ISREG(status.st_mode))
            search_scene(search, file);
    }
    closedir(folder);
}

/* A scene that includes a file is beside it, or in a folder above. */
static void search_around(NameSearch *search, const char *file) {
    const char *root = workspace_project_of(search->workspace, file);
    char path[PATH_MAX], *slash;
    if (file[0] != '/' || snprintf(path, sizeof path, "%s", file) >= (int)sizeof path) return;
    while ((slash = strrchr(path, '/'))) {
        *slash = '\0';
        search_folder(search, path);
        if (!root || strlen(path) <= strlen(root)) break;
    }
}

/* Gives a list of Locations. */
static json_t *find_all(EditorRequest *request, const Mention *binding, const char *new_name,
                        bool with_definitions) {
    const Index *index = &request->index;
    NameSearch search = {.workspace = index->workspace,
                         .name = binding->symbol->name,
                         .new_name = new_name,
                         .with_definitions = with_definitions,
                         .found = json_object(),
                         .visited = json_object()};
    gather_binding(&search, index, binding);
    if (binding->scope == NO_TOKEN && binding->unit->uri) {
        for (size_t i = 0; i < index->workspace->documents.count; i++)
            search_scene(&search, document_name(index->workspace->documents.items[i]));
        for (size_t i = 0; i < index->units.count; i++)
            search_around(&search, index->units.items[i]->file->name);
    }
    json_t *list = search.failed || search.refusal ? NULL : json_array();
    for (void *item = json_object_iter(search.found); item; item = json_object_iter_next(search.found, item))
        if (!json_is_null(json_object_iter_value(item)))
            list_append(&list, json_incref(json_object_iter_value(item)));
    request->refusal = search.refusal;
    json_decref(search.found);
    json_decref(search.visited);
    return list;
}

json_t *answer_references(EditorRequest *request) {
    const Mention *mention = mention_in_hand(request);
    const json_t *with_definitions =
        json_object_get(json_object_get(request->params, "context"), "includeDeclaration");
    return mention && mention->binding
               ? find_all(request, mention->binding, NULL, !json_is_false(with_definitions))
               : json_null();
}

static const Mention *mention_to_rename(EditorRequest *request) {
    const Mention *mention = mention_in_hand(request);
    if (mention && mention->binding && mention->binding->unit->uri) return mention;
    request->refusal = json_string("only a name that the scene defines can be renamed");
    return NULL;
}

json_t *answer_prepare_rename(EditorRequest *request) {
    const Mention *mention = mention_to_rename(request);
    return mention ? range_of(mention) : NULL;
}

/* The scanner is the judge of that. */
static bool is_name(Index *index, const char *text) {
    FileData copy;
    if (!source_fits(&index->context.sources, strlen(text)) || !file_copy(text, strlen(text), &copy))
        return false;
    const SourceFile *file = source_add(&index->context.sources, "<name>", copy.bytes, copy.size);
    SyntaxTree tree = {0};
    bool ok = file && parse_expression(&index->context, &index->symbols, file, &tree) &&
              tree.statements.first->kind == NODE_NAME && tree.statements.first->symbol->length == file->size;
    syntax_tree_free(&tree);
    return ok;
}

json_t *answer_rename(EditorRequest *request) {
    const Mention *mention = mention_to_rename(request);
    const char *name = json_string_value(json_object_get(request->params, "newName"));
    if (!mention) return NULL;
    if (!name || !is_name(&request->index, name)) {
        request->refusal =
            json_string("a name is letters, digits and _, and is neither all capitals nor a reserved word");
        return NULL;
    }
    json_t *locations = find_all(request, mention->binding, name, true), *changes = json_object();
    bool ok = locations != NULL;
    for (size_t i = 0; ok && i < json_array_size(locations); i++) {
        const json_t *location = json_array_get(locations, i);
        const char *uri = json_string_value(json_object_get(location, "uri"));
        ok = (json_object_get(changes, uri) || json_object_set_new(changes, uri, json_array()) == 0) &&
             json_array_append_new(
                 json_object_get(changes, uri),
                 json_pack("{sOss}", "range", json_object_get(location, "range"), "newText", name)) == 0;
    }
    json_t *edit = ok ? json_pack("{sO}", "changes", changes) : NULL;
    json_decref(locations);
    json_decref(changes);
    return edit;
}

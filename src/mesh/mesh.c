/* Makes meshes: from a file, whose format it works out, or from lists of vertices and faces. */
#include "mesh/mesh.h"

#include <stdlib.h>
#include <string.h>

#include "mesh/reader.h"

enum { HEAD_BYTES = 1024 };

typedef struct Head {
    unsigned char bytes[HEAD_BYTES + 1];
    size_t size;
} Head;

static bool read_head(MeshReader *reader, Head *head) {
    *head = (Head){.size = reader->input.size < HEAD_BYTES ? reader->input.size : HEAD_BYTES};
    return input_copy(&reader->input, 0, head->bytes, head->size, &reader->draft.fault);
}

static bool head_is_binary(const Head *head) {
    /* The last byte of a text file may be a NUL. */
    for (size_t i = 0; i + 1 < head->size; i++)
        if (head->bytes[i] < '\a') return true;
    return false;
}

static bool head_holds(const Head *head, const char *text) {
    return memmem(head->bytes, head->size, text, strlen(text)) != NULL;
}

/* What people are likely to have in place of a mesh. */
static const char *foreign_format(const Head *head) {
    static const char *const known[][2] = {
        {"\x1F\x8B", "compressed with gzip; unpack it first"},
        {"PK\x03\x04", "a ZIP archive, or 3MF; unpack or convert it first"},
        {"version https://git-lfs", "a Git LFS pointer; fetch the real file with 'git lfs pull'"},
        {"glTF", "glTF"},
        {"Kaydara FBX", "FBX"},
        {"ISO-10303", "STEP"},
        {"BLENDER", "a Blender project"},
        {"\x89PNG", "a picture"},
        {"\xFF\xD8\xFF", "a picture"},
        {"<!DOCTYPE", "a web page"},
        {"<html", "a web page"},
        {"<?xml", "XML"},
    };
    const char *start = (const char *)head->bytes;
    start += strspn(start, " \r\n");
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (strncmp(start, known[i][0], strlen(known[i][0])) == 0) return known[i][1];
    return NULL;
}

static bool refuse(MeshReader *reader, const char *why, const char *what) {
    return fault_at(&reader->draft.fault, 0, "not an OFF, OBJ, PLY or STL mesh: %s%s", why, what);
}

static bool read_by_ending(MeshReader *reader, Word first) {
    Word ending = word_ending(reader->path);
    if (word_is(ending, "obj")) return obj_read(reader);
    if (word_is(ending, "stl")) return stl_read_text(reader);
    if (word_is(ending, "ply")) return ply_read(reader);
    if (word_is(ending, "off") || scan_at_number(&reader->scan)) return off_read(reader);
    return fault_at(&reader->draft.fault, reader->scan.line,
                    "not an OFF, OBJ, PLY or STL mesh: it starts with '%.*s'", WORD_SHOWN(first));
}

/* The content decides, and the name's ending only where the content leaves it open. */
static bool read_any(MeshReader *reader) {
    Head head;
    Fault *fault = &reader->draft.fault;
    if (reader->input.size == 0) return fault_at(fault, 0, "the file is empty");
    if (!read_head(reader, &head)) return false;
    if (stl_size_fits(head.bytes, reader->input.size, 0)) return stl_read_binary(reader);
    const char *foreign = foreign_format(&head);
    if (foreign) return refuse(reader, "it is ", foreign);
    /* What an STL header holds is free, and may look like wide text. */
    if (stl_size_fits(head.bytes, reader->input.size, 49) && head_is_binary(&head) &&
        word_is(word_ending(reader->path), "stl"))
        return stl_read_binary(reader);
    if (!input_narrow(&reader->input, fault) || !read_head(reader, &head)) return false;
    if (!scan_start(&reader->scan, &reader->input, fault)) return false;

    bool any_word = scan_seek(&reader->scan);
    Scan ahead = reader->scan;
    Word first = scan_word(&ahead);
    if (word_is(first, "ply")) return ply_read(reader);
    if (off_starts_with(first)) return off_read(reader);
    bool solid = word_starts(first, "solid");
    if (head_is_binary(&head) && !head_holds(&head, "outer loop") && !obj_starts_with(first)) {
        if (solid || word_is(word_ending(reader->path), "stl") ||
            stl_size_fits(head.bytes, reader->input.size, 49))
            return stl_read_binary(reader);
        return refuse(reader, "it holds binary data of another kind", "");
    }
    if (!any_word) return fault_at(fault, 0, "the file is empty but for blanks and comments");
    if (solid || word_is(first, "facet")) return stl_read_text(reader);
    return obj_starts_with(first) ? obj_read(reader) : read_by_ending(reader, first);
}

static bool check_faces(MeshReader *reader) {
    MeshDraft *draft = &reader->draft;
    if (draft->fault.kind != FAULT_NONE) return false;
    if (draft->triangles.count == 0 && draft->vertices.count == 0)
        return fault_at(&draft->fault, 0, "the file has no faces and no vertices");
    if (draft->triangles.count == 0)
        return fault_at(&draft->fault, 0,
                        "the file has no faces, only points%s (%zu), so there is no surface to draw",
                        draft->strokes.count > 0 ? " and lines" : "", draft->vertices.count);
    if (draft->strokes.count > 0)
        diag_file_warning(reader->context, reader->path, draft->strokes.first_line,
                          "points and lines have no surface, and are not drawn (%zu in all)",
                          draft->strokes.count);
    if (reader->scan.comma_line > 0)
        diag_file_warning(reader->context, reader->path, reader->scan.comma_line,
                          "commas in numbers are read as decimal points, so 1,250 is 1.25");
    return true;
}

Mesh *mesh_load(Context *context, const char *path, Span span) {
    MeshReader reader = {.context = context, .path = path, .span = span};
    MeshDraft *draft = &reader.draft;
    draft->most_triangles = context->limits.of[LIMIT_TRIANGLES];
    bool read = input_open(&reader.input, context, path, span, &draft->fault) && read_any(&reader) &&
                check_faces(&reader);
    input_close(&reader.input);
    scan_free(&reader.scan);
    free(reader.corners.items);
    Mesh *mesh = read ? draft_finish(draft, context) : NULL;
    fault_report(&draft->fault, context, path, span);
    draft_free(draft);
    return mesh;
}

Mesh *mesh_from_faces(Context *context, const Vec3 *vertices, size_t vertex_count, MeshFaces faces,
                      Span span) {
    MeshDraft draft = {.precision = PRECISION_DOUBLE, .most_triangles = context->limits.of[LIMIT_TRIANGLES]};
    bool ok = true;
    for (size_t i = 0; ok && i < vertex_count; i++) ok = draft_add_vertex(&draft, vertices[i], 0);
    for (size_t i = 0, first = 0; ok && i < faces.count; first += faces.sizes[i++])
        ok = faces.sizes[i] >= 3 ? draft_add_face(&draft, faces.corners + first, faces.sizes[i], 0)
                                 : fault_at(&draft.fault, 0, "a face needs three corners or more");
    if (faces.count == 0) ok = fault_at(&draft.fault, 0, "a mesh needs at least one face");
    Mesh *mesh = ok ? draft_finish(&draft, context) : NULL;
    fault_report(&draft.fault, context, NULL, span);
    draft_free(&draft);
    return mesh;
}

/* Loads a model file, whose format it works out. */
#include <stdlib.h>
#include <string.h>

#include "mesh/reader.h"
#include "mesh/unsupported_formats.h"

#define NOT_A_MODEL "not a glTF, 3MF, OBJ, OFF, PLY or STL model: "

enum { HEAD_BYTES = 1024 };

typedef struct Head {
    unsigned char bytes[HEAD_BYTES + 1];
    size_t size;
} Head;

static bool read_head(MeshReader *reader, Head *head) {
    *head = (Head){.size = reader->input.size < HEAD_BYTES ? reader->input.size : HEAD_BYTES};
    return input_copy(&reader->input, 0, head->bytes, head->size, &reader->builder.fault);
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

static bool refuse(MeshReader *reader, const ForeignFormat *format) {
    Fault *fault = &reader->builder.fault;
    *fault = (Fault){.advice = format->advice};
    return fault_at(fault, 0, NOT_A_MODEL "it is %s", format->name);
}

static bool head_is_json(const Head *head) {
    const char *start = (const char *)head->bytes;
    if (strncmp(start, "\xEF\xBB\xBF", 3) == 0) start += 3;
    start += strspn(start, " \t\r\n");
    /* Geomview puts braces around OFF, too. */
    return *start == '{' && strchr("\"}", start[1 + strspn(start + 1, " \t\r\n")]);
}

static bool read_stl(MeshReader *reader, bool binary) {
    reader->assembly->z_is_up = true;
    return binary ? stl_read_binary(reader) : stl_read_text(reader);
}

static bool read_by_ending(MeshReader *reader, Word first) {
    Word ending = word_ending(reader->path);
    if (word_is(ending, "obj")) return obj_read(reader);
    if (word_is(ending, "stl")) return read_stl(reader, false);
    if (word_is(ending, "ply")) return ply_read(reader);
    if (word_is(ending, "off") || scan_at_number(&reader->scan)) return off_read(reader);
    return fault_at(&reader->builder.fault, reader->scan.line, NOT_A_MODEL "it starts with '%.*s'",
                    WORD_SHOWN(first));
}

/* The content decides, and the name's ending only where the content leaves it open. */
static bool read_any(MeshReader *reader) {
    Head head;
    Fault *fault = &reader->builder.fault;
    if (reader->input.size == 0) return fault_at(fault, 0, "the file is empty");
    if (!read_head(reader, &head)) return false;
    if (stl_size_fits(head.bytes, reader->input.size, 0)) return read_stl(reader, true);
    if (memcmp(head.bytes, "glTF", 4) == 0) return gltf_read(reader);
    if (memcmp(head.bytes, "PK\x03\x04", 4) == 0) return threemf_read(reader);
    const ForeignFormat *foreign = foreign_by_content((const char *)head.bytes);
    if (foreign) return refuse(reader, foreign);
    /* What an STL header holds is free, and may look like wide text. */
    if (stl_size_fits(head.bytes, reader->input.size, 49) && head_is_binary(&head) &&
        word_is(word_ending(reader->path), "stl"))
        return read_stl(reader, true);
    if (!input_to_utf8(&reader->input, fault) || !read_head(reader, &head)) return false;
    if (head_is_json(&head)) return gltf_read(reader);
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
            return read_stl(reader, true);
        return fault_at(fault, 0, NOT_A_MODEL "it holds binary data of another kind");
    }
    if (!any_word) return fault_at(fault, 0, "the file is empty but for blanks and comments");
    if (solid || word_is(first, "facet")) return read_stl(reader, false);
    return obj_starts_with(first) ? obj_read(reader) : read_by_ending(reader, first);
}

/* Whatever went wrong with a file that has another format's ending, that is the likely cause. */
static bool read_or_name(MeshReader *reader) {
    const Fault *fault = &reader->builder.fault;
    if (read_any(reader) && fault->kind == FAULT_NONE) return true;
    const ForeignFormat *foreign = foreign_by_ending(reader->path);
    return foreign && fault->kind == FAULT_IN_FILE && reader->input.size > 0 && refuse(reader, foreign);
}

static void warn_of_omissions(const MeshReader *reader) {
    const Tally *undrawn = &reader->builder.points_and_lines;
    if (undrawn->count > 0 && reader->assembly->cloud.count == 0)
        diag_file_warning(reader->context, reader->path, undrawn->first_line,
                          "points and lines have no surface, and are not drawn (%zu in all)", undrawn->count);
    if (reader->scan.comma_line > 0)
        diag_file_warning(reader->context, reader->path, reader->scan.comma_line,
                          "commas in numbers are read as decimal points, so 1,250 is 1.25");
    if (*reader->ignored)
        diag_file_warning(reader->context, reader->path, 0,
                          "the model may look different, because this is ignored: %.*s",
                          (int)strlen(reader->ignored) - 3, reader->ignored + 2);
}

static bool finish(MeshReader *reader) {
    MeshBuilder *builder = &reader->builder;
    Transform identity = transform_identity();
    uint32_t mesh;
    if (reader->assembly->instances.count > 0) return true;
    if (builder->triangles.count > 0)
        return reader_finish_mesh(reader, &mesh) && reader_add_instance(reader, mesh, &identity);
    if (builder->has_lines)
        return fault_at(&builder->fault, 0,
                        "the file has no faces, only points and lines, so there is no surface to draw");
    if (builder->vertices.count == 0)
        return fault_at(&builder->fault, 0, "the file has no faces and no vertices");
    if (builder->channels[CHANNEL_UV].values.count > 0)
        diag_file_warning(
            reader->context, reader->path, 0,
            "the file has texture coordinates but no faces, so it may be truncated; its points are drawn");
    return reader_finish_cloud(reader);
}

Assembly *assembly_load(Context *context, const char *path, Span span) {
    MeshReader reader = {
        .context = context, .path = path, .span = span, .assembly = calloc(1, sizeof(Assembly))};
    if (!reader.assembly) {
        diag_out_of_memory(context);
        return NULL;
    }
    MeshBuilder *builder = &reader.builder;
    builder->most_triangles = context->limits.of[LIMIT_TRIANGLES];
    bool ok = input_open(&reader.input, context, path, span, &builder->fault) && read_or_name(&reader);
    input_close(&reader.input);
    scan_free(&reader.scan);
    free(reader.corners.items);
    ok = ok && finish(&reader);
    if (ok) warn_of_omissions(&reader);
    fault_report(&builder->fault, context, path, span);
    builder_free(builder);
    if (ok) return reader.assembly;
    assembly_free(reader.assembly);
    return NULL;
}

bool assembly_has_ending(const char *path) {
    return word_among(word_ending(path), "gltf glb vrm 3mf obj off ply stl") || foreign_by_ending(path);
}

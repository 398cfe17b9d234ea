/* Reads Geomview's OFF: [ST][C][N][4][n]OFF, as text or binary, with or without its keyword. */
#include <string.h>

#include "mesh/reader.h"

typedef struct OffHeader {
    bool uvs, colors, normals, weights, any_dimension;
    bool big_endian;
    bool ignores_lines; /* the data starts on the line of the counts, so line ends mean nothing */
    size_t dimension, vertex_count, face_count;
} OffHeader;

static bool take_prefix(Word *word, const char *lower) {
    size_t length = strlen(lower);
    if (!word_starts(*word, lower)) return false;
    *word = (Word){word->text + length, word->length - length};
    return true;
}

/* Gives the first byte after the keyword, or NULL. Some programs glue the first count to it. */
static const char *parse_keyword(Word word, OffHeader *header) {
    OffHeader flags = {0};
    while (!take_prefix(&word, "off")) {
        bool lower_n = word.length > 1 && word.text[0] == 'n' && word.text[1] == 'O';
        if (take_prefix(&word, "st"))
            flags.uvs = true;
        else if (take_prefix(&word, "c"))
            flags.colors = true;
        else if (take_prefix(&word, "n"))
            *(lower_n ? &flags.any_dimension : &flags.normals) = true;
        else if (take_prefix(&word, "4"))
            flags.weights = true;
        else if (!take_prefix(&word, "{") && !take_prefix(&word, "="))
            return NULL;
    }
    if (word.length > 0 && (*word.text < '0' || *word.text > '9')) return NULL;
    *header = flags;
    return word.text;
}

bool off_starts_with(Word word) {
    OffHeader header;
    return parse_keyword(word, &header) != NULL;
}

/* Geomview lets an object stand in braces, after a block that says how it looks. */
static void skip_wrapping(Scan *scan) {
    bool inside = false;
    for (size_t depth = 0; scan_seek(scan);) {
        Scan ahead = *scan;
        Word word = scan_word(&ahead);
        inside |= take_prefix(&word, "appearance");
        if (!inside && !word_among(word, "{ = {=")) return;
        *scan = ahead;
        for (size_t i = 0; inside && i < word.length; i++) {
            depth += word.text[i] == '{';
            if (word.text[i] == '}' && depth > 0 && --depth == 0) inside = false;
        }
    }
}

static bool read_count(MeshReader *reader, const OffHeader *header, const char *name, size_t *count) {
    Records records = {.name = "header", .count = 1, .big_endian = header->big_endian};
    double number;
    char text[NUMBER_TEXT_SIZE];
    if (reader->builder.binary ? input_left(&reader->input) < 4 : !scan_seek(&reader->scan))
        return builder_fail(&reader->builder, reader_place(reader), "the file ends before the number of %s",
                            name);
    if (!record_value(reader, &records, SCALAR_INT32, &number)) return false;
    if (!is_index(number, MOST_VERTICES))
        return builder_fail(&reader->builder, reader_place(reader), "%s cannot be the number of %s",
                            number_format(text, number, 15), name);
    *count = (size_t)number;
    return true;
}

/* The data follows the keyword's line. Geomview's is big-endian. Some libraries write their own byte order,
 * so the order is taken in which the first count is smaller. */
static bool enter_binary(MeshReader *reader, OffHeader *header) {
    Input *input = &reader->input;
    Fault *fault = &reader->builder.fault;
    reader->builder.binary = true;
    reader->builder.precision = PRECISION_SINGLE;
    input->offset = 0;
    for (uint32_t lines = 0; lines < reader->scan.line;) {
        const unsigned char *byte = input_take(input, 1, fault);
        if (!byte) break;
        lines += *byte == '\n';
    }
    unsigned char first[4] = {0};
    if (input_left(input) >= 4 && !input_copy(input, input->offset, first, 4, fault)) return false;
    header->big_endian =
        scalar_decode(first, SCALAR_UINT32, true) <= scalar_decode(first, SCALAR_UINT32, false);
    return true;
}

static bool read_keyword(MeshReader *reader, OffHeader *header) {
    Scan *scan = &reader->scan;
    skip_wrapping(scan);
    Scan ahead = *scan;
    Word word = scan_word(&ahead);
    const char *after = parse_keyword(word, header);
    if (!after) {
        /* Qhull writes the dimension, on a line of its own, in place of the keyword. */
        header->any_dimension = word_among(word, "2 3") && !scan_more(&ahead);
        return scan_at_number(scan) ||
               builder_fail(&reader->builder, scan->line,
                            "an OFF file starts with 'OFF' or with its counts, not with '%.*s'",
                            WORD_SHOWN(word));
    }
    scan->at = after;
    ahead = *scan;
    return !word_is(scan_word(&ahead), "binary") || enter_binary(reader, header);
}

static bool read_header(MeshReader *reader, OffHeader *header) {
    if (!read_keyword(reader, header)) return false;
    header->dimension = 3;
    if (header->any_dimension && !read_count(reader, header, "dimensions", &header->dimension)) return false;
    if (header->dimension != 2 && header->dimension != 3)
        return builder_fail(&reader->builder, reader_place(reader),
                            "the vertices have %zu dimensions; only 2 or 3 can be drawn", header->dimension);
    if (!read_count(reader, header, "vertices", &header->vertex_count)) return false;
    size_t first_place = reader_place(reader), edge_count;
    if (!read_count(reader, header, "faces", &header->face_count)) return false;
    if (reader->builder.binary) return read_count(reader, header, "edges", &edge_count);
    /* The number of edges is of no use, and some programs leave it out. */
    if (!scan_more(&reader->scan) && reader->scan.line == first_place) return true;
    if (scan_seek(&reader->scan)) scan_word(&reader->scan);
    header->ignores_lines = scan_more(&reader->scan) && scan_at_number(&reader->scan);
    if (!header->ignores_lines) scan_rest(&reader->scan);
    return true;
}

static bool read_values(MeshReader *reader, const Records *records, double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!record_value(reader, records, SCALAR_FLOAT32, &values[i])) return false;
    return true;
}

/* What follows a record's fixed part on its line, up to any word that is no number. */
static bool read_extras(Scan *scan, double *values, size_t most, size_t *count) {
    for (*count = 0; *count < most && scan_more(scan) && scan_at_number(scan); ++*count)
        if (!scan_number(scan, &values[*count])) return false;
    if (*scan->at != '\n') scan_rest(scan);
    return true;
}

/* A colour has three or four numbers, or one for a place in a viewer's own table. The length of the line
 * tells which, and also shows colours that the keyword does not announce. */
static bool read_color_and_uv(MeshReader *reader, const OffHeader *header, const Records *records) {
    enum { MOST = 8 };
    MeshBuilder *builder = &reader->builder;
    double values[MOST];
    size_t uv_count = header->uvs ? 2 : 0, count = (header->colors ? 4 : 0) + uv_count;
    if (builder->binary || header->ignores_lines ? !read_values(reader, records, values, count)
                                                 : !read_extras(&reader->scan, values, MOST, &count))
        return false;
    if (count < uv_count) return true;
    size_t color_count = count - uv_count;
    bool colored =
        (color_count == 3 || color_count == 4) && values[0] >= 0 && values[1] >= 0 && values[2] >= 0;
    if (colored && !(builder_pad(builder, CHANNEL_COLOR, records->index, NAN) &&
                     builder_add_value(builder, CHANNEL_COLOR, values)))
        return false;
    return !header->uvs || (builder_pad(builder, CHANNEL_UV, records->index, NAN) &&
                            builder_add_value(builder, CHANNEL_UV, values + color_count));
}

static bool read_vertex(MeshReader *reader, const OffHeader *header, const Records *records) {
    MeshBuilder *builder = &reader->builder;
    double values[4] = {0};
    if (!read_values(reader, records, values, header->dimension + header->weights)) return false;
    double weight = header->weights ? values[header->dimension] : 1;
    Vec3 point =
        vec3(values[0] / weight, values[1] / weight, header->dimension == 3 ? values[2] / weight : 0);
    if (!builder_add_vertex(builder, point, records->place)) return false;
    if (header->normals &&
        !(read_values(reader, records, values, 3) && builder_add_value(builder, CHANNEL_NORMAL, values)))
        return false;
    return (header->ignores_lines || record_check_lines(reader, records)) &&
           read_color_and_uv(reader, header, records);
}

static bool read_face_color(MeshReader *reader, const OffHeader *header, const Records *records,
                            double color[4], size_t *count) {
    *count = 0;
    if (!reader->builder.binary)
        return header->ignores_lines ||
               (record_check_lines(reader, records) && read_extras(&reader->scan, color, 4, count));
    /* Libraries that write little-endian files also leave out the colours. */
    if (!header->big_endian) return true;
    if (!record_length(reader, records, SCALAR_INT32, count)) return false;
    if (*count > 4)
        return builder_fail(&reader->builder, records->place, "a face's colour has %zu parts", *count);
    return read_values(reader, records, color, *count);
}

static bool read_face(MeshReader *reader, const OffHeader *header, const Records *records) {
    size_t count, color_count;
    double number, color[4];
    if (!record_length(reader, records, SCALAR_INT32, &count)) return false;
    for (size_t i = 0; i < count; i++)
        if (!record_value(reader, records, SCALAR_INT32, &number) ||
            !record_corner(reader, records, number, header->vertex_count))
            return false;
    return read_face_color(reader, header, records, color, &color_count) &&
           builder_add_face(&reader->builder, reader->corners.items, count, records->place) &&
           (color_count < 3 || builder_color_face(&reader->builder, color, count));
}

bool off_read(MeshReader *reader) {
    OffHeader header = {0};
    MeshBuilder *builder = &reader->builder;
    if (!read_header(reader, &header) || !reader_expect(reader, header.vertex_count, header.face_count))
        return false;
    Records vertices = {.name = "vertex", .count = header.vertex_count, .big_endian = header.big_endian};
    for (; vertices.index < vertices.count; vertices.index++)
        if (!record_begin(reader, &vertices) || !read_vertex(reader, &header, &vertices)) return false;
    Records faces = {.name = "face", .count = header.face_count, .big_endian = header.big_endian};
    for (; faces.index < faces.count; faces.index++)
        if (!record_begin(reader, &faces) || !read_face(reader, &header, &faces)) return false;
    reader_check_end(reader);
    builder_set_per_vertex(builder, CHANNEL_NORMAL);
    builder_set_per_vertex(builder, CHANNEL_UV);
    builder_set_per_vertex(builder, CHANNEL_COLOR);
    /* Unannounced numbers are colours only if every vertex has them; else they are normals, or anything. */
    ChannelBuilder *colors = &builder->channels[CHANNEL_COLOR];
    if (!header.colors && colors->has_missing) colors->values.count = 0;
    return true;
}

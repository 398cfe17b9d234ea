/* Reads the records that a header has counted, from text or from bytes. */
#include "mesh/reader.h"

static bool ends_early(MeshReader *reader, const Records *records) {
    size_t place = reader->builder.binary ? reader->input.size : reader->scan.line;
    return builder_fail(&reader->builder, place,
                        "the file ends early, at %s %zu of %zu; it seems to be truncated", records->name,
                        records->index + 1, records->count);
}

bool record_begin(MeshReader *reader, Records *records) {
    if (!reader->builder.binary && !scan_seek(&reader->scan)) return ends_early(reader, records);
    records->place = reader_place(reader);
    reader->corners.count = 0;
    return true;
}

bool record_value(MeshReader *reader, const Records *records, Scalar type, double *value) {
    *value = 0;
    if (!reader->builder.binary)
        return scan_seek(&reader->scan) ? scan_number(&reader->scan, value) : ends_early(reader, records);
    const unsigned char *bytes = input_take(&reader->input, scalar_size(type), &reader->builder.fault);
    if (!bytes) return ends_early(reader, records);
    *value = scalar_decode(bytes, type, records->big_endian);
    return true;
}

bool record_length(MeshReader *reader, const Records *records, Scalar type, size_t *length) {
    double number;
    char text[NUMBER_TEXT_SIZE];
    if (!record_value(reader, records, type, &number)) return false;
    *length = is_index(number, MOST_VERTICES) ? (size_t)number : 0;
    return (double)*length == number ||
           builder_fail(&reader->builder, records->place, "%s %zu of %zu has %s where a count should be",
                        records->name, records->index + 1, records->count, number_format(text, number, 10));
}

bool record_corner(MeshReader *reader, const Records *records, double number, size_t vertex_count) {
    char text[NUMBER_TEXT_SIZE];
    if (!is_index(number, vertex_count))
        return builder_fail(&reader->builder, records->place,
                            "a face uses vertex %s, but the file has %zu vertices, numbered from 0",
                            number_format(text, number, 10), vertex_count);
    return array_push(&reader->corners, (uint32_t)number) || fault_memory(&reader->builder.fault);
}

bool record_check_lines(MeshReader *reader, const Records *records) {
    if (reader->builder.binary || reader->scan.line == records->place || !scan_more(&reader->scan))
        return true;
    return builder_fail(&reader->builder, records->place, "%s %zu of %zu has too few values", records->name,
                        records->index + 1, records->count);
}

bool reader_expect(MeshReader *reader, size_t vertices, size_t triangles) {
    MeshBuilder *builder = &reader->builder;
    /* No more than the file's own size, for each array. Terser files make them grow. */
    size_t most_vertices = reader->input.size / sizeof(Vec3);
    size_t most_triangles = reader->input.size / sizeof(MeshCorners);
    return builder_reserve(builder, &builder->vertices,
                           vertices < most_vertices ? vertices : most_vertices) &&
           builder_reserve(builder, &builder->triangles,
                           triangles < most_triangles ? triangles : most_triangles);
}

void reader_check_end(MeshReader *reader) {
    enum { PADDING = 12 }; /* too short for a triangle */
    if (reader->builder.binary && input_left(&reader->input) > PADDING)
        diag_file_warning(reader->context, reader->path, 0,
                          "at byte %zu: the last %zu bytes are more than the header counts, and are ignored",
                          reader->input.offset, input_left(&reader->input));
    if (!reader->builder.binary && scan_seek(&reader->scan) && scan_at_number(&reader->scan))
        diag_file_warning(reader->context, reader->path, reader->scan.line,
                          "the data from here on is more than the header counts, and is ignored");
}

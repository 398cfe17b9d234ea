/* Reads STL, as text or binary. A facet's own normal adds nothing to its corners, and is often wrong. */
#include <string.h>

#include "mesh/reader.h"
#include "mesh/weld.h"

enum { TITLE_BYTES = 80, HEADER_BYTES = 84, FACET_BYTES = 50 };

/* STL repeats a vertex for each facet. Welding them as they come takes a sixth of the memory. */
static bool add_corner(MeshReader *reader, Welder *welder, Vec3 point, size_t place) {
    MeshBuilder *builder = &reader->builder;
    if (!isfinite(point.x) || !isfinite(point.y) || !isfinite(point.z))
        return builder_fail(builder, place, "a vertex has a coordinate that is not a finite number");
    uint32_t fresh = (uint32_t)builder->vertices.count;
    if (!weld_reserve(welder, builder->vertices.items, builder->vertices.count + 1))
        return fault_memory(&builder->fault);
    uint32_t vertex = weld_find(welder, builder->vertices.items, point, fresh);
    if (vertex == fresh && !builder_add_vertex(builder, point, place)) return false;
    return array_push(&reader->corners, vertex) || fault_memory(&builder->fault);
}

static bool read_vertex(MeshReader *reader, Welder *welder) {
    uint32_t line = reader->scan.line;
    Vec3 point;
    for (int k = 0; k < 3; k++) {
        if (!scan_seek(&reader->scan)) return true; /* the facet is left open, which is reported */
        if (reader->scan.line != line && !scan_at_number(&reader->scan))
            return builder_fail(&reader->builder, line, "a vertex needs three numbers");
        if (!scan_number(&reader->scan, &point.axis[k])) return false;
    }
    return add_corner(reader, welder, point, line);
}

static bool close_facet(MeshReader *reader) {
    size_t count = reader->corners.count;
    reader->corners.count = 0;
    if (count == 1 || count == 2)
        return builder_fail(&reader->builder, reader->scan.line, "a facet needs three vertices, not %zu",
                            count);
    return count == 0 || builder_add_face(&reader->builder, reader->corners.items, count, reader->scan.line);
}

/* A name or a normal runs to the end of its line, unless the whole file is one line. */
static void skip_remark(Scan *scan) {
    for (const char *before = scan->at; scan_more(scan); before = scan->at) {
        Word word = scan_word(scan);
        if (word_is(word, "outer") || word_is(word, "vertex")) {
            Word next = scan_word(scan);
            double number;
            if (word_is(next, "loop") || (word_is(word, "vertex") && number_parse(next.text, &number))) {
                scan->at = before;
                return;
            }
        }
    }
}

static bool read_facets(MeshReader *reader, Welder *welder) {
    Scan *scan = &reader->scan;
    bool in_facet = false, ended = false;
    /* Some programs pad the file with NULs. */
    while (scan_seek(scan) && !(ended && *scan->at == '\0')) {
        Word word = scan_word(scan);
        if (word_is(word, "vertex")) {
            in_facet = true;
            ended = false;
            if (!read_vertex(reader, welder)) return false;
        } else if (word_among(word, "facet endloop endfacet")) {
            in_facet = !word_is(word, "endfacet");
            ended = false;
            if (!close_facet(reader)) return false;
            if (word_is(word, "facet")) skip_remark(scan);
        } else if (word_starts(word, "solid") || word_starts(word, "endsolid") ||
                   word_among(word, "end color")) {
            ended = word_starts(word, "end");
            in_facet &= !ended || reader->corners.count > 0;
            skip_remark(scan);
        } else if (!word_among(word, "outer loop outerloop")) {
            return builder_fail(&reader->builder, scan->line, "'%.*s' is not a word of STL%s",
                                WORD_SHOWN(word),
                                scan_on_cut_line(scan) ? "; the file seems to be truncated" : "");
        }
    }
    if (in_facet)
        return builder_fail(&reader->builder, scan->line,
                            "the file ends inside a facet; it seems to be truncated");
    if (!ended && reader->builder.triangles.count > 0 && reader->builder.fault.kind == FAULT_NONE)
        diag_file_warning(reader->context, reader->path, scan->line,
                          "the file ends without 'endsolid'; it may be truncated");
    return true;
}

bool stl_read_text(MeshReader *reader) {
    Welder welder = {0};
    bool ok = read_facets(reader, &welder);
    weld_free(&welder);
    return ok;
}

static size_t facet_count(const unsigned char *header) {
    return (size_t)scalar_decode(header + TITLE_BYTES, SCALAR_UINT32, false);
}

bool stl_size_fits(const unsigned char *head, size_t size, size_t spare) {
    if (size < HEADER_BYTES || facet_count(head) == 0) return false;
    uint64_t needed = HEADER_BYTES + (uint64_t)FACET_BYTES * facet_count(head);
    return needed <= size && size - needed <= spare;
}

/* A facet's last two bytes may hold five bits of each primary. Materialise's files have "COLOR=" and the
 * part's colour in the title, red lowest, and the top bit set to use the part's colour. VisCAM's have blue
 * lowest, and the top bit set where there is a colour. */
static bool add_color(MeshBuilder *builder, const unsigned char *part_color, unsigned bits,
                      bool blank_is_black) {
    bool flag = bits >> 15, use_part = part_color && (flag || (bits == 0 && !blank_is_black));
    if (!part_color && !flag) return true;
    double color[3];
    for (int k = 0; k < 3; k++)
        color[k] = use_part ? part_color[k] / 255.0 : (bits >> 5 * (part_color ? k : 2 - k) & 31) / 31.0;
    return builder_color_face(builder, color, 3);
}

static bool read_binary_facets(MeshReader *reader, Welder *welder, const unsigned char *header,
                               size_t count) {
    MeshBuilder *builder = &reader->builder;
    const unsigned char *part_color = memmem(header, TITLE_BYTES - 3, "COLOR=", 6);
    if (part_color) part_color += 6;
    bool any_bits = false;
    for (size_t i = 0; i < count; i++) {
        size_t place = reader->input.offset;
        const unsigned char *facet = input_take(&reader->input, FACET_BYTES, &builder->fault);
        if (!facet) return false;
        reader->corners.count = 0;
        for (size_t at = 12; at < 48; at += 12) {
            Vec3 point;
            for (size_t k = 0; k < 3; k++)
                point.axis[k] = scalar_decode(facet + at + 4 * k, SCALAR_FLOAT32, false);
            if (!add_corner(reader, welder, point, place + at)) return false;
        }
        unsigned bits = facet[48] | (unsigned)facet[49] << 8;
        any_bits |= bits != 0;
        if (!builder_add_face(builder, reader->corners.items, 3, place) ||
            !add_color(builder, part_color, bits, any_bits))
            return false;
    }
    return true;
}

bool stl_read_binary(MeshReader *reader) {
    MeshBuilder *builder = &reader->builder;
    Input *input = &reader->input;
    builder->binary = true;
    builder->precision = PRECISION_SINGLE;
    unsigned char header[HEADER_BYTES];
    if (input->size < HEADER_BYTES)
        return builder_fail(builder, input->size,
                            "the file ends inside its header; it seems to be truncated");
    if (!input_copy(input, 0, header, HEADER_BYTES, &builder->fault)) return false;
    input->offset = HEADER_BYTES;

    size_t count = facet_count(header), held = input_left(input) / FACET_BYTES;
    /* A program that writes to a pipe cannot go back to fill in the count. */
    if (count == 0 && input_left(input) % FACET_BYTES == 0) count = held;
    if (count > held)
        return builder_fail(builder, input->size,
                            "the file ends early, at triangle %zu of %zu; it seems to be truncated", held + 1,
                            count);
    if (count > builder->most_triangles) return fault_limit(&builder->fault, LIMIT_TRIANGLES);
    Welder welder = {0};
    bool ok = reader_expect(reader, count / 2 + count / 16, count) &&
              (weld_reserve(&welder, NULL, count / 2) || fault_memory(&builder->fault)) &&
              read_binary_facets(reader, &welder, header, count);
    weld_free(&welder);
    if (ok && input_left(input) >= FACET_BYTES) reader_check_end(reader);
    return ok;
}

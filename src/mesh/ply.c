/* Reads the data of a PLY file, as text or in either byte order. */
#include "mesh/ply.h"

#include <stdlib.h>

/* In a strip's list of corners, this starts another strip. */
#define RESTART UINT32_MAX

typedef struct Ply {
    MeshReader *reader;
    PlyHeader header;
    const PlyElement *element;
    Records records;
    double value[PLY_UNUSED + 1]; /* of the record at hand, by role */
    ARRAY(double) corner_uvs;
    ARRAY(uint32_t) indices;
    bool uvs_on_faces;
} Ply;

static bool read_list(Ply *ply, const PlyProperty *property) {
    MeshReader *reader = ply->reader;
    /* Some programs declare a list that they never write. */
    if (property->role == PLY_UNUSED && !reader->builder.binary && !scan_more(&reader->scan)) return true;
    size_t length;
    if (!record_length(reader, &ply->records, property->length_type, &length)) return false;
    for (size_t i = 0; i < length; i++) {
        double number;
        if (!record_value(reader, &ply->records, property->type, &number)) return false;
        if (property->role == PLY_CORNER_UVS) {
            if (!array_push(&ply->corner_uvs, number)) return fault_memory(&reader->builder.fault);
        } else if (property->role == PLY_CORNERS && ply->element->kind == PLY_STRIPS &&
                   (number == -1 || number == RESTART)) {
            if (!array_push(&reader->corners, RESTART)) return fault_memory(&reader->builder.fault);
        } else if (property->role == PLY_CORNERS) {
            if (!record_corner(reader, &ply->records, number, ply->header.vertex_count)) return false;
        }
    }
    return true;
}

/* What stands for full strength in a colour of this type. Floats are judged when all are known. */
static double full_color(Scalar type) {
    if (type == SCALAR_UINT16) return 65535;
    return type == SCALAR_FLOAT32 || type == SCALAR_FLOAT64 ? 1 : 255;
}

static bool read_record(Ply *ply) {
    MeshReader *reader = ply->reader;
    if (!record_begin(reader, &ply->records)) return false;
    ply->corner_uvs.count = 0;
    for (size_t i = 0; i < ply->element->property_count; i++) {
        const PlyProperty *property = &ply->header.properties.items[ply->element->first_property + i];
        double *value = &ply->value[property->role];
        if (property->length_type != SCALAR_NONE
                ? !read_list(ply, property)
                : !record_value(reader, &ply->records, property->type, value))
            return false;
        if (property->role >= PLY_RED && property->role <= PLY_BLUE)
            *value = (*value + (property->type == SCALAR_INT8 && *value < 0 ? 256 : 0)) /
                     full_color(property->type);
    }
    return record_check_lines(reader, &ply->records);
}

static bool add_vertex(Ply *ply) {
    MeshBuilder *builder = &ply->reader->builder;
    const double *value = ply->value;
    return builder_add_vertex(builder, vec_from(value + PLY_X), ply->records.place) &&
           (!ply_has(ply->element, PLY_NX, 3) ||
            builder_add_value(builder, CHANNEL_NORMAL, value + PLY_NX)) &&
           (!ply_has(ply->element, PLY_RED, 3) ||
            builder_add_value(builder, CHANNEL_COLOR, value + PLY_RED)) &&
           (!ply_has(ply->element, PLY_U, 2) || ply->uvs_on_faces ||
            builder_add_value(builder, CHANNEL_UV, value + PLY_U));
}

static bool attach_uvs(Ply *ply, size_t count) {
    MeshBuilder *builder = &ply->reader->builder;
    if (!builder_reserve(builder, &ply->indices, count)) return false;
    for (size_t i = 0; i < count; i++) {
        ply->indices.items[i] = (uint32_t)builder_value_count(builder, CHANNEL_UV);
        if (!builder_add_value(builder, CHANNEL_UV, ply->corner_uvs.items + 2 * i)) return false;
    }
    return builder_attach_face(builder, CHANNEL_UV, ply->indices.items, count);
}

static bool choose_picture(Ply *ply) {
    MeshBuilder *builder = &ply->reader->builder;
    double number = ply->value[PLY_PICTURE];
    MaterialRun run = {(uint32_t)builder->triangles.count,
                       is_index(number, builder->materials.count) ? (uint32_t)number : MESH_NONE};
    if (builder->runs.count > 0 && builder->runs.items[builder->runs.count - 1].material == run.material)
        return true;
    return array_push(&builder->runs, run) || fault_memory(&builder->fault);
}

static bool add_face(Ply *ply, const uint32_t *corners, size_t count) {
    MeshBuilder *builder = &ply->reader->builder;
    return (builder->materials.count == 0 || choose_picture(ply)) &&
           builder_add_face(builder, corners, count, ply->records.place) &&
           (!ply_has(ply->element, PLY_RED, 3) || builder_color_face(builder, ply->value + PLY_RED, count)) &&
           (ply->corner_uvs.count != 2 * count || count < 3 || attach_uvs(ply, count));
}

/* Every other triangle of a strip runs backward. Those with a repeated corner only join strips. */
static bool add_strips(Ply *ply) {
    const uint32_t *corners = ply->reader->corners.items;
    ply->corner_uvs.count = 0;
    for (size_t i = 0, length = 0; i < ply->reader->corners.count; i++) {
        length = corners[i] == RESTART ? 0 : length + 1;
        if (length < 3) continue;
        uint32_t triangle[3] = {corners[i - 1 - length % 2], corners[i - 2 + length % 2], corners[i]};
        if (triangle[0] == triangle[1] || triangle[1] == triangle[2] || triangle[2] == triangle[0]) continue;
        if (!add_face(ply, triangle, 3)) return false;
    }
    return true;
}

static bool add_record(Ply *ply) {
    MeshReader *reader = ply->reader;
    switch (ply->element->kind) {
    case PLY_VERTICES: return add_vertex(ply);
    case PLY_FACES: return add_face(ply, reader->corners.items, reader->corners.count);
    case PLY_STRIPS: return add_strips(ply);
    case PLY_EDGES: return builder_add_face(&reader->builder, NULL, 2, ply->records.place);
    default: return true;
    }
}

static bool read_element(Ply *ply, const PlyElement *element) {
    MeshReader *reader = ply->reader;
    if (element->property_count == 0) return true;
    ply->element = element;
    ply->records =
        (Records){.name = element->name, .count = element->count, .big_endian = ply->header.big_endian};
    for (int role = 0; role < PLY_UNUSED; role++) ply->value[role] = 0;
    Tally long_lines = {0};
    for (; ply->records.index < element->count; ply->records.index++) {
        if (!read_record(ply) || !add_record(ply)) return false;
        if (reader->builder.binary || !scan_more(&reader->scan)) continue;
        tally_add(&long_lines, 1, reader->scan.line);
        scan_rest(&reader->scan);
    }
    if (long_lines.count > 0)
        diag_file_warning(
            reader->context, reader->path, long_lines.first_line,
            "this %s has more values than the header lists; the rest are ignored (%zu such lines)",
            element->name, long_lines.count);
    return true;
}

static bool prepare(Ply *ply) {
    MeshBuilder *builder = &ply->reader->builder;
    size_t faces = 0;
    for (size_t i = 0; i < ply->header.elements.count; i++) {
        const PlyElement *element = &ply->header.elements.items[i];
        if (element->kind != PLY_FACES) continue;
        faces += element->count;
        ply->uvs_on_faces |= ply_has(element, PLY_CORNER_UVS, 1);
    }
    for (size_t i = 0; builder->binary && i < ply->header.properties.count; i++) {
        const PlyProperty *property = &ply->header.properties.items[i];
        if (property->role == PLY_X && property->type == SCALAR_FLOAT32)
            builder->precision = PRECISION_SINGLE;
    }
    return reader_expect(ply->reader, ply->header.vertex_count, faces);
}

static bool read_data(Ply *ply) {
    MeshBuilder *builder = &ply->reader->builder;
    for (size_t i = 0; i < ply->header.elements.count; i++)
        if (!read_element(ply, &ply->header.elements.items[i])) return false;
    reader_check_end(ply->reader);
    builder_set_per_vertex(builder, CHANNEL_NORMAL);
    builder_set_per_vertex(builder, CHANNEL_COLOR);
    if (!ply->uvs_on_faces) builder_set_per_vertex(builder, CHANNEL_UV);
    return true;
}

bool ply_read(MeshReader *reader) {
    Ply ply = {.reader = reader};
    bool ok = ply_read_header(reader, &ply.header) && prepare(&ply) && read_data(&ply);
    free(ply.header.elements.items);
    free(ply.header.properties.items);
    free(ply.corner_uvs.items);
    free(ply.indices.items);
    return ok;
}

/* Reads the header of a PLY file. */
#include <stdio.h>
#include <string.h>

#include "mesh/ply.h"

static bool parse_type(MeshReader *reader, Word word, Scalar *type) {
    static const char *const names[SCALAR_NONE] = {
        "char int8", "uchar uint8 bool", "short int16",   "ushort uint16", "int int32", "uint uint32",
        "int64",     "uint64",           "float float32", "double float64"};
    for (*type = 0; *type < SCALAR_NONE; ++*type)
        if (word_among(word, names[*type])) return true;
    return builder_fail(&reader->builder, reader->scan.line, "'%.*s' is not a type of PLY", WORD_SHOWN(word));
}

static PlyRole role_of(Word name, bool list) {
    static const char *const names[PLY_UNUSED] = {
        [PLY_X] = "x",
        [PLY_Y] = "y",
        [PLY_Z] = "z",
        [PLY_NX] = "nx normal_x",
        [PLY_NY] = "ny normal_y",
        [PLY_NZ] = "nz normal_z",
        [PLY_RED] = "red r diffuse_red",
        [PLY_GREEN] = "green g diffuse_green",
        [PLY_BLUE] = "blue b diffuse_blue",
        [PLY_U] = "u s texture_u texture_s",
        [PLY_V] = "v t texture_v texture_t",
        [PLY_PICTURE] = "texnumber",
        [PLY_CORNERS] = "vertex_indices vertex_index vertex_indexes vertex_ids vertices indices",
        [PLY_CORNER_UVS] = "texcoord texcoords"};
    for (PlyRole role = 0; role < PLY_UNUSED; role++)
        if (word_among(name, names[role]) && list == (role >= PLY_CORNERS)) return role;
    return PLY_UNUSED;
}

static bool read_property(MeshReader *reader, PlyHeader *header) {
    Scan *scan = &reader->scan;
    if (header->elements.count == 0)
        return builder_fail(&reader->builder, scan->line, "a property comes before any element");
    PlyProperty property = {.length_type = SCALAR_NONE};
    Word word = scan_word(scan);
    bool list = word_is(word, "list");
    if (list && !parse_type(reader, scan_word(scan), &property.length_type)) return false;
    if (!parse_type(reader, list ? scan_word(scan) : word, &property.type)) return false;
    PlyElement *element = &header->elements.items[header->elements.count - 1];
    property.role = role_of(scan_word(scan), list);
    if (element->kind >= PLY_EDGES || ply_has(element, property.role, 1) ||
        (list && element->kind == PLY_VERTICES))
        property.role = PLY_UNUSED;
    element->roles |= 1U << property.role;
    element->property_count++;
    return array_push(&header->properties, property) || fault_memory(&reader->builder.fault);
}

static bool read_element(MeshReader *reader, PlyHeader *header) {
    static const char *const names[PLY_OTHER] = {"vertex vertices", "face faces polygon triangle",
                                                 "tristrips tristrip", "edge"};
    Scan *scan = &reader->scan;
    PlyElement element = {.first_property = header->properties.count, .line = scan->line};
    Word name = scan_word(scan), count = scan_word(scan);
    (void)snprintf(element.name, sizeof element.name, "%.*s", WORD_SHOWN(name));
    while (element.kind < PLY_OTHER && !word_among(name, names[element.kind])) element.kind++;
    double number;
    if (number_parse(count.text, &number) != count.text + count.length || !is_index(number, MOST_VERTICES))
        return builder_fail(&reader->builder, scan->line, "'%.*s' cannot be the count of element '%s'",
                            WORD_SHOWN(count), element.name);
    element.count = (size_t)number;
    return array_push(&header->elements, element) || fault_memory(&reader->builder.fault);
}

/* MeshLab writes <this> for the name of the PLY file, without its ending. */
static Word expand_this(const char *path, Word name, char *expanded, size_t room) {
    static const char mark[] = "<this>";
    const char *at = memmem(name.text, name.length, mark, strlen(mark)), *slash = strrchr(path, '/');
    if (!at || name.length >= room) return name;
    const char *file = slash ? slash + 1 : path, *dot = strrchr(file, '.'), *rest = at + strlen(mark);
    (void)snprintf(expanded, room, "%.*s%.*s%.*s", (int)(at - name.text), name.text,
                   (int)(dot ? (size_t)(dot - file) : strlen(file)), file,
                   (int)(name.text + name.length - rest), rest);
    return (Word){expanded, strlen(expanded)};
}

/* MeshLab and most scanners' programs name a picture in a comment. */
static bool read_comment(MeshReader *reader) {
    if (!word_is(scan_word(&reader->scan), "texturefile")) return true;
    char expanded[1024];
    Word name = expand_this(reader->path, scan_rest(&reader->scan), expanded, sizeof expanded);
    MeshPicture *picture;
    if (!reader_find_picture(reader, reader->path, reader->scan.line, name, &picture)) return false;
    MeshMaterial material = mesh_plain_material();
    material.maps[MESH_MAP_COLOR] = mesh_plain_texture(picture);
    if (picture) material.color = color_grey(1);
    return array_push(&reader->builder.materials, material) || fault_memory(&reader->builder.fault);
}

static bool check_elements(MeshReader *reader, PlyHeader *header) {
    for (size_t i = 0; i < header->elements.count; i++) {
        const PlyElement *element = &header->elements.items[i];
        const char *lack = NULL;
        if (element->count == 0) continue;
        if (element->kind == PLY_VERTICES) {
            if (!ply_has(element, PLY_X, 2)) lack = "has no properties x and y";
            if (header->vertex_count > 0) lack = "comes twice";
            header->vertex_count = element->count;
        } else if (element->kind <= PLY_STRIPS && !ply_has(element, PLY_CORNERS, 1)) {
            lack = "has no list called vertex_indices";
        }
        if (lack)
            return builder_fail(&reader->builder, element->line, "element '%s' %s", element->name, lack);
    }
    return true;
}

/* Reads past the end of the line that starts with "end_header". After a \r, a \n is data only if the first
 * line ended in a bare \r too. */
static bool find_binary_data(MeshReader *reader) {
    static const char last[] = "end_header";
    Input *input = &reader->input;
    Fault *fault = &reader->builder.fault;
    input->offset = 0;
    bool first_line = true, bare_returns = false;
    size_t matched = 0;
    for (const unsigned char *byte; (byte = input_take(input, 1, fault));) {
        unsigned char c = *byte, next = 0;
        if (c != '\n' && c != '\r') {
            if (matched < sizeof last - 1 && c > ' ')
                matched = (c | 0x20) == (last[matched] | 0x20) ? matched + 1 : SIZE_MAX;
            continue;
        }
        if (c == '\r' && input_left(input) > 0 && !input_copy(input, input->offset, &next, 1, fault))
            return false;
        if (first_line) bare_returns = c == '\r' && next != '\n';
        first_line = false;
        if (matched == sizeof last - 1) {
            input->offset += next == '\n' && !bare_returns;
            break;
        }
        matched = 0;
    }
    reader->builder.binary = true;
    return fault->kind == FAULT_NONE;
}

bool ply_read_header(MeshReader *reader, PlyHeader *header) {
    Scan *scan = &reader->scan;
    MeshBuilder *builder = &reader->builder;
    if (!word_is(scan_word(scan), "ply"))
        return builder_fail(builder, scan->line, "a PLY file starts with 'ply'");
    bool binary = false, ok = true;
    while (ok && scan_next_line(scan)) {
        Word word = scan_word(scan);
        if (word_is(word, "end_header"))
            return check_elements(reader, header) && (!binary || find_binary_data(reader));
        if (word_is(word, "format")) {
            Word format = scan_word(scan);
            header->big_endian = word_is(format, "binary_big_endian");
            binary = header->big_endian || word_is(format, "binary_little_endian");
            ok = binary || word_is(format, "ascii") ||
                 builder_fail(builder, scan->line, "'%.*s' is not a format of PLY", WORD_SHOWN(format));
        } else if (word_is(word, "element")) {
            ok = read_element(reader, header);
        } else if (word_is(word, "property")) {
            ok = read_property(reader, header);
        } else if (word_is(word, "comment")) {
            ok = read_comment(reader);
        } /* Any other line is a remark: obj_info, or a comment that lacks its keyword. */
    }
    return builder_fail(builder, scan->line, "the file ends without 'end_header'; it seems to be truncated");
}

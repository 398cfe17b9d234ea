/* Parses the statements of Wavefront OBJ. */
#include <stdio.h>
#include <string.h>

#include "mesh/obj.h"

static const char free_forms[] = "curv curv2 surf bzp bsp cdc cdp call";
static const char without_geometry[] =
    "g o s vp mg cstype deg bmat step parm trim hole scrv sp end con res bevel "
    "c_interp d_interp lod maplib usemap shadow_obj trace_obj ctech stech csh";

bool obj_starts_with(Word word) {
    return word_among(word, "v vt vn f g o s mtllib usemtl");
}

static bool fail(ObjPiece *piece, const char *cause) {
    return fault_at(&piece->builder.fault, piece->scan.line, "%s%s", cause,
                    scan_on_cut_line(&piece->scan) ? "; the file seems to be truncated" : "");
}

/* A fourth number is a weight for free-form surfaces. Three more are a colour. */
static bool parse_vertex(ObjPiece *piece) {
    MeshBuilder *builder = &piece->builder;
    double values[6];
    size_t count;
    if (!scan_numbers(&piece->scan, values, 6, &count)) return false;
    if (count < 3) return fail(piece, "a vertex needs three numbers");
    if (count >= 6 && !(builder_pad(builder, CHANNEL_COLOR, builder->vertices.count, NAN) &&
                        builder_add_value(builder, CHANNEL_COLOR, values + 3)))
        return false;
    return builder_add_vertex(builder, vec_from(values), piece->scan.line);
}

static bool parse_value(ObjPiece *piece, ChannelName name) {
    double values[3] = {0};
    size_t count;
    if (!scan_numbers(&piece->scan, values, 3, &count)) return false;
    if (name == CHANNEL_NORMAL && count < 3) return fail(piece, "a normal needs three numbers");
    if (count == 0) return fail(piece, "a texture coordinate needs a number");
    return builder_add_value(&piece->builder, name, values);
}

static bool is_digit(char c) {
    return (unsigned char)(c - '0') < 10;
}

/* Long and signed numbers. An empty place or a 0 gives MESH_NONE. NULL if the number is too large. */
static const char *take_any_index(ObjPiece *piece, const char *at, ObjPart part, uint32_t *index) {
    bool negative = *at == '-';
    if ((negative || *at == '+') && is_digit(at[1])) at++;
    int64_t number = 0;
    for (; is_digit(*at); at++) {
        number = number * 10 + (*at - '0');
        if (number >= (negative ? MOST_VERTICES / 2 : MOST_VERTICES)) return NULL;
    }
    *index = (uint32_t)(number - 1);
    if (!negative || number == 0) {
        obj_extend(&piece->notes.forward[part], number, piece->scan.line);
        return at;
    }
    int64_t from_start = (int64_t)obj_count(&piece->builder, part) - number;
    *index = (uint32_t)(OBJ_RELATIVE + from_start);
    obj_extend(&piece->notes.backward[part], -from_start, piece->scan.line);
    piece->notes.relative = true;
    return at;
}

static inline const char *take_index(ObjPiece *piece, const char *at, ObjPart part, uint32_t *index) {
    const char *after = at;
    uint32_t number = 0;
    for (; is_digit(*after); after++) number = number * 10 + (uint32_t)(*after - '0');
    if (number == 0 || after - at > 9) return take_any_index(piece, at, part, index);
    obj_extend(&piece->notes.forward[part], number, piece->scan.line);
    *index = number - 1;
    return after;
}

static bool bad_corner(ObjPiece *piece, const char *end) {
    Scan *scan = &piece->scan;
    Word word = scan_word(scan);
    const char *why = !end                ? "has too large a number"
                      : *word.text == '0' ? "is not a corner: OBJ numbers its vertices from 1"
                                          : "is not a corner, which is written v, v/vt, v//vn or v/vt/vn";
    return fault_at(scan->fault, scan->line, "'%.*s' %s", WORD_SHOWN(word), why);
}

static inline bool parse_corner(ObjPiece *piece, uint32_t index[OBJ_PARTS]) {
    index[OBJ_VERTEX] = index[OBJ_UV] = index[OBJ_NORMAL] = MESH_NONE;
    const char *at = take_index(piece, piece->scan.at, OBJ_VERTEX, &index[OBJ_VERTEX]);
    if (at && *at == '/') {
        at = at[1] == '/' ? at + 1 : take_index(piece, at + 1, OBJ_UV, &index[OBJ_UV]);
        if (at && *at == '/') at = take_index(piece, at + 1, OBJ_NORMAL, &index[OBJ_NORMAL]);
    }
    if (!at || index[OBJ_VERTEX] == MESH_NONE) return bad_corner(piece, at);
    if (*at != ' ' && *at != '\n') {
        Scan ahead = piece->scan;
        Word word = scan_word(&ahead);
        if (word.text + word.length != at) return bad_corner(piece, at);
    }
    piece->scan.at = at;
    return true;
}

static bool make_room_for_corner(ObjPiece *piece, size_t count) {
    /* The vertices' array grows last, so if it has room, all three have. */
    for (int part = OBJ_PARTS - 1; part >= 0; part--)
        if (!builder_reserve(&piece->builder, &piece->corners[part], count + 1)) return false;
    return true;
}

static bool parse_face(ObjPiece *piece) {
    size_t count = 0, uvs = 0, normals = 0;
    for (; scan_more(&piece->scan); count++) {
        uint32_t index[OBJ_PARTS];
        if (count == piece->corners[OBJ_VERTEX].capacity && !make_room_for_corner(piece, count)) return false;
        if (!parse_corner(piece, index)) return false;
        for (int part = 0; part < OBJ_PARTS; part++) piece->corners[part].items[count] = index[part];
        uvs += index[OBJ_UV] != MESH_NONE;
        normals += index[OBJ_NORMAL] != MESH_NONE;
    }
    bool uneven = (uvs > 0 && uvs < count) || (normals > 0 && normals < count);
    if ((count < 3 || uneven) && scan_on_cut_line(&piece->scan))
        return fail(piece, "the last face is not whole");
    MeshBuilder *builder = &piece->builder;
    return builder_add_face(builder, piece->corners[OBJ_VERTEX].items, count, piece->scan.line) &&
           (uvs < count || builder_attach_face(builder, CHANNEL_UV, piece->corners[OBJ_UV].items, count)) &&
           (normals < count ||
            builder_attach_face(builder, CHANNEL_NORMAL, piece->corners[OBJ_NORMAL].items, count));
}

static bool parse_reference(ObjPiece *piece, bool library) {
    ObjReference reference = {scan_rest(&piece->scan), piece->scan.line,
                              (uint32_t)piece->builder.triangles.count, library};
    return array_push(&piece->references, reference) || fault_memory(&piece->builder.fault);
}

/* Others have added statements to OBJ, and those can be passed over. Stray numbers or bytes cannot. */
static bool parse_unknown(ObjPiece *piece, Word word) {
    Scan *scan = &piece->scan;
    double number;
    if ((unsigned char)*word.text < ' ' || memchr(word.text, '\0', word.length))
        return fault_at(scan->fault, scan->line, "there is binary data here; the file seems to be damaged");
    size_t letters = strspn(word.text, "vtnf");
    if (letters <= 2 && number_parse(word.text + letters, &number))
        return fault_at(scan->fault, scan->line, "'%.*s' is not a statement of OBJ", WORD_SHOWN(word));
    ObjNotes *notes = &piece->notes;
    if (notes->unknown.count == 0)
        (void)snprintf(notes->first_unknown, sizeof notes->first_unknown, "%.*s", WORD_SHOWN(word));
    tally_add(&notes->unknown, 1, scan->line);
    return true;
}

typedef enum Statement { VERTEX, FACE, NORMAL, UV, OTHER } Statement;

static Statement read_keyword(Scan *scan, Word *word) {
    static const char *const names[OTHER] = {"v", "f fo", "vn", "vt"};
    const char *at = scan->at;
    if (at[1] == ' ' && (at[0] == 'v' || at[0] == 'f')) {
        scan->at++;
        return at[0] == 'v' ? VERTEX : FACE;
    }
    if (at[0] == 'v' && (at[1] == 'n' || at[1] == 't') && at[2] == ' ') {
        scan->at += 2;
        return at[1] == 'n' ? NORMAL : UV;
    }
    *word = scan_word(scan);
    Statement statement = VERTEX;
    while (statement < OTHER && !word_among(*word, names[statement])) statement++;
    return statement;
}

static bool parse_other(ObjPiece *piece, Word word) {
    Scan *scan = &piece->scan;
    if (word_among(word, "usemtl mtllib")) return parse_reference(piece, word_is(word, "mtllib"));
    piece->builder.has_lines |= word_is(word, "l");
    if (word_among(word, "l p"))
        tally_add(&piece->builder.points_and_lines, 1, scan->line);
    else if (word_among(word, free_forms))
        tally_add(&piece->notes.free_forms, 1, scan->line);
    else if (!word_among(word, without_geometry) && !parse_unknown(piece, word))
        return false;
    while (scan_more(scan)) scan_word(scan);
    return true;
}

static bool parse_statement(ObjPiece *piece) {
    Word word = {"", 0};
    switch (read_keyword(&piece->scan, &word)) {
    case VERTEX: return parse_vertex(piece);
    case FACE: return parse_face(piece);
    case NORMAL: return parse_value(piece, CHANNEL_NORMAL);
    case UV: return parse_value(piece, CHANNEL_UV);
    default: return parse_other(piece, word);
    }
}

bool obj_parse_piece(ObjPiece *piece) {
    builder_clear(&piece->builder);
    piece->notes = (ObjNotes){0};
    piece->references.count = 0;
    scan_start_piece(&piece->scan);
    while (scan_seek(&piece->scan))
        if (!parse_statement(piece)) return false;
    return true;
}

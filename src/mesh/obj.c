/* Reads Wavefront OBJ. Threads each take a piece of the file, parse it on their own, and join it to the whole
 * in the file's order. The pieces are the same for any number of threads, so the results and messages are. */
#include "mesh/obj.h"

#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "base/os/lock.h"
#include "base/os/threads.h"
#include "mesh/mtl.h"

/* Reading and joining are one at a time, and take about an eighth of the work. */
enum { MOST_THREADS = 8, BYTES_FOR_A_THREAD = 1 << 19 };

typedef struct Obj {
    MeshReader *reader;
    pthread_mutex_t reading;
    size_t pieces_read;
    TicketLock joining;
    /* The rest belongs to the thread whose turn it is to join. */
    size_t bytes_to_come; /* from the start of the piece at hand */
    double pieces_to_come;
    uint32_t lines;
    ObjNotes notes;
    Arena names;
    MtlReferences uses, libraries;
} Obj;

static const char *const part_names[OBJ_PARTS][2] = {
    {"vertex", "vertices"}, {"texture coordinate", "texture coordinates"}, {"normal", "normals"}};

/* An array that has to grow makes room for the rest of the file to be like this piece. Room that is never
 * filled costs no memory, while growing step by step would lose the large pages. */
#define APPEND(obj, to, from)                                                                                \
    ((from)->count == 0 ||                                                                                   \
     (((to)->count + (from)->count <= (to)->capacity ||                                                      \
       builder_reserve(&(obj)->reader->builder, to, (to)->count + forecast(obj, (from)->count))) &&          \
      (memcpy((to)->items + (to)->count, (from)->items, (from)->count * sizeof *(from)->items),              \
       (to)->count += (from)->count, true)))

static size_t forecast(const Obj *obj, size_t count) {
    return (size_t)((double)count * obj->pieces_to_come);
}

static void resolve(CornersArray *corners, size_t base) {
    for (size_t i = 0; i < corners->count; i++)
        for (int k = 0; k < 3; k++) {
            uint32_t *index = &corners->items[i].at[k];
            if (*index > MOST_VERTICES && *index != MESH_NONE) *index += (uint32_t)base - OBJ_RELATIVE;
        }
}

static size_t triangles_with(const ChannelBuilder *channel) {
    return channel->corners.count > 0 ? channel->corners.count : channel->per_vertex;
}

/* Turns corners that count backward into plain numbers. */
static bool resolve_piece(Obj *obj, ObjPiece *piece) {
    MeshBuilder *whole = &obj->reader->builder, *builder = &piece->builder;
    for (ObjPart part = OBJ_PARTS; part-- > 0;) {
        ObjExtent back = piece->notes.backward[part];
        size_t base = obj_count(whole, part);
        if (back.distance > (int64_t)base && part == OBJ_VERTEX)
            return fault_at(&whole->fault, obj->lines + back.line,
                            "a face counts back past the first vertex");
        if (part == OBJ_VERTEX) {
            resolve(&builder->triangles, base);
            continue;
        }
        ChannelName name = obj_channel(part);
        obj_extend(&obj->notes.backward[part], back.distance - (int64_t)base, obj->lines + back.line);
        if (!builder_expand_indices(builder, name, triangles_with(&builder->channels[name])))
            return fault_memory(&whole->fault);
        resolve(&builder->channels[name].corners, base);
    }
    return true;
}

/* The piece's triangles have been appended, at `first`. */
static bool join_channel(Obj *obj, MeshBuilder *builder, ChannelName name, size_t first) {
    MeshBuilder *whole = &obj->reader->builder;
    ChannelBuilder *to = &whole->channels[name], *from = &builder->channels[name];
    if (!APPEND(obj, &to->values, &from->values)) return false;
    size_t count = triangles_with(from);
    if (count == 0) return true;
    if (to->per_vertex == first && to->corners.count == 0 &&
        (from->corners.count == 0 ||
         memcmp(from->corners.items, builder->triangles.items, count * sizeof(MeshCorners)) == 0)) {
        to->per_vertex += count;
        return true;
    }
    if (!builder_expand_indices(builder, name, count)) return fault_memory(&whole->fault);
    return builder_expand_indices(whole, name, first) && APPEND(obj, &to->corners, &from->corners);
}

static bool join_geometry(Obj *obj, MeshBuilder *builder) {
    MeshBuilder *whole = &obj->reader->builder;
    size_t first_vertex = whole->vertices.count, first_triangle = whole->triangles.count;
    if (first_triangle + builder->triangles.count > whole->most_triangles)
        return fault_limit(&whole->fault, LIMIT_TRIANGLES);
    for (ObjPart part = 0; part < OBJ_PARTS; part++)
        if (obj_count(whole, part) + obj_count(builder, part) > MOST_VERTICES)
            return fault_limit(&whole->fault, LIMIT_TRIANGLES);
    for (size_t i = 0; i < builder->fans.count; i++)
        builder->fans.items[i].first_triangle += (uint32_t)first_triangle;
    for (size_t i = 0; i < builder->non_finite.count; i++) {
        builder->non_finite.items[i].vertex += (uint32_t)first_vertex;
        builder->non_finite.items[i].place += obj->lines;
    }
    const ChannelBuilder *colors = &builder->channels[CHANNEL_COLOR];
    whole->channels[CHANNEL_COLOR].has_missing |= colors->has_missing;
    return (colors->values.count == 0 || builder_pad(whole, CHANNEL_COLOR, first_vertex, NAN)) &&
           APPEND(obj, &whole->vertices, &builder->vertices) &&
           APPEND(obj, &whole->triangles, &builder->triangles) && APPEND(obj, &whole->fans, &builder->fans) &&
           APPEND(obj, &whole->non_finite, &builder->non_finite) &&
           join_channel(obj, builder, CHANNEL_UV, first_triangle) &&
           join_channel(obj, builder, CHANNEL_NORMAL, first_triangle) &&
           join_channel(obj, builder, CHANNEL_COLOR, first_triangle);
}

static bool join_references(Obj *obj, const ObjPiece *piece) {
    MeshBuilder *whole = &obj->reader->builder;
    for (size_t i = 0; i < piece->references.count; i++) {
        ObjReference from = piece->references.items[i];
        MtlReference reference = {
            {arena_string(&obj->names, from.name.text, from.name.length), from.name.length},
            obj->lines + from.line,
            (uint32_t)whole->triangles.count + from.triangle};
        MtlReferences *list = from.library ? &obj->libraries : &obj->uses;
        if (!reference.name.text || !array_push(list, reference)) return fault_memory(&whole->fault);
    }
    return true;
}

static void join_tally(const Obj *obj, Tally *to, Tally from) {
    if (from.count > 0) tally_add(to, from.count, obj->lines + from.first_line);
}

static void join_notes(Obj *obj, const ObjPiece *piece) {
    ObjNotes *to = &obj->notes;
    const ObjNotes *from = &piece->notes;
    for (int part = 0; part < OBJ_PARTS; part++)
        obj_extend(&to->forward[part], from->forward[part].distance, obj->lines + from->forward[part].line);
    if (to->unknown.count == 0) memcpy(to->first_unknown, from->first_unknown, sizeof to->first_unknown);
    join_tally(obj, &to->unknown, from->unknown);
    join_tally(obj, &to->free_forms, from->free_forms);
    join_tally(obj, &obj->reader->builder.points_and_lines, piece->builder.points_and_lines);
    obj->reader->builder.has_lines |= piece->builder.has_lines;
    if (obj->reader->scan.comma_line == 0 && piece->scan.comma_line > 0)
        obj->reader->scan.comma_line = obj->lines + piece->scan.comma_line;
}

static bool join_piece(Obj *obj, ObjPiece *piece, size_t bytes) {
    Fault *fault = &obj->reader->builder.fault;
    if (fault->kind != FAULT_NONE) return false;
    if (piece->builder.fault.kind != FAULT_NONE) {
        *fault = piece->builder.fault;
        if (fault->line > 0) fault->line += obj->lines;
        return false;
    }
    obj->pieces_to_come = (double)obj->bytes_to_come / (double)bytes;
    obj->bytes_to_come -= bytes;
    if ((piece->notes.relative && !resolve_piece(obj, piece)) || !join_references(obj, piece) ||
        !join_geometry(obj, &piece->builder))
        return false;
    join_notes(obj, piece);
    obj->lines += piece->scan.line;
    return true;
}

static bool do_next_piece(Obj *obj, ObjPiece *piece) {
    Input *input = &obj->reader->input;
    Fault *fault = &piece->builder.fault;
    pthread_mutex_lock(&obj->reading);
    bool any = input_left(input) > 0;
    size_t turn = any ? obj->pieces_read++ : 0;
    bool read = any && input_lines(input, &piece->scan.piece, fault);
    pthread_mutex_unlock(&obj->reading);
    if (!any) return false;

    size_t bytes = piece->scan.piece.text.size;
    if (read && input_normalize(&piece->scan.piece, fault)) obj_parse_piece(piece);

    ticket_lock_acquire(&obj->joining, turn);
    bool ok = join_piece(obj, piece, bytes);
    ticket_lock_release(&obj->joining);
    return ok;
}

static void work(void *argument) {
    Obj *obj = argument;
    ObjPiece piece = {.builder.most_triangles = obj->reader->builder.most_triangles};
    piece.scan.fault = &piece.builder.fault;
    while (do_next_piece(obj, &piece)) continue;
    scan_free(&piece.scan);
    builder_free(&piece.builder);
    free(piece.references.items);
    for (int part = 0; part < OBJ_PARTS; part++) free(piece.corners[part].items);
}

/* A face may come before its vertices, so this waits for the end. */
static bool check_extent(Obj *obj, ObjPart part) {
    MeshReader *reader = obj->reader;
    MeshBuilder *builder = &reader->builder;
    ObjExtent forward = obj->notes.forward[part], backward = obj->notes.backward[part];
    size_t count = obj_count(builder, part);
    bool beyond = forward.distance > (int64_t)count;
    if (!beyond && backward.distance == 0) return true;
    if (part == OBJ_VERTEX)
        return fault_at(&builder->fault, forward.line,
                        "a face uses vertex %lld, but the file has %zu vertices", (long long)forward.distance,
                        count);
    builder->channels[obj_channel(part)].has_missing = true;
    diag_file_warning(reader->context, reader->path, beyond ? forward.line : backward.line,
                      "a face uses a %s that is not among the file's %zu; such faces go without %s",
                      part_names[part][0], count, part_names[part][1]);
    return true;
}

static bool check(Obj *obj) {
    MeshReader *reader = obj->reader;
    MeshBuilder *builder = &reader->builder;
    const ObjNotes *notes = &obj->notes;
    if (builder->fault.kind != FAULT_NONE) return false;
    for (ObjPart part = 0; part < OBJ_PARTS; part++)
        if (!check_extent(obj, part)) return false;
    if (builder->triangles.count == 0 && notes->free_forms.count > 0)
        return fault_at(&builder->fault, notes->free_forms.first_line,
                        "the file has no faces, only free-form curves or surfaces; export it as polygons");
    if (builder->vertices.count == 0 && notes->unknown.count > 0)
        return fault_at(&builder->fault, notes->unknown.first_line,
                        "'%s' is not a statement of OBJ, and the file has no vertices", notes->first_unknown);
    if (notes->free_forms.count > 0)
        diag_file_warning(
            reader->context, reader->path, notes->free_forms.first_line,
            "free-form curves and surfaces, and calls of other files, are not drawn (%zu in all)",
            notes->free_forms.count);
    if (notes->unknown.count > 0)
        diag_file_warning(reader->context, reader->path, notes->unknown.first_line,
                          "'%s' is not a statement of OBJ; such lines are ignored (%zu in all)",
                          notes->first_unknown, notes->unknown.count);
    return true;
}

bool obj_read(MeshReader *reader) {
    Obj obj = {.reader = reader,
               .reading = PTHREAD_MUTEX_INITIALIZER,
               .joining = TICKET_LOCK_INITIALIZER,
               .bytes_to_come = reader->input.size};
    reader->input.offset = 0;
    int threads = reader->context->threads < MOST_THREADS ? reader->context->threads : MOST_THREADS;
    size_t worthwhile = reader->input.size / BYTES_FOR_A_THREAD + 1;
    threads_run(worthwhile < (size_t)threads ? (int)worthwhile : threads, 0, work, &obj);

    builder_set_per_vertex(&reader->builder, CHANNEL_COLOR);
    bool ok =
        check(&obj) && (reader->builder.triangles.count == 0 || mtl_apply(reader, &obj.libraries, &obj.uses));
    pthread_mutex_destroy(&obj.reading);
    ticket_lock_free(&obj.joining);
    arena_free(&obj.names);
    free(obj.uses.items);
    free(obj.libraries.items);
    return ok;
}

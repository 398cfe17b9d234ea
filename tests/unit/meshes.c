/* Loading meshes from bytes that a test holds, and measuring them. */
#include "meshes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "allocation.h"

static void receive(void *user, const Diagnostic *diagnostic) {
    Bench *bench = user;
    size_t used = strlen(bench->messages);
    const SourceLocation *at = &diagnostic->location;
    snprintf(bench->messages + used, sizeof bench->messages - used, "%s:%u: %s\n", at->file ? at->file : "",
             at->line, diagnostic->message);
}

int bench_set_up(void **state) {
    Bench *bench = calloc(1, sizeof *bench);
    if (!bench) return -1;
    context_init(&bench->context);
    bench->context.files.sealed = true;
    bench->context.diagnostics = (Diagnostics){.receive = receive, .user = bench};
    *state = bench;
    return 0;
}

/* A test may have put a mesh of its own there. */
static void forget(Bench *bench) {
    if (!bench->assembly) mesh_free(bench->mesh);
    assembly_free(bench->assembly);
}

int bench_tear_down(void **state) {
    Bench *bench = *state;
    forget(bench);
    context_free(&bench->context);
    free(bench);
    return 0;
}

void bench_check_near(double value, double wanted, double by, const char *file, int line) {
    if (!(fabs(value - wanted) <= by)) fail_msg("%s:%d: %.17g is not %.17g", file, line, value, wanted);
}

void bench_add_file(Bench *bench, const char *path, const void *bytes, size_t size) {
    RecordEntry *entry = record_entry(&bench->context.files.record, path);
    assert_true(entry && record_keep(entry, bytes, size));
}

void bench_add_text(Bench *bench, const char *path, const char *text) {
    bench_add_file(bench, path, text, strlen(text));
}

Mesh *bench_load(Bench *bench, const char *path) {
    forget(bench);
    bench->messages[0] = '\0';
    bench->context.diagnostics.errors = bench->context.diagnostics.warnings = 0;
    bench->assembly = assembly_load(&bench->context, path, NO_SPAN);
    bench->mesh =
        bench->assembly && bench->assembly->meshes.count > 0 ? bench->assembly->meshes.items[0] : NULL;
    return bench->mesh;
}

Mesh *bench_load_text(Bench *bench, const char *path, const char *text) {
    bench_add_text(bench, path, text);
    return bench_load(bench, path);
}

Mesh *bench_load_bytes(Bench *bench, const char *path, Bytes *bytes) {
    bench_add_file(bench, path, bytes->items, bytes->count);
    free(bytes->items);
    *bytes = (Bytes){0};
    return bench_load(bench, path);
}

void bench_expect_message(const Bench *bench, const char *part) {
    if (!strstr(bench->messages, part)) fail_msg("\"%s\" is not in \"%s\"", part, bench->messages);
}

void bench_expect_error(Bench *bench, const char *path, const char *text, const char *part) {
    bench_load_text(bench, path, text);
    if (bench->assembly) fail_msg("this was read without an error: %s", text);
    assert_int_equal(bench->context.diagnostics.errors, 1);
    bench_expect_message(bench, part);
}

void bench_expect_mesh(const Bench *bench, uint32_t triangles, double area) {
    if (!bench->mesh) {
        fail_msg("no mesh: %s", bench->messages);
        return;
    }
    assert_int_equal(bench->mesh->triangle_count, triangles);
    assert_within(measure_area(bench->mesh), area, 1e-6 * area);
}

void bench_expect_bounds(const Bench *bench, Vec3 low, Vec3 high) {
    if (!bench->assembly) {
        fail_msg("no model: %s", bench->messages);
        return;
    }
    Bounds bounds = assembly_bounds(bench->assembly);
    assert_near(vec_reach(vec_sub(bounds.low, low)), 0);
    assert_near(vec_reach(vec_sub(bounds.high, high)), 0);
}

static size_t count_parts(const Assembly *assembly) {
    size_t count = assembly->instances.count + assembly->cloud.count;
    for (size_t i = 0; i < assembly->meshes.count; i++)
        count += assembly->meshes.items[i]->triangle_count + assembly->meshes.items[i]->material_count;
    return count;
}

void bench_fail_each_allocation(Bench *bench, const char *path) {
    size_t parts = count_parts(bench->assembly);
    for (long n = 0;; n++) {
        allocation_fail_after(n);
        bench_load(bench, path);
        bool reached = allocation_restore();
        if (bench->assembly)
            assert_int_equal(count_parts(bench->assembly), parts);
        else
            bench_expect_message(bench, "out of memory");
        if (!reached) break;
    }
    assert_non_null(bench->assembly);
}

static void append(Bytes *bytes, char byte) {
    assert_true(array_push(bytes, byte));
}

void bytes_print(Bytes *bytes, const char *format, ...) {
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    assert_in_range(length, 0, sizeof text - 1);
    for (int i = 0; i < length; i++) append(bytes, text[i]);
}

void bytes_pack(Bytes *bytes, bool big_endian, const char *layout, const double *numbers) {
    for (; *layout; layout++, numbers++) {
        int size = *layout == 'b' ? 1 : *layout == 'h' ? 2 : *layout == 'd' ? 8 : 4;
        union {
            float single;
            uint32_t bits;
        } narrow = {(float)*numbers};
        union {
            double number;
            uint64_t bits;
        } wide = {*numbers};
        uint64_t bits = *layout == 'f'   ? narrow.bits
                        : *layout == 'd' ? wide.bits
                                         : (uint64_t)(int64_t)*numbers;
        for (int i = 0; i < size; i++) append(bytes, (char)(bits >> 8 * (big_endian ? size - 1 - i : i)));
    }
}

Vec3 measure_triangle(const Mesh *mesh, uint32_t triangle) {
    const uint32_t *at = mesh->triangles[triangle].at;
    Vec3 a = mesh->vertices[at[0]], b = mesh->vertices[at[1]], c = mesh->vertices[at[2]];
    return vec_scale(vec_cross(vec_sub(b, a), vec_sub(c, a)), 0.5);
}

double measure_area(const Mesh *mesh) {
    double area = 0;
    for (uint32_t i = 0; i < mesh->triangle_count; i++) area += vec_length(measure_triangle(mesh, i));
    return area;
}

double measure_volume(const Mesh *mesh) {
    double volume = 0;
    for (uint32_t i = 0; i < mesh->triangle_count; i++) {
        Vec3 offset = vec_sub(mesh->vertices[mesh->triangles[i].at[0]], mesh->bounds.low);
        volume += vec_dot(offset, measure_triangle(mesh, i)) / 3;
    }
    return volume;
}

const float *measure_corner(const Mesh *mesh, MeshChannel channel, size_t width, uint32_t triangle,
                            int corner) {
    uint32_t index = (channel.corners ? channel.corners : mesh->triangles)[triangle].at[corner];
    return channel.values && index != MESH_NONE ? channel.values + width * index : NULL;
}

/* Loading meshes from bytes that a test holds, and measuring them. */
#ifndef TESTS_MESHES_H
#define TESTS_MESHES_H

#include "mesh/assembly.h"
#include "unit.h"

/* A context with no disk, and the messages that it has had, each as "file:line: cause\n". */
typedef struct Bench {
    Context context;
    char messages[4096];
    Assembly *assembly; /* the last that was loaded */
    Mesh *mesh;         /* its first */
} Bench;

typedef ARRAY(char) Bytes;

#define BENCH_TEST(test) cmocka_unit_test_setup_teardown(test, bench_set_up, bench_tear_down)
#define assert_near(value, wanted) assert_within(value, wanted, 1e-6)
#define assert_within(value, wanted, by) bench_check_near(value, wanted, by, __FILE__, __LINE__)

int bench_set_up(void **state);
int bench_tear_down(void **state);
void bench_check_near(double value, double wanted, double by, const char *file, int line);

void bench_add_file(Bench *bench, const char *path, const void *bytes, size_t size);
void bench_add_text(Bench *bench, const char *path, const char *text);
/* These forget the last mesh and its messages. */
Mesh *bench_load(Bench *bench, const char *path);
Mesh *bench_load_text(Bench *bench, const char *path, const char *text);
/* Empties `bytes`. */
Mesh *bench_load_bytes(Bench *bench, const char *path, Bytes *bytes);

void bench_expect_message(const Bench *bench, const char *part);
void bench_expect_error(Bench *bench, const char *path, const char *text, const char *part);
/* Checks that there is a mesh, and that it has these figures. */
void bench_expect_mesh(const Bench *bench, uint32_t triangles, double area);
void bench_expect_bounds(const Bench *bench, Vec3 low, Vec3 high);
/* Loads the last file again and again, with each allocation failing in turn. */
void bench_fail_each_allocation(Bench *bench, const char *path);

void bytes_print(Bytes *bytes, const char *format, ...) PRINTF_LIKE(2, 3);
/* `layout` has a letter for each number: b, h and i for whole ones of 1, 2 and 4 bytes, f and d for floats
 * and doubles. */
void bytes_pack(Bytes *bytes, bool big_endian, const char *layout, const double *numbers);
#define NUMBERS(...) ((const double[]){__VA_ARGS__})

/* At right angles to the triangle, and as long as its area. */
Vec3 measure_triangle(const Mesh *mesh, uint32_t triangle);
double measure_area(const Mesh *mesh);
double measure_volume(const Mesh *mesh);
/* The channel's value at a corner, or NULL. */
const float *measure_corner(const Mesh *mesh, MeshChannel channel, size_t width, uint32_t triangle,
                            int corner);

#endif

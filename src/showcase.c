/* A mesh file that is given in place of a script. */
#include <string.h>
#include <strings.h>

#include "handle.h"

/* Degrees. It rounds the facets of a coarse cylinder and keeps a 45-degree chamfer sharp. */
static const double crease = 35;

static bool ends_in(const char *path, const char *ending) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, ending) == 0;
}

bool showcase_suits(const char *path) {
    return ends_in(path, ".obj") || ends_in(path, ".off") || ends_in(path, ".ply") || ends_in(path, ".stl");
}

static void set_stage(Settings *settings, bool z_is_up) {
    if (z_is_up) settings->camera.up = vec3(0, 0, 1);
    settings->surroundings.background = (Color){0.035F, 0.04F, 0.05F};
}

bool showcase_add(rtscript *rt, const char *path, bool first) {
    /* STL is the format of machine parts and printers: z is up, and its normals are only those of its facets.
     */
    bool is_stl = ends_in(path, ".stl");
    if (first) set_stage(scene_settings(rt->scene), is_stl);
    ShapeArguments mesh = {.model = assets_model(rt->assets, &rt->context, path, NO_SPAN),
                           .smoothing = is_stl ? SMOOTHING_SMOOTH : SMOOTHING_AS_GIVEN,
                           .crease = crease};
    return mesh.model && scene_add_shape(rt->scene, SHAPE_MESH, &mesh, (BlockStyle){0});
}

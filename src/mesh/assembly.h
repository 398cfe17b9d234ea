/* All that a model file holds: meshes and their instances, or else a cloud of points. */
#ifndef MESH_ASSEMBLY_H
#define MESH_ASSEMBLY_H

#include "base/arena.h"
#include "base/transform.h"
#include "mesh/mesh.h"

typedef struct MeshInstance {
    uint32_t mesh;
    Transform to_model; /* has an inverse */
} MeshInstance;

typedef struct PointCloud {
    size_t count;
    Vec3 *points;
    float *colors; /* 3 linear floats each, or NULL; NaN where a point has none */
    Bounds bounds;
    double radius; /* of balls that about close the gaps between the points */
} PointCloud;

typedef struct Assembly {
    ARRAY(Mesh *) meshes;
    ARRAY(MeshInstance) instances; /* the file's hierarchy, flattened; none only if there is a cloud */
    PointCloud cloud;
    bool z_is_up;    /* by the custom of the format */
    bool means_flat; /* by the rules of the format, a face without normals is not to be smoothed */
    Arena arena;     /* for the materials' pictures */
} Assembly;

/* glTF, 3MF, OBJ, OFF, PLY or STL. Reports a fault, and gives NULL. */
Assembly *assembly_load(Context *context, const char *path, Span span);
void assembly_free(Assembly *assembly);
/* Whether the name is that of a model, be its format one that is read or one that is only recognised. */
bool assembly_has_ending(const char *path);

/* Tight, unless that would take long. */
Bounds assembly_bounds(const Assembly *assembly);
/* One mesh of all these instances' triangles, where they stand. NULL when memory runs out. */
Mesh *assembly_merge(const Assembly *assembly, const MeshInstance *instances, size_t count);

#endif

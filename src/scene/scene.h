/* A finished scene, as the tracer sees it. */
#ifndef SCENE_SCENE_H
#define SCENE_SCENE_H

#include "materials/material_table.h"
#include "scene/assembly/build.h"
#include "shapes/csg.h"

/* The objects of the whole scene, or of one OBJECT. An instance's pointer leads to a Group. */
typedef struct Group {
    ARRAY(Object) objects; /* in the order of their ids */
    ARRAY(Light) lights;
    Span span;
    MaterialId material; /* of its own block */
    Bounds bounds;       /* endless if any object is */
    uint64_t id_count;   /* its shapes, with those inside CSG and instances */
    int nesting;         /* how deep instances lie inside it */
    size_t weight;       /* its own shapes, placements and triangles: the work of going through it */
    /* The largest rounding in the files of its meshes, and in those of the clear ones. */
    double rounding, clear_rounding;
    Tree tree;
    Tree split_tree; /* may be empty; it visits a long rod once for each piece that a ray meets */
    bool has_traits;
    unsigned traits; /* see scene/assembly/traits.h */
    bool is_measured;
    SceneStatistics statistics;
} Group;

struct Scene {
    Context *context;
    Assets *assets;
    Arena arena;
    Settings settings;
    MaterialTable materials;
    Group world;
    ARRAY(Group *) prototypes;
    ARRAY(Csg *) csgs;
    PartTree *part_trees;
    ARRAY(Model *) models;      /* each that is used, once */
    ARRAY(Model *) own_models;  /* those from no file */
    ARRAY(struct Draft) drafts; /* the world's and those of the open prototypes; see scene/assembly/draft.h */
    MipMap *painted_backdrop;   /* a studio or a sky */
    bool has_daylight, has_studio_floor;
    bool is_exposed;      /* its light is a studio's, and needs no metering */
    uint64_t entry_count; /* toward LIMIT_OBJECTS */
};

/* One object, wherever in the scene's instances it is. */
typedef struct PlacedObject {
    const Group *group;
    uint32_t index;
    Transform to_group; /* from the world */
    double first_id;    /* of the group */
} PlacedObject;

Bounds scene_object_bounds(const Object *object);

/* The bounds of the shapes that have an end, as `to_view` shows them. */
Bounds scene_finite_bounds(const Scene *scene, const Transform *to_view);

/* The camera's axes, of unit length. */
typedef struct View {
    Vec3 right, up, ahead;
} View;

View camera_view(const Camera *camera);
/* Into the space where the eye is at the origin, with x to its right and y above, looking down z. */
Transform view_transform(View view, Vec3 eye);
/* Adds the automatic camera and lights where the scene has none. */
bool scene_frame(Scene *scene);

typedef struct ShapeName {
    char text[16];
} ShapeName;

/* For messages: the keyword that made a shape, in lower case, such as "cube" for a box. */
ShapeName scene_shape_name(const Scene *scene, const Object *object);

static inline Span object_span(const Object *object) {
    return (Span){object->place, object->place};
}

#endif

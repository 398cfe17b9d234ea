/* Reads a 3MF file: finds its root model, and places the objects of its build, through their components. */
#include "mesh/3mf/threemf.h"

#ifdef HAVE_THREEMF

#include <stdlib.h>
#include <string.h>

typedef struct Threemf {
    Package package;
    SlicerProject project;
    int64_t root;
    ThreemfModel **models; /* for each entry of the archive; NULL until it is needed */
    uint32_t meshes_built;
} Threemf;

/* What a reference hands down. */
typedef struct ThreemfPlacement {
    Transform to_model;
    uint32_t filament;
    uint64_t depth;
} ThreemfPlacement;

static bool read_relationship(void *user, const XmlElement *element) {
    Threemf *file = user;
    const char *type = xml_text(element, "Type"), *target = xml_text(element, "Target");
    const char *last = type ? strrchr(type, '/') : NULL;
    if (file->root < 0 && target && last && strcmp(last, "/3dmodel") == 0)
        file->root = package_find(&file->package, target);
    return true;
}

static bool find_root(Threemf *file) {
    Fault *fault = &file->package.reader->builder.fault;
    int64_t relationships = package_find(&file->package, "_rels/.rels");
    file->root = -1;
    if (relationships >= 0 && !package_parse(&file->package, relationships, read_relationship, file))
        return false;
    if (file->root < 0) file->root = package_find(&file->package, "3D/3dmodel.model");
    if (file->root >= 0) return true;
    fault_advise(fault, "unpack it, and name the model inside");
    return fault_at(fault, 0, "this is a ZIP archive, but not 3MF: it has no 3D model part");
}

/* NULL on a fault. */
static ThreemfModel *model_at(Threemf *file, int64_t entry) {
    ThreemfModel **model = &file->models[entry];
    if (*model) return *model;
    *model = calloc(1, sizeof **model);
    if (!*model) {
        fault_memory(&file->package.reader->builder.fault);
        return NULL;
    }
    (*model)->entry = entry;
    return threemf_parse_model(&file->package, *model) ? *model : NULL;
}

static bool place_mesh(Threemf *file, ObjectSource source, ThreemfResource *resource,
                       const Transform *to_model) {
    MeshReader *reader = file->package.reader;
    BuiltMesh *built = resource->object.built;
    while (built && built->filament != source.filament) built = built->next;
    if (!built) {
        BuiltMesh fresh = {resource->object.built, source.filament, MESH_NONE};
        source.serial = ++file->meshes_built;
        if (!threemf_build_object(&source, &fresh.mesh)) return false;
        built = resource->object.built = arena_copy(&source.model->arena, &fresh, sizeof fresh);
        if (!built) return fault_memory(&reader->builder.fault);
    }
    return reader_add_instance(reader, built->mesh, to_model);
}

static bool place_object(Threemf *file, const ThreemfReference *reference, ThreemfPlacement placement);

static bool place_components(Threemf *file, const ObjectSource *source, ThreemfPlacement placement) {
    ThreemfRange components = source->resource->object.components;
    bool has_parts = source->settings && source->settings->parts.count == components.count;
    for (size_t i = 0; i < components.count; i++) {
        const SlicerPart *part =
            has_parts ? &file->project.parts.items[source->settings->parts.first + i] : NULL;
        placement.filament = part && part->filament ? part->filament : source->filament;
        if (!reader_spend(file->package.reader, 1)) return false;
        if (part && part->is_hidden)
            reader_ignore(file->package.reader, SLICER_HIDDEN_PARTS);
        else if (!place_object(file, &source->model->components.items[components.first + i], placement))
            return false;
    }
    return true;
}

static bool place_object(Threemf *file, const ThreemfReference *reference, ThreemfPlacement placement) {
    enum { STEPS_PER_OBJECT = 10 };
    MeshReader *reader = file->package.reader;
    Fault *fault = &reader->builder.fault;
    ThreemfModel *model = model_at(file, reference->entry);
    if (!model || !reader_spend(reader, STEPS_PER_OBJECT)) return false;
    ThreemfResource *resource = threemf_resource(model, reference->object, true);
    if (!resource || resource->object.is_on_path)
        return fault_at(fault, 0, "in %.80s: object %u is %s", package_name(&file->package, model->entry),
                        reference->object, resource ? "among its own components" : "used, but not defined");
    if (++placement.depth > reader->context->limits.of[LIMIT_NESTING])
        return fault_limit(fault, LIMIT_NESTING);
    if (resource->object.is_other && resource->object.components.count == 0) {
        reader_ignore(reader, "objects of the type other");
        return true;
    }
    placement.to_model = transform_then(&reference->transform, &placement.to_model);
    const SlicerObject *settings =
        model->entry == file->root ? slicer_object(&file->project, resource->id) : NULL;
    ObjectSource source = {.package = &file->package,
                           .project = &file->project,
                           .model = model,
                           .resource = resource,
                           .settings = settings,
                           .filament =
                               settings && settings->filament ? settings->filament : placement.filament};
    resource->object.is_on_path = true;
    bool ok =
        (resource->object.triangles.count == 0 || place_mesh(file, source, resource, &placement.to_model)) &&
        place_components(file, &source, placement);
    resource->object.is_on_path = false;
    return ok;
}

static bool place_build(Threemf *file) {
    MeshReader *reader = file->package.reader;
    const ThreemfModel *root = model_at(file, file->root);
    if (!root) return false;
    for (size_t i = 0; i < root->items.count; i++)
        if (!place_object(file, &root->items.items[i], (ThreemfPlacement){transform_identity(), 1, 0}))
            return false;
    if (reader->assembly->instances.count > 0) return true;
    if (package_find(&file->package, "Metadata/plate_1.gcode") >= 0)
        fault_advise(&reader->builder.fault,
                     "it holds only G-code; have the slicer save the project instead");
    return fault_at(&reader->builder.fault, 0, "the file's build has no triangles");
}

bool threemf_read(MeshReader *reader) {
    Threemf file = {0};
    reader->assembly->z_is_up = true;
    bool ok = package_open(&file.package, reader) && find_root(&file) &&
              slicer_read_project(&file.package, &file.project);
    size_t count = ok ? package_count(&file.package) : 0;
    if (ok) file.models = calloc(count + 1, sizeof(ThreemfModel *));
    ok = ok && (file.models ? place_build(&file) : fault_memory(&reader->builder.fault));
    for (size_t i = 0; file.models && i < count; i++) {
        if (file.models[i]) threemf_free_model(file.models[i]);
        free(file.models[i]);
    }
    free(file.models);
    free(file.project.objects.items);
    free(file.project.parts.items);
    package_close(&file.package);
    return ok;
}

#else

bool threemf_read(MeshReader *reader) {
    fault_advise(&reader->builder.fault, "run 'make setup', and build again");
    return fault_at(&reader->builder.fault, 0,
                    "this rtscript was built without libzip or expat, so it cannot read 3MF");
}

#endif

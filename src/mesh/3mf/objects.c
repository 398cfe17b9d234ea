/* Makes a mesh of a 3MF object, giving each triangle its colours or its picture. */
#include "mesh/3mf/threemf.h"

#ifdef HAVE_THREEMF

#include <stdlib.h>
#include <string.h>

/* What a property comes to at one corner: a place in a picture, or else a colour. */
typedef struct CornerLook {
    ThreemfResource *texture; /* or NULL */
    double numbers[4];
} CornerLook;

/* The property's numbers. NULL, after a note, if the file lacks it: the shape is still worth seeing. */
static const double *property_of(const ObjectSource *source, const ThreemfResource *group, double index) {
    if (group && group->kind >= RESOURCE_COLORS && is_index(index, group->properties.count))
        return source->model->numbers.items + group->properties.first +
               (size_t)index * group->properties.width;
    reader_ignore(source->package->reader, "a property that the file does not define");
    return NULL;
}

static bool find_look(const ObjectSource *source, const ThreemfResource *group, double index,
                      CornerLook *look);

static bool mix_composite(const ObjectSource *source, const ThreemfResource *group, const double *shares,
                          CornerLook *look) {
    const ThreemfResource *bases = threemf_resource(source->model, group->group, false);
    double total = 0;
    for (size_t i = 0; i < group->properties.width; i++) total += greater(shares[i], 0);
    for (size_t i = 0; i < group->properties.width; i++) {
        const double *color = property_of(source, bases && bases->kind == RESOURCE_COLORS ? bases : NULL,
                                          source->model->numbers.items[group->properties.header + i]);
        if (!color) return false;
        double share = total > 0 ? greater(shares[i], 0) / total : 1 / (double)group->properties.width;
        for (int k = 0; k < 4; k++) look->numbers[k] += share * color[k];
    }
    return true;
}

/* Colours are blended in linear light. */
static double blend_layer(double below, double above, double alpha, bool multiplies) {
    below = srgb_to_linear(below);
    above = srgb_to_linear(above);
    double blend = multiplies ? below * above : below + alpha * (above - below);
    return blend <= 0.0031308 ? 12.92 * blend : 1.055 * pow(blend, 1 / 2.4) - 0.055;
}

/* The topmost picture stands for all the layers. A layer that would multiply a material covers it instead. */
static bool blend_layers(const ObjectSource *source, const ThreemfResource *group, const double *indices,
                         CornerLook *look) {
    bool is_on_material = false;
    for (size_t i = 0; i < group->properties.width; i++) {
        double id = source->model->numbers.items[group->properties.header + i];
        const ThreemfResource *layer =
            is_index(id, MESH_NONE) ? threemf_resource(source->model, (uint32_t)id, false) : NULL;
        CornerLook above;
        if (!find_look(source, layer && layer->kind != RESOURCE_LAYERS ? layer : NULL, indices[i], &above))
            return false;
        if (i > 0 && (above.texture || look->texture))
            reader_ignore(source->package->reader, "the blending of a texture with other layers");
        bool multiplies = group->properties.multiplies >> i & 1;
        bool covers = i == 0 || above.texture || (multiplies && is_on_material);
        if (covers) *look = above;
        for (int k = 0; !covers && !look->texture && k < 3; k++)
            look->numbers[k] = blend_layer(look->numbers[k], above.numbers[k], above.numbers[3], multiplies);
        is_on_material = i == 0 && layer && layer->properties.are_materials;
    }
    return true;
}

/* False if there is none, which is no fault. */
static bool find_look(const ObjectSource *source, const ThreemfResource *group, double index,
                      CornerLook *look) {
    const double *numbers = property_of(source, group, index);
    *look = (CornerLook){0};
    if (!numbers) return false;
    if (group->kind == RESOURCE_COMPOSITES) return mix_composite(source, group, numbers, look);
    if (group->kind == RESOURCE_LAYERS) return blend_layers(source, group, numbers, look);
    memcpy(look->numbers, numbers, group->properties.width * sizeof *numbers);
    if (group->kind == RESOURCE_COLORS) return true;
    look->texture = threemf_resource(source->model, group->group, false);
    return (look->texture && look->texture->kind == RESOURCE_TEXTURE) || property_of(source, NULL, 0);
}

static bool load_picture(const Package *package, ThreemfResource *texture) {
    MeshReader *reader = package->reader;
    const char *path = texture->picture.path;
    int64_t entry = package_find(package, path);
    MeshPicture **picture = &texture->picture.texture.picture;
    texture->picture.is_sought = true;
    if (entry < 0)
        return reader_keep_picture(reader, reader->path, 0, (Word){path, strlen(path)}, NULL, picture);
    FileData data;
    bool ok = package_read(package, entry, &data) &&
              reader_embed_picture(reader, package_name(package, entry), data.bytes, data.size, picture);
    free(data.bytes);
    return ok;
}

/* For the triangle that comes next. A printed surface is whole, whatever a picture's alpha. */
static bool use_texture(const ObjectSource *source, ThreemfResource *texture) {
    MeshReader *reader = source->package->reader;
    MeshBuilder *builder = &reader->builder;
    if (texture && texture->picture.user != source->serial) {
        if (!texture->picture.is_sought && !load_picture(source->package, texture)) return false;
        MeshMaterial material = mesh_plain_material();
        material.maps[MESH_MAP_COLOR] = texture->picture.texture;
        material.ignores_alpha = true;
        if (texture->picture.texture.picture) material.color = color_grey(1);
        texture->picture.user = source->serial;
        texture->picture.number_in_user = (uint32_t)builder->materials.count;
        if (!reader_unpack(reader, sizeof material)) return false;
        if (!array_push(&builder->materials, material)) return fault_memory(&builder->fault);
    }
    MaterialRun run = {(uint32_t)builder->triangles.count,
                       texture ? texture->picture.number_in_user : MESH_NONE};
    uint32_t last =
        builder->runs.count > 0 ? builder->runs.items[builder->runs.count - 1].material : MESH_NONE;
    return run.material == last || array_push(&builder->runs, run) || fault_memory(&builder->fault);
}

/* For the triangle that was just added. A run of corners with one value shares it. */
static bool attach_looks(MeshBuilder *builder, const CornerLook looks[3]) {
    ChannelName name = looks[0].texture ? CHANNEL_UV : CHANNEL_COLOR;
    size_t width = channel_width(name);
    uint32_t indices[3];
    for (int k = 0; k < 3; k++) {
        const ChannelBuilder *channel = &builder->channels[name];
        bool repeats = channel->values.count > 0;
        for (size_t i = 0; repeats && i < width; i++)
            repeats = fabs(channel->values.items[channel->values.count - width + i] - looks[k].numbers[i]) <=
                      0x1p-24 * fabs(looks[k].numbers[i]);
        if (!repeats && !builder_add_value(builder, name, looks[k].numbers)) return false;
        indices[k] = (uint32_t)builder_value_count(builder, name) - 1;
    }
    return builder_attach_face(builder, name, indices, 3);
}

static bool find_filament_looks(const SlicerProject *project, uint32_t filament, CornerLook looks[3]) {
    for (int k = 0; k < 3; k++) {
        looks[k].texture = NULL;
        memcpy(looks[k].numbers, project->colors[filament], sizeof looks[k].numbers);
    }
    return project->has_color[filament];
}

/* A triangle without p1 has its object's property, and one without p2 or p3 has p1 all over. */
static bool find_property_looks(const ObjectSource *source, const ThreemfTriangle *triangle,
                                CornerLook looks[3]) {
    const ThreemfResource *object = source->resource;
    const uint32_t *own = triangle->properties;
    uint32_t id = own[0] != MESH_NONE && triangle->group != MESH_NONE ? triangle->group : object->group;
    uint32_t first = own[0] != MESH_NONE                    ? own[0]
                     : object->object.property != MESH_NONE ? object->object.property
                                                            : 0;
    if (id == MESH_NONE) return false;
    const ThreemfResource *group = threemf_resource(source->model, id, false);
    bool varies = own[0] != MESH_NONE && own[1] != MESH_NONE && own[2] != MESH_NONE;
    for (int k = 0; k < 3; k++)
        if (!find_look(source, group, varies ? own[k] : first, &looks[k])) return false;
    return true;
}

static bool add_triangle(const ObjectSource *source, const ThreemfTriangle *triangle, uint32_t filament) {
    MeshBuilder *builder = &source->package->reader->builder;
    CornerLook looks[3];
    bool has_looks = find_filament_looks(source->project, triangle->filament, looks) ||
                     find_property_looks(source, triangle, looks) ||
                     find_filament_looks(source->project, filament, looks);
    return use_texture(source, has_looks ? looks[0].texture : NULL) &&
           builder_add_face(builder, triangle->vertices, 3, 0) &&
           (!has_looks || attach_looks(builder, looks));
}

static bool add_triangles(const ObjectSource *source) {
    ThreemfRange triangles = source->resource->object.triangles,
                 parts = source->settings ? source->settings->parts : (ThreemfRange){0};
    const SlicerPart *all = source->project->parts.items;
    for (size_t i = 0, next = 0; i < triangles.count; i++) {
        while (next < parts.count && all[parts.first + next].last_triangle < i) next++;
        const SlicerPart *part = next < parts.count && all[parts.first + next].first_triangle <= i
                                     ? &all[parts.first + next]
                                     : NULL;
        if (part && part->is_hidden)
            reader_ignore(source->package->reader, SLICER_HIDDEN_PARTS);
        else if (!add_triangle(source, &source->model->triangles.items[triangles.first + i],
                               part && part->filament ? part->filament : source->filament))
            return false;
    }
    return true;
}

bool threemf_build_object(const ObjectSource *source, uint32_t *mesh) {
    MeshReader *reader = source->package->reader;
    ThreemfRange vertices = source->resource->object.vertices;
    for (size_t i = 0; i < vertices.count; i++)
        if (!builder_add_vertex(&reader->builder, source->model->vertices.items[vertices.first + i], 0))
            return false;
    return reader_unpack(reader, (double)vertices.count * sizeof(Vec3)) && add_triangles(source) &&
           reader_finish_mesh(reader, mesh);
}

#endif

/* Parses a model part of a 3MF file: its objects, its groups of properties, and its build. */
#include "mesh/3mf/threemf.h"

#ifdef HAVE_THREEMF

#include <stdlib.h>
#include <string.h>

typedef struct ModelParser {
    const Package *package;
    MeshReader *reader;
    ThreemfModel *model;
    Word private_prefixes[WIDEST_GROUP]; /* that <model> declares */
    size_t private_count;
    bool is_open; /* the elements at hand belong to the last resource */
} ModelParser;

typedef bool ElementReader(ModelParser *parser, const XmlElement *element);

/* NULL unless the resource at hand is of this kind. */
static ThreemfResource *open_resource(const ModelParser *parser, ResourceKind kind) {
    if (!parser->is_open) return NULL;
    ThreemfResource *last = &parser->model->resources.items[parser->model->resources.count - 1];
    return last->kind == kind ? last : NULL;
}

/* What is kept of a short element can be many times its size, and a compressed one has hardly any. */
static bool make_room(const ModelParser *parser, size_t count, Limit limit) {
    return count < parser->reader->context->limits.of[limit] ||
           fault_limit(&parser->reader->builder.fault, limit);
}

static bool add_resource(ModelParser *parser, const XmlElement *element, ThreemfResource resource) {
    parser->is_open = true;
    return xml_index(element, "id", &resource.id) &&
           make_room(parser, parser->model->resources.count, LIMIT_OBJECTS) &&
           (array_push(&parser->model->resources, resource) || fault_memory(&parser->reader->builder.fault));
}

static bool add_numbers(ModelParser *parser, const double *numbers, size_t count) {
    ThreemfModel *model = parser->model;
    if (!make_room(parser, (model->numbers.count + count) * sizeof *numbers, LIMIT_SCENE_BYTES)) return false;
    for (size_t i = 0; i < count; i++)
        if (!array_push(&model->numbers, numbers[i])) return fault_memory(&parser->reader->builder.fault);
    return true;
}

static const char *namespace_of(const XmlElement *element, Word prefix) {
    for (const char **attribute = element->attributes; *attribute; attribute += 2)
        if (strncmp(*attribute, "xmlns:", 6) == 0 && strlen(*attribute + 6) == prefix.length &&
            memcmp(*attribute + 6, prefix.text, prefix.length) == 0)
            return attribute[1];
    return NULL;
}

/* Any vendor may add elements, and name them as the standard's are named. */
static bool is_private_namespace(const char *name) {
    return !strstr(name, "/3dmanufacturing/") && !strstr(name, "schemas.3mf.io/");
}

static bool note_private_prefixes(ModelParser *parser, const XmlElement *element) {
    for (const char **attribute = element->attributes; *attribute && parser->private_count < WIDEST_GROUP;
         attribute += 2) {
        if (strncmp(*attribute, "xmlns:", 6) != 0 || !is_private_namespace(attribute[1])) continue;
        size_t length = strlen(*attribute + 6);
        const char *prefix = arena_string(&parser->model->arena, *attribute + 6, length);
        if (!prefix) return fault_memory(&parser->reader->builder.fault);
        parser->private_prefixes[parser->private_count++] = (Word){prefix, length};
    }
    return true;
}

static bool is_private(const ModelParser *parser, const XmlElement *element) {
    Word prefix = element->prefix;
    if (prefix.length == 0) return false;
    const char *name = namespace_of(element, prefix);
    if (name) return is_private_namespace(name);
    for (size_t i = 0; i < parser->private_count; i++)
        if (parser->private_prefixes[i].length == prefix.length &&
            memcmp(parser->private_prefixes[i].text, prefix.text, prefix.length) == 0)
            return true;
    return false;
}

/* A sliced object has a mesh too, and triangle sets only name triangles. */
static bool read_model(ModelParser *parser, const XmlElement *element) {
    static const char *const known[] = {"/material/", "/production/", "/slice/", "/trianglesets/", "/core/"};
    const char *list = xml_text(element, "requiredextensions");
    for (int count = 0; list && *(list += strspn(list, " ")) && count < WIDEST_GROUP; count++) {
        Word prefix = {list, strcspn(list, " ")};
        const char *name = namespace_of(element, prefix);
        list += prefix.length;
        bool is_known = !name;
        for (size_t i = 0; name && i < COUNT_OF(known); i++) is_known |= strstr(name, known[i]) != NULL;
        if (is_known) continue;
        fault_advise(&parser->reader->builder.fault,
                     "export it as a plain mesh from the program that made it");
        return fault_at(&parser->reader->builder.fault, 0,
                        "the file requires an extension (%.150s), which cannot be read", name);
    }
    return note_private_prefixes(parser, element);
}

static bool read_object(ModelParser *parser, const XmlElement *element) {
    const ThreemfModel *model = parser->model;
    const char *type = xml_text(element, "type");
    ThreemfResource resource = {.kind = RESOURCE_OBJECT,
                                .object = {.vertices.first = model->vertices.count,
                                           .triangles.first = model->triangles.count,
                                           .components.first = model->components.count,
                                           .is_other = type && strcmp(type, "other") == 0}};
    return xml_optional_index(element, "pid", &resource.group) &&
           xml_optional_index(element, "pindex", &resource.object.property) &&
           add_resource(parser, element, resource);
}

static bool read_vertex(ModelParser *parser, const XmlElement *element) {
    ThreemfResource *resource = open_resource(parser, RESOURCE_OBJECT);
    Vec3 vertex;
    if (!resource) return true;
    resource->object.vertices.count++;
    return xml_number(element, "x", &vertex.x) && xml_number(element, "y", &vertex.y) &&
           xml_number(element, "z", &vertex.z) &&
           make_room(parser, parser->model->vertices.count / 3, LIMIT_TRIANGLES) &&
           (array_push(&parser->model->vertices, vertex) || fault_memory(&parser->reader->builder.fault));
}

static bool read_properties(ModelParser *parser, const XmlElement *element, ThreemfTriangle *triangle) {
    const char *paint = xml_extension_text(element, "paint_color");
    if (!paint) paint = xml_extension_text(element, "mmu_segmentation");
    if (paint) triangle->filament = slicer_painted_filament(parser->reader, paint);
    return xml_optional_index(element, "pid", &triangle->group) &&
           xml_optional_index(element, "p1", &triangle->properties[0]) &&
           xml_optional_index(element, "p2", &triangle->properties[1]) &&
           xml_optional_index(element, "p3", &triangle->properties[2]);
}

static bool read_triangle(ModelParser *parser, const XmlElement *element) {
    static const char *const names[3] = {"v1", "v2", "v3"};
    ThreemfResource *resource = open_resource(parser, RESOURCE_OBJECT);
    ThreemfTriangle triangle = {.group = MESH_NONE, .properties = {MESH_NONE, MESH_NONE, MESH_NONE}};
    if (!resource) return true;
    for (int k = 0; k < 3; k++) {
        if (!xml_index(element, names[k], &triangle.vertices[k])) return false;
        if (triangle.vertices[k] >= resource->object.vertices.count)
            return xml_fail(element,
                            "a triangle uses vertex %u, but its object has %zu vertices, numbered from 0",
                            triangle.vertices[k], resource->object.vertices.count);
    }
    resource->object.triangles.count++;
    /* Most triangles have their three corners, and no more. */
    return (!element->attributes[6] || read_properties(parser, element, &triangle)) &&
           make_room(parser, parser->model->triangles.count, LIMIT_TRIANGLES) &&
           (array_push(&parser->model->triangles, triangle) || fault_memory(&parser->reader->builder.fault));
}

/* The matrix acts on row vectors, and its last row is the translation. */
static bool read_reference(ModelParser *parser, const XmlElement *element, ThreemfReference *reference) {
    const char *path = xml_extension_text(element, "path");
    double matrix[12];
    size_t count;
    *reference = (ThreemfReference){.entry = path && *path ? package_find(parser->package, path)
                                                           : parser->model->entry,
                                    .transform = transform_identity()};
    if (reference->entry < 0) return xml_fail(element, "the archive has no part \"%.100s\"", path);
    if (!xml_index(element, "objectid", &reference->object) ||
        !xml_numbers(element, "transform", matrix, 12, &count))
        return false;
    if (count != 0 && count != 12)
        return xml_fail(element, "a transform needs 12 numbers, and this has %zu", count);
    for (size_t i = 0; i < count; i++) reference->transform.m[i % 3][i / 3] = matrix[i];
    return make_room(parser, parser->model->components.count + parser->model->items.count, LIMIT_OBJECTS);
}

static bool read_component(ModelParser *parser, const XmlElement *element) {
    ThreemfResource *resource = open_resource(parser, RESOURCE_OBJECT);
    ThreemfReference reference;
    if (!resource) return true;
    resource->object.components.count++;
    return read_reference(parser, element, &reference) &&
           (array_push(&parser->model->components, reference) ||
            fault_memory(&parser->reader->builder.fault));
}

static bool read_item(ModelParser *parser, const XmlElement *element) {
    ThreemfReference reference;
    return read_reference(parser, element, &reference) &&
           (array_push(&parser->model->items, reference) || fault_memory(&parser->reader->builder.fault));
}

/* `list` is the attribute that names what each property mixes, if there is one. */
static bool add_group(ModelParser *parser, const XmlElement *element, ThreemfResource group,
                      const char *list) {
    double header[WIDEST_GROUP] = {0};
    size_t count = 0;
    if (list && !xml_numbers(element, list, header, WIDEST_GROUP, &count)) return false;
    if (list && (count == 0 || count > WIDEST_GROUP))
        return xml_fail(element, "%s needs from 1 to %d numbers", list, WIDEST_GROUP);
    if (list) group.properties.width = count;
    if (xml_extension_text(element, "displaypropertiesid"))
        reader_ignore(parser->reader, "display properties");
    group.properties.header = parser->model->numbers.count;
    group.properties.first = group.properties.header + count;
    return add_numbers(parser, header, count) && add_resource(parser, element, group);
}

static bool add_property(ModelParser *parser, ResourceKind kind, const double *numbers) {
    ThreemfResource *group = open_resource(parser, kind);
    if (!group) return true;
    group->properties.count++;
    return add_numbers(parser, numbers, group->properties.width);
}

static bool read_color_group(ModelParser *parser, const XmlElement *element) {
    ThreemfResource group = {.kind = RESOURCE_COLORS, .properties.width = 4};
    group.properties.are_materials = strcmp(element->name, "basematerials") == 0;
    return add_group(parser, element, group, NULL);
}

/* SolidWorks gives opaque materials an alpha of 0. */
static bool read_color(ModelParser *parser, const XmlElement *element) {
    bool is_base = strcmp(element->name, "base") == 0;
    const char *text = xml_text(element, is_base ? "displaycolor" : "color");
    double color[4] = {0.9, 0.9, 0.9, 1};
    if (text && !threemf_parse_color(text, color))
        return xml_fail(element, "\"%.20s\" is not a colour of the form #RRGGBB", text);
    if (is_base && color[3] > 0 && color[3] < 1) reader_ignore(parser->reader, "the alpha of displaycolor");
    return add_property(parser, RESOURCE_COLORS, color);
}

static bool read_coordinate_group(ModelParser *parser, const XmlElement *element) {
    ThreemfResource group = {.kind = RESOURCE_COORDINATES, .properties.width = 2};
    return xml_index(element, "texid", &group.group) && add_group(parser, element, group, NULL);
}

static bool read_coordinate(ModelParser *parser, const XmlElement *element) {
    double uv[2];
    return xml_number(element, "u", &uv[0]) && xml_number(element, "v", &uv[1]) &&
           add_property(parser, RESOURCE_COORDINATES, uv);
}

static bool read_composite_group(ModelParser *parser, const XmlElement *element) {
    ThreemfResource group = {.kind = RESOURCE_COMPOSITES, .properties.are_materials = true};
    return xml_index(element, "matid", &group.group) && add_group(parser, element, group, "matindices");
}

static bool read_layer_group(ModelParser *parser, const XmlElement *element) {
    ThreemfResource group = {.kind = RESOURCE_LAYERS};
    const char *methods = xml_text(element, "blendmethods");
    for (int layer = 1; methods && layer < WIDEST_GROUP; layer++) {
        methods += strspn(methods, " ");
        if (strncmp(methods, "multiply", 8) == 0) group.properties.multiplies |= 1U << layer;
        methods += strcspn(methods, " ");
    }
    return add_group(parser, element, group, "pids");
}

/* Numbers that are left out are 0. */
static bool read_mixture(ModelParser *parser, const XmlElement *element) {
    bool is_layers = strcmp(element->name, "multi") == 0;
    double numbers[WIDEST_GROUP] = {0};
    size_t count;
    return xml_numbers(element, is_layers ? "pindices" : "values", numbers, WIDEST_GROUP, &count) &&
           add_property(parser, is_layers ? RESOURCE_LAYERS : RESOURCE_COMPOSITES, numbers);
}

static MeshWrap tile_style(const ModelParser *parser, const char *style) {
    if (!style || strcmp(style, "wrap") == 0) return MESH_WRAP_REPEAT;
    if (strcmp(style, "none") == 0) reader_ignore(parser->reader, "the tile style none");
    return strcmp(style, "mirror") == 0 ? MESH_WRAP_MIRROR : MESH_WRAP_CLAMP;
}

static bool read_texture(ModelParser *parser, const XmlElement *element) {
    const char *path = xml_text(element, "path"), *filter = xml_text(element, "filter");
    if (!path) return xml_fail(element, "<texture2d> has no path");
    ThreemfResource resource = {.kind = RESOURCE_TEXTURE,
                                .picture = {.path = arena_string(&parser->model->arena, path, strlen(path)),
                                            .texture = mesh_plain_texture(NULL)}};
    resource.picture.texture.wrap_u = tile_style(parser, xml_text(element, "tilestyleu"));
    resource.picture.texture.wrap_v = tile_style(parser, xml_text(element, "tilestylev"));
    resource.picture.texture.nearest = filter && strcmp(filter, "nearest") == 0;
    return resource.picture.path ? add_resource(parser, element, resource)
                                 : fault_memory(&parser->reader->builder.fault);
}

/* A stack of slices has vertices of its own. */
static bool close_resource(ModelParser *parser, const XmlElement *element) {
    (void)element;
    parser->is_open = false;
    return true;
}

static bool ignore_element(ModelParser *parser, const XmlElement *element) {
    reader_ignore(parser->reader, element->name);
    return true;
}

static bool read_element(void *parser, const XmlElement *element) {
    static const struct {
        const char *name;
        ElementReader *read;
    } readers[] = {
        {"triangle", read_triangle},
        {"vertex", read_vertex},
        {"color", read_color},
        {"tex2coord", read_coordinate},
        {"model", read_model},
        {"object", read_object},
        {"component", read_component},
        {"item", read_item},
        {"basematerials", read_color_group},
        {"base", read_color},
        {"colorgroup", read_color_group},
        {"texture2d", read_texture},
        {"texture2dgroup", read_coordinate_group},
        {"compositematerials", read_composite_group},
        {"composite", read_mixture},
        {"multiproperties", read_layer_group},
        {"multi", read_mixture},
        {"slicestack", close_resource},
        {"build", close_resource},
        {"beamlattice", ignore_element},
        {"booleanshape", ignore_element},
        {"displacementmesh", ignore_element},
        {"volumedata", ignore_element},
        {"levelset", ignore_element},
    };
    if (is_private(parser, element)) return true;
    for (size_t i = 0; i < COUNT_OF(readers); i++)
        if (strcmp(element->name, readers[i].name) == 0) return readers[i].read(parser, element);
    return true;
}

/* Some programs number objects and materials separately, so objects have ids of their own. */
static int compare_resources(const void *left, const void *right) {
    const ThreemfResource *a = left, *b = right;
    int order = (a->kind == RESOURCE_OBJECT) - (b->kind == RESOURCE_OBJECT);
    return order != 0 ? order : (a->id > b->id) - (a->id < b->id);
}

bool threemf_parse_model(const Package *package, ThreemfModel *model) {
    ModelParser parser = {.package = package, .reader = package->reader, .model = model};
    if (!package_parse(package, model->entry, read_element, &parser)) return false;
    ThreemfResource *resources = model->resources.items;
    if (!resources) return true;
    qsort(resources, model->resources.count, sizeof *resources, compare_resources);
    for (size_t i = 1; i < model->resources.count; i++)
        if (compare_resources(&resources[i - 1], &resources[i]) == 0)
            return fault_at(&package->reader->builder.fault, 0, "in %.80s: two resources have the id %u",
                            package_name(package, model->entry), resources[i].id);
    return true;
}

ThreemfResource *threemf_resource(const ThreemfModel *model, uint32_t id, bool is_object) {
    ThreemfResource key = {.id = id, .kind = is_object ? RESOURCE_OBJECT : RESOURCE_COLORS};
    if (model->resources.count == 0) return NULL;
    return bsearch(&key, model->resources.items, model->resources.count, sizeof key, compare_resources);
}

void threemf_free_model(ThreemfModel *model) {
    free(model->resources.items);
    free(model->vertices.items);
    free(model->triangles.items);
    free(model->components.items);
    free(model->items.items);
    free(model->numbers.items);
    arena_free(&model->arena);
}

#endif

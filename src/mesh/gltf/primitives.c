/* Adds the primitives of a glTF mesh to the builder. They become one mesh, since together they may be a
 * solid.
 */
#include "mesh/gltf/gltf.h"

#ifdef HAVE_JANSSON

#include <stdio.h>

typedef enum PrimitiveMode {
    MODE_POINTS,
    MODE_LINES,
    MODE_LINE_LOOP,
    MODE_LINE_STRIP,
    MODE_TRIANGLES,
    MODE_TRIANGLE_STRIP,
    MODE_TRIANGLE_FAN
} PrimitiveMode;

typedef struct Primitive {
    GltfValue value, attributes;
    PrimitiveMode mode;
    GltfAccessor positions, indices;
    size_t corner_count;
    GltfMaterial *material; /* or NULL */
} Primitive;

static float filler_of(ChannelName name) {
    return name == CHANNEL_COLOR || name == CHANNEL_OPACITY ? 1 : 0;
}

bool gltf_pad_channels(MeshBuilder *builder) {
    for (ChannelName name = 0; name < CHANNEL_COUNT; name++) {
        if (builder->channels[name].values.count == 0) continue;
        if (!builder_pad(builder, name, builder->vertices.count, filler_of(name))) return false;
        builder_set_per_vertex(builder, name);
    }
    return true;
}

/* Primitives often share one large array of vertices, so each takes only those that it uses. */
static bool number_corner(const Primitive *primitive, size_t corner, uint32_t *number) {
    Gltf *gltf = primitive->value.gltf;
    MeshBuilder *builder = &gltf->reader->builder;
    double vertex = (double)corner;
    if (primitive->indices.bytes) gltf_read_element(&primitive->indices, corner, &vertex);
    if (!is_index(vertex, primitive->positions.count)) {
        char text[NUMBER_TEXT_SIZE];
        return gltf_fail(primitive->value, "a primitive uses vertex %s, but has %zu, numbered from 0",
                         number_format(text, vertex, 10), primitive->positions.count);
    }
    uint32_t *known = &gltf->vertex_numbers.items[(size_t)vertex];
    if (*known == 0) {
        if (!array_push(&gltf->used, (uint32_t)vertex)) return fault_memory(&builder->fault);
        *known = (uint32_t)gltf->used.count;
    }
    *number = (uint32_t)builder->vertices.count + *known - 1;
    return true;
}

/* Every other triangle of a strip runs backward. */
static size_t corner_of(PrimitiveMode mode, size_t triangle, size_t k) {
    if (mode == MODE_TRIANGLES) return 3 * triangle + k;
    if (mode == MODE_TRIANGLE_FAN) return k == 0 ? 0 : triangle + k;
    return triangle + (k > 0 && triangle % 2 ? 3 - k : k);
}

static bool add_triangles(const Primitive *primitive) {
    MeshReader *reader = primitive->value.gltf->reader;
    size_t corners = primitive->corner_count,
           count = primitive->mode == MODE_TRIANGLES ? corners / 3 : corners - 2;
    if (primitive->mode == MODE_TRIANGLES && corners % 3 != 0)
        reader_ignore(reader, "corners after the last whole triangle");
    if (reader->builder.triangles.count + count > reader->builder.most_triangles)
        return fault_limit(&reader->builder.fault, LIMIT_TRIANGLES);
    for (size_t i = 0; i < count; i++) {
        uint32_t triangle[3];
        for (size_t k = 0; k < 3; k++)
            if (!number_corner(primitive, corner_of(primitive->mode, i, k), &triangle[k])) return false;
        if (!builder_add_face(&reader->builder, triangle, 3, 0)) return false;
    }
    return true;
}

static bool add_points(const Primitive *primitive) {
    MeshReader *reader = primitive->value.gltf->reader;
    if (reader->builder.vertices.count + primitive->corner_count > reader->context->limits.of[LIMIT_OBJECTS])
        return fault_limit(&reader->builder.fault, LIMIT_OBJECTS);
    uint32_t number;
    for (size_t i = 0; i < primitive->corner_count; i++)
        if (!number_corner(primitive, i, &number)) return false;
    return reader_spend(reader, (double)primitive->corner_count);
}

/* Gives the channel a value for each vertex that is used, if the primitive has the attribute. */
static bool add_attribute(const Primitive *primitive, const char *key, ChannelName name) {
    Gltf *gltf = primitive->value.gltf;
    MeshBuilder *builder = &gltf->reader->builder;
    bool is_color = name == CHANNEL_COLOR || name == CHANNEL_OPACITY;
    size_t width = is_color ? 3 : channel_width(name);
    GltfAccessor accessor;
    if (!gltf_accessor(primitive->attributes, key, width, width + is_color, primitive->positions.count,
                       &accessor))
        return false;
    if (!accessor.bytes || (name == CHANNEL_OPACITY && accessor.width < 4)) return true;
    if (!builder_pad(builder, name, builder->vertices.count, filler_of(name))) return false;
    /* Some programs forget to mark integer colours as normalized. */
    if (is_color && accessor.type == SCALAR_UINT8) accessor.full_scale = UINT8_MAX;
    if (is_color && accessor.type == SCALAR_UINT16) accessor.full_scale = UINT16_MAX;
    for (size_t i = 0; i < gltf->used.count; i++) {
        double numbers[4] = {0};
        gltf_read_element(&accessor, gltf->used.items[i], numbers);
        if (width == 2) numbers[1] = 1 - numbers[1];
        for (int k = 0; is_color && k < 4; k++) numbers[k] = lesser(greater(numbers[k], 0), 1);
        if (!builder_add_value(builder, name, numbers + (name == CHANNEL_OPACITY ? 3 : 0))) return false;
    }
    return true;
}

static bool add_texcoords(const Primitive *primitive, size_t set, ChannelName name) {
    char key[40];
    (void)snprintf(key, sizeof key, "TEXCOORD_%zu",
                   primitive->material ? primitive->material->texcoords[set] : 0);
    return add_attribute(primitive, key, name);
}

static bool add_vertices(const Primitive *primitive) {
    Gltf *gltf = primitive->value.gltf;
    const GltfMaterial *material = primitive->material;
    if (!add_attribute(primitive, "NORMAL", CHANNEL_NORMAL) ||
        !add_attribute(primitive, "COLOR_0", CHANNEL_COLOR) ||
        (primitive->mode != MODE_POINTS && !add_texcoords(primitive, 0, CHANNEL_UV)) ||
        (material && material->texcoord_count > 1 && !add_texcoords(primitive, 1, CHANNEL_SECOND_UV)) ||
        (material && !material->material.ignores_alpha &&
         !add_attribute(primitive, "COLOR_0", CHANNEL_OPACITY)))
        return false;
    for (size_t i = 0; i < gltf->used.count; i++) {
        Vec3 position;
        gltf_read_element(&primitive->positions, gltf->used.items[i], position.axis);
        if (!builder_add_vertex(&gltf->reader->builder, position, 0)) return false;
    }
    return true;
}

/* An unlit material emits its colour. Vertex colours cannot tint emission, so with them it is matte. */
static MeshMaterial material_for(const Primitive *primitive) {
    MeshMaterial material = primitive->material->material;
    if (!primitive->material->is_unlit) return material;
    if (gltf_member(primitive->attributes, "COLOR_0").json) {
        reader_ignore(primitive->value.gltf->reader, "KHR_materials_unlit with vertex colours");
        return material;
    }
    material.emit = material.color;
    material.color = color_grey(0);
    material.maps[MESH_MAP_EMIT] = material.maps[MESH_MAP_COLOR];
    return material;
}

static bool use_material(const Primitive *primitive) {
    Gltf *gltf = primitive->value.gltf;
    MeshBuilder *builder = &gltf->reader->builder;
    GltfMaterial *material = primitive->material;
    if (material && (material->user != gltf->meshes_begun || material->is_unlit)) {
        material->user = gltf->meshes_begun;
        material->number_in_user = (uint32_t)builder->materials.count;
        if (!reader_unpack(gltf->reader, sizeof(MeshMaterial))) return false;
        if (!array_push(&builder->materials, material_for(primitive))) return fault_memory(&builder->fault);
    }
    MaterialRun run = {(uint32_t)builder->triangles.count, material ? material->number_in_user : MESH_NONE};
    return array_push(&builder->runs, run) || fault_memory(&builder->fault);
}

/* A cloud has colours, and no materials. */
static bool tint_points(const Primitive *primitive) {
    const Gltf *gltf = primitive->value.gltf;
    MeshBuilder *builder = &gltf->reader->builder;
    if (!primitive->material) return true;
    if (!builder_pad(builder, CHANNEL_COLOR, builder->vertices.count, 1)) return false;
    Color tint = primitive->material->material.color;
    for (size_t i = builder->vertices.count - gltf->used.count; i < builder->vertices.count; i++) {
        float *color = builder->channels[CHANNEL_COLOR].values.items + 3 * i;
        color[0] *= tint.r;
        color[1] *= tint.g;
        color[2] *= tint.b;
    }
    return true;
}

static bool clear_numbering(Gltf *gltf, size_t vertex_count) {
    MeshBuilder *builder = &gltf->reader->builder;
    for (size_t i = 0; i < gltf->used.count; i++) gltf->vertex_numbers.items[gltf->used.items[i]] = 0;
    gltf->used.count = 0;
    if (vertex_count > MOST_VERTICES) return fault_limit(&builder->fault, LIMIT_TRIANGLES);
    if (!builder_reserve(builder, &gltf->vertex_numbers, vertex_count)) return false;
    while (gltf->vertex_numbers.count < vertex_count)
        gltf->vertex_numbers.items[gltf->vertex_numbers.count++] = 0;
    return true;
}

static bool has_plain_positions(const Primitive *primitive) {
    GltfValue positions = gltf_follow(primitive->attributes, "POSITION", "accessors");
    return !gltf_extension(primitive->value, "KHR_draco_mesh_compression").json ||
           gltf_member(positions, "bufferView").json ||
           gltf_refuse_extension(primitive->value.gltf, "KHR_draco_mesh_compression");
}

static bool open_primitive(GltfValue value, Primitive *primitive) {
    size_t mode = gltf_whole(value, "mode", MODE_TRIANGLES);
    *primitive = (Primitive){.value = value, .attributes = gltf_member(value, "attributes")};
    if (mode > MODE_TRIANGLE_FAN) return gltf_fail(value, "%zu is not a primitive's \"mode\"", mode);
    primitive->mode = (PrimitiveMode)mode;
    if (!has_plain_positions(primitive) ||
        !gltf_accessor(primitive->attributes, "POSITION", 3, 3, 0, &primitive->positions) ||
        !gltf_accessor(value, "indices", 1, 1, 0, &primitive->indices))
        return false;
    if (primitive->positions.bytes)
        primitive->corner_count =
            primitive->indices.bytes ? primitive->indices.count : primitive->positions.count;
    return true;
}

static bool add_primitive(GltfValue value, const GltfPose *pose, bool points) {
    Gltf *gltf = value.gltf;
    MeshBuilder *builder = &gltf->reader->builder;
    Primitive primitive;
    if (!reader_spend(gltf->reader, 1) || !open_primitive(value, &primitive)) return false;
    if (!points && primitive.mode < MODE_TRIANGLES) {
        tally_add(&builder->points_and_lines, primitive.corner_count / (primitive.mode == MODE_LINES ? 2 : 1),
                  0);
        gltf->has_lines |= primitive.mode != MODE_POINTS;
        return true;
    }
    if (points ? primitive.mode != MODE_POINTS : primitive.corner_count < 3) return true;
    GltfValue material = gltf_follow(value, "material", "materials");
    if (material.json && !(primitive.material = gltf_material(material))) return false;
    size_t count = primitive.positions.count;
    return clear_numbering(gltf, count) &&
           (points ? add_points(&primitive) : use_material(&primitive) && add_triangles(&primitive)) &&
           add_vertices(&primitive) && (!points || tint_points(&primitive)) &&
           gltf_morph(value, pose, count) && gltf_skin(value, pose, count);
}

bool gltf_add_mesh(GltfValue mesh, const GltfPose *pose, bool points) {
    MeshBuilder *builder = &mesh.gltf->reader->builder;
    builder->precision = PRECISION_SINGLE;
    builder->linear_colors = true;
    mesh.gltf->meshes_begun++;
    for (size_t i = 0, count = gltf_count(mesh, "primitives"); i < count; i++)
        if (!add_primitive(gltf_element(gltf_member(mesh, "primitives"), i), pose, points)) return false;
    return gltf_is_sound(mesh.gltf);
}

#endif

/* Evaluates a material's textures at the hits, and turns them into lobes and emission. */
#include "scene/shading.h"

typedef struct Shader {
    const Tracer *tracer;
    const HitView *hit;
    const Material *material;
    TextureContext *texturing; /* NULL if the material is the same everywhere */
    Interactions *points;
} Shader;

/* What a material comes to for one chunk. */
typedef struct Shaded {
    LobeWeights lobes;
    Vecs emission, specular;
    Lanes roughness;
} Shaded;

ALWAYS_INLINE Vecs color_of(const Shader *shader, Attribute attribute, int c, Bits bits) {
    const Texture *texture = &shader->material->texture[attribute];
    return shader->texturing && (texture->pattern || attribute == ATTRIBUTE_COLOR)
               ? texture_evaluate(shader->texturing, attribute, c, bits)
               : vecs_color(texture->color);
}

ALWAYS_INLINE Lanes amount_of(const Shader *shader, Attribute attribute, int c, Bits bits) {
    Vecs color = color_of(shader, attribute, c, bits);
    return lanes_clamp((color.x + color.y + color.z) / 3, 0, 1);
}

ALWAYS_INLINE Vecs ambient_of(const Shader *shader, int c, Bits bits) {
    const Settings *settings = &shader->tracer->scene->settings;
    return vecs_mul(color_of(shader, ATTRIBUTE_AMBIENT, c, bits),
                    vecs_color(settings->render.bounces ? color_grey(0) : settings->surroundings.ambient));
}

ALWAYS_INLINE Shaded shade_classic(const Shader *shader, int c, Bits bits) {
    Shaded shaded;
    LobeWeights *lobes = &shaded.lobes;
    lobes->reflect = color_of(shader, ATTRIBUTE_REFLECT, c, bits);
    lobes->transmit = color_of(shader, ATTRIBUTE_TRANSMIT, c, bits);
    lobes->glaze = lobes->coat = lanes(0);
    double local = material_number(shader->material, ATTRIBUTE_LOCAL);
    Lanes weight =
        local >= 0 ? lanes(local)
                   : lanes_max(1 - vecs_largest(lobes->reflect) - vecs_largest(lobes->transmit), lanes(0));
    Vecs color = vecs_scale(color_of(shader, ATTRIBUTE_COLOR, c, bits), weight);
    lobes->diffuse = vecs_mul(color, color_of(shader, ATTRIBUTE_DIFFUSE, c, bits));
    shaded.emission =
        vecs_add(color_of(shader, ATTRIBUTE_EMIT, c, bits), vecs_mul(color, ambient_of(shader, c, bits)));
    shaded.specular = color_of(shader, ATTRIBUTE_SPECULAR, c, bits);
    shaded.roughness = amount_of(shader, ATTRIBUTE_ROUGHNESS, c, bits);
    return shaded;
}

static Shaded shade_physical(const Shader *shader, int c, Bits bits) {
    const Material *material = shader->material;
    Physical physical = {color_of(shader, ATTRIBUTE_COLOR, c, bits),
                         color_of(shader, ATTRIBUTE_TRANSMIT, c, bits),
                         amount_of(shader, ATTRIBUTE_METALLIC, c, bits),
                         amount_of(shader, ATTRIBUTE_ROUGHNESS, c, bits),
                         amount_of(shader, ATTRIBUTE_COAT, c, bits),
                         lanes(material_number(material, ATTRIBUTE_COAT_ROUGHNESS)),
                         material_number(material, ATTRIBUTE_IOR)};
    Lanes cosine = -vecs_dot(shader->points->normal[c], shader->hit->rays->direction[c]);
    Shaded shaded = {.lobes = physical_lobes(&shader->tracer->scene->materials.albedo, &physical, cosine),
                     .roughness = physical.roughness};
    Vecs albedo = vecs_add(shaded.lobes.diffuse, vecs_scale(shaded.lobes.reflect, physical.metallic));
    shaded.emission =
        vecs_add(color_of(shader, ATTRIBUTE_EMIT, c, bits), vecs_mul(albedo, ambient_of(shader, c, bits)));
    return shaded;
}

static void cut_gaps(const Shader *shader, int c, Bits bits, Shaded *shaded) {
    Lanes opacity = texture_opacity(shader->texturing, c, bits);
    Vecs *colors[] = {&shaded->lobes.diffuse, &shaded->lobes.reflect, &shaded->lobes.transmit,
                      &shaded->emission, &shaded->specular};
    for (size_t i = 0; i < COUNT_OF(colors); i++) *colors[i] = vecs_scale(*colors[i], opacity);
    shaded->lobes.glaze *= opacity;
    shaded->lobes.coat *= opacity;
    Lobes *lobes = &shader->points->lobes;
    lanes_put(&lobes->gaps.chunk[c], unwritten(lobes->has_gaps, c), 1 - opacity);
    lobes->has_gaps |= mask_of_chunk(bits & lanes_less(opacity, lanes(1)), c);
}

static void add_boundary(Boundaries *boundaries, Medium medium, Mask mask) {
    int i = 0;
    while (i < boundaries->count && !(medium_same(&boundaries->of[i].medium, &medium) &&
                                      boundaries->of[i].medium.is_open == medium.is_open))
        i++;
    if (i == boundaries->count) boundaries->of[boundaries->count++] = (Boundary){0, medium};
    boundaries->of[i].mask |= mask;
}

ALWAYS_INLINE Mask if_set(const Material *material, Attribute attribute, Mask mask) {
    return material_number(material, attribute) != 0 ? mask : 0;
}

static void note_glass(const Material *material, const Located *located, Mask mask, Interactions *points) {
    Lobes *lobes = &points->lobes;
    Mask thin = if_set(material, ATTRIBUTE_THIN, mask);
    lobes->transmits |= mask;
    lobes->is_thin |= thin;
    lobes->has_fresnel |= material_is_physical(material) ? mask : if_set(material, ATTRIBUTE_FRESNEL, mask);
    lobes->disperses |= if_set(material, ATTRIBUTE_DISPERSION, mask) & ~thin;
    points->is_straight |= material_is_straight(material, located->object->is_pane) ? mask : 0;
    add_boundary(&points->boundaries, located_medium(located, material), mask);
}

ALWAYS_INLINE void shade(const Shader *shader, bool is_physical, Mask mask) {
    const Material *material = shader->material;
    Interactions *points = shader->points;
    Lobes *lobes = &points->lobes;
    const bool is_specular = !is_physical && material_has(material, ATTRIBUTE_SPECULAR),
               reflects = is_physical || material_has(material, ATTRIBUTE_REFLECT);
    const bool transmits = material_has(material, ATTRIBUTE_TRANSMIT),
               is_rough = material_has(material, ATTRIBUTE_ROUGHNESS);
    const bool is_coated = is_physical && material_has(material, ATTRIBUTE_COAT),
               varies = is_physical || shader->texturing;
    Shaded shaded;
    if (!varies) shaded = shade_classic(shader, 0, ALL_LANES);
    FOR_CHUNKS (c, mask) {
        Bits bits = mask_chunk(mask, c);
        if (varies) shaded = is_physical ? shade_physical(shader, c, bits) : shade_classic(shader, c, bits);
        if (shader->texturing && texture_has_gaps(shader->texturing)) cut_gaps(shader, c, bits, &shaded);
        vecs_put(&points->emission[c], unwritten(points->shaded, c), shaded.emission);
        vecs_put(&lobes->diffuse[c], unwritten(points->shaded, c), shaded.lobes.diffuse);
        lobes->is_diffuse |= mask_of_chunk(bits & lanes_less(lanes(0), vecs_reach(shaded.lobes.diffuse)), c);
        if (is_specular) {
            vecs_put(&lobes->specular[c], unwritten(lobes->is_specular, c), shaded.specular);
            lanes_put(&lobes->shininess.chunk[c], unwritten(lobes->is_specular, c),
                      lanes(material_number(material, ATTRIBUTE_SHININESS)));
        }
        if (reflects) vecs_put(&lobes->reflect[c], unwritten(lobes->reflects, c), shaded.lobes.reflect);
        if (is_rough) lanes_put(&lobes->roughness.chunk[c], unwritten(lobes->is_rough, c), shaded.roughness);
        if (transmits) {
            vecs_put(&lobes->transmit[c], unwritten(lobes->transmits, c), shaded.lobes.transmit);
            lanes_put(&lobes->glaze.chunk[c], unwritten(lobes->transmits, c), shaded.lobes.glaze);
        }
        if (is_coated) {
            lanes_put(&lobes->coat.chunk[c], unwritten(lobes->is_coated, c), shaded.lobes.coat);
            lanes_put(&lobes->coat_roughness.chunk[c], unwritten(lobes->is_coated, c),
                      lanes(material_number(material, ATTRIBUTE_COAT_ROUGHNESS)));
        }
    }
    points->shaded |= mask;
    points->emits |= material_has(material, ATTRIBUTE_EMIT) ? mask : 0;
    points->casts_no_shadow |= if_set(material, ATTRIBUTE_NO_SHADOW, mask);
    points->catches_shadows |= if_set(material, ATTRIBUTE_SHADOW_CATCHER, mask);
    points->casts_caustics |= (reflects || transmits) && material_casts_caustics(material) ? mask : 0;
    lobes->is_specular |= is_specular ? mask : 0;
    lobes->reflects |= reflects ? mask : 0;
    lobes->is_rough |= is_rough ? mask : 0;
    lobes->is_coated |= is_coated ? mask : 0;
    lobes->is_physical |= is_physical ? mask : 0;
}

static __attribute__((noinline)) void shade_varying(const Shader *shader, Mask mask) {
    shade(shader, material_is_physical(shader->material), mask);
}

void shade_plain(const Tracer *tracer, const HitView *hit, const Material *material, Mask mask,
                 Interactions *points) {
    if (material_is_physical(material))
        shade_varying(&(Shader){tracer, hit, material, NULL, points}, mask);
    else
        shade(&(Shader){tracer, hit, material, NULL, points}, false, mask);
}

/* The normal comes first, since a physical material's lobes depend on it. */
static void shade_with(const Tracer *tracer, const HitView *hit, const Located *located,
                       const Material *material, Mask mask, Interactions *points) {
    TextureContext texturing;
    texture_begin(&texturing, tracer, hit, located, material, points);
    if (material_has_relief(material)) {
        FOR_CHUNKS (c, mask)
            vecs_put(&points->unbumped_normal[c], unwritten(points->is_bumped, c), points->normal[c]);
        points->is_bumped |= mask;
        texture_tilt_normals(&texturing, points, mask);
    }
    if (texturing.colored_mesh || material_has_patterns(material) || texture_has_gaps(&texturing))
        shade_varying(&(Shader){tracer, hit, material, &texturing, points}, mask);
    else
        shade_plain(tracer, hit, material, mask, points);
    if (material_has(material, ATTRIBUTE_TRANSMIT)) note_glass(material, located, mask, points);
}

ALWAYS_INLINE uint32_t imported_material_at(const HitView *hit, const Mesh *mesh, int ray) {
    return mesh->material_of[hit_part(hit, ray)];
}

/* A mesh's own materials and colours fill in what the scene does not set. */
void shade_shape(const Tracer *tracer, const HitView *hit, const Located *located, Mask mask,
                 Interactions *points) {
    const MeshShape *shape = mesh_with_materials(located->object);
    const Mesh *mesh = shape ? shape->model->mesh : NULL;
    if (!mesh || !mesh->material_of) {
        shade_with(tracer, hit, located, located->material, mask, points);
        return;
    }
    while (mask) {
        uint32_t imported = imported_material_at(hit, mesh, first_bit(mask));
        Mask same = 0;
        FOR_BITS (ray, mask) same |= (Mask)(imported_material_at(hit, mesh, ray) == imported) << ray;
        Material material = *located->material;
        if (imported != MESH_NONE)
            material_inherit(&material,
                             material_at(&tracer->scene->materials, shape->material_ids[imported]));
        shade_with(tracer, hit, located, &material, same, points);
        mask &= ~same;
    }
}

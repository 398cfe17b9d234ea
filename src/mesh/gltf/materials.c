/* glTF's materials, with their textures and samplers, and the extensions that a physical surface can show. */
#include "mesh/gltf/gltf.h"

#ifdef HAVE_JANSSON

#include <string.h>

enum { GL_NEAREST = 9728, GL_CLAMP_TO_EDGE = 33071, GL_MIRRORED_REPEAT = 33648 };

/* Large enough for any use, and safe to multiply as a float. */
#define LARGEST_FACTOR 1e12

static float within(double number, double low, double high) {
    return (float)lesser(greater(number, low), high);
}

static float amount_of(GltfValue object, const char *key, double otherwise) {
    return within(gltf_number(object, key, otherwise), 0, 1);
}

static Color clamped_color(const double *numbers, double scale, double most) {
    return (Color){within(numbers[0] * scale, 0, most), within(numbers[1] * scale, 0, most),
                   within(numbers[2] * scale, 0, most)};
}

static MeshWrap wrap_of(GltfValue sampler, const char *key) {
    size_t code = gltf_whole(sampler, key, 0);
    return code == GL_CLAMP_TO_EDGE     ? MESH_WRAP_CLAMP
           : code == GL_MIRRORED_REPEAT ? MESH_WRAP_MIRROR
                                        : MESH_WRAP_REPEAT;
}

/* KHR_texture_transform scales, rotates, then moves. glTF's v runs downward, and ours is 1 minus that. */
static void read_uv_transform(GltfValue transform, MeshTexture *texture) {
    double offset[2] = {0, 0}, scale[2] = {1, 1}, angle = gltf_number(transform, "rotation", 0);
    gltf_numbers(transform, "offset", offset, 2);
    gltf_numbers(transform, "scale", scale, 2);
    double cosine = cos(angle), sine = sin(angle);
    const double rows[2][3] = {{cosine * scale[0], -sine * scale[1], offset[0] + sine * scale[1]},
                               {sine * scale[0], cosine * scale[1], 1 - offset[1] - cosine * scale[1]}};
    for (int i = 0; i < 6; i++)
        texture->transform[i / 3][i % 3] =
            lesser(greater(rows[i / 3][i % 3], -LARGEST_FACTOR), LARGEST_FACTOR);
}

/* A mesh has two sets of coordinates, and each material chooses which of glTF's they are. */
static bool choose_uv_set(GltfMaterial *material, size_t texcoord, MeshTexture *texture) {
    size_t set = 0;
    while (set < material->texcoord_count && material->texcoords[set] != texcoord) set++;
    if (set == COUNT_OF(material->texcoords)) return false;
    if (set == material->texcoord_count) material->texcoords[material->texcoord_count++] = texcoord;
    texture->uv_set = (uint8_t)set;
    return true;
}

static void read_texture(GltfValue object, const char *key, GltfMaterial *material, MeshMap map,
                         MeshComponent component) {
    GltfValue info = gltf_member(object, key), texture = gltf_follow(info, "index", "textures");
    GltfValue image = gltf_follow(texture, "source", "images"),
              sampler = gltf_follow(texture, "sampler", "samplers");
    GltfValue transform = gltf_extension(info, "KHR_texture_transform");
    if (!image.json) image = gltf_follow(gltf_extension(texture, "EXT_texture_webp"), "source", "images");
    if (texture.json && !image.json)
        reader_ignore(object.gltf->reader, "a texture with no picture that can be read");
    MeshTexture made = {.wrap_u = wrap_of(sampler, "wrapS"),
                        .wrap_v = wrap_of(sampler, "wrapT"),
                        .component = component,
                        .nearest = gltf_whole(sampler, "magFilter", 0) == GL_NEAREST};
    if (!image.json || !gltf_is_sound(object.gltf) || !gltf_picture(image, &made.picture) || !made.picture)
        return;
    read_uv_transform(transform, &made);
    if (choose_uv_set(material, gltf_whole(transform, "texCoord", gltf_whole(info, "texCoord", 0)), &made))
        material->material.maps[map] = made;
    else
        reader_ignore(object.gltf->reader, "a texture with a third set of coordinates");
}

static void ignore_texture(GltfValue object, const char *key) {
    if (gltf_member(object, key).json) reader_ignore(object.gltf->reader, key);
}

static void read_base_color(GltfValue object, const char *factor_key, const char *texture_key,
                            GltfMaterial *material) {
    double factor[4] = {1, 1, 1, 1};
    gltf_numbers(object, factor_key, factor, 4);
    material->material.color = clamped_color(factor, 1, 1);
    material->material.opacity = within(factor[3], 0, 1);
    read_texture(object, texture_key, material, MESH_MAP_COLOR, MESH_RGB);
}

static void read_metallic_roughness(GltfValue pbr, GltfMaterial *material) {
    read_base_color(pbr, "baseColorFactor", "baseColorTexture", material);
    material->material.metallic = amount_of(pbr, "metallicFactor", 1);
    material->material.roughness = amount_of(pbr, "roughnessFactor", 1);
    read_texture(pbr, "metallicRoughnessTexture", material, MESH_MAP_ROUGHNESS, MESH_GREEN);
    read_texture(pbr, "metallicRoughnessTexture", material, MESH_MAP_METALLIC, MESH_BLUE);
}

/* The older model. A surface whose specular colour outweighs its diffuse one is a metal. Beside a texture,
 * the factors are usually 1 and say nothing, so the surface is then of middling gloss. */
static void read_specular_glossiness(GltfValue pbr, GltfMaterial *material) {
    MeshMaterial *made = &material->material;
    double specular[3] = {1, 1, 1};
    bool is_textured = gltf_member(pbr, "specularGlossinessTexture").json != NULL;
    gltf_numbers(pbr, "specularFactor", specular, 3);
    read_base_color(pbr, "diffuseFactor", "diffuseTexture", material);
    ignore_texture(pbr, "specularGlossinessTexture");
    made->roughness = 1 - amount_of(pbr, "glossinessFactor", 1) * (is_textured ? 0.5F : 1);
    Color reflectance = clamped_color(specular, 1, 1);
    if (is_textured || color_largest(reflectance) < 0.2F ||
        color_largest(reflectance) < 2 * color_largest(made->color))
        return;
    made->metallic = 1;
    made->color = reflectance;
}

static void read_alpha(GltfValue object, MeshMaterial *material) {
    const char *mode = gltf_string(object, "alphaMode");
    if (strcmp(mode, "MASK") == 0)
        material->alpha_cutoff = within(gltf_number(object, "alphaCutoff", 0.5), 0, 2);
    else if (*mode && strcmp(mode, "OPAQUE") != 0 && strcmp(mode, "BLEND") != 0)
        reader_ignore(object.gltf->reader, "an alphaMode that is not OPAQUE, MASK or BLEND");
    material->ignores_alpha = strcmp(mode, "BLEND") != 0 && material->alpha_cutoff == 0;
    if (material->ignores_alpha) material->opacity = 1;
}

/* Rays find a volume's true thickness, so the file's matters only in whether it is zero. */
static void read_glass(GltfValue object, GltfMaterial *material) {
    MeshMaterial *made = &material->material;
    GltfValue transmission = gltf_extension(object, "KHR_materials_transmission");
    GltfValue volume = gltf_extension(object, "KHR_materials_volume");
    made->transmit = color_grey(amount_of(transmission, "transmissionFactor", 0));
    if (made->transmit.r == 0) return;
    read_texture(transmission, "transmissionTexture", material, MESH_MAP_TRANSMIT, MESH_RED);
    made->is_thin = !(gltf_number(volume, "thicknessFactor", 0) > 0);
    if (made->is_thin) return;
    double left[3] = {1, 1, 1}, distance = gltf_number(volume, "attenuationDistance", 0);
    double dispersion = gltf_number(gltf_extension(object, "KHR_materials_dispersion"), "dispersion", 0);
    gltf_numbers(volume, "attenuationColor", left, 3);
    for (int k = 0; k < 3; k++) left[k] = -log(greater(left[k], 1e-30));
    if (distance > 0) made->absorb = clamped_color(left, 1 / distance, LARGEST_FACTOR);
    if (dispersion > 0) made->abbe_number = within(20 / dispersion, 1, LARGEST_FACTOR);
}

/* KHR_materials_specular scales the reflectance at normal incidence. So does the index, where it bends no
 * ray. */
static void read_gloss(GltfValue object, MeshMaterial *material) {
    GltfValue specular = gltf_extension(object, "KHR_materials_specular");
    double ior = gltf_number(gltf_extension(object, "KHR_materials_ior"), "ior", 1.5), tint[3] = {1, 1, 1};
    material->ior = within(ior == 0 ? HUGE_VAL : ior, 1, 100);
    gltf_numbers(specular, "specularColorFactor", tint, 3);
    ignore_texture(specular, "specularTexture");
    ignore_texture(specular, "specularColorTexture");
    double scale =
        amount_of(specular, "specularFactor", 1) * color_largest(clamped_color(tint, 1, LARGEST_FACTOR));
    bool refracts = material->transmit.r > 0 && !material->is_thin;
    if (tint[0] != tint[1] || tint[1] != tint[2])
        reader_ignore(object.gltf->reader, "the hue of specularColorFactor");
    if (scale != 1 && refracts) reader_ignore(object.gltf->reader, "KHR_materials_specular on glass");
    if (scale == 1 || refracts) return;
    double amplitude = lesser(sqrt(scale) * (material->ior - 1) / (material->ior + 1), 0.98);
    material->ior = (float)((1 + amplitude) / (1 - amplitude));
}

static void read_coat(GltfValue coat, GltfMaterial *material) {
    material->material.coat = amount_of(coat, "clearcoatFactor", 0);
    if (material->material.coat == 0) return;
    material->material.coat_roughness = amount_of(coat, "clearcoatRoughnessFactor", 0);
    read_texture(coat, "clearcoatTexture", material, MESH_MAP_COAT, MESH_RED);
    ignore_texture(coat, "clearcoatRoughnessTexture");
    ignore_texture(coat, "clearcoatNormalTexture");
}

static void read_emission(GltfValue object, GltfMaterial *material) {
    double factor[3] = {0, 0, 0};
    double strength =
        gltf_number(gltf_extension(object, "KHR_materials_emissive_strength"), "emissiveStrength", 1);
    gltf_numbers(object, "emissiveFactor", factor, 3);
    material->material.emit = clamped_color(factor, strength, LARGEST_FACTOR);
    if (color_largest(material->material.emit) > 0)
        read_texture(object, "emissiveTexture", material, MESH_MAP_EMIT, MESH_RGB);
}

/* Baked occlusion dims the ambient light alone; bounced light finds its own. */
static void read_lit(GltfValue object, GltfMaterial *material) {
    GltfValue older = gltf_extension(object, "KHR_materials_pbrSpecularGlossiness");
    GltfValue pbr = gltf_member(object, "pbrMetallicRoughness");
    MeshMaterial *made = &material->material;
    made->is_physical = true;
    if (older.json)
        read_specular_glossiness(older, material);
    else
        read_metallic_roughness(pbr, material);
    made->normal_scale = within(gltf_number(gltf_member(object, "normalTexture"), "scale", 1),
                                -LARGEST_FACTOR, LARGEST_FACTOR);
    read_texture(object, "normalTexture", material, MESH_MAP_NORMAL, MESH_RGB);
    read_emission(object, material);
    read_glass(object, material);
    read_gloss(object, made);
    read_coat(gltf_extension(object, "KHR_materials_clearcoat"), material);
    if (gltf_number(gltf_member(object, "occlusionTexture"), "strength", 1) >= 0.5)
        read_texture(object, "occlusionTexture", material, MESH_MAP_AMBIENT, MESH_RED);
}

GltfMaterial *gltf_material(GltfValue material) {
    GltfMaterial **known = &material.gltf->materials[material.index];
    if (*known) return *known;
    GltfMaterial *made = *known = gltf_allocate(material.gltf, 1, sizeof *made);
    if (!made) return NULL;
    made->material = mesh_plain_material();
    made->is_unlit = gltf_extension(material, "KHR_materials_unlit").json != NULL;
    if (made->is_unlit)
        read_base_color(gltf_member(material, "pbrMetallicRoughness"), "baseColorFactor", "baseColorTexture",
                        made);
    else
        read_lit(material, made);
    read_alpha(material, &made->material);
    return gltf_is_sound(material.gltf) ? made : NULL;
}

#endif

/* Makes the scene's materials of those that come with a model. */
#include <stdio.h>
#include <string.h>

#include "scene/assembly/draft.h"
#include "scene/assembly/model_file.h"
#include "shapes/model.h"

enum { CAUSE_SIZE = 400 };

typedef struct MaterialImport {
    Scene *scene;
    Span span;
    const MeshMaterial *from;
    Material material;
} MaterialImport;

static void keep_first_message(void *cause, const Diagnostic *diagnostic) {
    if (!*(char *)cause) snprintf(cause, CAUSE_SIZE, "%s", diagnostic->message);
}

/* A model is worth seeing without its pictures, so one that cannot be read is only a warning, and NULL. */
static bool load_picture(const MaterialImport *import, MeshPicture *picture, MipMapEncoding encoding,
                         const MipMap **mipmap) {
    Context *context = import->scene->context;
    *mipmap = NULL;
    if (!picture || picture->is_unreadable) return true;
    Diagnostics usual = context->diagnostics;
    char cause[CAUSE_SIZE] = "";
    context->diagnostics = (Diagnostics){.receive = keep_first_message, .user = cause};
    ImageSource source = {picture->path, picture->bytes, picture->size, picture->is_srgb};
    *mipmap = assets_picture(import->scene->assets, context, source, encoding, import->span);
    bool out_of_memory = context->diagnostics.out_of_memory;
    context->diagnostics = usual;
    if (*mipmap) return true;
    if (out_of_memory) return diag_out_of_memory(context);
    if (context_cancelled(context)) return false;
    picture->is_unreadable = true;
    diag_warning(context, import->span, "a picture of this mesh is left out: %s", cause);
    return true;
}

static Pattern pattern_of(const MeshTexture *texture, const MipMap *mipmap) {
    static const TextureWrap wraps[] = {[MESH_WRAP_UNSAID] = WRAP_AUTO,
                                        [MESH_WRAP_REPEAT] = WRAP_REPEAT,
                                        [MESH_WRAP_CLAMP] = WRAP_CLAMP,
                                        [MESH_WRAP_MIRROR] = WRAP_MIRROR};
    static const TextureChannel channels[] = {
        [MESH_RGB] = CHANNEL_RGB,   [MESH_RED] = CHANNEL_RED,     [MESH_GREEN] = CHANNEL_GREEN,
        [MESH_BLUE] = CHANNEL_BLUE, [MESH_ALPHA] = CHANNEL_ALPHA, [MESH_MASK] = CHANNEL_RGB};
    Pattern pattern = pattern_default(PATTERN_TEXTURE);
    pattern.mipmap = mipmap;
    pattern.filter = (TextureFilter){wraps[texture->wrap_u], wraps[texture->wrap_v], texture->nearest};
    pattern.channel = texture->component == MESH_MASK && mipmap_has_alpha(mipmap)
                          ? CHANNEL_ALPHA
                          : channels[texture->component];
    pattern.uv_set = texture->uv_set;
    for (int row = 0; row < 2; row++) {
        pattern.to_pattern.m[row][0] = texture->transform[row][0];
        pattern.to_pattern.m[row][1] = texture->transform[row][1];
        pattern.to_pattern.m[row][3] = texture->transform[row][2];
    }
    return pattern;
}

/* `mipmap` may be NULL. */
static bool set_with_picture(MaterialImport *import, Attribute attribute, Color color, MeshMap map,
                             const MipMap *mipmap) {
    Texture texture = {color, 0};
    if (mipmap) {
        Pattern pattern = pattern_of(&import->from->maps[map], mipmap);
        if (attribute == ATTRIBUTE_COLOR) pattern.alpha_cutoff = import->from->alpha_cutoff;
        if (!scene_add_pattern(import->scene, &pattern, &texture.pattern)) return false;
    }
    material_set_texture(&import->material, attribute, texture);
    return true;
}

static bool set_mapped(MaterialImport *import, Attribute attribute, Color color, MeshMap map) {
    const MipMap *mipmap = NULL;
    return (color_largest(color) <= 0 ||
            load_picture(import, import->from->maps[map].picture,
                         map <= MESH_MAP_EMIT ? MIPMAP_OPAQUE : MIPMAP_DATA, &mipmap)) &&
           set_with_picture(import, attribute, color, map, mipmap);
}

/* Exporters name the colour's picture again as the mask, and its alpha must count once. */
static bool set_color_and_opacity(MaterialImport *import) {
    const MeshMaterial *from = import->from;
    const MeshPicture *picture = from->maps[MESH_MAP_COLOR].picture,
                      *mask = from->maps[MESH_MAP_OPACITY].picture;
    bool mask_repeats = picture && mask && strcmp(picture->path, mask->path) == 0;
    const MipMap *mipmap;
    if (!load_picture(import, from->maps[MESH_MAP_COLOR].picture,
                      from->ignores_alpha || (mask && !mask_repeats) ? MIPMAP_OPAQUE : MIPMAP_COLOR,
                      &mipmap) ||
        !set_with_picture(import, ATTRIBUTE_COLOR, from->color, MESH_MAP_COLOR, mipmap))
        return false;
    if (mask && !mask_repeats)
        return set_mapped(import, ATTRIBUTE_OPACITY, color_grey(from->opacity), MESH_MAP_OPACITY);
    float opacity = from->opacity;
    if (!mipmap && from->alpha_cutoff > 0) opacity = opacity >= from->alpha_cutoff ? 1 : 0;
    if (opacity < 1)
        material_set_texture(&import->material, ATTRIBUTE_OPACITY, (Texture){color_grey(opacity), 0});
    return true;
}

/* Most texels of a normal map are unit vectors that point outward, and so are not grey. Texels that no
 * triangle uses are often black. */
static bool looks_like_normals(const MipMap *mipmap) {
    enum { SIDE = 16 };
    int used = 0, normals = 0;
    for (int row = 0; row < SIDE; row++)
        for (int column = 0; column < SIDE; column++) {
            TextureQuery query = {.at = {(column + 0.5) / SIDE, (row + 0.5) / SIDE},
                                  .filter = {WRAP_REPEAT, WRAP_REPEAT, true}};
            Color color = mipmap_lookup(mipmap, &query).color;
            Vec3 normal = vec3(2 * color.r - 1, 2 * color.g - 1, 2 * color.b - 1);
            used += color_largest(color) > 0.02F;
            normals += fabs(vec_length(normal) - 1) < 0.25 && normal.z > 0 &&
                       normal.z > lesser(normal.x, normal.y) + 0.1;
        }
    return 4 * normals > 3 * used;
}

static bool set_relief(MaterialImport *import) {
    const MeshMaterial *from = import->from;
    const MipMap *bump, *normals;
    if (!load_picture(import, from->maps[MESH_MAP_BUMP].picture, MIPMAP_DATA, &bump) ||
        !load_picture(import, from->maps[MESH_MAP_NORMAL].picture, MIPMAP_DATA, &normals))
        return false;
    Color scale = color_grey(from->normal_scale);
    if (normals && !set_with_picture(import, ATTRIBUTE_NORMAL_MAP, scale, MESH_MAP_NORMAL, normals))
        return false;
    if (!bump) return true;
    if (looks_like_normals(bump))
        return normals || set_with_picture(import, ATTRIBUTE_NORMAL_MAP, scale, MESH_MAP_BUMP, bump);
    return set_with_picture(import, ATTRIBUTE_BUMP, color_grey(from->bump_height), MESH_MAP_BUMP, bump);
}

static bool set_physical(MaterialImport *import) {
    const MeshMaterial *from = import->from;
    Material *material = &import->material;
    material_set_texture(material, ATTRIBUTE_ABSORB, (Texture){from->absorb, 0});
    material_set_number(material, ATTRIBUTE_COAT_ROUGHNESS, from->coat_roughness);
    material_set_number(material, ATTRIBUTE_DISPERSION, from->abbe_number);
    material_set_number(material, ATTRIBUTE_THIN, from->is_thin);
    return set_mapped(import, ATTRIBUTE_METALLIC, color_grey(from->metallic), MESH_MAP_METALLIC) &&
           set_mapped(import, ATTRIBUTE_ROUGHNESS, color_grey(from->roughness), MESH_MAP_ROUGHNESS) &&
           set_mapped(import, ATTRIBUTE_COAT, color_grey(from->coat), MESH_MAP_COAT) &&
           set_mapped(import, ATTRIBUTE_AMBIENT, material->texture[ATTRIBUTE_AMBIENT].color,
                      MESH_MAP_AMBIENT);
}

static bool set_classic(MaterialImport *import) {
    const MeshMaterial *from = import->from;
    material_set_texture(&import->material, ATTRIBUTE_REFLECT, (Texture){from->reflect, 0});
    material_set_number(&import->material, ATTRIBUTE_SHININESS, from->shininess);
    return set_mapped(import, ATTRIBUTE_SPECULAR, from->specular, MESH_MAP_SPECULAR);
}

static bool add_material(Scene *scene, const MeshMaterial *from, Span span, MaterialId *id) {
    MaterialImport import = {scene, span, from, material_default()};
    material_set_number(&import.material, ATTRIBUTE_IOR, from->ior);
    return set_color_and_opacity(&import) && set_mapped(&import, ATTRIBUTE_EMIT, from->emit, MESH_MAP_EMIT) &&
           set_mapped(&import, ATTRIBUTE_TRANSMIT, from->transmit, MESH_MAP_TRANSMIT) &&
           set_relief(&import) && (from->is_physical ? set_physical(&import) : set_classic(&import)) &&
           scene_add_material(scene, &import.material, id);
}

bool scene_use_model(Scene *scene, Model *model, Span span) {
    if (model->user == scene) return true;
    const Mesh *mesh = model->mesh;
    MaterialId *materials = arena_alloc(&scene->arena, mesh->material_count * sizeof *materials);
    if (!materials || !array_push(&scene->models, model)) return diag_out_of_memory(scene->context);
    model->user = scene;
    model->vertices_placed = 0;
    model->is_clear |= mesh->alphas.values != NULL;
    model->material_ids = mesh->material_of ? materials : NULL;
    for (uint32_t i = 0; i < mesh->material_count; i++) {
        if (!add_material(scene, &mesh->materials[i], span, &materials[i])) return false;
        model->is_clear |= material_table_use(&scene->materials, materials[i]);
    }
    return true;
}

/* The scene's attributes go over the file's one by one. But a file's METALLIC would make the surface
 * physical, and then those that only a classic surface has would do nothing: MATERIAL glass would stay a
 * rough metal. */
MaterialChange scene_material_change(const Scene *scene, MaterialId own, double scale) {
    const uint32_t classic = 1U << ATTRIBUTE_DIFFUSE | 1U << ATTRIBUTE_SPECULAR | 1U << ATTRIBUTE_REFLECT |
                             1U << ATTRIBUTE_SHININESS | 1U << ATTRIBUTE_LOCAL | 1U << ATTRIBUTE_FRESNEL;
    const uint32_t physical = 1U << ATTRIBUTE_METALLIC | 1U << ATTRIBUTE_ROUGHNESS | 1U << ATTRIBUTE_COAT;
    uint32_t set = material_at(&scene->materials, own)->set, dropped = 0;
    if (!(set & 1U << ATTRIBUTE_METALLIC) && set & (classic | 1U << ATTRIBUTE_TRANSMIT)) dropped |= physical;
    if (set & 1U << ATTRIBUTE_TRANSMIT) dropped |= 1U << ATTRIBUTE_ABSORB | 1U << ATTRIBUTE_THIN;
    return (MaterialChange){dropped, scale};
}

static bool change_material(Scene *scene, MaterialChange change, MaterialId *id) {
    Material old = *material_at(&scene->materials, *id), changed = material_default();
    Color *absorb = &old.texture[ATTRIBUTE_ABSORB].color;
    double thinning = lesser(1 / change.scale, 1e12);
    *absorb =
        (Color){(float)(absorb->r * thinning), (float)(absorb->g * thinning), (float)(absorb->b * thinning)};
    old.set &= ~change.dropped;
    material_inherit(&changed, &old);
    return scene_add_material(scene, &changed, id);
}

/* A shape keeps the model's list of materials as it is when the shape is made. */
bool scene_add_changed_mesh(Scene *scene, const ShapeArguments *arguments, MaterialChange change,
                            BlockStyle style) {
    Model *model = arguments->model;
    if (!scene_use_model(scene, model, arguments->span)) return false;
    const MaterialId *usual = model->material_ids;
    if (!usual || (!change.dropped && change.scale == 1))
        return scene_add_shape(scene, SHAPE_MESH, arguments, style);
    MaterialId *changed = arena_copy(&scene->arena, usual, model->mesh->material_count * sizeof *usual);
    if (!changed) return diag_out_of_memory(scene->context);
    for (uint32_t i = 0; i < model->mesh->material_count; i++)
        if (!change_material(scene, change, &changed[i])) return false;
    model->material_ids = changed;
    bool ok = scene_add_shape(scene, SHAPE_MESH, arguments, style);
    model->material_ids = usual;
    return ok;
}

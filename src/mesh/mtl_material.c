/* The statements that define a material in MTL, and what they come to. Programs disagree on what several of
 * them mean, so the rules here go by what each program's files look like. */
#include <stdio.h>
#include <string.h>

#include "mesh/mtl.h"

MtlDefinition mtl_blank_definition(void) {
    return (MtlDefinition){.diffuse = color_grey(-1),
                           .specular = color_grey(-1),
                           .filter = color_grey(-1),
                           .emit = color_grey(-1),
                           .exponent = -1,
                           .dissolve = -1,
                           .transparency = -1,
                           .ior = -1,
                           .model = 2,
                           .roughness = -1,
                           .metallic = -1};
}

/* Takes the numbers that come next, up to `most`. A picture's name may start like one, so the last word of
 * the line can be spared. */
static size_t take_numbers(Scan *scan, double *values, size_t most, bool spare_last) {
    size_t count = 0;
    for (Scan ahead = *scan; count < most && scan_more(&ahead); *scan = ahead) {
        Fault ignored = {0};
        double number;
        ahead.fault = &ignored;
        bool taken = scan_number(&ahead, &number) && fabs(number) < 1e7;
        ahead.fault = scan->fault;
        if (!taken || (spare_last && !scan_more(&ahead))) break;
        values[count++] = number;
    }
    return count;
}

static bool take_color(Scan *scan, Color *color) {
    static const Vec3 from_xyz[3] = {
        {{3.2406, -1.5372, -0.4986}}, {{-0.9689, 1.8758, 0.0415}}, {{0.0557, -0.2040, 1.0570}}};
    Scan ahead = *scan;
    bool xyz = word_is(scan_word(&ahead), "xyz");
    if (xyz) *scan = ahead;
    Vec3 value;
    size_t count = take_numbers(scan, value.axis, 3, false);
    if (count == 0 || count == 2) return false;
    if (count == 1) value.y = value.z = value.x;
    if (xyz)
        value = vec3(vec_dot(from_xyz[0], value), vec_dot(from_xyz[1], value), vec_dot(from_xyz[2], value));
    value = vec_max(value, vec3(0, 0, 0));
    *color = (Color){(float)value.x, (float)value.y, (float)value.z};
    return true;
}

/* What the options before a picture's name say. */
typedef struct MapOptions {
    MeshTexture texture;
    double strength;
} MapOptions;

static MeshComponent component_named(Word name, MeshComponent otherwise) {
    static const char *const names[] = {
        [MESH_RGB] = "l", [MESH_RED] = "r", [MESH_GREEN] = "g", [MESH_BLUE] = "b", [MESH_ALPHA] = "m"};
    for (MeshComponent component = MESH_RGB; component <= MESH_ALPHA; component++)
        if (word_is(name, names[component])) return component;
    return otherwise;
}

/* False if no option comes next. */
static bool take_option(MeshReader *reader, Scan *scan, MapOptions *options) {
    Scan ahead = *scan;
    Word option = scan_word(&ahead);
    MeshTexture *texture = &options->texture;
    if (word_among(option, "-blendu -blendv -cc -clamp -imfchan -type -colorspace")) {
        Word value = scan_word(&ahead);
        if (word_is(option, "-clamp") && word_among(value, "on 1"))
            texture->wrap_u = texture->wrap_v = MESH_WRAP_CLAMP;
        if (word_is(option, "-imfchan")) texture->component = component_named(value, texture->component);
    } else if (word_among(option, "-s -o -t -mm -bm -boost -texres")) {
        double values[3] = {0};
        size_t count = take_numbers(&ahead, values, word_among(option, "-s -o -t -mm") ? 3 : 1, true);
        for (size_t k = 0; k < count && k < 2 && word_among(option, "-s -o"); k++)
            texture->transform[k][word_is(option, "-s") ? k : 2] = values[k];
        if (word_is(option, "-bm") && count > 0) options->strength = values[0];
        if (word_is(option, "-mm") && (values[0] != 0 || (count > 1 && values[1] != 1)))
            reader_ignore(reader, "-mm");
        if (word_is(option, "-t") && (values[0] != 0 || values[1] != 0)) reader_ignore(reader, "-t");
    } else {
        return false;
    }
    *scan = ahead;
    return true;
}

/* The first picture that is found stands. */
static bool read_map(MeshReader *reader, const char *path, Scan *scan, MtlDefinition *definition,
                     MeshMap map) {
    MapOptions options = {mesh_plain_texture(NULL), 1};
    MeshTexture *texture = &options.texture;
    if (map == MESH_MAP_OPACITY) texture->component = MESH_MASK;
    while (take_option(reader, scan, &options)) continue;
    if (map <= MESH_MAP_EMIT || map == MESH_MAP_NORMAL) texture->component = MESH_RGB;
    Word name = scan_rest(scan);
    /* Some programs put this option after the name. */
    const char *late = memmem(name.text, name.length, " -bm ", 5);
    if (late) {
        name.length = (size_t)(late - name.text);
        scan->at = late + 4;
        take_numbers(scan, &options.strength, 1, false);
    }
    if (definition->maps[map].picture || name.length == 0) return true;
    if (!reader_find_picture(reader, path, scan->line, name, &texture->picture)) return false;
    definition->maps[map] = *texture;
    if (map == MESH_MAP_BUMP) definition->bump_strength = options.strength;
    if (map == MESH_MAP_NORMAL) definition->normal_strength = options.strength;
    return true;
}

/* Notes a statement that changes the look, and has no counterpart here. */
static void note_if_ignored(MeshReader *reader, Scan *scan, Word keyword) {
    static const char maps[] =
        "map_ns map_tr map_tf map_kt map_ps map_pcr map_refl map_disp map_rma map_orm refl disp decal";
    double amount = 0;
    if (word_among(keyword, "ps aniso")) take_numbers(scan, &amount, 1, false);
    if (amount == 0 && !(word_among(keyword, maps) && scan_more(scan))) return;
    char name[16];
    (void)snprintf(name, sizeof name, "%.*s", WORD_SHOWN(keyword));
    reader_ignore(reader, name);
}

bool mtl_read_statement(MeshReader *reader, const char *path, Scan *scan, Word keyword,
                        MtlDefinition *definition) {
    static const char *const maps[MESH_MAP_COUNT] = {[MESH_MAP_COLOR] = "map_kd",
                                                     [MESH_MAP_SPECULAR] = "map_ks",
                                                     [MESH_MAP_EMIT] = "map_ke map_emissive",
                                                     [MESH_MAP_BUMP] = "bump map_bump",
                                                     [MESH_MAP_NORMAL] = "norm map_norm map_kn map_normal",
                                                     [MESH_MAP_ROUGHNESS] = "map_pr",
                                                     [MESH_MAP_METALLIC] = "map_pm",
                                                     [MESH_MAP_COAT] = "map_pc",
                                                     [MESH_MAP_OPACITY] = "map_d map_opacity"};
    for (MeshMap map = 0; map < MESH_MAP_COUNT; map++)
        if (maps[map] && word_among(keyword, maps[map])) return read_map(reader, path, scan, definition, map);
    definition->has_ambient_map |= word_is(keyword, "map_ka") && scan_more(scan);
    note_if_ignored(reader, scan, keyword);
    const struct {
        const char *names;
        Color *color;
        double *number;
    } statements[] = {
        {"kd", &definition->diffuse, NULL},         {"ks", &definition->specular, NULL},
        {"tf kt", &definition->filter, NULL},       {"ke", &definition->emit, NULL},
        {"ns", NULL, &definition->exponent},        {"d", NULL, &definition->dissolve},
        {"tr", NULL, &definition->transparency},    {"ni", NULL, &definition->ior},
        {"illum", NULL, &definition->model},        {"pr", NULL, &definition->roughness},
        {"pm", NULL, &definition->metallic},        {"pc", NULL, &definition->coat},
        {"pcr", NULL, &definition->coat_roughness},
    };
    for (size_t i = 0; i < COUNT_OF(statements); i++) {
        if (!word_among(keyword, statements[i].names)) continue;
        Scan ahead = *scan;
        if (word_is(scan_word(&ahead), "-halo")) *scan = ahead;
        bool taken = (statements[i].color && take_color(scan, statements[i].color)) ||
                     (statements[i].number && take_numbers(scan, statements[i].number, 1, false) == 1);
        if (!taken)
            diag_file_warning(reader->context, path, scan->line, "'%.*s' needs %s, and is ignored",
                              WORD_SHOWN(keyword), statements[i].color ? "one or three numbers" : "a number");
    }
    return true;
}

static Color scaled(Color color, double by) {
    return (Color){(float)(color.r * by), (float)(color.g * by), (float)(color.b * by)};
}

/* Keeps the hue. */
static Color at_most(Color color, double most) {
    return color_largest(color) > most ? scaled(color, most / color_largest(color)) : color;
}

static Color complement(Color color) {
    return (Color){1 - color.r, 1 - color.g, 1 - color.b};
}

/* Some programs write colours as bytes. */
static Color reflectance(Color color) {
    return at_most(color_largest(color) > 2 ? scaled(color, 1 / 255.0) : color, 1);
}

/* `Tr` is 1 - `d` to most programs and `d` itself to others. Either at its extreme would make the surface
 * vanish, which no one means. */
static double dissolved_share(const MtlDefinition *definition, bool glassy) {
    double share = definition->dissolve >= 0 ? 1 - definition->dissolve : definition->transparency;
    return share <= 0 || share > 1 || (share == 1 && !glassy) ? 0 : share;
}

static Color transmission(const MtlDefinition *definition, bool refracts, bool glassy) {
    double share = dissolved_share(definition, glassy);
    bool filtered = color_largest(definition->filter) > 0;
    Color filter = filtered ? at_most(definition->filter, 1) : color_grey(1);
    /* 3ds Max repeats `d` in `Tf`, so only its hue counts here. */
    if (share > 0) return scaled(filter, share / color_largest(filter));
    /* A dark filter on refracting glass is meant as what the glass takes away. */
    if (refracts) return color_largest(filter) < 0.5F ? complement(filter) : filter;
    /* Maya gives every material model 4, and its opacity as `Tf`. */
    return glassy && definition->dissolve < 0 ? complement(filter) : color_grey(0);
}

/* A picture multiplies the colour, but Maya and Blender write black beside a picture. */
static Color under_map(const MtlDefinition *definition, MeshMap map, Color color, Color unsaid) {
    if (definition->maps[map].picture && color_largest(color) <= 0) return color_grey(1);
    return color.r < 0 ? unsaid : color;
}

/* The same for a number from 0 to 1. Beside a picture, Blender writes none. */
static float amount_under_map(const MtlDefinition *definition, MeshMap map, double amount, double unsaid) {
    if (definition->maps[map].picture && amount <= 0) return 1;
    return (float)lesser(amount < 0 ? unsaid : amount, 1);
}

static bool is_physical(const MtlDefinition *definition) {
    return definition->roughness >= 0 || definition->metallic >= 0 ||
           definition->maps[MESH_MAP_ROUGHNESS].picture || definition->maps[MESH_MAP_METALLIC].picture;
}

static void make_physical(const MtlDefinition *definition, bool refracts, MeshMaterial *material) {
    /* Blender's rule for the exponent, reversed. */
    double roughness = definition->exponent < 0 ? 0.5 : 1 - sqrt(lesser(definition->exponent / 1000, 1));
    material->is_physical = true;
    material->roughness = amount_under_map(definition, MESH_MAP_ROUGHNESS, definition->roughness, roughness);
    material->metallic = amount_under_map(definition, MESH_MAP_METALLIC, definition->metallic, 0);
    material->coat = amount_under_map(definition, MESH_MAP_COAT, definition->coat, 0);
    material->coat_roughness = (float)lesser(greater(definition->coat_roughness, 0), 1);
    if (definition->ior >= 1) material->ior = (float)lesser(definition->ior, 10);
    if (refracts)
        material->transmit = transmission(definition, true, true);
    else
        material->opacity = (float)(1 - dissolved_share(definition, false));
}

static void make_classic(const MtlDefinition *definition, bool refracts, bool glassy,
                         MeshMaterial *material) {
    double model = definition->model;
    Color specular =
        reflectance(under_map(definition, MESH_MAP_SPECULAR, definition->specular, color_grey(0)));
    if (definition->exponent >= 0) material->shininess = (float)greater(definition->exponent, 1);
    /* Many files pair a white highlight with an exponent near 0, which would flood the whole surface. */
    if (model >= 2)
        material->specular =
            scaled(specular, definition->exponent < 0 ? 1 : lesser(definition->exponent / 20, 1));

    material->transmit = transmission(definition, refracts, glassy);
    bool clear = color_largest(material->transmit) > 0;
    if (model == 3 || model == 5 || model == 8) material->reflect = specular;
    if (clear && glassy) material->reflect = at_most(specular, 0.1);
    material->transmit = at_most(material->transmit, 1 - color_largest(material->reflect));
    if (clear) material->ior = refracts ? 1.5F : 1;
    if (definition->ior > 1 || (clear && definition->ior > 0.01))
        material->ior = (float)lesser(definition->ior, 10);
}

MeshMaterial mtl_material(MeshReader *reader, const MtlDefinition *definition) {
    MeshMaterial material = mesh_plain_material();
    const MeshTexture *maps = definition->maps;
    memcpy(material.maps, maps, sizeof material.maps);
    material.color = reflectance(under_map(definition, MESH_MAP_COLOR, definition->diffuse, material.color));
    material.emit = under_map(definition, MESH_MAP_EMIT, definition->emit, color_grey(0));
    material.bump_height = maps[MESH_MAP_BUMP].picture ? (float)definition->bump_strength : 0;
    material.normal_scale =
        (float)(maps[MESH_MAP_NORMAL].picture ? definition->normal_strength : definition->bump_strength);

    double model = definition->model;
    bool refracts = model == 6 || model == 7, glassy = refracts || model == 4 || model == 9;
    if (is_physical(definition))
        make_physical(definition, refracts, &material);
    else
        make_classic(definition, refracts, glassy, &material);
    /* Ambient light shows the diffuse colour, and map_Ka mostly repeats map_Kd. */
    if (definition->has_ambient_map && !maps[MESH_MAP_COLOR].picture) reader_ignore(reader, "map_Ka");
    if (material.is_physical && maps[MESH_MAP_SPECULAR].picture)
        reader_ignore(reader, "map_Ks beside Pr or Pm");
    if (!material.is_physical && (definition->coat > 0 || maps[MESH_MAP_COAT].picture))
        reader_ignore(reader, "Pc without Pr or Pm");
    return material;
}

/* The statements that define a material in MTL, and what they come to. Programs disagree on what several of
 * them mean, so the rules here go by what each program's files look like. */
#include <stdlib.h>
#include <string.h>

#include "mesh/mtl.h"

MtlDefinition mtl_blank_definition(void) {
    return (MtlDefinition){.diffuse = color_grey(-1),
                           .filter = color_grey(-1),
                           .exponent = -1,
                           .dissolve = -1,
                           .transparency = -1,
                           .ior = -1,
                           .model = 2,
                           .bump_strength = 1,
                           .uv_scale = {1, 1}};
}

MeshMaterial mtl_plain_material(void) {
    return (MeshMaterial){.color = color_grey(0.8F), .shininess = 50, .ior = 1.5F};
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

static bool read_map(MeshReader *reader, const char *path, Scan *scan, MtlDefinition *definition, bool bump) {
    for (Scan ahead = *scan;; ahead = *scan) {
        Word option = scan_word(&ahead);
        double values[3];
        if (word_among(option, "-blendu -blendv -cc -clamp -imfchan -type -colorspace")) {
            scan_word(&ahead);
        } else if (word_among(option, "-s -o -t -mm -bm -boost -texres")) {
            size_t count = take_numbers(&ahead, values, word_among(option, "-s -o -t -mm") ? 3 : 1, true);
            double *to = word_is(option, "-s") ? definition->uv_scale : definition->uv_offset;
            if (word_among(option, "-s -o") && (!bump || !definition->color_map))
                memcpy(to, values, (count < 2 ? count : 2) * sizeof *to);
            if (word_is(option, "-bm") && bump && count > 0) definition->bump_strength = values[0];
        } else {
            break;
        }
        *scan = ahead;
    }
    Word name = scan_rest(scan);
    /* Some programs put this option after the name. */
    const char *late = memmem(name.text, name.length, " -bm ", 5);
    if (late) {
        name.length = (size_t)(late - name.text);
        scan->at = late + 4;
        take_numbers(scan, &definition->bump_strength, 1, false);
    }
    char **map = bump ? &definition->bump_map : &definition->color_map;
    return *map || name.length == 0 || mtl_find_picture(reader, path, scan->line, name, map);
}

bool mtl_read_statement(MeshReader *reader, const char *path, Scan *scan, Word keyword,
                        MtlDefinition *definition) {
    if (word_is(keyword, "map_kd")) return read_map(reader, path, scan, definition, false);
    if (word_among(keyword, "bump map_bump")) return read_map(reader, path, scan, definition, true);
    const struct {
        const char *names;
        Color *color;
        double *number;
    } statements[] = {
        {"kd", &definition->diffuse, NULL},      {"ks", &definition->specular, NULL},
        {"tf kt", &definition->filter, NULL},    {"ke", &definition->emit, NULL},
        {"ns", NULL, &definition->exponent},     {"d", NULL, &definition->dissolve},
        {"tr", NULL, &definition->transparency}, {"ni", NULL, &definition->ior},
        {"illum", NULL, &definition->model},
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

MeshMaterial mtl_material(const MtlDefinition *definition) {
    MeshMaterial material = mtl_plain_material();
    material.color_map = definition->color_map;
    material.bump_map = definition->bump_map;
    material.bump_height = definition->bump_map ? (float)definition->bump_strength : 0;
    material.emit = definition->emit;
    if (definition->diffuse.r >= 0) material.color = reflectance(definition->diffuse);
    /* The picture multiplies the colour, but Maya writes black beside a picture. */
    if (definition->color_map && color_largest(definition->diffuse) <= 0) material.color = color_grey(1);

    double model = definition->model;
    bool refracts = model == 6 || model == 7, glassy = refracts || model == 4 || model == 9;
    Color specular = reflectance(definition->specular);
    if (definition->exponent >= 0) material.shininess = (float)greater(definition->exponent, 1);
    /* Many files pair a white highlight with an exponent near 0, which would flood the whole surface. */
    if (model >= 2)
        material.specular =
            scaled(specular, definition->exponent < 0 ? 1 : lesser(definition->exponent / 20, 1));

    material.transmit = transmission(definition, refracts, glassy);
    bool clear = color_largest(material.transmit) > 0;
    if (model == 3 || model == 5 || model == 8) material.reflect = specular;
    if (clear && glassy) material.reflect = at_most(specular, 0.1);
    material.transmit = at_most(material.transmit, 1 - color_largest(material.reflect));
    if (clear) material.ior = refracts ? 1.5F : 1;
    if (definition->ior > 1 || (clear && definition->ior > 0.01))
        material.ior = (float)lesser(definition->ior, 10);
    return material;
}

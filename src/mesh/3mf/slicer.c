/* What slicers keep beside a 3MF model: which filament prints each part, the filaments' colours, painting,
 * and parts that only steer the slicer. PrusaSlicer has one form, and Bambu Studio and OrcaSlicer another. */
#include "mesh/3mf/threemf.h"

#ifdef HAVE_THREEMF

#include <stdlib.h>
#include <string.h>

#include "mesh/uri.h"

#ifdef HAVE_JANSSON
#include <jansson.h>
#endif

typedef struct SettingsParser {
    MeshReader *reader;
    SlicerProject *project;
    bool is_in_object;
} SettingsParser;

static bool is(const char *text, const char *wanted) {
    return text && strcmp(text, wanted) == 0;
}

/* Settings come before an object's first part, and again inside each part. */
static void read_setting(const SlicerProject *project, SlicerObject *object, const XmlElement *element) {
    const char *key = xml_text(element, "key"), *value = xml_text(element, "value");
    SlicerPart *part = object->parts.count > 0 ? &project->parts.items[project->parts.count - 1] : NULL;
    double number;
    if (is(key, "extruder") && value && number_parse(value, &number) && is_index(number, MOST_FILAMENTS + 1))
        *(part ? &part->filament : &object->filament) = (uint32_t)number;
    if (part && is(key, "volume_type")) part->is_hidden = !is(value, "ModelPart");
}

static bool read_element(void *user, const XmlElement *element) {
    SettingsParser *parser = user;
    SlicerProject *project = parser->project;
    Fault *fault = &parser->reader->builder.fault;
    if (project->objects.count + project->parts.count > parser->reader->context->limits.of[LIMIT_OBJECTS])
        return fault_limit(fault, LIMIT_OBJECTS);
    if (is(element->name, "object")) {
        SlicerObject object = {.parts.first = project->parts.count};
        parser->is_in_object = true;
        return xml_index(element, "id", &object.id) &&
               (array_push(&project->objects, object) || fault_memory(fault));
    }
    if (is(element->name, "plate")) parser->is_in_object = false;
    if (!parser->is_in_object) return true;
    SlicerObject *object = &project->objects.items[project->objects.count - 1];
    if (is(element->name, "metadata")) read_setting(project, object, element);
    if (!is(element->name, "part") && !is(element->name, "volume")) return true;
    const char *subtype = xml_text(element, "subtype");
    SlicerPart part = {.is_hidden = subtype && !is(subtype, "normal_part")};
    object->parts.count++;
    return xml_optional_index(element, "firstid", &part.first_triangle) &&
           xml_optional_index(element, "lastid", &part.last_triangle) &&
           (array_push(&project->parts, part) || fault_memory(fault));
}

static void set_color(SlicerProject *project, size_t filament, const char *text) {
    double color[4];
    if (!text || filament > MOST_FILAMENTS || !threemf_parse_color(text, color)) return;
    memcpy(project->colors[filament], color, sizeof color);
    project->has_color[filament] = true;
}

/* A line such as `; filament_colour = #FF8000;#0080FF`, where an item may be quoted, or empty. */
static void read_color_line(SlicerProject *project, const char *text, const char *start) {
    const char *at = strstr(text, start);
    if (!at) return;
    at += strlen(start);
    for (size_t filament = 1;; filament++, at++) {
        set_color(project, filament, at + strspn(at, " \""));
        at += strcspn(at, ";\n");
        if (*at != ';') return;
    }
}

/* An extruder's colour, where there is one, is shown in place of its filament's. */
static void read_prusa_colors(SlicerProject *project, FileData data) {
    read_color_line(project, data.bytes, "; filament_colour =");
    read_color_line(project, data.bytes, "; extruder_colour =");
}

static void read_bambu_colors(SlicerProject *project, FileData data) {
#ifdef HAVE_JANSSON
    /* Such a file is a few pages long, and its tree would be far larger than its text. */
    enum { LONGEST = 1 << 20 };
    json_t *settings = data.size <= LONGEST ? json_loadb(data.bytes, data.size, 0, NULL) : NULL;
    const json_t *colors = json_object_get(settings, "filament_colour");
    for (size_t i = 0; i < json_array_size(colors); i++)
        set_color(project, i + 1, json_string_value(json_array_get(colors, i)));
    json_decref(settings);
#else
    (void)project, (void)data;
#endif
}

static int compare_objects(const void *left, const void *right) {
    const SlicerObject *a = left, *b = right;
    return (a->id > b->id) - (a->id < b->id);
}

bool slicer_read_project(const Package *package, SlicerProject *project) {
    static const struct {
        const char *objects, *colors;
        void (*read_colors)(SlicerProject *project, FileData data);
    } forms[] = {{"Metadata/model_settings.config", "Metadata/project_settings.config", read_bambu_colors},
                 {"Metadata/Slic3r_PE_model.config", "Metadata/Slic3r_PE.config", read_prusa_colors}};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        int64_t objects = package_find(package, forms[i].objects),
                colors = package_find(package, forms[i].colors);
        if (objects < 0) continue;
        SettingsParser parser = {package->reader, project, false};
        FileData data = {0};
        bool ok = package_parse(package, objects, read_element, &parser) &&
                  (colors < 0 || package_read(package, colors, &data));
        if (ok && data.bytes) forms[i].read_colors(project, data);
        free(data.bytes);
        if (project->objects.items)
            qsort(project->objects.items, project->objects.count, sizeof(SlicerObject), compare_objects);
        return ok;
    }
    return true;
}

const SlicerObject *slicer_object(const SlicerProject *project, uint32_t id) {
    SlicerObject key = {.id = id};
    if (project->objects.count == 0) return NULL;
    return bsearch(&key, project->objects.items, project->objects.count, sizeof key, compare_objects);
}

/* Painting is a tree of subdivisions, written depth first as hexadecimal digits from right to left. A digit's
 * low two bits count the sides that are split. If none is, the high two are the filament, and 3 there means
 * that the digits after it add to that. */
typedef struct PaintDecoder {
    const char *code;
    size_t left;
    double shares[MOST_FILAMENTS + 1];
} PaintDecoder;

static int next_digit(PaintDecoder *decoder) {
    int digit = decoder->left > 0 ? uri_hex_digit(decoder->code[--decoder->left]) : 0;
    return digit < 0 ? 0 : digit;
}

static void add_shares(PaintDecoder *decoder, double share) {
    int digit = next_digit(decoder), splits = digit & 3, filament = digit >> 2;
    if (splits > 0) {
        for (int child = 0; child <= splits && share > 0x1p-60; child++)
            add_shares(decoder, share / (splits + 1));
        return;
    }
    for (int more = filament == 3 ? 15 : 0; more == 15 && filament <= MOST_FILAMENTS; filament += more)
        more = next_digit(decoder);
    decoder->shares[filament <= MOST_FILAMENTS ? filament : 0] += share;
}

uint32_t slicer_painted_filament(MeshReader *reader, const char *code) {
    PaintDecoder decoder = {.code = code, .left = strlen(code)};
    add_shares(&decoder, 1);
    uint32_t most = 0;
    for (uint32_t filament = 1; filament <= MOST_FILAMENTS; filament++)
        if (decoder.shares[filament] > decoder.shares[most]) most = filament;
    if (decoder.shares[most] < 0.999) reader_ignore(reader, "painting that is finer than the triangles");
    return most;
}

#endif

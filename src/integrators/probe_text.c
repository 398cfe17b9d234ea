/* Writes the pieces of a probe. */
#include "integrators/probe_text.h"

#include "base/number.h"
#include "scene/locate.h"

static void write_number(FILE *out, double value, int digits) {
    char text[NUMBER_TEXT_SIZE];
    fputs(number_format(text, value + 0.0, digits), out);
}

void probe_write_color(FILE *out, const char *label, Vec3 color) {
    fputs(label, out);
    for (int i = 0; i < 3; i++) {
        fputc(' ', out);
        write_number(out, color.axis[i], 6);
    }
}

void probe_write_vector(FILE *out, const char *label, Vec3 v, double size) {
    double unit = size > 0 ? pow(10, floor(log10(size)) - 5) : 1;
    fprintf(out, "%s (", label);
    for (int i = 0; i < 3; i++) {
        write_number(out, rint(v.axis[i] / unit) * unit, 14);
        fputs(i < 2 ? ", " : ")", out);
    }
}

void probe_write_place(FILE *out, const Scene *scene, const char *what, SourcePlace place) {
    SourceLocation location;
    fputs(what, out);
    if (!source_locate(&scene->context->sources, place, &location)) return;
    fputs(" at ", out);
    for (const unsigned char *c = (const unsigned char *)location.file; *c; c++) {
        bool is_control = *c < ' ' || *c == 0x7f || (*c == 0xc2 && c[1] < 0xa0);
        if (is_control)
            fprintf(out, "\\x%02x", *c == 0xc2 && c[1] ? *++c : *c);
        else
            fputc(*c, out);
    }
    fprintf(out, ":%lu", (unsigned long)location.line);
}

void probe_write_shape(FILE *out, const Scene *scene, double id) {
    Located located;
    locate(scene, id, &located);
    probe_write_place(out, scene, scene_shape_name(scene, located.object).text, located.object->place);
}

void probe_write_sample(FILE *out, double x, double y) {
    fputs("sample at ", out);
    write_number(out, x, 10);
    fputs(", ", out);
    write_number(out, y, 10);
    fputc('\n', out);
}

void probe_write_total(FILE *out, Vec3 total) {
    probe_write_color(out, "total:", total);
    fputc('\n', out);
}

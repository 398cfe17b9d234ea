/* Writes one pixel's tree of rays. */
#include "integrators/probe.h"

#include "base/number.h"

static void write_number(FILE *out, double value, int digits) {
    char text[NUMBER_TEXT_SIZE];
    fputs(number_format(text, value + 0.0, digits), out);
}

static void write_color(FILE *out, const char *label, Vec3 color) {
    fputs(label, out);
    for (int i = 0; i < 3; i++) {
        fputc(' ', out);
        write_number(out, color.axis[i], 6);
    }
}

/* To about five digits of `size`, so that rounding noise does not show. */
static void write_vector(FILE *out, const char *label, Vec3 v, double size) {
    double unit = size > 0 ? pow(10, floor(log10(size)) - 5) : 1;
    fprintf(out, "%s (", label);
    for (int i = 0; i < 3; i++) {
        write_number(out, rint(v.axis[i] / unit) * unit, 14);
        fputs(i < 2 ? ", " : ")", out);
    }
}

static void write_place(const Tracer *tracer, const char *what, SourcePlace place) {
    SourceLocation location;
    fputs(what, tracer->probe);
    if (!source_locate(&tracer->scene->context->sources, place, &location)) return;
    fputs(" at ", tracer->probe);
    for (const unsigned char *c = (const unsigned char *)location.file; *c; c++) {
        bool is_control = *c < ' ' || *c == 0x7f || (*c == 0xc2 && c[1] < 0xa0);
        if (is_control)
            fprintf(tracer->probe, "\\x%02x", *c == 0xc2 && c[1] ? *++c : *c);
        else
            fputc(*c, tracer->probe);
    }
    fprintf(tracer->probe, ":%lu", (unsigned long)location.line);
}

static void write_shape(const Tracer *tracer, double rank) {
    Located located;
    locate(tracer->scene, id_of_rank(rank), &located);
    write_place(tracer, scene_shape_name(tracer->scene, located.object).text, located.object->place);
}

static void indent(const Tracer *tracer, const Packet *packet, int more) {
    fprintf(tracer->probe, "%*s", 2 * (packet->depth + packet->bounces + more), "");
}

static void write_gain(const Tracer *tracer, const Packet *packet, Vec3 before) {
    write_color(tracer->probe, "gives", vec_sub(probe_total(tracer, packet), before));
    fputc('\n', tracer->probe);
}

void probe_sample(const Tracer *tracer, double x, double y) {
    fputs("sample at ", tracer->probe);
    write_number(tracer->probe, x, 10);
    fputs(", ", tracer->probe);
    write_number(tracer->probe, y, 10);
    fputc('\n', tracer->probe);
}

void probe_ray(const Tracer *tracer, const Packet *packet) {
    static const char *const names[] = {"eye ray", "reflected ray", "refracted ray", "bounced ray",
                                        "ray toward a glow"};
    int ray = first_bit(packet->mask);
    indent(tracer, packet, 0);
    fputs(names[packet->kind], tracer->probe);
    Vec3 origin = vecs_ray(packet->rays.origin, ray);
    if (packet->kind == RAY_EYE) write_vector(tracer->probe, " from", origin, tracer->stage->focus);
    write_vector(tracer->probe, " along", vecs_ray(packet->rays.direction, ray), 1);
    write_color(tracer->probe, ", weight", vecs_ray(packet->weight, ray));
    fputc('\n', tracer->probe);
}

void probe_hit(const Tracer *tracer, const Packet *packet, const Hits *hits, const Interactions *points) {
    int ray = first_bit(packet->mask);
    indent(tracer, packet, 1);
    fputs("hits the ", tracer->probe);
    write_shape(tracer, hits->best.rank.ray[ray]);
    if (!points->boundaries.entering) fputs(" from inside", tracer->probe);
    write_vector(tracer->probe, ", point", vecs_ray(points->position, ray),
                 packet->travelled.ray[ray] + hits->distance.ray[ray]);
    write_vector(tracer->probe, ", normal", vecs_ray(points->normal, ray), 1);
    fputc('\n', tracer->probe);
}

void probe_gain(const Tracer *tracer, const Packet *packet, const char *what, Vec3 before) {
    indent(tracer, packet, 1);
    fprintf(tracer->probe, "%s ", what);
    write_gain(tracer, packet, before);
}

void probe_light(const Tracer *tracer, const Packet *packet, const LightReport *report, Vec3 before) {
    FILE *out = tracer->probe;
    const Light *light = report->light;
    indent(tracer, packet, 1);
    write_place(tracer,
                !light->span.start ? "automatic light"
                : light->is_sun    ? "sun"
                                   : "light",
                light->span.start);
    if (!report->in_spot) {
        fputs(report->in_front ? " points elsewhere\n" : " is behind the surface\n", out);
        return;
    }
    if (report->blocker >= 0) {
        fputs(report->arrives ? ", partly blocked by the " : " is blocked by the ", out);
        write_shape(tracer, report->blocker);
    }
    if (!report->arrives) {
        fputc('\n', out);
        return;
    }
    bool is_dimmed = vec_reach(vec_sub(report->passed, vec3(1, 1, 1))) > 0;
    if (is_dimmed) write_color(out, ", dimmed to", report->passed);
    fputs(is_dimmed || report->blocker >= 0 ? ", " : " ", out);
    write_gain(tracer, packet, before);
}

void probe_pixel(FILE *out, Vec3 total) {
    write_color(out, "total:", total);
    fputc('\n', out);
}

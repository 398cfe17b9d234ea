/* Counts and times, for people and for programs. */
#include "cli/stats.h"

#include <inttypes.h>
#include <math.h>
#include <stdbool.h>

enum { PIECE_BYTES = 256 };

void stats_add(rtscript_stats *total, const rtscript_stats *more) {
    total->eye_rays += more->eye_rays;
    total->eye_hits += more->eye_hits;
    total->reflected_rays += more->reflected_rays;
    total->refracted_rays += more->refracted_rays;
    total->shadow_rays += more->shadow_rays;
    total->bounced_rays += more->bounced_rays;
    total->culled_rays += more->culled_rays;
    total->parse_seconds += more->parse_seconds;
    total->build_seconds += more->build_seconds;
    total->trace_seconds += more->trace_seconds;
    total->write_seconds += more->write_seconds;
}

static bool has_bounds(const rtscript_figures *figures) {
    for (int axis = 0; axis < 3; axis++)
        if (!isfinite(figures->low[axis]) || !isfinite(figures->high[axis]) ||
            figures->low[axis] > figures->high[axis])
            return false;
    return true;
}

void stats_as_text(const rtscript_figures *figures, const rtscript_stats *stats, char text[STATS_BYTES]) {
    const double *low = figures->low, *high = figures->high;
    char bounds[PIECE_BYTES] = "none";
    if (has_bounds(figures))
        snprintf(bounds, sizeof bounds, "(%g, %g, %g) to (%g, %g, %g)", low[0], low[1], low[2], high[0],
                 high[1], high[2]);
    snprintf(text, STATS_BYTES,
             "objects    %" PRIu64 "\n"
             "triangles  %" PRIu64 "\n"
             "area       %g\n"
             "bounds     %s\n"
             "simd       %s\n"
             "threads    %d\n"
             "rays       eye %" PRIu64 " (%" PRIu64 " hit), reflect %" PRIu64 ", refract %" PRIu64
             ", shadow %" PRIu64 " (%" PRIu64 " culled), bounce %" PRIu64 "\n"
             "seconds    parse %.3f, build %.3f, trace %.3f, write %.3f\n",
             figures->objects, figures->triangles, figures->area, bounds, stats->simd, stats->threads,
             stats->eye_rays, stats->eye_hits, stats->reflected_rays, stats->refracted_rays,
             stats->shadow_rays, stats->culled_rays, stats->bounced_rays, stats->parse_seconds,
             stats->build_seconds, stats->trace_seconds, stats->write_seconds);
}

void stats_as_json(const rtscript_figures *figures, const rtscript_stats *stats, char text[STATS_BYTES]) {
    /* JSON has no infinity. */
    const double *low = figures->low, *high = figures->high;
    char area[PIECE_BYTES] = "null", bounds[PIECE_BYTES] = "null";
    if (isfinite(figures->area)) snprintf(area, sizeof area, "%.15g", figures->area);
    if (has_bounds(figures))
        snprintf(bounds, sizeof bounds, "[[%.15g, %.15g, %.15g], [%.15g, %.15g, %.15g]]", low[0], low[1],
                 low[2], high[0], high[1], high[2]);
    snprintf(text, STATS_BYTES,
             "{\n"
             "  \"objects\": %" PRIu64 ",\n"
             "  \"triangles\": %" PRIu64 ",\n"
             "  \"area\": %s,\n"
             "  \"bounds\": %s,\n"
             "  \"simd\": \"%s\",\n"
             "  \"threads\": %d,\n"
             "  \"rays\": {\"eye\": %" PRIu64 ", \"eye_hit\": %" PRIu64 ", \"reflect\": %" PRIu64
             ", \"refract\": %" PRIu64 ", \"shadow\": %" PRIu64 ", \"culled\": %" PRIu64
             ", \"bounce\": %" PRIu64 "},\n"
             "  \"seconds\": {\"parse\": %.6f, \"build\": %.6f, \"trace\": %.6f, \"write\": %.6f}\n"
             "}\n",
             figures->objects, figures->triangles, area, bounds, stats->simd, stats->threads, stats->eye_rays,
             stats->eye_hits, stats->reflected_rays, stats->refracted_rays, stats->shadow_rays,
             stats->culled_rays, stats->bounced_rays, stats->parse_seconds, stats->build_seconds,
             stats->trace_seconds, stats->write_seconds);
}

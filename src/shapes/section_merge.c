/* A Boolean operation on polygons. Of edges that have been cut where they meet, it keeps those with the
 * inside on one side only, and links them into loops. So overlapping letters, and an outline that doubles
 * back, leave no wall inside the solid. */
#include <stdlib.h>

#include "shapes/section_split.h"

/* Winding numbers at a point: of the contours that fill, and of those that are holes. */
typedef struct WindingPair {
    int fill, holes;
} WindingPair;

/* Edges from one junction to the next, which all have the same on either side. */
typedef struct EdgeRun {
    Point2 from, to;
    uint32_t first, count;
    bool is_reversed, is_used, is_whole_loop;
} EdgeRun;

typedef struct Merger {
    Arrangement arrangement;
    FillRule rule;
    ARRAY(EdgeRun) runs; /* those that are kept */
    bool *hole_cuts;     /* for each contour */
    int least_winding, most_winding;
    Point2 least_at;
    SectionEdges *boundary;
} Merger;

static void wind(const Merger *merger, WindingPair *winding, uint32_t contour, int by) {
    *(merger->rule == FILL_HOLES && contour > 0 ? &winding->holes : &winding->fill) += by;
}

static bool is_inside(const Merger *merger, WindingPair winding) {
    return merger->rule == FILL_HOLES ? winding.fill % 2 != 0 && winding.holes == 0 : winding.fill != 0;
}

/* 1 for going up through the height, and -1 for down. A corner at that very height counts as below it. */
static int rise_through(double from_y, double to_y, double y) {
    return (from_y <= y) - (to_y <= y);
}

/* The winding numbers on each side of an edge, from a half-line toward +x that starts at its middle. False if
 * an earlier edge coincides with it, and so stands for it. */
static bool wind_beside(Merger *merger, const SectionEdge *edge, WindingPair *left, WindingPair *right) {
    Arrangement *arrangement = &merger->arrangement;
    Point2 point = point2_mix(edge->from, edge->to, 0.5);
    WindingPair beyond = {0, 0}, across = {0, 0};
    bool is_first = true;
    const SectionNode *node = arrangement->nodes.items, *end = node + arrangement->nodes.count;
    for (bool within; node < end; node += within ? 1 : node->size) {
        within =
            fabs(point.x - node->centre.x) <= node->half.x && fabs(point.y - node->centre.y) <= node->half.y;
        int rise = rise_through(node->from_y, node->to_y, point.y);
        if (!within && rise && point.x < node->centre.x)
            wind(merger, &beyond, arrangement->edges.items[node->first].contour, rise);
        for (uint32_t i = 0; within && i < node->count; i++) {
            const SectionEdge *other = &arrangement->edges.items[node->first + i];
            double side = point2_cross(point2_sub(other->to, other->from), point2_sub(point, other->from));
            rise = rise_through(other->from.y, other->to.y, point.y);
            if (section_edges_coincide(edge, other)) {
                wind(merger, &across, other->contour, point2_equal(edge->from, other->from) ? 1 : -1);
                is_first &= other >= edge;
            } else if (rise * side > 0) {
                wind(merger, &beyond, other->contour, rise);
            }
        }
        arrangement->work += 1 + (within ? node->count : 0);
    }
    /* The half-line starts on the edge's +x side, or above it if it is level. */
    int rise = rise_through(edge->from.y, edge->to.y, point.y);
    bool starts_left = rise ? rise < 0 : edge->to.x > edge->from.x;
    *right = starts_left ? (WindingPair){beyond.fill - across.fill, beyond.holes - across.holes} : beyond;
    *left = (WindingPair){right->fill + across.fill, right->holes + across.holes};
    return is_first;
}

static void note_winding(Merger *merger, int winding, Point2 place) {
    if (winding > merger->most_winding) merger->most_winding = winding;
    if (winding >= merger->least_winding) return;
    merger->least_winding = winding;
    merger->least_at = place;
}

static bool classify_run(Merger *merger, uint32_t first, uint32_t count) {
    const SectionEdge *start = &merger->arrangement.edges.items[first], *last = start + count - 1;
    WindingPair left, right;
    bool is_first = wind_beside(merger, start, &left, &right);
    note_winding(merger, left.fill, start->from);
    note_winding(merger, right.fill, start->from);
    if (merger->hole_cuts) merger->hole_cuts[start->contour] |= left.fill % 2 != 0;
    if (!is_first || is_inside(merger, left) == is_inside(merger, right)) return true;
    bool reversed = is_inside(merger, right);
    return array_push(&merger->runs, (EdgeRun){.from = reversed ? last->to : start->from,
                                               .to = reversed ? start->from : last->to,
                                               .first = first,
                                               .count = count,
                                               .is_reversed = reversed,
                                               .is_whole_loop = start->previous != SECTION_NO_EDGE &&
                                                                point2_equal(start->from, last->to)}) ||
           diag_out_of_memory(merger->arrangement.context);
}

static bool classify_runs(Merger *merger) {
    const SectionEdges *edges = &merger->arrangement.edges;
    for (uint32_t first = 0, end; first < edges->count; first = end) {
        for (end = first + 1; end < edges->count && edges->items[end].previous != SECTION_NO_EDGE &&
                              edges->items[end].contour == edges->items[first].contour;)
            end++;
        if (!classify_run(merger, first, end - first) || !arrangement_may_go_on(&merger->arrangement))
            return false;
    }
    return true;
}

static int order_runs(const void *first, const void *second) {
    const EdgeRun *a = first, *b = second;
    if (!point2_equal(a->from, b->from)) return point2_before(a->from, b->from) ? -1 : 1;
    return (a->first > b->first) - (a->first < b->first);
}

/* An unused run that starts at the point, or NULL. */
static EdgeRun *find_run(const Merger *merger, Point2 from) {
    EdgeRun *runs = merger->runs.items;
    size_t low = 0, high = merger->runs.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (point2_before(runs[middle].from, from) ||
            (point2_equal(runs[middle].from, from) && runs[middle].is_used))
            low = middle + 1;
        else
            high = middle;
    }
    return low < merger->runs.count && point2_equal(runs[low].from, from) ? &runs[low] : NULL;
}

static bool add_to_boundary(Merger *merger, const SectionEdge *edge) {
    return section_add_edge(merger->boundary, edge, merger->arrangement.span, merger->arrangement.context);
}

static bool add_run(Merger *merger, EdgeRun *run) {
    run->is_used = true;
    for (uint32_t i = 0; i < run->count; i++) {
        const SectionEdge *given =
            &merger->arrangement.edges.items[run->first + (run->is_reversed ? run->count - 1 - i : i)];
        SectionEdge edge = *given;
        if (run->is_reversed) {
            edge.from = given->to;
            edge.to = given->from;
            edge.from_normal = point2_scale(given->to_normal, -1);
            edge.to_normal = point2_scale(given->from_normal, -1);
        }
        uint32_t index = (uint32_t)merger->boundary->count;
        edge.previous = i > 0 ? index - 1 : run->is_whole_loop ? index + run->count - 1 : SECTION_NO_EDGE;
        if (!add_to_boundary(merger, &edge)) return false;
    }
    return true;
}

static void measure_loop(SectionEdge *edges, size_t count, uint32_t contour) {
    double whole = 0, so_far = 0;
    for (size_t i = 0; i < count; i++) whole += edges[i].length;
    for (size_t i = 0; i < count; i++) {
        edges[i].contour = contour;
        edges[i].from_share = (float)(so_far / whole);
        so_far += edges[i].length;
        edges[i].to_share = (float)(so_far / whole);
    }
}

/* If the cutting did not settle, a loop may not come back. It is then closed, so that the solid is one still.
 */
static bool add_loop(Merger *merger, EdgeRun *run) {
    size_t first = merger->boundary->count;
    Point2 start = run->from, end = start;
    for (; run; run = point2_equal(end, start) ? NULL : find_run(merger, end)) {
        if (!add_run(merger, run)) return false;
        end = run->to;
    }
    Point2 gap = point2_sub(start, end), normal = point2_right(point2_unit(gap));
    if (!point2_equal(end, start) &&
        !add_to_boundary(
            merger, &(SectionEdge){end, start, normal, normal, point2_length(gap), 0, 0, 0, SECTION_NO_EDGE}))
        return false;
    measure_loop(merger->boundary->items + first, merger->boundary->count - first, (uint32_t)first);
    return true;
}

static bool link_runs(Merger *merger) {
    if (merger->runs.count > 1) qsort(merger->runs.items, merger->runs.count, sizeof(EdgeRun), order_runs);
    if (!array_reserve(merger->boundary, merger->arrangement.edges.count))
        return diag_out_of_memory(merger->arrangement.context);
    for (size_t i = 0; i < merger->runs.count; i++)
        if (!merger->runs.items[i].is_used && !add_loop(merger, &merger->runs.items[i])) return false;
    return true;
}

/* An outline that only touches itself, to go round a hole, may wind twice but does not cross. One that goes
 * round its parts in opposite senses has crossed, if only at a corner. */
static SectionFindings findings_of(const Merger *merger, uint32_t contour_count) {
    const Arrangement *arrangement = &merger->arrangement;
    SectionFindings findings = {.crosses_itself = merger->least_winding < 0 ||
                                                  (arrangement->has_crossing && merger->most_winding > 1),
                                .crossing =
                                    arrangement->has_crossing ? arrangement->crossing : merger->least_at};
    for (uint32_t contour = contour_count - 1; contour > 0; contour--)
        if (!merger->hole_cuts[contour]) findings.idle_hole = contour;
    return findings;
}

bool section_merge(SectionEdges *edges, SectionFindings *findings, SectionSource source, Context *context) {
    Merger merger = {.arrangement = {.edges = *edges, .context = context, .span = source.span},
                     .rule = source.rule,
                     .boundary = edges};
    *edges = (SectionEdges){0};
    uint32_t contour_count = 0;
    if (source.rule == FILL_HOLES) {
        contour_count = source.curves->items[source.curves->count - 1].contour + 1;
        merger.hole_cuts = calloc(contour_count, sizeof *merger.hole_cuts);
    }
    bool ok = (merger.hole_cuts || source.rule != FILL_HOLES || diag_out_of_memory(context)) &&
              arrangement_split(&merger.arrangement) && classify_runs(&merger) && link_runs(&merger);
    *findings = ok && merger.hole_cuts ? findings_of(&merger, contour_count) : (SectionFindings){0};
    free(merger.arrangement.edges.items);
    free(merger.arrangement.nodes.items);
    free(merger.runs.items);
    free(merger.hole_cuts);
    return ok;
}

/* Cuts edges where they cross or touch, and welds ends that are within rounding of each other.
 *
 * A cut moves an edge by a rounding error, which may make it meet another, so this goes round until nothing
 * changes. No end is then near another edge, and which side of one a point is on can be told in doubles. */
#include "shapes/section_split.h"

#include <stdlib.h>

/* As a share of the largest coordinate. */
#define WELD_DISTANCE 0x1p-44

enum { MOST_ROUNDS = 12, WORK_PER_EDGE = 200 };

typedef struct EdgeCut {
    double share; /* of the way along the edge */
    Point2 point;
} EdgeCut;

typedef struct Splitter {
    Arrangement *arrangement;
    double tolerance;
    SectionEdges pieces;
    ARRAY(const SectionEdge *) nearby; /* of the leaf in hand */
    bool changed;

    /* Of the edge in hand. */
    const SectionEdge *edge;
    Point2 from, to;
    int edges_at_start; /* other than itself */
    ARRAY(EdgeCut) cuts;
} Splitter;

bool arrangement_may_go_on(Arrangement *arrangement) {
    Context *context = arrangement->context;
    if (arrangement->work / WORK_PER_EDGE <= context->limits.of[LIMIT_EDGES])
        return !context_cancelled(context);
    diag_limit(context, arrangement->span, LIMIT_EDGES);
    diag_hint(context, "edges that crowd or cross each other count many times over");
    return false;
}

static bool is_near(Point2 a, Point2 b, double tolerance) {
    return fabs(a.x - b.x) <= tolerance && fabs(a.y - b.y) <= tolerance;
}

static Point2 first_of(Point2 a, Point2 b) {
    return point2_before(a, b) ? a : b;
}

/* The point's distance to the left of the edge, times the edge's length. */
static double side_of(const SectionEdge *edge, Point2 point) {
    return point2_cross(point2_sub(edge->to, edge->from), point2_sub(point, edge->from));
}

static double share_along(const SectionEdge *edge, Point2 point) {
    return point2_dot(point2_sub(edge->to, edge->from), point2_sub(point, edge->from)) /
           (edge->length * edge->length);
}

static bool touches(const SectionEdge *edge, Point2 point, double tolerance) {
    if (is_near(point, edge->from, tolerance) || is_near(point, edge->to, tolerance)) return true;
    if (fabs(side_of(edge, point)) > tolerance * edge->length) return false;
    double share = share_along(edge, point);
    return share > 0 && share < 1;
}

static bool add_cut(Splitter *splitter, Point2 point) {
    return array_push(&splitter->cuts, (EdgeCut){share_along(splitter->edge, point), point});
}

/* For another edge's end that touches the edge in hand. All edges at a point weld it alike, so loops stay
 * closed. */
static bool meet_end(Splitter *splitter, Point2 end) {
    bool at_start = is_near(end, splitter->edge->from, splitter->tolerance);
    bool at_end = is_near(end, splitter->edge->to, splitter->tolerance);
    if (at_start) splitter->from = first_of(splitter->from, end);
    if (at_end) splitter->to = first_of(splitter->to, end);
    splitter->edges_at_start += at_start;
    return at_start || at_end || add_cut(splitter, end);
}

/* Both edges must get the very same point, so it is always worked out on the earlier. */
static bool meet_middle(Splitter *splitter, const SectionEdge *other) {
    const SectionEdge *a = other < splitter->edge ? other : splitter->edge;
    const SectionEdge *b = other < splitter->edge ? splitter->edge : other;
    double from_side = side_of(b, a->from), to_side = side_of(b, a->to);
    if ((from_side > 0) == (to_side > 0) || (side_of(a, b->from) > 0) == (side_of(a, b->to) > 0)) return true;
    Point2 crossing = point2_mix(a->from, a->to, from_side / (from_side - to_side));
    if (a->contour == 0 && b->contour == 0) {
        splitter->arrangement->has_crossing = true;
        splitter->arrangement->crossing = crossing;
    }
    return add_cut(splitter, crossing);
}

static bool meet(Splitter *splitter, const SectionEdge *other) {
    const SectionEdge *edge = splitter->edge;
    double tolerance = splitter->tolerance, clear = 2 * tolerance * edge->length;
    double from_side = side_of(edge, other->from), to_side = side_of(edge, other->to);
    if (lesser(from_side, to_side) > clear || greater(from_side, to_side) < -clear) return true;
    bool from_touches = touches(edge, other->from, tolerance),
         to_touches = touches(edge, other->to, tolerance);
    /* Where a loop turns straight back, only two edges meet, but it is a junction all the same. */
    if (from_touches && to_touches && section_edges_coincide(edge, other)) splitter->edges_at_start++;
    if (from_touches || to_touches)
        return (!from_touches || meet_end(splitter, other->from)) &&
               (!to_touches || meet_end(splitter, other->to));
    return touches(other, edge->from, tolerance) || touches(other, edge->to, tolerance) ||
           meet_middle(splitter, other);
}

static int order_cuts(const void *first, const void *second) {
    const EdgeCut *a = first, *b = second;
    if (a->share != b->share) return a->share < b->share ? -1 : 1;
    return point2_before(b->point, a->point) - point2_before(a->point, b->point);
}

static Point2 normal_at(const SectionEdge *edge, double share) {
    if (share == 1 || point2_equal(edge->from_normal, edge->to_normal)) return edge->to_normal;
    return point2_unit(point2_mix(edge->from_normal, edge->to_normal, share));
}

static bool add_pieces(Splitter *splitter) {
    const SectionEdge *edge = splitter->edge;
    size_t count = splitter->cuts.count;
    splitter->changed |=
        count > 0 || !point2_equal(splitter->from, edge->from) || !point2_equal(splitter->to, edge->to);
    if (count > 1) qsort(splitter->cuts.items, count, sizeof(EdgeCut), order_cuts);
    SectionEdge piece = *edge;
    piece.from = splitter->from;
    piece.previous = splitter->edges_at_start == 1 ? 0 : SECTION_NO_EDGE;
    for (size_t i = 0; i <= count; i++) {
        EdgeCut cut = i < count ? splitter->cuts.items[i] : (EdgeCut){1, splitter->to};
        if (point2_equal(piece.from, cut.point)) continue;
        piece.to = cut.point;
        piece.to_normal = normal_at(edge, cut.share);
        piece.length = point2_length(point2_sub(piece.to, piece.from));
        if (!section_add_edge(&splitter->pieces, &piece, splitter->arrangement->span,
                              splitter->arrangement->context))
            return false;
        piece.from = piece.to;
        piece.from_normal = piece.to_normal;
        piece.previous = SECTION_NO_EDGE;
    }
    return true;
}

static bool split_edge(Splitter *splitter, const SectionEdge *edge) {
    splitter->edge = edge;
    splitter->from = edge->from;
    splitter->to = edge->to;
    splitter->edges_at_start = 0;
    splitter->cuts.count = 0;
    double margin = 2 * splitter->tolerance;
    Point2 low = {lesser(edge->from.x, edge->to.x) - margin, lesser(edge->from.y, edge->to.y) - margin};
    Point2 high = {greater(edge->from.x, edge->to.x) + margin, greater(edge->from.y, edge->to.y) + margin};
    for (size_t i = 0; i < splitter->nearby.count; i++) {
        const SectionEdge *other = splitter->nearby.items[i];
        if (section_edge_in_box(other, low, high) && other != edge && !meet(splitter, other))
            return diag_out_of_memory(splitter->arrangement->context);
    }
    return add_pieces(splitter);
}

static bool gather_nearby(Splitter *splitter, const SectionNode *leaf) {
    Arrangement *arrangement = splitter->arrangement;
    Point2 low = point2_sub(leaf->centre, leaf->half), high = point2_add(leaf->centre, leaf->half);
    const SectionNode *node = arrangement->nodes.items, *end = node + arrangement->nodes.count;
    splitter->nearby.count = 0;
    for (bool meets; node < end; node += meets ? 1 : node->size) {
        meets = fabs(node->centre.x - leaf->centre.x) <= node->half.x + leaf->half.x &&
                fabs(node->centre.y - leaf->centre.y) <= node->half.y + leaf->half.y;
        for (uint32_t i = 0; meets && i < node->count; i++) {
            const SectionEdge *edge = &arrangement->edges.items[node->first + i];
            if (section_edge_in_box(edge, low, high) && !array_push(&splitter->nearby, edge))
                return diag_out_of_memory(arrangement->context);
        }
        arrangement->work++;
    }
    arrangement->work += splitter->nearby.count * leaf->count;
    return arrangement_may_go_on(arrangement);
}

/* The leaves of a loop are in its order, so the pieces come out as loops again. */
static bool split_all(Splitter *splitter) {
    Arrangement *arrangement = splitter->arrangement;
    const SectionNode *root = arrangement->nodes.items;
    splitter->tolerance =
        WELD_DISTANCE * greater(fabs(root->centre.x) + root->half.x, fabs(root->centre.y) + root->half.y);
    splitter->changed = false;
    splitter->pieces.count = 0;
    if (!array_reserve(&splitter->pieces, arrangement->edges.count))
        return diag_out_of_memory(arrangement->context);
    for (const SectionNode *node = root; node < root + arrangement->nodes.count; node++) {
        if (node->count && !gather_nearby(splitter, node)) return false;
        for (uint32_t i = 0; i < node->count; i++)
            if (!split_edge(splitter, &arrangement->edges.items[node->first + i])) return false;
    }
    SectionEdges whole = arrangement->edges;
    arrangement->edges = splitter->pieces;
    splitter->pieces = whole;
    return section_build_tree(&arrangement->nodes, &arrangement->edges, arrangement->context);
}

bool arrangement_split(Arrangement *arrangement) {
    Splitter splitter = {.arrangement = arrangement, .changed = true};
    bool ok = section_build_tree(&arrangement->nodes, &arrangement->edges, arrangement->context);
    for (int round = 0; ok && splitter.changed && arrangement->edges.count && round < MOST_ROUNDS; round++)
        ok = split_all(&splitter);
    free(splitter.pieces.items);
    free(splitter.nearby.items);
    free(splitter.cuts.items);
    return ok;
}

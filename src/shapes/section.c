/* Makes a cross-section, and the tree over its edges. */
#include "shapes/section.h"

#include <stdlib.h>

enum { EDGES_PER_LEAF = 10 };

/* A box is larger than its edges by this share of their coordinates, so that rounding cannot hide one. */
#define BOX_MARGIN 0x1p-40

typedef struct EdgeLoop {
    uint32_t first, count;
    double centre[2];
} EdgeLoop;

typedef struct SectionTreeBuilder {
    const SectionEdge *edges;
    SectionNodes *nodes; /* with room for all */
    double margin;
} SectionTreeBuilder;

bool section_add_edge(SectionEdges *edges, const SectionEdge *edge, Span span, Context *context) {
    if (edges->count >= context->limits.of[LIMIT_EDGES]) return diag_limit(context, span, LIMIT_EDGES);
    return array_push(edges, *edge) || diag_out_of_memory(context);
}

static Bounds stretch_bounds(const SectionEdge *edges, size_t count) {
    Bounds bounds = bounds_empty();
    for (size_t i = 0; i < count; i++)
        bounds = bounds_with(bounds, vec3(edges[i].from.x, edges[i].from.y, 0));
    return count ? bounds_with(bounds, vec3(edges[count - 1].to.x, edges[count - 1].to.y, 0)) : bounds;
}

static SectionNode *open_node(SectionTreeBuilder *builder) {
    SectionNode *node = &builder->nodes->items[builder->nodes->count++];
    *node = (SectionNode){0};
    return node;
}

static Bounds close_node(SectionTreeBuilder *builder, SectionNode *node, Bounds bounds) {
    Vec3 centre = bounds_centre(bounds), size = bounds_size(bounds);
    node->centre = (Point2){centre.x, centre.y};
    node->half = (Point2){size.x / 2 + builder->margin, size.y / 2 + builder->margin};
    node->size = (uint32_t)(builder->nodes->items + builder->nodes->count - node);
    return bounds;
}

/* Edges that follow one another lie together, so a stretch is simply halved, as in a strip tree. */
static Bounds add_stretch(SectionTreeBuilder *builder, uint32_t first, uint32_t count) {
    SectionNode *node = open_node(builder);
    node->first = first;
    node->from_y = builder->edges[first].from.y;
    node->to_y = builder->edges[first + count - 1].to.y;
    if (count <= EDGES_PER_LEAF) {
        node->count = count;
        return close_node(builder, node, stretch_bounds(builder->edges + first, count));
    }
    Bounds former = add_stretch(builder, first, count / 2);
    Bounds latter = add_stretch(builder, first + count / 2, count - count / 2);
    return close_node(builder, node, bounds_union(former, latter));
}

static int order_loops(const EdgeLoop *a, const EdgeLoop *b, int axis) {
    if (a->centre[axis] != b->centre[axis]) return a->centre[axis] < b->centre[axis] ? -1 : 1;
    return (a->first > b->first) - (a->first < b->first);
}

static int order_loops_by_x(const void *a, const void *b) {
    return order_loops(a, b, 0);
}

static int order_loops_by_y(const void *a, const void *b) {
    return order_loops(a, b, 1);
}

/* Splits at the median along the longer side. */
static Bounds add_loops(SectionTreeBuilder *builder, EdgeLoop *loops, size_t count) {
    if (count == 1) return add_stretch(builder, loops->first, loops->count);
    Bounds centres = bounds_empty();
    for (size_t i = 0; i < count; i++)
        centres = bounds_with(centres, vec3(loops[i].centre[0], loops[i].centre[1], 0));
    Vec3 size = bounds_size(centres);
    qsort(loops, count, sizeof *loops, size.x > size.y ? order_loops_by_x : order_loops_by_y);
    SectionNode *node = open_node(builder);
    Bounds former = add_loops(builder, loops, count / 2);
    Bounds latter = add_loops(builder, loops + count / 2, count - count / 2);
    return close_node(builder, node, bounds_union(former, latter));
}

bool section_build_tree(SectionNodes *nodes, const SectionEdges *edges, Context *context) {
    ARRAY(EdgeLoop) loops = {0};
    SectionTreeBuilder builder = {edges->items, nodes, 0};
    bool ok = true;
    for (uint32_t first = 0, end = 0; ok && first < edges->count; first = end) {
        while (end < edges->count && edges->items[end].contour == edges->items[first].contour) end++;
        Bounds bounds = stretch_bounds(edges->items + first, end - first);
        Vec3 centre = bounds_centre(bounds);
        builder.margin = greater(builder.margin, BOX_MARGIN * bounds_reach(bounds));
        ok = array_push(&loops, (EdgeLoop){first, end - first, {centre.x, centre.y}});
    }
    size_t most_leaves = loops.count + edges->count / (EDGES_PER_LEAF / 2);
    nodes->count = 0;
    ok = ok && array_reserve(nodes, 2 * most_leaves + 1);
    if (ok && loops.count && nodes->items) add_loops(&builder, loops.items, loops.count);
    free(loops.items);
    return ok || diag_out_of_memory(context);
}

static bool store(Section *section, const SectionEdges *edges, const SectionNodes *nodes, Arena *arena) {
    *section =
        (Section){.edge_count = (uint32_t)edges->count, .bounds = stretch_bounds(edges->items, edges->count)};
    if (edges->count == 0) return true;
    for (size_t i = 0; i < edges->count; i++)
        section->is_curved |= !point2_equal(edges->items[i].from_normal, edges->items[i].to_normal);
    section->edges = arena_copy(arena, edges->items, edges->count * sizeof *edges->items);
    section->nodes = arena_copy(arena, nodes->items, nodes->count * sizeof *nodes->items);
    if (!section->edges || !section->nodes) return false;
    section->chords_end = section->nodes_end = section->nodes + nodes->count;
    return true;
}

bool section_make(Section *section, SectionFindings *findings, SectionSource source, Arena *arena,
                  Context *context) {
    SectionEdges edges = {0};
    SectionNodes nodes = {0};
    bool ok = section_flatten(&edges, source, context) && section_merge(&edges, findings, source, context) &&
              section_build_tree(&nodes, &edges, context) &&
              (store(section, &edges, &nodes, arena) || diag_out_of_memory(context));
    free(edges.items);
    free(nodes.items);
    return ok;
}

const Section *section_narrow(const Section *section, Point2 low, Point2 high, SectionWindow *window) {
    Point2 centre = point2_mix(low, high, 0.5), half = point2_scale(point2_sub(high, low), 0.5);
    const SectionNode *chords[WINDOW_CHORDS];
    size_t leaf_count = 0, chord_count = 0;
    bool is_odd = false;
    for (const SectionNode *node = section->nodes; node < section->nodes_end;) {
        if ((fabs(node->centre.x - centre.x) <= node->half.x + half.x) &
            (fabs(node->centre.y - centre.y) <= node->half.y + half.y)) {
            if (node->count && leaf_count == WINDOW_LEAVES) return section;
            if (node->count) window->nodes[leaf_count++] = *node;
            node++;
            continue;
        }
        /* A chord to the right counts alike for the whole box, unless it ends level with it. */
        bool is_right = node->centre.x > centre.x;
        bool from_below = node->from_y <= low.y, to_below = node->to_y <= low.y;
        bool ends_level = (from_below ^ (node->from_y <= high.y)) | (to_below ^ (node->to_y <= high.y));
        if (is_right & ends_level & (node->from_y != node->to_y)) {
            if (chord_count == WINDOW_CHORDS) return section;
            chords[chord_count++] = node;
        }
        is_odd ^= is_right & !ends_level & (from_below ^ to_below);
        node += node->size;
    }
    for (size_t i = 0; i < chord_count; i++) window->nodes[leaf_count + i] = *chords[i];
    window->section = (Section){.edges = section->edges,
                                .nodes = window->nodes,
                                .nodes_end = window->nodes + leaf_count,
                                .chords_end = window->nodes + leaf_count + chord_count,
                                .is_odd_beyond = is_odd};
    return &window->section;
}

static double box_support(const SectionNode *node, Point2 direction) {
    return point2_dot(node->centre, direction) + node->half.x * fabs(direction.x) +
           node->half.y * fabs(direction.y);
}

/* Branch and bound, with the more promising child first. */
static double node_support(const Section *section, const SectionNode *node, Point2 direction, double best) {
    if (box_support(node, direction) <= best) return best;
    for (uint32_t i = 0; i < node->count; i++)
        best = greater(best, point2_dot(section->edges[node->first + i].from, direction));
    if (node->count) return best;
    const SectionNode *children[2] = {node + 1, node + 1 + node[1].size};
    bool second_first = box_support(children[1], direction) > box_support(children[0], direction);
    best = node_support(section, children[second_first], direction, best);
    return node_support(section, children[!second_first], direction, best);
}

double section_support(const Section *section, Point2 direction) {
    return node_support(section, section->nodes, direction, -HUGE_VAL);
}

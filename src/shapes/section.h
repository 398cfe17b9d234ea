/* A cross-section: a region of a plane, bounded by closed loops of straight edges, under a tree of boxes. */
#ifndef SHAPES_SECTION_H
#define SHAPES_SECTION_H

#include "base/arena.h"
#include "base/bezier.h"
#include "base/context.h"

#define SECTION_NO_EDGE UINT32_MAX

/* The inside is on its left. */
typedef struct SectionEdge {
    Point2 from, to;
    Point2 from_normal, to_normal; /* outward and of unit length: those of the curve that it stands for */
    double length;
    float from_share, to_share; /* of the way round its loop */
    uint32_t contour;           /* edges that follow one another with the same number make a loop */
    uint32_t previous;          /* the edge that ends at `from`, or SECTION_NO_EDGE where several do */
} SectionEdge;

typedef ARRAY(SectionEdge) SectionEdges;

/* The tree is stored in preorder, so it is traversed without a stack. A node holds whole loops, or one
 * stretch of a loop. From outside its box a stretch looks like its chord, so a winding number takes
 * logarithmic time. */
typedef struct SectionNode {
    Point2 centre, half;   /* of its box */
    double from_y, to_y;   /* the ends of the chord; equal for whole loops */
    uint32_t first, count; /* a stretch's first edge, and how many a leaf has; other nodes have 0 */
    uint32_t size;         /* the number of nodes in its subtree */
} SectionNode;

typedef ARRAY(SectionNode) SectionNodes;

typedef struct Section {
    const SectionEdge *edges;
    const SectionNode *nodes, *nodes_end;
    /* Only in a window: nodes from `nodes_end` to here count as chords alone, and the parity of all others.
     */
    const SectionNode *chords_end;
    bool is_odd_beyond;
    uint32_t edge_count;
    bool is_curved;
    Bounds bounds; /* z is 0 */
} Section;

enum { WINDOW_LEAVES = 24, WINDOW_CHORDS = 16 };

/* The little of a section that matters within a box. It gives the same answers there. */
typedef struct SectionWindow {
    Section section;
    SectionNode nodes[WINDOW_LEAVES + WINDOW_CHORDS];
} SectionWindow;

typedef enum FillRule {
    FILL_NONZERO, /* as for letters */
    FILL_HOLES    /* contour 0 by the even-odd rule, less all that the others surround */
} FillRule;

/* What section_merge found that may be a mistake, under FILL_HOLES. */
typedef struct SectionFindings {
    bool crosses_itself; /* contour 0 does */
    Point2 crossing;
    uint32_t idle_hole; /* the first contour that takes nothing away, or 0 */
} SectionFindings;

typedef struct SectionSource {
    const Beziers *curves; /* each figure runs counter-clockwise */
    FillRule rule;
    Span span;
} SectionSource;

/* These report a fault, and give false. */

/* The section may come out empty. */
bool section_make(Section *section, SectionFindings *findings, SectionSource source, Arena *arena,
                  Context *context);

/* Its steps. First: follows the curves in edges so short that no corner shows. */
bool section_flatten(SectionEdges *edges, SectionSource source, Context *context);
/* Second: leaves only the boundary of what the rule fills. */
bool section_merge(SectionEdges *edges, SectionFindings *findings, SectionSource source, Context *context);
/* Third, and also for the second: replaces the nodes. */
bool section_build_tree(SectionNodes *nodes, const SectionEdges *edges, Context *context);
/* Appends an edge, within LIMIT_EDGES. */
bool section_add_edge(SectionEdges *edges, const SectionEdge *edge, Span span, Context *context);

/* Goes down the tree once for all the rays of a packet. Gives the window's section, or the whole one if the
 * box holds too much. */
const Section *section_narrow(const Section *section, Point2 low, Point2 high, SectionWindow *window);

/* The most that any point's dot product with `direction` comes to. */
double section_support(const Section *section, Point2 direction);

static inline Point2 section_edge_direction(const SectionEdge *edge) {
    return point2_scale(point2_sub(edge->to, edge->from), 1 / edge->length);
}

/* No more than the square of its distance from the origin. */
static inline double section_edge_least_square(const SectionEdge *edge) {
    return lesser(point2_dot(edge->from, edge->from), point2_dot(edge->to, edge->to)) -
           edge->length * edge->length / 4;
}

/* Whether its own box overlaps that one. */
static inline bool section_edge_in_box(const SectionEdge *edge, Point2 low, Point2 high) {
    double gap_x =
        greater(lesser(edge->from.x, edge->to.x) - high.x, low.x - greater(edge->from.x, edge->to.x));
    double gap_y =
        greater(lesser(edge->from.y, edge->to.y) - high.y, low.y - greater(edge->from.y, edge->to.y));
    return greater(gap_x, gap_y) <= 0;
}

#endif

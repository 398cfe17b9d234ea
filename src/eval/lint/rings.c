/* A ring that comes out as a line, because two of its coordinates have the same one of cos and sin. */
#include "eval/lint/rings.h"

enum { DEEPEST_WAVE = 6 };

/* The first call of cos or sin in a sum or a product, or NULL. */
static const Node *wave_in(const Node *node, int depth) {
    if (!node || depth == 0) return NULL;
    if (node->kind == NODE_CALL)
        return strcmp(node->symbol->name, "cos") == 0 || strcmp(node->symbol->name, "sin") == 0 ? node : NULL;
    if (node->kind == NODE_BRACKETS || node->kind == NODE_NEGATE) return wave_in(node->a, depth - 1);
    if (node->kind < NODE_ADD || node->kind > NODE_DIVIDE) return NULL;
    const Node *left = wave_in(node->a, depth - 1);
    return left ? left : wave_in(node->b, depth - 1);
}

/* Finds the node of each coordinate, or NULL for a bare number. Gives false unless there is one for each. */
static bool find_coordinates(const Node *node, const Node *coordinates[3]) {
    if (node && node->kind == NODE_BRACKETS && node_count(node->a) == 3) node = node->a;
    size_t axis = 0;
    for (; node && axis < 3; node = node->next) {
        bool is_bare = node->kind == NODE_NUMBER || node->kind == NODE_NUMBERS;
        for (size_t i = node->kind == NODE_NUMBERS ? node->run.count : 1; i > 0 && axis < 3; i--)
            coordinates[axis++] = is_bare ? NULL : node;
    }
    return axis == 3;
}

/* Whether a later transform may spread the line out, as a ROTATE does for the petals of a rose. */
static bool is_transformed(const Command *command) {
    SourcePlace place = command->node->mark.start;
    for (const Command *block = command; block && block->place != IN_TOP; block = block->outer) {
        for (const Node *node = block->node->b; node; node = node->next) {
            if (node->extent.end <= place) continue;
            bool is_loop = node->kind == NODE_FOR_TO || node->kind == NODE_FOR_IN || node->kind == NODE_WHILE;
            if (is_loop && node->extent.start < place) return false;
            if (node->kind != NODE_COMMAND) return true;
            const Keyword *keyword = node->symbol->keyword;
            if (node->mark.start > place && keyword &&
                is_among(" ROTATE TRANSLATE SCALE AIM MATRIX ", keyword->name))
                return true;
        }
    }
    return false;
}

/* A row may be spaced by a wave on purpose, so the doubt holds only once the row has doubled back. Until then
 * the turns that are missing stand for the way that it has gone. */
enum { DOUBLED_BACK, RISING, FALLING, AT_START };

static void follow_row(Doubt *doubt, double along) {
    if (doubt->turns_missing == DOUBLED_BACK || along == doubt->last) return;
    int way = along > doubt->last ? RISING : FALLING;
    doubt->turns_missing =
        doubt->turns_missing == AT_START || doubt->turns_missing == way ? way : DOUBLED_BACK;
    doubt->last = along;
}

void lint_flat_ring(Script *script, const Command *command) {
    const Node *coordinates[3];
    if (script->loops != 1 || script->calls || command->arguments.count < 3 ||
        !find_coordinates(command->node->a, coordinates) ||
        (coordinates[0] && coordinates[1] && coordinates[2]))
        return;
    size_t one = coordinates[0] ? 0 : 1, other = coordinates[2] ? 2 : 1;
    const Node *first = wave_in(coordinates[one], DEEPEST_WAVE),
               *second = wave_in(coordinates[other], DEEPEST_WAVE);
    if (one == other || !first || !second || first->symbol != second->symbol) return;
    if (doubt_is_dispelled(&script->doubts, second->span.start)) return;
    const double *place = command->arguments.numbers;
    if (!lint_doubts(script, second->span.start, place[one] != place[other])) return;
    Doubt *doubt = doubt_at(&script->doubts, second->span.start);
    if (doubt) {
        follow_row(doubt, place[one]);
        return;
    }
    if (!lint_doubts(script, second->span.start, is_transformed(command))) return;
    const char *name = second->symbol->name;
    doubt = doubt_raise(&script->doubts, second->span,
                        "%c and %c both use %s, so these go to and fro on one line", "xyz"[one], "xyz"[other],
                        name);
    if (!doubt_hint(doubt, "for a ring, write %s here", *name == 'c' ? "sin" : "cos")) return;
    doubt->turns_missing = AT_START;
    doubt->last = place[one];
}

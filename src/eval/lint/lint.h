/* Noticing, as a script runs, what is allowed but seldom meant. Nothing here changes the scene. */
#ifndef EVAL_LINT_LINT_H
#define EVAL_LINT_LINT_H

#include "eval/interpreter.h"

/* MATERIAL counts as one more attribute. */
enum { LINT_MATERIAL = ATTRIBUTE_COUNT };

/* Among the many numbers of a scene that takes more, some will look wrong by chance. */
enum { STEPS_OF_A_TYPED_SCENE = 1000 };

/* What a block has written, and what its shapes make of it. The masks have a bit for each attribute. */
typedef struct BlockUse {
    uint32_t written;   /* in the block itself, since its MATERIAL */
    uint32_t inherited; /* left unset by some shape in it */
    uint32_t lobes;     /* not black in some shape in it */
    uint32_t shapes;
    uint32_t branches; /* the IFs under way in it */
    bool varies;       /* it has an IF or an empty loop, so it might have held more */
    bool has_light;
    SourcePlace transform, camera;         /* its first transform; a CAMERA anywhere in it */
    SourcePlace inner_material;            /* one that a shape in it has */
    SourcePlace inner_color;               /* a strong COLOR of a shape in it that has no MATERIAL */
    SourcePlace places[LINT_MATERIAL + 1]; /* of those that are written */
} BlockUse;

/* `words` are each between spaces. */
static inline bool is_among(const char *words, const char *word) {
    size_t length = strlen(word);
    for (const char *at = words; length && (at = strstr(at + 1, word));)
        if (at[-1] == ' ' && at[length] == ' ') return true;
    return false;
}

static inline void block_use_init(BlockUse *use) {
    memset(use, 0, offsetof(BlockUse, places));
}

/* The check for a keyword's commands, to be called after each has been opened. It may be NULL. */
LintCheck *lint_check_for(const Keyword *keyword);
LintCheck lint_attribute, lint_material, lint_transform, lint_camera, lint_light, lint_object;
LintCheck lint_scale, lint_order, lint_number_first, lint_tube, lint_torus, lint_angles, lint_isosurface;
LintCheck lint_text;
/* After the body of a DEFINE, before the block of its call. */
void lint_body(Script *script, Command *call);
/* After a block, before it is finished. */
void lint_block(Script *script, Command *command);
void lint_light_block(Script *script, const Command *command);
void lint_axis_angle(Script *script, const Command *command);
/* For a shape that has been refused: the order of its numbers that may have been meant. */
void hint_at_order(Script *script, const Command *command);

/* For the calls of built-in functions with one value, and with three. */
void lint_sine(Script *script, const Node *call, double angle);
void lint_rgb(Script *script, Span call, Vec3 codes);
void lint_hsv(Script *script, Span call, Vec3 given);

/* `steps` is how many of its STEP lead from its first value to its last. */
void lint_empty_for(Script *script, const Node *loop, double first, double last, double steps);
void lint_single_turn(Script *script, const Node *loop);
void lint_idle_counter(Script *script, const Node *loop);
void lint_empty_while(Script *script, const Node *loop);
void lint_reused_counter(Script *script, const Node *loop, SourcePlace outer);
/* For a LET in a call that is about to hide a name of the top level. */
void lint_shadowing(Script *script, const Node *let);
/* For a DEFAULT whose name has a value. */
void lint_late_default(Script *script, const Node *statement);
void lint_parameters(Script *script, const Node *definition);
/* For the name of a DEFINE or an OBJECT, where it is defined. */
void lint_definition(Script *script, const Symbol *name, Span span, const char *kind);

/* Raises no doubt itself, but dispels it if `is_right`; only what may run again needs that. Gives
 * `!is_right`. */
static inline bool lint_doubts(Script *script, SourcePlace place, bool is_right) {
    if (is_right && (script->calls || script->loops || script->includes))
        doubt_dispel(&script->doubts, place);
    return !is_right;
}

#endif

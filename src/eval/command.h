/* A command that is being run, and what the statements of its block have said so far. */
#ifndef EVAL_COMMAND_H
#define EVAL_COMMAND_H

#include "eval/arguments.h"
#include "eval/lint/lint.h"
#include "scene/assembly/tight_bounds.h"
#include "shapes/extrusion.h"

/* Acts on a command whose arguments fit one of its forms, before its block is run. */
typedef bool CommandStep(Script *script, Command *command);

/* The transforms and attributes of a block. */
typedef struct Style {
    bool has_transform, has_alignment, has_material;
    Value named;         /* the whole surface, until an attribute follows it */
    Transform transform; /* since the last ALIGN */
    Alignment alignment;
    Material material;
} Style;

typedef struct ShapeDraft {
    ShapeArguments arguments;
    double numbers[12]; /* where they are not the command's own */
    Span spans[12];
    Extrusion extrusion; /* of a PRISM or a TEXT */
    struct Font *font;
} ShapeDraft;

typedef struct PatternDraft {
    Pattern pattern;
    bool has_kind, has_turbulence, has_octaves;
    Color tint; /* for an attribute's own pattern */
    MipMapEncoding encoding;
} PatternDraft;

/* What grows while a block runs. Most blocks have none. */
typedef struct Lists {
    ARRAY(double) numbers; /* normals, balls or heights */
    ARRAY(Vec3) vertices;
    ARRAY(uint32_t) corners, sizes; /* of faces; of holes, where they were written and their counts */
    double highest_corner;
    Span highest_span;
    ARRAY(RampStop) ramp;
    size_t bytes; /* counted against the limit on values */
} Lists;

struct Command {
    Command *outer;
    const Node *node;       /* NULL at the top level */
    const Keyword *keyword; /* NULL for a DEFINE or an OBJECT that is placed */
    int detail;             /* of the keyword's row in the table */
    Place place;            /* what its block is */
    CommandStep *finish;    /* called after the block; may be NULL */
    Arguments arguments;
    Style style;
    BlockUse use;
    Lists *lists;
    bool has_shape;
    Span after_shape;    /* a transform or attribute since the last shape */
    Span named_material; /* a MATERIAL name { } that nothing in the block has used */
    union {
        ShapeDraft shape;
        PatternDraft pattern;
        Light light;
        PrototypeId object;
        struct {
            bool has_material;
            Material material;
        } body; /* of a DEFINE */
    };
};

/* Declares the function of each row of the keyword table. */
#define RESERVED(word)
#define COMMAND(word, run, detail, places, holds, forms) CommandStep run;
#include "syntax/keywords.inc"

bool command_run(Script *script, const Node *node, Command *outer);

/* The same in steps. The block's statements come between the first two. Discarding is always needed. */
bool command_open(Script *script, const Node *node, Command *outer, Command *command);
bool command_close(Script *script, Command *command);
void command_discard(Script *script, Command *command);

/* A command that has not been read from a script: the top level. */
void command_init(Command *command, const Node *node, Command *outer, Place place);
/* NULL when memory runs out, which it reports. */
Lists *command_lists(Script *script, Command *command, size_t more_bytes);
/* Reports a statement that stands outside its `places`. Gives false. */
bool command_misplaced(Script *script, const Node *node, const char *name, Place places,
                       const Command *outer);
/* The name that the command defines: its one argument. NULL if it is not that, which it reports. */
Symbol *command_name(Script *script, const Command *command);
/* Fails unless the command's number is in the range, and else stores it. */
bool command_number(Script *script, const Command *command, Range range, double *number);
/* The same for a whole number from `least`, up to a limit. */
bool command_count(Script *script, const Command *command, int least, Limit limit, int *count);
/* A switch is on unless a condition follows it that is false. */
bool command_switch(const Command *command);
/* The path, from malloc, or the picture that the command's string names. NULL on failure. */
char *command_file(Script *script, const Command *command);
const MipMap *command_mipmap(Script *script, const Command *command);

/* Tells a block of a shape in it, or of a transform or an attribute, so that it can warn of their order. */
void block_note_shape(Script *script, Command *block);
void block_note_style(Command *block, const Command *command);

/* Adds the shape that run_shape began. */
CommandStep finish_shape;
/* Runs a DEFINE, or places an OBJECT. */
bool group_place(Script *script, Command *command, const Value *callee);
/* The surface that attributes are set in. */
Material *style_material(Script *script, Style *style);
/* What the command's block says of all that it holds. */
bool style_finish(Script *script, Command *command, BlockStyle *finished);
/* The pattern that the command's block has described. Start the block with pattern_open. */
void pattern_open(Command *command);
bool pattern_finish(Script *script, Command *command, PatternId *id);
/* Makes the draft a TEXTURE of the file that the command's string names. */
bool pattern_read_picture(Script *script, const Command *command, PatternDraft *draft);

#endif

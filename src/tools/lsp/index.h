/* A scene and the scripts that it includes, parsed but not run, with what each name refers to. One is built
 * for each request: parsing is too fast to be worth a cache. */
#ifndef TOOLS_LSP_INDEX_H
#define TOOLS_LSP_INDEX_H

#include "tools/lsp/unit.h"

typedef enum NameRole {
    ROLE_USE,
    /* The rest define the name. */
    ROLE_VARIABLE,
    ROLE_PARAMETER,
    ROLE_FUNCTION,
    ROLE_MATERIAL,
    ROLE_PATTERN,
    /* These are apart from values, so a shape and its material may share a name. */
    ROLE_DEFINE,
    ROLE_OBJECT
} NameRole;

/* A name, at one place where it is written. */
typedef struct Mention {
    const Symbol *symbol;
    Unit *unit;
    TokenId id;
    NameRole role;
    TokenId scope;                    /* of a definition: what it is local to, or NO_TOKEN */
    TokenId source_end;               /* of a definition: the last token that is evaluated before it holds */
    const struct Mention *definition; /* the one that most likely holds here; NULL if there is none */
    struct Mention *binding;          /* the same for all that must be renamed together */
} Mention;

typedef struct Index {
    const Workspace *workspace;
    Context context;
    Symbols symbols;
    ARRAY(Unit *) units;     /* the scene comes first, and the standard materials last */
    ARRAY(Mention) mentions; /* in the order of their places */
    size_t bytes;            /* parsed so far */
} Index;

/* These give false when memory runs out or the scene cannot be read. The index must be freed either way. */
bool index_build(Index *index, const Workspace *workspace, const char *name);
/* Of the outermost open scene that includes the document, or else of the document itself. */
bool index_build_around(Index *index, const Workspace *workspace, const Document *document);
void index_free(Index *index);

Unit *index_unit_of(const Index *index, const Document *document);
/* The path of the file that a string names, from malloc; NULL if there is none within reach. */
char *index_find_file(Index *index, const Unit *unit, TokenId string);

/* In names.c. */
bool names_resolve(Index *index);
NameRole names_role(const Unit *unit, TokenId id);
/* NULL if the token is no name. */
const Mention *names_at(const Index *index, const Unit *unit, TokenId id);
/* Whether a definition can be seen from inside `scope`. */
bool names_is_visible(const Mention *definition, const Unit *unit, TokenId scope);
/* The text of a definition up to its block, on one line, as in "DEFINE gear(teeth)". */
json_t *names_heading(const Mention *definition);

static inline Span mention_span(const Mention *mention) {
    return mention->unit->tokens[mention->id].span;
}

#endif

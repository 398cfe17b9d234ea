/* What the parts of the 3MF reader share. Functions that return false have set the builder's fault. */
#ifndef MESH_3MF_THREEMF_H
#define MESH_3MF_THREEMF_H

#include "mesh/reader.h"

#if defined(HAVE_ZIP) && defined(HAVE_EXPAT)
#define HAVE_THREEMF
#endif

enum { MOST_FILAMENTS = 32, WIDEST_GROUP = 16 };

#define SLICER_HIDDEN_PARTS "modifiers and negative parts"

/* package.c: the ZIP archive, and the XML in it. An entry is a file's number in the archive, or -1. */

typedef struct Package {
    MeshReader *reader;
    struct zip *archive;
} Package;

/* The start of an XML element. */
typedef struct XmlElement {
    Word prefix;      /* may be empty */
    const char *name; /* without that */
    const char **attributes;
    const Package *package;
    const char *file;
    struct XML_ParserStruct *parser;
} XmlElement;

typedef bool XmlHandler(void *user, const XmlElement *element);

bool package_open(Package *package, MeshReader *reader);
void package_close(Package *package);
size_t package_count(const Package *package);
/* By a part's name, which is a URI's path, in any letter case. */
int64_t package_find(const Package *package, const char *name);
const char *package_name(const Package *package, int64_t entry);
/* The caller frees `data`, even on failure. */
bool package_read(const Package *package, int64_t entry, FileData *data);
bool package_parse(const Package *package, int64_t entry, XmlHandler *handler, void *user);

bool xml_fail(const XmlElement *element, const char *format, ...) PRINTF_LIKE(2, 3);
/* An attribute with no prefix; NULL if it is absent. */
const char *xml_text(const XmlElement *element, const char *name);
/* One that an extension adds, whatever its prefix. */
const char *xml_extension_text(const XmlElement *element, const char *name);
/* MESH_NONE if it is absent. */
bool xml_optional_index(const XmlElement *element, const char *name, uint32_t *index);
bool xml_index(const XmlElement *element, const char *name, uint32_t *index);
bool xml_number(const XmlElement *element, const char *name, double *number);
/* Keeps the first `most` numbers, and counts all. */
bool xml_numbers(const XmlElement *element, const char *name, double *numbers, size_t most, size_t *count);
/* #RRGGBB, with or without AA, as four numbers from 0 to 1. False if the text does not start so. */
bool threemf_parse_color(const char *text, double color[4]);

/* model.c: a model part as it is written. */

typedef enum ResourceKind {
    RESOURCE_OBJECT,
    RESOURCE_TEXTURE,
    /* Groups of properties, each of `width` numbers */
    RESOURCE_COLORS,      /* red, green, blue, alpha */
    RESOURCE_COORDINATES, /* u, v */
    RESOURCE_COMPOSITES,  /* the share of each base material */
    RESOURCE_LAYERS       /* an index in each layer's group */
} ResourceKind;

typedef struct ThreemfRange {
    size_t first, count;
} ThreemfRange;

typedef struct ThreemfTriangle {
    uint32_t vertices[3], group, properties[3];
    uint32_t filament; /* that it is painted with, from 1; or 0 */
} ThreemfTriangle;

/* A component, or an item of the build. */
typedef struct ThreemfReference {
    int64_t entry;
    uint32_t object;
    Transform transform;
} ThreemfReference;

/* An object's mesh in the assembly, for one default filament. */
typedef struct BuiltMesh {
    struct BuiltMesh *next;
    uint32_t filament, mesh;
} BuiltMesh;

typedef struct ThreemfResource {
    uint32_t id;
    ResourceKind kind;
    uint32_t group; /* the id of an object's properties, of a composite's materials or of a group's texture */
    union {
        struct {
            ThreemfRange vertices, triangles, components;
            uint32_t property;
            bool is_other, is_on_path;
            BuiltMesh *built;
        } object;
        struct {
            const char *path;
            MeshTexture texture;
            bool is_sought;
            uint32_t user, number_in_user; /* the last mesh to use it, from 1, and its material there */
        } picture;
        struct {
            size_t header; /* where its `width` base materials or layers are listed */
            size_t first, count, width;
            uint32_t multiplies; /* a bit for each layer that is not mixed in */
            bool are_materials;  /* base or composite */
        } properties;
    };
} ThreemfResource;

typedef struct ThreemfModel {
    int64_t entry;
    ARRAY(ThreemfResource) resources; /* by id */
    ARRAY(Vec3) vertices;
    ARRAY(ThreemfTriangle) triangles;
    ARRAY(ThreemfReference) components, items;
    ARRAY(double) numbers;
    Arena arena;
} ThreemfModel;

/* `model` is zeroed but for its entry, and is to be freed in either case. */
bool threemf_parse_model(const Package *package, ThreemfModel *model);
void threemf_free_model(ThreemfModel *model);
/* An object, or else a resource of any other kind. NULL if there is none. */
ThreemfResource *threemf_resource(const ThreemfModel *model, uint32_t id, bool is_object);

/* slicer.c: what PrusaSlicer, Bambu Studio and their kin keep beside the standard parts. */

/* To one kind of slicer a part is a component, and to the other a range of triangles. */
typedef struct SlicerPart {
    uint32_t first_triangle, last_triangle;
    uint32_t filament; /* from 1, or 0 for the object's */
    bool is_hidden;    /* it only steers the slicer */
} SlicerPart;

typedef struct SlicerObject {
    uint32_t id, filament;
    ThreemfRange parts;
} SlicerObject;

typedef struct SlicerProject {
    ARRAY(SlicerObject) objects; /* by id */
    ARRAY(SlicerPart) parts;
    double colors[MOST_FILAMENTS + 1][4]; /* sRGB, from filament 1 */
    bool has_color[MOST_FILAMENTS + 1];
} SlicerProject;

bool slicer_read_project(const Package *package, SlicerProject *project);
/* NULL if the project says nothing of it. */
const SlicerObject *slicer_object(const SlicerProject *project, uint32_t id);
/* The filament that covers most of a painted triangle. Notes if there are several. */
uint32_t slicer_painted_filament(MeshReader *reader, const char *code);

/* objects.c */

typedef struct ObjectSource {
    const Package *package;
    const SlicerProject *project;
    ThreemfModel *model;
    const ThreemfResource *resource;
    const SlicerObject *settings; /* or NULL */
    uint32_t filament;
    uint32_t serial; /* from 1, and different for each mesh */
} ObjectSource;

/* Makes a mesh of an object's own triangles, with their colours and pictures. */
bool threemf_build_object(const ObjectSource *source, uint32_t *mesh);

#endif

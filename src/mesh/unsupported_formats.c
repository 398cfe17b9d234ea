/* The formats that are recognised but not read. */
#include "mesh/unsupported_formats.h"

#include <string.h>

#include "mesh/scan.h"

#define BY_ASSIMP(ending)                                                                                    \
    "convert it with 'assimp export model." ending " model.glb', or import it in Blender and export glTF "   \
    "2.0"

static const char by_blender[] = "import it in Blender, and export glTF 2.0";
static const char by_freecad[] = "open it in FreeCAD or another CAD program, and export glTF, 3MF or STL";
static const char by_its_maker[] = "export glTF, 3MF, OBJ or STL from the program that made it";
static const char by_cloudcompare[] = "open it in CloudCompare, and save it as PLY";

static const ForeignFormat formats[] = {
    {"fbx", "Kaydara FBX", "FBX", BY_ASSIMP("fbx")},
    {"", "; FBX", "FBX", BY_ASSIMP("fbx")},
    {"dae zae", NULL, "Collada", BY_ASSIMP("dae")},
    {"3ds", NULL, "3D Studio", BY_ASSIMP("3ds")},
    {"x3d", NULL, "X3D", BY_ASSIMP("x3d")},
    {"amf", NULL, "AMF", BY_ASSIMP("amf")},
    {"lwo", NULL, "LightWave", BY_ASSIMP("lwo")},
    {"wrl vrml", "#VRML", "VRML", "open it in MeshLab, and export OBJ or PLY"},
    {"drc", "DRACO", "Draco", "convert it with 'draco_decoder -i model.drc -o model.ply'"},
    {"ifc", NULL, "IFC", "convert it with 'IfcConvert model.ifc model.glb'"},
    {"step stp", "ISO-10303", "STEP", by_freecad},
    {"iges igs", NULL, "IGES", by_freecad},
    {"dxf dwg", NULL, "an AutoCAD drawing", by_freecad},
    {"fcstd", NULL, "a FreeCAD project", by_freecad},
    {"scad", NULL, "an OpenSCAD script", "convert it with 'openscad -o model.stl model.scad'"},
    {"blend", "BLENDER", "a Blender project", "open it in Blender, and export glTF 2.0"},
    {"usd usdc usdz", "PXR-USDC", "USD", by_blender},
    {"usda", "#usda", "USD", by_blender},
    {"", "Ogawa", "Alembic", by_blender},
    {"skp", NULL, "a SketchUp project", by_its_maker},
    {"3dm", "3D Geometry File", "a Rhino project", by_its_maker},
    {"c4d max sldprt sldasm f3d ipt", NULL, "a modelling program's own project", by_its_maker},
    {"las laz", "LASF", "a LAS point cloud", by_cloudcompare},
    {"e57", "ASTM-E57", "an E57 point cloud", by_cloudcompare},
    {"pcd", "# .PCD", "a PCD point cloud", by_cloudcompare},
    {"vtk vtp vtu", "# vtk DataFile", "VTK", "open it in ParaView, and save its surface as PLY"},
    {"", "\x1F\x8B", "compressed with gzip", "unpack it with gunzip"},
    {"", "version https://git-lfs", "a Git LFS pointer", "fetch the real file with 'git lfs pull'"},
    {"", "\x89PNG", "a picture", NULL},
    {"", "\xFF\xD8\xFF", "a picture", NULL},
    {"", "<!DOCTYPE", "a web page", "download the file itself, not the page that shows it"},
    {"", "<html", "a web page", "download the file itself, not the page that shows it"},
    {"", "<?xml", "XML", NULL},
};

const ForeignFormat *foreign_by_ending(const char *path) {
    Word ending = word_ending(path);
    for (size_t i = 0; ending.length > 0 && i < COUNT_OF(formats); i++)
        if (word_among(ending, formats[i].endings)) return &formats[i];
    return NULL;
}

const ForeignFormat *foreign_by_content(const char *head) {
    head += strspn(head, " \r\n");
    if (*head == '<' && strstr(head, "<COLLADA")) return foreign_by_ending(".dae");
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (formats[i].signature && strncmp(head, formats[i].signature, strlen(formats[i].signature)) == 0)
            return &formats[i];
    return NULL;
}

/* The words of POV-Ray, OpenSCAD, C, Python, GLSL and the modelling programs, and what to write for them. */
#include "syntax/foreign.h"

#include <string.h>

typedef struct Translation {
    const char *words; /* parted by spaces */
    const char *hint;
} Translation;

#define TO_NAME "a name is set by LET, and has no type, as in LET radius = 2"
#define TO_DEFINE "a piece of scene is named by DEFINE, as in DEFINE ball(r) { SPHERE r }  ball(2)"
#define TO_COUNT "a loop counts with TO, as in FOR i = 0 TO 4 { SPHERE i 0 0  0.4 }"
#define NO_UNITS "numbers have no units: leave it out"
#define TO_MOVE "a transform goes in the block of what it moves, as in "

static const Translation statements[] = {
    {"TRIANGLE POLYGON", "did you mean POLY?"},
    {"RECTANGLE RECT SQUARE", "a rectangle is a corner and two edges, as in QUAD 0 0 0  2 0 0  0 1 0"},
    {"CIRCLE DISK RING", "a DISC has a centre, a normal and a radius, as in DISC 0 0 0  0 1 0  1"},
    {"CUBOID BLOCK BRICK WALL", "a BOX lies between two corners, as in BOX 0 0 0  3 1 2"},
    {"FLOOR GROUND", "a floor is a PLANE that faces up, as in PLANE 0 1 0  0"},
    {"ELLIPSOID OVAL EGG", "stretch a SPHERE, as in SPHERE 1 { SCALE 1 1.5 1 }"},
    {"UV_SPHERE ICO_SPHERE ORB", "did you mean SPHERE?"},
    {"PYRAMID TETRAHEDRON", "give a CONE flat sides, as in CONE 0 0 0  1  0 1.5 0  0 { SIDES 4 }"},
    {"HEXAGON", "give a CYLINDER flat sides, as in CYLINDER 0 0 0  0 1 0  1 { SIDES 6 }"},
    {"CAPSULE LINE PIPE CURVE SPLINE SPHERE_SWEEP",
     "a TUBE follows points, as in TUBE 0.2  0 0 0  0 1 0  1 2 0"},
    {"DONUT DOUGHNUT", "did you mean TORUS?"},
    {"EXTRUDE LINEAR_EXTRUDE",
     "a PRISM raises an outline between two heights, as in PRISM 0 1  0 0  2 0  0 2"},
    {"REVOLVE ROTATE_EXTRUDE SOR", "a LATHE turns an outline about y, as in LATHE 0 0  1 0  0.5 2"},
    {"POLYHEDRON MESH2",
     "a MESH lists points and faces, as in MESH { VERTEX 0 0 0  1 0 0  0 1 0  FACE 0 1 2 }"},
    {"METABALL", "a BLOB melts balls together, as in BLOB { BALL 0 0 0  1  BALL 1 0 0  1 }"},
    {"HULL MINKOWSKI BEVEL FILLET CHAMFER ROUNDED", "edges are rounded by ROUND, as in CUBE 2 { ROUND 0.2 }"},
    {"MERGE JOIN COMBINE ADD", "did you mean UNION?"},
    {"SUBTRACT CUT MINUS BOOLEAN", "DIFFERENCE cuts, as in DIFFERENCE { CUBE 2  SPHERE 1.2 }"},
    {"INTERSECT", "did you mean INTERSECTION?"},
    {"SCENE WORLD MAIN", "the file itself is the scene: write its statements with no block round them"},

    {"MOVE OFFSET SHIFT", "did you mean TRANSLATE?"},
    {"TRANSFORM", "transforms stand directly in a block, as in CUBE { SCALE 2  TRANSLATE 1 0 0 }"},
    {"WITH", "statements follow one another with no word between them"},
    {"ROTATION TURN SPIN", "did you mean ROTATE?"},
    {"ROTATE_X ROTATE_Y ROTATE_Z", "ROTATE takes the angles about x, y and z, as in CUBE { ROTATE 0 45 0 }"},
    {"RESIZE STRETCH", "did you mean SCALE?"},
    {"FONT_SIZE TEXT_SIZE", "letters are sized by SCALE, as in TEXT \"Hello\" { SCALE 2 }"},
    {"FLIP REFLECT_X", "a SCALE of -1 mirrors a shape, as in BOX 0 0 0  1 2 3 { SCALE -1 1 1 }"},
    {"POSITION POS LOCATION EYE CENTER CENTRE ORIGIN",
     "a CAMERA stands at FROM, and a shape is moved by TRANSLATE, as in "
     "CAMERA { FROM 0 2 8 }  CUBE { TRANSLATE 0 1 0 }"},
    {"PUSH POP PUSH_MATRIX POP_MATRIX", TO_MOVE "GROUP { CUBE 1  TRANSLATE 2 0 0 }"},

    {"LOOK_AT LOOK TARGET DIRECTION", "a CAMERA looks AT a point, as in CAMERA { FROM 0 2 8  AT 0 1 0 }"},
    {"ANGLE ZOOM LENS FOCAL_LENGTH FIELD_OF_VIEW", "a smaller FOV zooms in, as in CAMERA { FOV 30 }"},
    {"ORTHOGRAPHIC ISOMETRIC", "ORTHO gives the height of a parallel view, as in CAMERA { ORTHO 4 }"},
    {"DOF BLUR DEPTH_OF_FIELD F_STOP", "a lens blurs, as in CAMERA { FROM 0 2 8  APERTURE 0.1  FOCUS 8 }"},
    {"ISO SHUTTER SHUTTER_SPEED EV GAIN",
     "each stop of EXPOSURE doubles the brightness, as in IMAGE { EXPOSURE 1 }"},
    {"KELVIN TEMPERATURE COLOR_TEMPERATURE WHITE_BALANCE",
     "a light is made warm or cool by its COLOR, as in LIGHT -4 8 5 { COLOR \"wheat\" }"},
    {"RESOLUTION", "the picture's size is set by IMAGE { SIZE width height }"},
    {"WIDTH HEIGHT LENGTH DIAMETER THICKNESS DIMENSIONS",
     "a shape's size is in the numbers before its {, and the picture's in IMAGE, as in CYLINDER 0 0 0  0 2 0 "
     " 0.5  IMAGE { SIZE 800 600 }"},
    {"TYPE KIND POINT", "the keyword itself tells the kind: LIGHT is a lamp, SUN is parallel light, and SPOT "
                        "in a LIGHT's block makes a cone"},
    {"NAME LABEL", "a shape is named by OBJECT, as in OBJECT ball { SPHERE 1 }  ball { TRANSLATE 2 0 0 }"},
    {"BY", "did you mean STEP? Other keywords take their values with no word between"},
    {"UNTIL UPTO THROUGH DOWNTO TIMES", TO_COUNT},
    {"BPY THREE", "a scene is a list of shapes, as in CUBE 2 { COLOR \"red\"  TRANSLATE 0 1 0 }"},
    {"RTSCRIPT", "this is a command for the terminal: take it out of the scene"},
    {"ANTIALIAS ANTIALIASING AA QUALITY SPP", "more samples smooth the picture, as in IMAGE { SAMPLES 64 }"},
    {"RENDER SETTINGS GLOBAL_SETTINGS", "the picture's settings go in IMAGE, as in IMAGE { SIZE 800 600 }"},
    {"RADIOSITY GI", "light bounces if it is told to, as in IMAGE { BOUNCES 4 }"},
    {"OUTPUT SAVE FORMAT FILE FILENAME",
     "the picture's file is named on the command line: rtscript scene.scn -o picture.png"},
    {"ANIMATE ANIMATION KEYFRAME FRAMES",
     "run with --frames, and use time, which goes from 0 to 1, as in CUBE { ROTATE 0, 360 * time, 0 }"},

    {"LIGHT_SOURCE LAMP POINT_LIGHT",
     "a LIGHT is given its position, as in LIGHT -4 8 5 { COLOR \"white\" }"},
    {"SPOTLIGHT", "SPOT takes a target and an angle, as in LIGHT 0 5 0 { SPOT 0 0 0  30 }"},
    {"AREA_LIGHT SOFT SOFTNESS SOFT_SHADOWS",
     "a wide light has soft shadows, as in LIGHT -4 8 5 { RADIUS 1.5 }"},
    {"DIRECTIONAL_LIGHT SUNLIGHT", "a SUN is given the direction toward it, as in SUN 1 2 1"},
    {"POWER ENERGY STRENGTH BRIGHTNESS WATTS",
     "a full light has INTENSITY 1, as in LIGHT 4 8 5 { INTENSITY 0.8 }"},
    {"SHADOW SHADOWS SHADOWLESS CAST_SHADOW", "there are shadows unless a light or a shape has NO_SHADOW"},
    {"SKY_SPHERE SKYBOX HDRI", "write SKY \"white\" \"skyblue\", or ENVIRONMENT \"file.hdr\""},

    {"PIGMENT FINISH INTERIOR SURFACE SHADER",
     "attributes stand directly in a shape's block, as in SPHERE 1 { COLOR \"red\"  SPECULAR 0.5 }"},
    {"BASE_COLOR ALBEDO DIFFUSE_COLOR FILL PAINT TINT", "did you mean COLOR?"},
    {"RGB", "a colour is set by COLOR, as in SPHERE 1 { COLOR 1 0.5 0 }"},
    {"PHONG SHINY SHINE GLOSS GLOSSY HIGHLIGHT",
     "SPECULAR adds a highlight, as in SPHERE 1 { SPECULAR 0.5 }"},
    {"PHONG_SIZE HARDNESS", "did you mean SHININESS?"},
    {"REFLECTION REFLECTIVE REFLECTIVITY REFLECTANCE",
     "REFLECT takes a share, as in SPHERE 1 { REFLECT 0.5 }"},
    {"METAL METALNESS", "write MATERIAL steel, or METALLIC 1 for a metal of any COLOR"},
    {"ALPHA", "did you mean OPACITY?"},
    {"TRANSPARENCY TRANSMISSION TRANSLUCENT FILTER", "did you mean TRANSMIT?"},
    {"REFRACT REFRACTION",
     "glass bends light by its IOR, as in SPHERE 1 { MATERIAL glass  IOR 1.3 }  SKY 1 0.5"},
    {"EMISSION EMISSIVE GLOW", "EMIT makes a surface glow, as in SPHERE 1 { EMIT \"orange\" }"},
    {"CLEARCOAT", "did you mean COAT?"},
    {"SUBSURFACE", "did you mean SCATTER?"},
    {"CHECKERBOARD CHECKERED CHECKERS CHESSBOARD GRID TILES",
     "the pattern is CHECKER, as in PLANE 0 1 0  0 { COLOR { CHECKER \"white\" \"black\" } }"},
    {"IMAGE_MAP IMAGE_TEXTURE MAP", "a picture is a pattern: write COLOR { TEXTURE \"file.png\" }"},

    {"VAR CONST SET DECLARE FLOAT INT DOUBLE AUTO BOOL STRING", TO_NAME},
    {"VEC3 VECTOR", "a name is set by LET, and has no type, as in LET corner = (1, 2, 3)"},
    {"DEF MACRO MODULE VOID FUNC FN PROC SUB", TO_DEFINE},
    {"REPEAT LOOP FOREACH ARRAY", TO_COUNT},
    {"ELIF ELSEIF ELSIF", "did you mean ELSE IF?"},
    {"SWITCH CASE", "choose with IF, as in IF time < 0.5 { CUBE } ELSE { SPHERE 1 }"},
    {"IMPORT LOAD USE MODEL REQUIRE", "write INCLUDE \"file.scn\" for a script, or MESH \"file.obj\" for a "
                                      "model; sin, sqrt and the like are built in"},
    {"END ENDIF ENDFOR NEXT THEN DO BEGIN", "a block is written between { and }"},
    {"RETURN", "a FUNCTION is one expression, as in FUNCTION twice(a) = 2 * a"},
    {"ECHO PRINTF PRINTLN CONSOLE DEBUG", "did you mean PRINT?"},
    {"CALL RUN DRAW PLACE INSTANCE NEW CREATE MAKE",
     "a shape, a DEFINE or an OBJECT is drawn by its name alone: leave this word out"},
    {"REM COMMENT", "a comment starts with # and runs to the end of its line"}};

static const Translation values[] = {
    {"VEC3 VEC VECTOR VECTOR3 FLOAT3 POINT3",
     "a vector needs only its brackets, as in LET corner = (1, 2, 3)"},
    {"VEC2 VEC4", "a vector has three parts, and a list any number, as in LET pair = [1, 2]"},
    {"RGBA RGBF RGBT", "a colour has three parts, as in SPHERE 1 { COLOR 1 0 0  OPACITY 0.5 }"},
    {"SRGB HEX", "a code stands in quotes, as in SPHERE 1 { COLOR \"#ff8800\" }"},
    {"HSL HSB", "did you mean hsv?"},
    {"CLOCK ITIME U_TIME", "did you mean time? It goes from 0 to 1 over the --frames"},
    {"FRAME_NUMBER IFRAME", "did you mean frame?"},
    {"M_PI", "did you mean pi?"},
    {"TAU TWO_PI", "angles are in degrees, so a full turn is 360"},
    {"MATH NP NUMPY", "functions and pi stand alone, as in PRINT sqrt(2) * pi"},
    {"RANDOM UNIFORM RANDINT RANDS", "rand() is from 0 to 1, or takes its limits, as in PRINT rand(1, 6)"},
    {"RANGE", TO_COUNT},
    {"LERP", "did you mean mix?"},
    {"SATURATE", "write clamp(x, 0, 1)"},
    {"FRAC", "did you mean fract?"},
    {"INT TRUNC", "did you mean floor, or round?"},
    {"FLOAT", "all numbers are of one kind, so leave it out"},
    {"FABS", "did you mean abs?"},
    {"LN", "did you mean log?"},
    {"NORM MAG MAGNITUDE VLENGTH HYPOT", "length measures a vector, as in PRINT length((3, 4, 0))"},
    {"DISTANCE DIST", "the distance between two points is length(a - b)"},
    {"SMIN", "did you mean smooth_min?"},
    {"APPEND PUSH CONCAT", "lists are joined by +, as in LET all = [1, 2]  LET all = all + [3]"},
    {"ON YES", "write true, or for a switch just its keyword"},
    {"OFF NO NONE NULL", "write false, or leave the statement out"},
    {"DEG", "angles are in degrees already"},
    {"RAD", "angles are in degrees; degrees(angle) converts from radians"},
    {"MM CM KM PX METERS METRES UNITS", NO_UNITS},
    {"NM ANGSTROM ANGSTROMS INCH INCHES \xC3\x85", NO_UNITS},
    {"THEN DO", "a block is written between { and }"},
    {"AND", "in a condition, 'and' is written &&; statements need nothing between them"},
    {"OR", "'or' is written ||"},
    {"NOT", "'not' is written !"},
    {"MOD FMOD", "the remainder is written %, as in PRINT 7 % 2"}};

static const Translation forms[] = {
    {"SPHERE", "write the centre and the radius, as in SPHERE 0 1 0  1 { COLOR \"red\" }"},
    {"CUBE BOX", "a CUBE has a side and a BOX two corners, as in CUBE 1  BOX -2 0 0  -1 2 3"},
    {"CYLINDER", "write the two ends and the radius, as in CYLINDER 0 0 0  0 2 0  0.5"},
    {"CONE", "write each end with its radius, as in CONE 0 0 0  1  0 2 0  0"},
    {"TORUS", "write the ring's radius and the tube's, as in TORUS 1 0.25"},
    {"PLANE", "write the way that it faces and its height, as in PLANE 0 1 0  0"},
    {"TEXT", "write the string, and SCALE it, as in TEXT \"Hello\" { SCALE 2 }"},
    {"GROUP UNION", "its shapes follow between braces, as in UNION { CUBE 2  SPHERE 1.2 }"},
    {"DIFFERENCE", "its shapes follow between braces, as in DIFFERENCE { CUBE 2  SPHERE 1.2 }"},
    {"INTERSECTION", "its shapes follow between braces, as in INTERSECTION { CUBE 2  SPHERE 1.2 }"},
    {"TRANSLATE", TO_MOVE "CUBE 2 { TRANSLATE 1 0 0 }"},
    {"ROTATE", TO_MOVE "CUBE 2 { ROTATE 0 45 0 }"},
    {"SCALE", TO_MOVE "CUBE 2 { SCALE 1 2 1 }"},
    {"COLOR", "a colour goes in the block of its shape, as in CUBE 2 { COLOR \"red\" }"},
    {"LIGHT", "write its position, as in LIGHT -4 8 5 { COLOR \"white\"  INTENSITY 0.8 }"},
    {"CAMERA", "its settings go between braces, as in CAMERA { FROM 3 3 7  AT 0 1 0  FOV 30 }"},
    {"OBJECT",
     "an OBJECT is named once and placed by its name, as in OBJECT ball { SPHERE 1 }  ball { SCALE 2 }"},
    {"SKY", "write the colours at the horizon and overhead, as in SKY \"white\" \"skyblue\""},
    {"BACKGROUND", "write just the colour, as in BACKGROUND \"skyblue\""}};

/* Letter case and underscores aside, so that lookAt is LOOK_AT. */
static bool is_same(const char *word, const char *word_end, const char *known, const char *known_end) {
    for (;; word++, known++) {
        while (word < word_end && *word == '_') word++;
        if (known < known_end && *known == '_') known++;
        if (word == word_end || known == known_end) return word == word_end && known == known_end;
        if (ascii_upper(*word) != *known) return false;
    }
}

static bool translate(Context *context, const Translation *table, size_t count, const char *word,
                      size_t length) {
    for (const Translation *row = table; row < table + count; row++)
        for (const char *known = row->words; *known; known += strspn(known, " ")) {
            const char *end = known + strcspn(known, " ");
            if (is_same(word, word + length, known, end)) {
                diag_hint(context, "%s", row->hint);
                return true;
            }
            known = end;
        }
    return false;
}

bool hint_at_foreign_statement(Context *context, const char *word, size_t length) {
    return translate(context, statements, COUNT_OF(statements), word, length);
}

bool hint_at_foreign_value(Context *context, const char *word, size_t length) {
    return translate(context, values, COUNT_OF(values), word, length);
}

bool hint_at_foreign_form(Context *context, const Keyword *keyword) {
    return translate(context, forms, COUNT_OF(forms), keyword->name, strlen(keyword->name));
}

const char *foreign_directive(const char *comment) {
    /* What follows the word tells a directive from a remark that happens to start with it. */
    static const struct {
        const char *word;
        bool has_name;
        const char *next, *hint;
    } directives[] = {{"#declare", true, "=", TO_NAME},
                      {"#local", true, "=", TO_NAME},
                      {"#define", true, "0123456789.-(", TO_NAME},
                      {"#macro", true, "(", TO_DEFINE},
                      {"#for", false, "(", TO_COUNT},
                      {"#while", false, "(", TO_COUNT},
                      {"#if", false, "(", "write IF condition { ... }"},
                      {"#include", false, "\"<",
                       "a script is read by INCLUDE \"file.scn\"; colours and materials are built in"}};
    if (!ascii_is_letter(comment[1])) return NULL;
    for (size_t i = 0; i < COUNT_OF(directives); i++) {
        size_t length = strlen(directives[i].word);
        if (strncmp(comment, directives[i].word, length) != 0) continue;
        const char *at = comment + length + strspn(comment + length, " \t");
        if (directives[i].has_name) {
            if (at == comment + length || !ascii_is_letter(*at)) continue;
            while (ascii_is_letter(*at) || ascii_is_digit(*at)) at++;
            at += strspn(at, " \t");
        }
        if (*at && strchr(directives[i].next, *at)) return directives[i].hint;
    }
    return NULL;
}

/* The command's flags: their names, and the help that lists them. */
#include "cli/flags.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_NAME = 24, HELP_COLUMN = 27 };

static const Flag flags[] = {
    {"output", 'o', FLAG_OUTPUT, "FILE", "where the picture goes; - is standard output", "The picture"},
    {"format", 'f', FLAG_FORMAT, "FORMAT", "png, jpeg, exr, hdr, pfm, ppm, pgm or raw", NULL},
    {"size", 's', FLAG_SETTING, "WxH", "its size in pixels", NULL},
    {"samples", 'a', FLAG_SETTING, "N", "rays through each pixel", NULL},
    {"depth", 'd', FLAG_SETTING, "N", "levels of reflection and refraction", NULL},
    {"photo", 0, FLAG_SETTING, NULL, "a photograph: all of the next three, and more", NULL},
    {"bounces", 0, FLAG_SETTING, "N", "bounces of diffuse light", NULL},
    {"caustics", 0, FLAG_SETTING, NULL, "let glass and mirrors focus the light", NULL},
    {"denoise", 0, FLAG_SETTING, NULL, "take the grain out", NULL},
    {"region", 0, FLAG_SETTING, "X,Y,W,H", "only these pixels", NULL},

    {"define", 'D', FLAG_SETTING, "NAME=VALUE", "set a name before the scene is read", "The scene"},
    {"include", 'I', FLAG_SETTING, "DIR", "also look for files in this folder", NULL},
    {"check", 'c', FLAG_CHECK, NULL, "report errors and warnings; draw nothing", NULL},
    {"frames", 0, FLAG_FRAMES, "N|A-B/N", "animate: N frames, or frames A to B of N", NULL},
    {"fps", 0, FLAG_FPS, "N", "frames a second of a gif, mp4 or webm film (30)", NULL},
    {"resume", 0, FLAG_RESUME, NULL, "skip the frames whose files exist", NULL},

    {"watch", 'w', FLAG_WATCH, NULL, "draw again whenever one of the files is saved", "While editing"},
    {"preview", 'p', FLAG_PREVIEW, NULL, "draw in the terminal too (=kitty, =iterm2, =blocks)", NULL},
    {"probe", 0, FLAG_PROBE, "X,Y", "print the rays of one pixel; draw nothing", NULL},
    {"pass", 0, FLAG_SETTING, "NAME", "draw color, albedo, normal, depth, cost or tree", NULL},

    {"safe", 0, FLAG_SAFE, NULL, "for a stranger's scene: few files, tight limits", "Limits"},
    {"time-limit", 0, FLAG_TIME_LIMIT, "SECONDS", "give up after this long", NULL},
    {"limit", 0, FLAG_SETTING, "NAME=VALUE", "change a limit, as in steps=1e9", NULL},

    {"threads", 'j', FLAG_SETTING, "N", "threads to use (one for each core)", "Speed"},
    {"accel", 0, FLAG_SETTING, "NAME", "the kind of tree: bvh, kdtree or none", NULL},
    {"leaf-size", 0, FLAG_SETTING, "N", "shapes in a kd-tree cell that is left unsplit", NULL},
    {"simd", 0, FLAG_SETTING, "NAME", "baseline, avx2 or avx512 (the best there is)", NULL},
    {"stats", 0, FLAG_STATS, NULL, "report counts and times", NULL},
    {"stats-json", 0, FLAG_STATS_JSON, "FILE", "write them as JSON", NULL},

    {"quiet", 'q', FLAG_QUIET, NULL, "no progress, no warnings, no word of success", "Other"},
    {"help", 'h', FLAG_HELP, NULL, "show this help", NULL},
    {"version", 'V', FLAG_VERSION, NULL, "show the version", NULL},
    {0}};

/* Words that other programs use for the same things. */
static const struct {
    const char *word;
    char letter;
} synonyms[] = {{"width", 's'},     {"height", 's'}, {"resolution", 's'}, {"jobs", 'j'},
                {"antialias", 'a'}, {"aa", 'a'},     {"spp", 'a'},        {"silent", 'q'}};

static int is_word(const char *word, const char *name, size_t length) {
    return strlen(word) == length && memcmp(word, name, length) == 0;
}

const Flag *flags_by_name(const char *name, size_t length) {
    for (const Flag *flag = flags; flag->name; flag++)
        if (is_word(flag->name, name, length)) return flag;
    return NULL;
}

const Flag *flags_by_letter(char letter) {
    for (const Flag *flag = flags; flag->name; flag++)
        if (flag->letter == letter) return flag;
    return NULL;
}

/* The length of the longest common subsequence, ignoring the case of `typed`. */
static size_t common_subsequence(const char *typed, size_t length, const char *name) {
    size_t shared[LONGEST_NAME + 1] = {0};
    for (; *name; name++) {
        for (size_t i = 1, diagonal = 0; i <= length; i++) {
            size_t above = shared[i];
            if (tolower((unsigned char)typed[i - 1]) == *name)
                shared[i] = diagonal + 1;
            else if (shared[i - 1] > above)
                shared[i] = shared[i - 1];
            diagonal = above;
        }
    }
    return shared[length];
}

const Flag *flags_nearest(const char *name, size_t length) {
    if (length < 2 || length > LONGEST_NAME) return NULL;
    for (size_t i = 0; i < sizeof synonyms / sizeof *synonyms; i++)
        if (is_word(synonyms[i].word, name, length)) return flags_by_letter(synonyms[i].letter);
    const Flag *nearest = NULL;
    double best = 0.66;
    for (const Flag *flag = flags; flag->name; flag++) {
        double likeness = 2.0 * (double)common_subsequence(name, length, flag->name) /
                          (double)(length + strlen(flag->name));
        if (strncmp(flag->name, name, length) == 0) likeness += 0.5;
        if (likeness <= best) continue;
        best = likeness;
        nearest = flag;
    }
    return nearest;
}

void flags_print_usage(FILE *out) {
    fputs("usage: rtscript [options] [scene.scn | model.stl | -]...\n"
          "\n"
          "Draws a scene script, or a glTF, 3MF, OBJ, OFF, PLY or STL model.\n"
          "\n"
          "  rtscript ball.scn                         writes ball.png\n"
          "  echo 'SPHERE 1' | rtscript > ball.png     as a filter\n"
          "  rtscript --watch --preview ball.scn       shows it here at each save\n",
          out);
}

void flags_print_help(FILE *out) {
    flags_print_usage(out);
    for (const Flag *flag = flags; flag->name; flag++) {
        if (flag->heading) fprintf(out, "\n%s:\n", flag->heading);
        int used = flag->letter ? fprintf(out, "  -%c, ", flag->letter) : fprintf(out, "      ");
        used += fprintf(out, "--%s %s", flag->name, flag->value ? flag->value : "");
        fprintf(out, "%*s%s\n", HELP_COLUMN - used, "", flag->help);
    }
    fputs("\nThe manual: man rtscript (the command), man 5 scn (the language),\n"
          "man rtscript-tutorial (a first scene).\n",
          out);
}

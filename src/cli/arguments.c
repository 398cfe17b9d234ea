/* The command line, read and checked. Long flags are never abbreviated, so that a new one breaks no script.
 */
#include "cli/arguments.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cli/flags.h"
#include "cli/naming.h"

enum { SAFE_SECONDS = 60, MOST_SECONDS = 100000000 };
/* A GIF counts in hundredths of a second, and browsers slow down a frame that lasts less than two. */
enum { USUAL_FPS = 30, MOST_FPS = 1000, MOST_GIF_FPS = 50 };

typedef struct FlagReader {
    CommandLine *arguments;
    Console *console;
    char **next; /* ends in NULL */
    bool check, probe, has_time_limit;
} FlagReader;

static rtscript_status refuse(const FlagReader *reader, const Flag *flag, const char *wanted,
                              const char *value) {
    return console_misuse(reader->console, "--%s wants %s, not \"%s\"", flag->name, wanted, value);
}

/* These two move `text` past what they take. */
static bool take_number(const char **text, int *number) {
    if (!isdigit((unsigned char)**text)) return false;
    char *end;
    long long value = strtoll(*text, &end, 10);
    *text = end;
    *number = (int)value;
    return value <= INT_MAX;
}

static bool take_mark(const char **text, char mark) {
    if (**text != mark) return false;
    ++*text;
    return true;
}

static bool parse_frames(const char *text, Frames *frames) {
    *frames = (Frames){.given = true};
    if (!take_number(&text, &frames->first)) return false;
    if (!*text) {
        *frames = (Frames){true, 0, frames->first - 1, frames->first};
        return frames->count > 0;
    }
    frames->last = frames->first;
    if (take_mark(&text, '-') && !take_number(&text, &frames->last)) return false;
    return take_mark(&text, '/') && take_number(&text, &frames->count) && !*text && frames->count > 0;
}

static rtscript_status read_frames(FlagReader *reader, const Flag *flag, const char *value) {
    Frames *frames = &reader->arguments->frames;
    if (!parse_frames(value, frames))
        return refuse(reader, flag, "a count or a range of one, as in 120 or 0-59/120", value);
    if (frames->first <= frames->last && frames->last < frames->count) return RTSCRIPT_OK;
    return console_misuse(reader->console, "--frames %s is no range of its %d frames, which run from 0 to %d",
                          value, frames->count, frames->count - 1);
}

static rtscript_status read_probe(FlagReader *reader, const Flag *flag, const char *value) {
    CommandLine *arguments = reader->arguments;
    const char *text = value;
    reader->probe = take_number(&text, &arguments->probe_x) && take_mark(&text, ',') &&
                    take_number(&text, &arguments->probe_y) && !*text;
    return reader->probe ? RTSCRIPT_OK
                         : refuse(reader, flag, "X,Y in pixels from the top left, as in 400,300", value);
}

static rtscript_status read_time_limit(FlagReader *reader, const Flag *flag, const char *value) {
    char *end;
    double seconds = strtod(value, &end);
    if (end == value || *end || !(seconds >= 0 && seconds <= MOST_SECONDS))
        return refuse(reader, flag, "a number of seconds, or 0 for no limit", value);
    reader->arguments->time_limit = seconds;
    reader->has_time_limit = true;
    return RTSCRIPT_OK;
}

static rtscript_status read_fps(FlagReader *reader, const Flag *flag, const char *value) {
    char *end;
    double fps = strtod(value, &end), divisor = *end == '/' ? strtod(end + 1, &end) : 1;
    fps = divisor > 0 ? fps / divisor : 0;
    if (*end || !(fps >= 0.01 && fps <= MOST_FPS))
        return refuse(reader, flag, "frames a second, from 0.01 to 1000, as in 24 or 30000/1001", value);
    reader->arguments->fps = fps;
    return RTSCRIPT_OK;
}

static rtscript_status read_preview(FlagReader *reader, const Flag *flag, const char *value) {
    static const char *const words[] = {[PREVIEW_AUTO] = "auto",
                                        [PREVIEW_KITTY] = "kitty",
                                        [PREVIEW_ITERM2] = "iterm2",
                                        [PREVIEW_BLOCKS] = "blocks"};
    for (PreviewKind kind = PREVIEW_AUTO; kind <= PREVIEW_BLOCKS; kind++) {
        reader->arguments->preview = kind;
        if (!value || strcmp(value, words[kind]) == 0) return RTSCRIPT_OK;
    }
    return refuse(reader, flag, "auto, kitty, iterm2 or blocks", value);
}

static rtscript_status read_path(FlagReader *reader, const Flag *flag, const char *value, const char **path) {
    if (!*value || strlen(value) >= PATH_MAX)
        return refuse(reader, flag, "the name of a file, or - for standard output", value);
    *path = value;
    return RTSCRIPT_OK;
}

static rtscript_status take_valued(FlagReader *reader, const Flag *flag, const char *value) {
    CommandLine *arguments = reader->arguments;
    switch (flag->kind) {
    case FLAG_OUTPUT: return read_path(reader, flag, value, &arguments->output);
    case FLAG_STATS_JSON: return read_path(reader, flag, value, &arguments->stats_json);
    case FLAG_FRAMES: return read_frames(reader, flag, value);
    case FLAG_FPS: return read_fps(reader, flag, value);
    case FLAG_PROBE: return read_probe(reader, flag, value);
    case FLAG_TIME_LIMIT: return read_time_limit(reader, flag, value);
    case FLAG_FORMAT:
        arguments->format = naming_ending(value) ? naming_ending(value) : value;
        return RTSCRIPT_OK;
    default: break;
    }
    arguments->settings[arguments->setting_count++] = (Setting){flag->name, value};
    return RTSCRIPT_OK;
}

static void take_switch(FlagReader *reader, const Flag *flag) {
    CommandLine *arguments = reader->arguments;
    switch (flag->kind) {
    case FLAG_CHECK: reader->check = true; break;
    case FLAG_QUIET: reader->console->quiet = true; break;
    case FLAG_WATCH: arguments->watch = true; break;
    case FLAG_RESUME: arguments->resume = true; break;
    case FLAG_SAFE: arguments->safe = true; break;
    case FLAG_STATS: arguments->stats = true; break;
    case FLAG_HELP: arguments->action = ACTION_HELP; break;
    case FLAG_VERSION: arguments->action = ACTION_VERSION; break;
    case FLAG_SETTING: arguments->settings[arguments->setting_count++] = (Setting){flag->name, "on"}; break;
    default: break;
    }
}

static bool is_long_flag(const char *word) {
    return strncmp(word, "--", 2) == 0 && flags_by_name(word + 2, strcspn(word + 2, "="));
}

/* `attached` is the value that is in the same word as the flag, or NULL. */
static rtscript_status take_flag(FlagReader *reader, const Flag *flag, const char *attached) {
    if (flag->kind == FLAG_PREVIEW) return read_preview(reader, flag, attached);
    if (!flag->value) {
        if (attached) return console_misuse(reader->console, "--%s takes no value", flag->name);
        take_switch(reader, flag);
        return RTSCRIPT_OK;
    }
    if (attached) return take_valued(reader, flag, attached);
    if (*reader->next && !is_long_flag(*reader->next)) return take_valued(reader, flag, *reader->next++);
    console_misuse(reader->console, "--%s needs a value", flag->name);
    console_hint(reader->console, "--%s %s: %s", flag->name, flag->value, flag->help);
    return RTSCRIPT_MISUSED;
}

static rtscript_status unknown(const FlagReader *reader, const char *word, size_t length, const Flag *meant) {
    console_misuse(reader->console, "unknown option %.*s", (int)length, word);
    if (meant)
        console_hint(reader->console, "did you mean --%s%s%s?", meant->name, meant->value ? " " : "",
                     meant->value ? meant->value : "");
    else
        console_hint(reader->console, "rtscript --help lists the options");
    return RTSCRIPT_MISUSED;
}

static rtscript_status read_long(FlagReader *reader, const char *word) {
    const char *name = word + 2;
    size_t length = strcspn(name, "=");
    const Flag *flag = flags_by_name(name, length);
    if (!flag) return unknown(reader, word, length + 2, flags_nearest(name, length));
    return take_flag(reader, flag, name[length] ? name + length + 1 : NULL);
}

static rtscript_status read_letters(FlagReader *reader, const char *word) {
    size_t length = strcspn(word, "=");
    const Flag *flag = flags_by_name(word + 1, length - 1);
    if (flag) return unknown(reader, word, length, flag);
    for (const char *letter = word + 1; *letter; letter++) {
        flag = flags_by_letter(*letter);
        if (!flag) return unknown(reader, word, length, flags_nearest(word + 1, length - 1));
        if (flag->value) return take_flag(reader, flag, letter[1] ? letter + 1 : NULL);
        take_flag(reader, flag, NULL);
    }
    return RTSCRIPT_OK;
}

static void add_scene(CommandLine *arguments, const char *name) {
    arguments->scenes[arguments->scene_count++] = name;
    arguments->reads_stdin |= strcmp(name, "-") == 0;
}

/* A name after the first that is a picture's, or NULL. Many programs take their output's name that way. */
static const char *stray_picture(const CommandLine *arguments) {
    static const char *const endings[] = {"png", "ppm", "pgm", "jpg", "jpeg", "pfm", "exr", "hdr"};
    for (size_t i = 1; i < arguments->scene_count; i++) {
        const char *ending = naming_ending(arguments->scenes[i]);
        for (size_t e = 0; ending && e < sizeof endings / sizeof *endings; e++)
            if (strcasecmp(ending, endings[e]) == 0 || ffmpeg_format(ending)) return arguments->scenes[i];
    }
    return NULL;
}

static rtscript_status complete_film(CommandLine *arguments, Console *console) {
    const char *ending = arguments->output ? naming_ending(arguments->output) : NULL;
    arguments->video = ffmpeg_format(arguments->format ? arguments->format : ending);
    if (!arguments->video && arguments->fps > 0) {
        console_misuse(console, "--fps is for a film");
        console_hint(console, "end the output's name in gif, mp4 or webm, as in --frames 120 -o spin.mp4");
        return RTSCRIPT_MISUSED;
    }
    if (arguments->video && arguments->action == ACTION_DRAW && !arguments->frames.given) {
        console_misuse(console, "a film needs --frames");
        console_hint(console, "say how many, as in --frames 120; for a still picture, use PNG");
        return RTSCRIPT_MISUSED;
    }
    if (arguments->video == VIDEO_GIF && arguments->fps > MOST_GIF_FPS)
        return console_misuse(console, "a GIF cannot play more than %d frames a second; use mp4 or webm",
                              MOST_GIF_FPS);
    if (arguments->fps == 0) arguments->fps = USUAL_FPS;
    return RTSCRIPT_OK;
}

/* Fills in what was left out, and refuses what does not go together. */
static rtscript_status complete(FlagReader *reader) {
    CommandLine *arguments = reader->arguments;
    Console *console = reader->console;
    arguments->names_scene = arguments->scene_count > 0;
    if (!arguments->names_scene) add_scene(arguments, "-");
    if (arguments->safe && !reader->has_time_limit) arguments->time_limit = SAFE_SECONDS;
    arguments->action = reader->check ? ACTION_CHECK : reader->probe ? ACTION_PROBE : ACTION_DRAW;
    const char *picture = stray_picture(arguments);
    if (picture) {
        console_misuse(console, "\"%s\" is the name of a picture, not of a scene", picture);
        console_hint(console, "to write the picture there, say -o %s", picture);
        return RTSCRIPT_MISUSED;
    }
    if (reader->check && reader->probe)
        return console_misuse(console, "--check and --probe do not go together");
    if (arguments->resume && !arguments->frames.given)
        return console_misuse(console, "--resume needs --frames");
    if (arguments->resume && arguments->watch)
        return console_misuse(console, "--resume and --watch do not go together");
    if (arguments->watch && arguments->reads_stdin)
        return console_misuse(console,
                              "--watch needs the name of a scene file; it cannot watch standard input");
    return complete_film(arguments, console);
}

rtscript_status command_line_read(CommandLine *arguments, int argc, char **argv, Console *console) {
    *arguments = (CommandLine){.frames = {.count = 1}};
    arguments->scenes = calloc((size_t)argc + 1, sizeof *arguments->scenes);
    arguments->settings = calloc((size_t)argc + 1, sizeof *arguments->settings);
    if (!arguments->scenes || !arguments->settings) return console_failure(console, "out of memory");
    FlagReader reader = {.arguments = arguments, .console = console, .next = argv + (argc > 0)};
    bool flags_ended = false;
    while (*reader.next) {
        const char *word = *reader.next++;
        rtscript_status status = RTSCRIPT_OK;
        if (flags_ended || word[0] != '-' || !word[1])
            add_scene(arguments, word);
        else if (strcmp(word, "--") == 0)
            flags_ended = true;
        else
            status = word[1] == '-' ? read_long(&reader, word) : read_letters(&reader, word);
        if (status != RTSCRIPT_OK || arguments->action != ACTION_DRAW) return status;
    }
    return complete(&reader);
}

void command_line_free(CommandLine *arguments) {
    free((void *)arguments->scenes);
    free(arguments->settings);
}

static rtscript_status apply_format(const CommandLine *arguments, rtscript *rt, Console *console) {
    const char *format = arguments->video ? ffmpeg_frame_format(arguments->video) : arguments->format;
    if (!format && arguments->output && naming_ending(arguments->output)) format = arguments->output;
    rtscript_status status = format ? rtscript_set(rt, "format", format) : RTSCRIPT_OK;
    if (status == RTSCRIPT_MISUSED && console)
        console_hint(console, "with --frames, gif, mp4 or webm makes a film");
    return status;
}

rtscript_status command_line_apply(const CommandLine *arguments, rtscript *rt, Console *console) {
    rtscript_status status = rtscript_set(rt, "safe", arguments->safe ? "on" : "off");
    /* A pipe can be read only once, and each frame reads the scene again. */
    if (status == RTSCRIPT_OK && arguments->frames.count > 1) status = rtscript_set(rt, "keep", "streams");
    if (status == RTSCRIPT_OK) status = apply_format(arguments, rt, console);
    for (size_t i = 0; status == RTSCRIPT_OK && i < arguments->setting_count; i++)
        status = rtscript_set(rt, arguments->settings[i].name, arguments->settings[i].value);
    return status;
}

void command_line_restart(const CommandLine *arguments, rtscript *rt, int frame) {
    rtscript_restart(rt, frame, (double)frame / arguments->frames.count);
}

rtscript_status command_line_load(const CommandLine *arguments, rtscript *rt) {
    rtscript_status status = RTSCRIPT_OK;
    for (size_t i = 0; status == RTSCRIPT_OK && i < arguments->scene_count; i++)
        status = rtscript_load_file(rt, arguments->scenes[i]);
    return status;
}

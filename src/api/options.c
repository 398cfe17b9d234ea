/* The library's options: their names, and the reading of their values. */
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "api/handle.h"
#include "base/number.h"
#include "base/os/threads.h"

/* An option that is being set. */
typedef struct Request {
    rtscript *rt;
    Options *options;
    const char *name, *value;
} Request;

enum { LIST_BYTES = 256 };

static rtscript_status refuse(const Request *request, const char *wanted) {
    return handle_misuse(request->rt, "--%s wants %s, not \"%s\"", request->name, wanted, request->value);
}

static rtscript_status no_memory(const Request *request) {
    diag_out_of_memory(&request->rt->context);
    return RTSCRIPT_FAILED;
}

/* Reads `count` whole numbers from 0 to INT_MAX, with one of `separators` between each two. */
static bool read_integers(const char *text, const char *separators, int count, int *numbers) {
    for (int i = 0; i < count; i++) {
        if (i > 0 && (!*text || !strchr(separators, *text++))) return false;
        if (*text < '0' || *text > '9') return false;
        char *end;
        long long number = strtoll(text, &end, 10);
        if (number > INT_MAX) return false;
        numbers[i] = (int)number;
        text = end;
    }
    return *text == '\0';
}

static rtscript_status read_count(const Request *request, int *count) {
    int number;
    if (!read_integers(request->value, "", 1, &number) || number < 1)
        return refuse(request, "a whole number from 1 up");
    *count = number;
    return RTSCRIPT_OK;
}

/* Adds to a list of the form "a, b or c". */
static void list_word(char list[LIST_BYTES], const char *word, size_t index, size_t count) {
    size_t used = strlen(list);
    snprintf(list + used, LIST_BYTES - used, "%s%s",
             index == 0          ? ""
             : index + 1 < count ? ", "
                                 : " or ",
             word);
}

/* The position of the value among `words`; -1, and a message, if it is none of them. */
static int choose(const Request *request, const char *const *words, size_t count) {
    char list[LIST_BYTES] = "";
    for (size_t i = 0; i < count; i++) {
        if (strcasecmp(request->value, words[i]) == 0) return (int)i;
        list_word(list, words[i], i, count);
    }
    refuse(request, list);
    return -1;
}

static rtscript_status read_switch(const Request *request, bool *on) {
    static const char *const words[] = {"off", "on"};
    int choice = choose(request, words, COUNT_OF(words));
    if (choice < 0) return RTSCRIPT_MISUSED;
    *on = choice == 1;
    return RTSCRIPT_OK;
}

static rtscript_status set_size(const Request *request) {
    int size[2];
    if (!read_integers(request->value, "xX", 2, size) || size[0] < 1 || size[1] < 1)
        return refuse(request, "WIDTHxHEIGHT in pixels, as in 1920x1080");
    request->options->width = size[0];
    request->options->height = size[1];
    return RTSCRIPT_OK;
}

static rtscript_status set_region(const Request *request) {
    int n[4];
    if (!read_integers(request->value, ",", 4, n) || n[2] < 1 || n[3] < 1)
        return refuse(request, "X,Y,WIDTH,HEIGHT in pixels from the top left, as in 0,0,64,48");
    request->options->region = (Region){n[0], n[1], n[2], n[3]};
    return RTSCRIPT_OK;
}

static rtscript_status set_samples(const Request *request) {
    return read_count(request, &request->options->samples);
}

static rtscript_status set_depth(const Request *request) {
    return read_count(request, &request->options->depth);
}

static rtscript_status set_bounces(const Request *request) {
    if (!read_integers(request->value, "", 1, &request->options->bounces))
        return refuse(request, "a whole number from 0 up");
    request->options->has_bounces = true;
    return RTSCRIPT_OK;
}

static rtscript_status set_caustics(const Request *request) {
    rtscript_status status = read_switch(request, &request->options->caustics);
    request->options->has_caustics |= status == RTSCRIPT_OK;
    return status;
}

static rtscript_status set_denoise(const Request *request) {
    rtscript_status status = read_switch(request, &request->options->denoise);
    request->options->has_denoise |= status == RTSCRIPT_OK;
    return status;
}

static rtscript_status set_photo(const Request *request) {
    rtscript_status status = read_switch(request, &request->options->photo);
    request->options->has_photo |= status == RTSCRIPT_OK;
    return status;
}

static rtscript_status set_leaf_size(const Request *request) {
    return read_count(request, &request->options->accel.leaf_size);
}

static rtscript_status set_threads(const Request *request) {
    int *threads = &request->rt->context.threads;
    rtscript_status status = read_count(request, threads);
    if (*threads > THREADS_MOST) *threads = THREADS_MOST;
    return status;
}

static const char *const format_names[] = {
    [IMAGE_PNG] = "png", [IMAGE_PPM] = "ppm", [IMAGE_PGM] = "pgm", [IMAGE_JPEG] = "jpeg",
    [IMAGE_PFM] = "pfm", [IMAGE_RAW] = "raw", [IMAGE_EXR] = "exr", [IMAGE_HDR] = "hdr"};

bool options_format(const char *name, ImageFormat *format) {
    const char *dot = strrchr(name, '.'), *word = dot ? dot + 1 : name;
    if (strcasecmp(word, "jpg") == 0) word = format_names[IMAGE_JPEG];
    for (size_t i = 0; i < COUNT_OF(format_names); i++) {
        if (strcasecmp(word, format_names[i]) != 0) continue;
        *format = (ImageFormat)i;
        return true;
    }
    return false;
}

static rtscript_status set_format(const Request *request) {
    if (options_format(request->value, &request->options->format)) {
        request->options->has_format = true;
        return RTSCRIPT_OK;
    }
    char list[LIST_BYTES] = "";
    for (size_t i = 0; i < COUNT_OF(format_names); i++)
        list_word(list, format_names[i], i, COUNT_OF(format_names));
    if (!strchr(request->value, '.')) return refuse(request, list);
    rtscript_status status =
        handle_misuse(request->rt, "the ending of \"%s\" names no format", request->value);
    diag_hint(&request->rt->context, "end it in %s, or choose one of those with -f", list);
    return status;
}

static rtscript_status set_accel(const Request *request) {
    static const char *const words[] = {
        [ACCEL_BVH] = "bvh", [ACCEL_KDTREE] = "kdtree", [ACCEL_NONE] = "none"};
    int choice = choose(request, words, COUNT_OF(words));
    if (choice < 0) return RTSCRIPT_MISUSED;
    request->options->accel.kind = (AccelKind)choice;
    return RTSCRIPT_OK;
}

static rtscript_status set_pass(const Request *request) {
    static const char *const words[] = {
        [PASS_COLOR] = "color", [PASS_NORMAL] = "normal", [PASS_DEPTH] = "depth",
        [PASS_COST] = "cost",   [PASS_TREE] = "tree",     [PASS_ALBEDO] = "albedo"};
    int choice = choose(request, words, COUNT_OF(words));
    if (choice < 0) return RTSCRIPT_MISUSED;
    request->options->pass = (Pass)choice;
    return RTSCRIPT_OK;
}

static rtscript_status set_simd(const Request *request) {
    const char *words[SIMD_COUNT];
    for (int i = 0; i < SIMD_COUNT; i++) words[i] = simd_name((Simd)i);
    int choice = choose(request, words, SIMD_COUNT);
    if (choice < 0) return RTSCRIPT_MISUSED;
    if (!simd_supported((Simd)choice))
        return handle_misuse(request->rt, "this processor lacks %s; its best is %s", words[choice],
                             simd_name(simd_best()));
    request->options->simd = (Simd)choice;
    return RTSCRIPT_OK;
}

static rtscript_status set_define(const Request *request) {
    size_t length = strcspn(request->value, "=");
    if (length == 0 || !request->value[length]) return refuse(request, "NAME=VALUE, as in radius=2");
    char *copy = strdup(request->value);
    if (!copy || !array_push(&request->options->defines, copy)) {
        free(copy);
        return no_memory(request);
    }
    copy[length] = '\0';
    return RTSCRIPT_OK;
}

static rtscript_status set_include(const Request *request) {
    return file_search_in(&request->rt->context.files, request->value) ? RTSCRIPT_OK : no_memory(request);
}

static void apply_limits(rtscript *rt) {
    rt->context.limits = limit_defaults(rt->context.files.confined);
    for (int i = 0; i < LIMIT_COUNT; i++)
        if (rt->options.limits.of[i]) rt->context.limits.of[i] = rt->options.limits.of[i];
}

static rtscript_status set_one_limit(const Request *request, Limit limit, const char *text) {
    const LimitInfo *info = limit_info(limit);
    double number = 0;
    const char *end = number_parse(text, &number);
    if (!end || *end || number < 1 || number > (double)info->ceiling || number != floor(number))
        return handle_misuse(request->rt, "--limit %s wants a whole number from 1 to %" PRIu64 ", not \"%s\"",
                             info->name, info->ceiling, text);
    request->options->limits.of[limit] = (uint64_t)number;
    apply_limits(request->rt);
    return RTSCRIPT_OK;
}

static rtscript_status set_limit(const Request *request) {
    char list[LIST_BYTES] = "";
    for (size_t i = 0; i < LIMIT_COUNT; i++) {
        const char *name = limit_info((Limit)i)->name;
        size_t length = strlen(name);
        if (strncmp(request->value, name, length) == 0 && request->value[length] == '=')
            return set_one_limit(request, (Limit)i, request->value + length + 1);
        list_word(list, name, i, LIMIT_COUNT);
    }
    rtscript_status status = refuse(request, "NAME=VALUE, as in steps=1e9");
    diag_hint(&request->rt->context, "NAME is %s", list);
    return status;
}

static rtscript_status set_safe(const Request *request) {
    rtscript_status status = read_switch(request, &request->rt->context.files.confined);
    apply_limits(request->rt);
    return status;
}

static rtscript_status set_color(const Request *request) {
    return read_switch(request, &request->rt->context.diagnostics.color);
}

static rtscript_status set_sealed(const Request *request) {
    return read_switch(request, &request->rt->context.files.sealed);
}

static rtscript_status set_keep(const Request *request) {
    static const char *const words[] = {
        [FILE_KEEP_NONE] = "none", [FILE_KEEP_STREAMS] = "streams", [FILE_KEEP_ALL] = "all"};
    int choice = choose(request, words, COUNT_OF(words));
    if (choice < 0) return RTSCRIPT_MISUSED;
    request->rt->context.files.keep = (FileKeep)choice;
    return RTSCRIPT_OK;
}

static const struct {
    const char *name;
    rtscript_status (*set)(const Request *request);
    Phase latest; /* at which it can still take effect */
} table[] = {
    {"accel", set_accel, PHASE_LOADING},       {"bounces", set_bounces, PHASE_LOADING},
    {"caustics", set_caustics, PHASE_LOADING}, {"denoise", set_denoise, PHASE_LOADING},
    {"photo", set_photo, PHASE_LOADING},       {"color", set_color, PHASE_BROKEN},
    {"define", set_define, PHASE_EMPTY},       {"depth", set_depth, PHASE_LOADING},
    {"format", set_format, PHASE_LOADING},     {"include", set_include, PHASE_LOADING},
    {"keep", set_keep, PHASE_EMPTY},           {"leaf-size", set_leaf_size, PHASE_LOADING},
    {"limit", set_limit, PHASE_EMPTY},         {"pass", set_pass, PHASE_BROKEN},
    {"region", set_region, PHASE_LOADING},     {"safe", set_safe, PHASE_EMPTY},
    {"samples", set_samples, PHASE_LOADING},   {"sealed", set_sealed, PHASE_EMPTY},
    {"simd", set_simd, PHASE_BROKEN},          {"size", set_size, PHASE_LOADING},
    {"threads", set_threads, PHASE_BROKEN},
};

rtscript_status rtscript_set(rtscript *rt, const char *option, const char *value) {
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        if (strcmp(option, table[i].name) != 0) continue;
        if (rt->phase > table[i].latest)
            return handle_misuse(rt, "the option \"%s\" must be set before the scene is %s", option,
                                 table[i].latest == PHASE_EMPTY ? "loaded" : "prepared");
        return table[i].set(&(Request){rt, &rt->options, option, value ? value : "on"});
    }
    return handle_misuse(rt, "there is no option \"%s\"", option);
}

static bool is_within(Context *context, Limit limit, int count, int times) {
    return (uint64_t)count * (uint64_t)times <= context->limits.of[limit] ||
           diag_limit(context, NO_SPAN, limit);
}

rtscript_status options_check(rtscript *rt) {
    const Options *options = &rt->options;
    bool within = is_within(&rt->context, LIMIT_PIXELS, options->width, options->height) &&
                  is_within(&rt->context, LIMIT_SAMPLES, options->samples, 1) &&
                  is_within(&rt->context, LIMIT_DEPTH, options->depth, 1) &&
                  is_within(&rt->context, LIMIT_DEPTH, options->bounces, 1);
    return within ? RTSCRIPT_OK : RTSCRIPT_MISUSED;
}

void options_free(Options *options) {
    for (size_t i = 0; i < options->defines.count; i++) free(options->defines.items[i]);
    free(options->defines.items);
}

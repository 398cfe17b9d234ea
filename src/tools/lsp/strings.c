/* Completion between quotes: colours, fonts, files, and the words that a keyword chooses between. */
#include <dirent.h>
#include <limits.h>
#include <stdio.h>

#include "eval/colors.h"
#include "tools/lsp/completion.h"
#include "tools/lsp/manual.h"

#ifdef HAVE_FONTS
#include <fontconfig/fontconfig.h>
#endif

enum { LABEL_SIZE = 300 };

void completion_offer_colors(Completion *completion, const char *quote) {
    const char *name;
    uint32_t code;
    for (size_t i = 0; (name = color_name_at(i, &code)); i++) {
        char label[LABEL_SIZE];
        snprintf(label, sizeof label, "%s%s%s", quote, name, quote);
        /* Editors draw a swatch from documentation in just this form. */
        completion_offer(completion, label, ITEM_COLOR, NULL, json_sprintf("#%06x", code));
    }
}

static void offer_fonts(Completion *completion) {
#ifdef HAVE_FONTS
    FcConfig *config = FcInitLoadConfigAndFonts();
    const FcFontSet *fonts = config ? FcConfigGetFonts(config, FcSetSystem) : NULL;
    for (int i = 0; fonts && i < fonts->nfont; i++) {
        FcChar8 *name;
        FcBool has_outlines;
        if (FcPatternGetBool(fonts->fonts[i], FC_OUTLINE, 0, &has_outlines) != FcResultMatch || !has_outlines)
            continue;
        if (FcPatternGetString(fonts->fonts[i], FC_FAMILY, 0, &name) == FcResultMatch)
            completion_offer(completion, (const char *)name, ITEM_VALUE, NULL, NULL);
        if (FcPatternGetString(fonts->fonts[i], FC_FULLNAME, 0, &name) == FcResultMatch)
            completion_offer(completion, (const char *)name, ITEM_VALUE, NULL, NULL);
    }
    if (config) FcConfigDestroy(config);
#else
    (void)completion;
#endif
}

/* Lists the folder `typed`, inside the first `length` bytes of `base`. */
static void offer_folder(Completion *completion, const char *base, size_t length, Span typed, bool scripts) {
    char path[PATH_MAX];
    int size = snprintf(path, sizeof path, "%.*s/%.*s", (int)length, base, (int)(typed.end - typed.start),
                        unit_text(completion->unit, typed.start));
    DIR *folder = size < (int)sizeof path ? opendir(path) : NULL;
    if (!folder) return;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        struct stat status;
        if (entry->d_name[0] == '.' || fstatat(dirfd(folder), entry->d_name, &status, 0) != 0) continue;
        bool is_folder = S_ISDIR(status.st_mode), is_script = strcasestr(entry->d_name, ".scn") != NULL;
        if (!is_folder && is_script != scripts) continue;
        char label[LABEL_SIZE];
        snprintf(label, sizeof label, "%s%s", entry->d_name, is_folder ? "/" : "");
        completion_offer(completion, label, is_folder ? ITEM_FOLDER : ITEM_FILE, NULL, NULL);
    }
    closedir(folder);
}

static void offer_files(Completion *completion, bool scripts) {
    Span *typed = &completion->cursor.typed, folder = {typed->start, typed->end};
    while (folder.end > folder.start && *unit_text(completion->unit, folder.end - 1) != '/') folder.end--;
    typed->start = folder.end;
    const char *path = completion->unit->document->path;
    if (path) offer_folder(completion, path, (size_t)(strrchr(path, '/') - path), folder, scripts);
    const Workspace *workspace = completion->index->workspace;
    for (size_t i = 0; i < workspace->search_count; i++)
        offer_folder(completion, workspace->search_path[i], strlen(workspace->search_path[i]), folder,
                     scripts);
}

/* The manual gives each as a form of its own, as in TONE "filmic". */
static void offer_choices(Completion *completion, const Keyword *keyword) {
    if (!manual_next(manual_next(NULL, keyword->name), keyword->name)) return;
    for (const ManualEntry *entry = NULL; (entry = manual_next(entry, keyword->name));) {
        char label[LABEL_SIZE];
        if (sscanf(entry->form, "%*s \"%99[^\"]", label) == 1)
            completion_offer(completion, label, ITEM_VALUE, NULL, NULL);
    }
}

void completion_offer_strings(Completion *completion) {
    const Unit *unit = completion->unit;
    const TextCursor *cursor = &completion->cursor;
    const Keyword *command = completion->command;
    bool in_table = unit_kind(unit, cursor->open) == TOKEN_CALL &&
                    strcmp(unit->tokens[cursor->open - 1].symbol->name, "table") == 0;
    if (in_table) {
        if (cursor->before == cursor->open) offer_files(completion, false);
    } else if (unit_spells(unit, cursor->head, "FONT")) {
        offer_fonts(completion);
    } else if (command && strstr(command->forms, "'file'")) {
        offer_files(completion, unit_spells(unit, cursor->head, "INCLUDE"));
    } else if (cursor_may_take_color(command)) {
        completion_offer_colors(completion, "");
    } else if (command) {
        offer_choices(completion, command);
    }
}

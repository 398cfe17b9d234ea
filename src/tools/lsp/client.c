/* The exchange of capabilities with the editor. */
#include "tools/lsp/client.h"

#include <string.h>

enum { SYNC_WHOLE_TEXT = 1 };

static const char *const encodings[] = {
    [COLUMN_UTF16] = "utf-16", [COLUMN_UTF8] = "utf-8", [COLUMN_UTF32] = "utf-32"};

/* `keys` ends with NULL. */
static const json_t *descend(const json_t *object, const char *const *keys) {
    while (*keys) object = json_object_get(object, *keys++);
    return object;
}

#define MEMBER(object, ...) descend(object, (const char *const[]){__VA_ARGS__, NULL})

/* The size of the list if the word is not in it. */
static size_t position_in(const json_t *list, const char *word) {
    size_t at = 0;
    for (; at < json_array_size(list); at++) {
        const char *item = json_string_value(json_array_get(list, at));
        if (item && strcmp(item, word) == 0) break;
    }
    return at;
}

static bool has_markdown(const json_t *formats) {
    return position_in(formats, "markdown") < json_array_size(formats);
}

/* The first that the editor lists; all editors know UTF-16. */
static ColumnUnit choose_unit(const json_t *offered) {
    ColumnUnit best = COLUMN_UTF16;
    for (size_t unit = 0; unit < COUNT_OF(encodings); unit++)
        if (position_in(offered, encodings[unit]) < position_in(offered, encodings[best]))
            best = (ColumnUnit)unit;
    return best;
}

Client client_read(const json_t *capabilities) {
    const json_t *text = json_object_get(capabilities, "textDocument");
    return (Client){
        .unit = choose_unit(MEMBER(capabilities, "general", "positionEncodings")),
        .markdown_in_hover = has_markdown(MEMBER(text, "hover", "contentFormat")),
        .markdown_in_completion =
            has_markdown(MEMBER(text, "completion", "completionItem", "documentationFormat")),
        /* An editor that lists its kinds promises to cope with any other. */
        .all_item_kinds = json_is_array(MEMBER(text, "completion", "completionItemKind", "valueSet")),
        .all_symbol_kinds = json_is_array(MEMBER(text, "documentSymbol", "symbolKind", "valueSet")),
        .label_offsets = json_is_true(MEMBER(text, "signatureHelp", "signatureInformation",
                                             "parameterInformation", "labelOffsetSupport")),
        .symbol_trees = json_is_true(MEMBER(text, "documentSymbol", "hierarchicalDocumentSymbolSupport")),
        .related_information = json_is_true(MEMBER(text, "publishDiagnostics", "relatedInformation")),
        .prepare_rename = json_is_true(MEMBER(text, "rename", "prepareSupport"))};
}

json_t *client_offer(const Client *client) {
    static const char *const providers[] = {"hoverProvider",
                                            "definitionProvider",
                                            "referencesProvider",
                                            "renameProvider",
                                            "documentSymbolProvider",
                                            "colorProvider",
                                            "documentHighlightProvider",
                                            "documentFormattingProvider"};
    json_t *offer = json_pack("{ss s{sb si sb} s{s[sss]} s{s[sss]}}", "positionEncoding",
                              encodings[client->unit], "textDocumentSync", "openClose", true, "change",
                              SYNC_WHOLE_TEXT, "save", true, "completionProvider", "triggerCharacters", "\"",
                              "/", ".", "signatureHelpProvider", "triggerCharacters", " ", "(", ",");
    for (size_t i = 0; i < COUNT_OF(providers); i++) json_object_set_new(offer, providers[i], json_true());
    if (client->prepare_rename)
        json_object_set_new(offer, "renameProvider", json_pack("{sb}", "prepareProvider", true));
    return offer;
}

json_t *client_markup(json_t *text, bool as_markdown) {
    return json_pack("{ssso}", "kind", as_markdown ? "markdown" : "plaintext", "value", text);
}

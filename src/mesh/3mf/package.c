/* The ZIP archive of a 3MF file, by libzip, and the XML in it, by expat. */
#include "mesh/3mf/threemf.h"

#ifdef HAVE_THREEMF

#include <expat.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include "mesh/uri.h"

/* expat scans an unfinished token again with each chunk, so an endless one would take quadratic time. */
enum { CHUNK_BYTES = 1 << 18, LONGEST_WITHOUT_ELEMENT = 1 << 24, LONGEST_NAME = 1024 };

static bool zip_failed(MeshReader *reader, const char *where, zip_error_t *error) {
    if (zip_error_code_zip(error) == ZIP_ER_MEMORY) return fault_memory(&reader->builder.fault);
    if (zip_error_code_zip(error) == ZIP_ER_NOZIP)
        return fault_at(&reader->builder.fault, 0,
                        "the ZIP archive has no directory; it seems to be truncated");
    return fault_at(&reader->builder.fault, 0, "cannot unpack %.100s: %s", where, zip_error_strerror(error));
}

bool package_open(Package *package, MeshReader *reader) {
    *package = (Package){.reader = reader};
    if (!input_read_whole(&reader->input, &reader->builder.fault)) return false;
    zip_error_t error;
    zip_error_init(&error);
    zip_source_t *source = zip_source_buffer_create(reader->input.whole.bytes, reader->input.size, 0, &error);
    if (source) package->archive = zip_open_from_source(source, ZIP_RDONLY, &error);
    if (!package->archive) {
        zip_source_free(source);
        zip_failed(reader, "the ZIP archive", &error);
    }
    zip_error_fini(&error);
    return package->archive != NULL;
}

void package_close(Package *package) {
    if (package->archive) zip_discard(package->archive);
}

size_t package_count(const Package *package) {
    return (size_t)zip_get_num_entries(package->archive, 0);
}

/* Programs differ on whether the archive's names are escaped. Ignoring case takes a linear search. */
int64_t package_find(const Package *package, const char *name) {
    char plain[LONGEST_NAME];
    name += strspn(name, "/");
    if (strlen(name) >= sizeof plain) return -1;
    uri_unescape(name, plain);
    int64_t entry = zip_name_locate(package->archive, name, 0);
    if (entry < 0) entry = zip_name_locate(package->archive, plain, 0);
    if (entry >= 0 || !reader_spend(package->reader, (double)package_count(package))) return entry;
    entry = zip_name_locate(package->archive, name, ZIP_FL_NOCASE);
    return entry >= 0 ? entry : zip_name_locate(package->archive, plain, ZIP_FL_NOCASE);
}

const char *package_name(const Package *package, int64_t entry) {
    const char *name = zip_get_name(package->archive, (zip_uint64_t)entry, 0);
    return name ? name : "";
}

static zip_file_t *open_entry(const Package *package, int64_t entry) {
    zip_file_t *file = zip_fopen_index(package->archive, (zip_uint64_t)entry, 0);
    if (!file) zip_failed(package->reader, package_name(package, entry), zip_get_error(package->archive));
    return file;
}

/* The sizes in an archive's directory may be false, so the limit goes by what comes out. */
static bool read_chunk(const Package *package, int64_t entry, zip_file_t *file, void *to, size_t *size) {
    zip_int64_t got = zip_fread(file, to, CHUNK_BYTES);
    *size = got < 0 ? 0 : (size_t)got;
    if (got < 0) return zip_failed(package->reader, package_name(package, entry), zip_file_get_error(file));
    return reader_unpack(package->reader, (double)got);
}

bool package_read(const Package *package, int64_t entry, FileData *data) {
    *data = (FileData){0};
    zip_file_t *file = open_entry(package, entry);
    bool ok = file != NULL;
    for (size_t capacity = 0, got = 1; ok && got > 0; data->size += got) {
        size_t room = data->size + CHUNK_BYTES + FILE_PADDING;
        got = 0;
        ok =
            (room <= capacity || builder_grow(&package->reader->builder, &data->bytes, &capacity, room, 1)) &&
            read_chunk(package, entry, file, data->bytes + data->size, &got);
    }
    if (ok) memset(data->bytes + data->size, 0, FILE_PADDING);
    if (file) zip_fclose(file);
    return ok;
}

typedef struct XmlParse {
    XmlElement element;
    XmlHandler *handler;
    void *user;
    uint64_t depth;
    size_t bytes_without_element;
} XmlParse;

static const char *without_prefix(const char *name) {
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

static void XMLCALL start_element(void *user, const XML_Char *name, const XML_Char **attributes) {
    XmlParse *parse = user;
    MeshReader *reader = parse->element.package->reader;
    parse->element.name = without_prefix(name);
    parse->element.prefix = (Word){name, parse->element.name == name ? 0 : strcspn(name, ":")};
    parse->element.attributes = attributes;
    parse->bytes_without_element = 0;
    if (++parse->depth > reader->context->limits.of[LIMIT_NESTING])
        fault_limit(&reader->builder.fault, LIMIT_NESTING);
    if (reader->builder.fault.kind != FAULT_NONE || !parse->handler(parse->user, &parse->element))
        XML_StopParser(parse->element.parser, XML_FALSE);
}

static void XMLCALL end_element(void *user, const XML_Char *name) {
    (void)name;
    ((XmlParse *)user)->depth--;
}

/* 3MF forbids it, and without it there are no entities to swell or to name other files. */
static void XMLCALL refuse_doctype(void *user, const XML_Char *name, const XML_Char *system_id,
                                   const XML_Char *public_id, int has_subset) {
    (void)name, (void)system_id, (void)public_id, (void)has_subset;
    const XmlParse *parse = user;
    xml_fail(&parse->element, "3MF allows no DOCTYPE, and no entities");
    XML_StopParser(parse->element.parser, XML_FALSE);
}

static bool parse_chunks(XmlParse *parse, int64_t entry, zip_file_t *file) {
    const XmlElement *element = &parse->element;
    Fault *fault = &element->package->reader->builder.fault;
    for (size_t size = 1; size > 0;) {
        void *chunk = XML_GetBuffer(element->parser, CHUNK_BYTES);
        if (!chunk) return fault_memory(fault);
        if (!read_chunk(element->package, entry, file, chunk, &size)) return false;
        parse->bytes_without_element += size;
        if (parse->bytes_without_element > LONGEST_WITHOUT_ELEMENT)
            return xml_fail(element, "no element starts within %d bytes", LONGEST_WITHOUT_ELEMENT);
        if (XML_ParseBuffer(element->parser, (int)size, size == 0) == XML_STATUS_OK) continue;
        enum XML_Error error = XML_GetErrorCode(element->parser);
        return error == XML_ERROR_NO_MEMORY
                   ? fault_memory(fault)
                   : xml_fail(element, "the XML is faulty: %s", XML_ErrorString(error));
    }
    return fault->kind == FAULT_NONE;
}

/* Namespaces are not resolved, since programs use prefixes that they never declare. */
bool package_parse(const Package *package, int64_t entry, XmlHandler *handler, void *user) {
    XML_Parser parser = XML_ParserCreate(NULL);
    if (!parser) return fault_memory(&package->reader->builder.fault);
    XmlParse parse = {.element = {.package = package, .file = package_name(package, entry), .parser = parser},
                      .handler = handler,
                      .user = user};
    XML_SetUserData(parser, &parse);
    XML_SetElementHandler(parser, start_element, end_element);
    XML_SetStartDoctypeDeclHandler(parser, refuse_doctype);
    zip_file_t *file = open_entry(package, entry);
    bool ok = file && parse_chunks(&parse, entry, file);
    if (file) zip_fclose(file);
    XML_ParserFree(parser);
    return ok;
}

bool xml_fail(const XmlElement *element, const char *format, ...) {
    Fault *fault = &element->package->reader->builder.fault;
    char cause[sizeof fault->cause];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return fault_at(fault, 0, "in %.80s, line %lu: %s", element->file,
                    (unsigned long)XML_GetCurrentLineNumber(element->parser), cause);
}

const char *xml_text(const XmlElement *element, const char *name) {
    for (const char **attribute = element->attributes; *attribute; attribute += 2)
        if (strcmp(*attribute, name) == 0) return attribute[1];
    return NULL;
}

const char *xml_extension_text(const XmlElement *element, const char *name) {
    for (const char **attribute = element->attributes; *attribute; attribute += 2)
        if (strcmp(without_prefix(*attribute), name) == 0 && strncmp(*attribute, "xmlns:", 6) != 0)
            return attribute[1];
    return NULL;
}

bool xml_numbers(const XmlElement *element, const char *name, double *numbers, size_t most, size_t *count) {
    const char *text = xml_text(element, name);
    *count = 0;
    for (const char *at = text; at && *(at += strspn(at, " ")); ++*count) {
        double number;
        at = number_parse(at, &number);
        if (!at || (*at && *at != ' ') || !isfinite(number))
            return xml_fail(element, "<%.30s> has %s=\"%.40s\", where finite numbers should be",
                            element->name, name, text);
        if (*count < most) numbers[*count] = number;
    }
    return true;
}

bool xml_number(const XmlElement *element, const char *name, double *number) {
    size_t count;
    return xml_numbers(element, name, number, 1, &count) &&
           (count == 1 || xml_fail(element, "<%.30s> needs one number as %s", element->name, name));
}

bool xml_optional_index(const XmlElement *element, const char *name, uint32_t *index) {
    double number = 0;
    size_t count;
    *index = MESH_NONE;
    if (!xml_numbers(element, name, &number, 1, &count)) return false;
    if (count == 0) return true;
    if (count > 1 || !is_index(number, MESH_NONE))
        return xml_fail(element, "<%.30s> needs a whole number from 0 as %s", element->name, name);
    *index = (uint32_t)number;
    return true;
}

bool xml_index(const XmlElement *element, const char *name, uint32_t *index) {
    return xml_optional_index(element, name, index) &&
           (*index != MESH_NONE || xml_fail(element, "<%.30s> has no %s", element->name, name));
}

bool threemf_parse_color(const char *text, double color[4]) {
    text += strspn(text, " ");
    if (*text++ != '#') return false;
    int count = 0;
    color[3] = 1;
    for (; count < 4 && uri_hex_digit(text[0]) >= 0 && uri_hex_digit(text[1]) >= 0; text += 2)
        color[count++] = (16 * uri_hex_digit(text[0]) + uri_hex_digit(text[1])) / 255.0;
    return count >= 3;
}

#endif

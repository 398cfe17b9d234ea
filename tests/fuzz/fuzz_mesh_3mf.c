/* Fuzzes the XML of 3MF, which the checksums of an archive would shield. Each input is cut at its NULs into
 * the files of one. */
#include <stdlib.h>
#include <string.h>

#include "mesh/assembly.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#if defined(HAVE_ZIP) && defined(HAVE_EXPAT)

#include "../unit/archive.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ArchiveEntry entries[] = {{.name = "3D/3dmodel.model"},
                              {.name = "Metadata/Slic3r_PE_model.config"},
                              {.name = "Metadata/Slic3r_PE.config"},
                              {.name = "b"},
                              {.name = "_rels/.rels"}};
    size_t count = 0;
    for (size_t at = 0; at <= size && count < COUNT_OF(entries); at += entries[count++].size + 1) {
        entries[count].bytes = data + at;
        entries[count].size = strnlen((const char *)data + at, size - at);
    }
    FileData archive = archive_of(entries, count, false);
    Context context;
    context_init(&context);
    context.files.sealed = true;
    context.limits.of[LIMIT_TRIANGLES] = context.limits.of[LIMIT_OBJECTS] = 20000;
    context.limits.of[LIMIT_STEPS] = 2000000;
    RecordEntry *entry = record_entry(&context.files.record, "a.3mf");
    if (!entry || !record_keep(entry, archive.bytes, archive.size)) abort();
    Assembly *assembly = assembly_load(&context, "a.3mf", NO_SPAN);
    if (context.diagnostics.errors != (assembly ? 0 : 1)) abort();
    /* Merging reads every value that a triangle names. */
    if (assembly) mesh_free(assembly_merge(assembly, assembly->instances.items, 1));
    assembly_free(assembly);
    context_free(&context);
    free(archive.bytes);
    return 0;
}

#else

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    (void)data, (void)size;
    return -1;
}

#endif

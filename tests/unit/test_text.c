/* Making text plain, whatever its encoding and line ends. */
#include <stdlib.h>
#include <string.h>

#include "allocation.h"
#include "base/text.h"
#include "meshes.h"

#define EXPECT(bytes, wanted) expect(bytes, sizeof(bytes) - 1, wanted, sizeof(wanted) - 1)

static void expect(const char *bytes, size_t size, const char *wanted, size_t wanted_size) {
    static const char padding[FILE_PADDING];
    FileData data;
    assert_true(file_copy(bytes, size, &data));
    assert_true(text_normalize(&data));
    assert_int_equal(data.size, wanted_size);
    assert_memory_equal(data.bytes, wanted, wanted_size);
    assert_memory_equal(data.bytes + data.size, padding, FILE_PADDING);
    free(data.bytes);
}

static void makes_line_ends_alike(void **state) {
    (void)state;
    EXPECT("", "");
    EXPECT("a\r\nb\rc\n\r\nd\r", "a\nb\nc\n\nd\n");
    EXPECT("\xEF\xBB\xBFx\r\n\x1A", "x\n");
}

static void reads_wide_text(void **state) {
    (void)state;
    EXPECT("\xFF\xFEx\0\r\0\n\0\xAC\x20", "x\n€");
    EXPECT("\xFE\xFF\0x\xD8\x3D\xDE\x00", "x😀");
    EXPECT("x\0y\0\xE9\0", "xyé");
    EXPECT("\0x\0y\0\xE9", "xyé");
    EXPECT("\xFF\xFE\0\0x\0\0\0\x00\xF6\x01\0", "x😀");
    EXPECT("\0\0\0x\0\0\0y", "xy");
    EXPECT("\xFF\xFE\x3D\xD8x\0y", "\uFFFDx\uFFFD");
}

static void takes_stray_bytes_as_windows_1252(void **state) {
    (void)state;
    EXPECT("caf\xE9 \x80 \x93x\x94", "café € “x”");
    EXPECT("é \xE9", "é é");
    EXPECT("\xC0\xAF \xED\xA0\x80 \xE2\x82", "À¯ í\u00A0€ â‚");
}

static void keeps_a_stray_nul(void **state) {
    (void)state;
    EXPECT("SPHERE\0 1\n", "SPHERE\0 1\n");
}

static void allocates_only_to_convert(void **state) {
    (void)state;
    for (size_t lead = 0; lead < 140; lead++) {
        char text[160];
        memset(text, 'x', lead);
        memcpy(text + lead, "😀\r\n", 7);
        FileData data;
        assert_true(file_copy(text, lead + 6, &data));
        allocation_fail_after(0);
        assert_true(text_normalize(&data));
        data.bytes[lead + 1] = 'x';
        assert_false(text_normalize(&data));
        assert_true(allocation_restore());
        free(data.bytes);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(makes_line_ends_alike),
        cmocka_unit_test(reads_wide_text),
        cmocka_unit_test(takes_stray_bytes_as_windows_1252),
        cmocka_unit_test(keeps_a_stray_nul),
        cmocka_unit_test(allocates_only_to_convert),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

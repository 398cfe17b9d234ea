/* TEXT, against FreeType's own rasterizer and the measures of DejaVu Sans, which must be installed. */
#include <stdlib.h>
#include <string.h>

#include "allocation.h"
#include "eval/script.h"
#include "rig.h"
#include "rtscript.h"

#ifdef HAVE_FONTS

#include "font/bidi.h"
#include "font/face.h"

enum { MOST_CROSSINGS = 64, EM = 2048 };

static Bounds bounds_of(const char *text) {
    Rig rig;
    rig_load(&rig, ACCEL_BVH, "TEXT %s", text);
    Bounds bounds = scene_statistics(rig.scene).bounds;
    rig_end(&rig);
    return bounds;
}

/* In the font's units, its I is a box from 201 to 403 and 1493 high, and advances 604. Lines are 2384 apart.
 */
static void letters_stand_on_the_baseline_and_face_z(void **state) {
    (void)state;
    Bounds one = bounds_of("\"I\""), more = bounds_of("\"II\\n\\nI\" 0.5");
    assert_near(vec_reach(vec_sub(one.low, vec3(201.0 / EM, 0, -0.2))), 0, 1e-15);
    assert_near(vec_reach(vec_sub(one.high, vec3(403.0 / EM, 1493.0 / EM, 0))), 0, 1e-15);
    assert_near(vec_reach(vec_sub(more.low, vec3(201.0 / EM, -2 * 2384.0 / EM, -0.5))), 0, 1e-15);
    assert_near(more.high.x, (604 + 403.0) / EM, 1e-15);
}

static void pairs_are_kerned_and_accents_joined(void **state) {
    (void)state;
    double a_advance = bounds_of("\"AI\"").high.x - bounds_of("\"I\"").high.x;
    assert_true(bounds_of("\"AV\"").high.x < a_advance + bounds_of("\"V\"").high.x - 0.03);
    Bounds whole = bounds_of("\"\u00C9\""), in_parts = bounds_of("\"E\u0301\"");
    assert_memory_equal(&whole, &in_parts, sizeof whole);
}

/* Pixels that the rasterizer leaves wholly in or out. The cedilla of the first overlaps its letter. */
static void caps_cover_what_the_rasterizer_fills(void **state) {
    (void)state;
    static const struct {
        const char *text;
        uint32_t character;
    } letters[] = {{"\u00C7", 0xC7}, {"&", '&'}, {"@", '@'}, {"\u06A9", 0x6A9}};
    enum { SIZE = 64 };
    for (size_t i = 0; i < COUNT_OF(letters); i++) {
        Rig rig;
        rig_load(&rig, ACCEL_BVH, "TEXT \"%s\"", letters[i].text);
        FT_Face face = font_open_family(&rig.context, FONT_DEFAULT_FAMILY, NO_SPAN)->face;
        assert_int_equal(FT_Set_Pixel_Sizes(face, 0, SIZE), 0);
        assert_int_equal(FT_Load_Char(face, letters[i].character, FT_LOAD_RENDER | FT_LOAD_NO_HINTING), 0);
        const FT_GlyphSlotRec *glyph = face->glyph;
        int filled = 0;
        for (int row = 0; row < (int)glyph->bitmap.rows; row++)
            for (int column = 0; column < (int)glyph->bitmap.width; column++) {
                int cover = glyph->bitmap.buffer[row * glyph->bitmap.pitch + column];
                Vec3 origin = vec3((glyph->bitmap_left + column + 0.5) / SIZE,
                                   (glyph->bitmap_top - row - 0.5) / SIZE, 1);
                if (cover % 255 == 0)
                    assert_int_equal(rig_cast(&rig, origin, vec3(0, 0, -1)).found, cover == 255);
                filled += cover == 255;
            }
        assert_true(filled > 100);
        rig_end(&rig);
    }
}

/* A bare CFF font of 1000 units, whose "!" runs clockwise: a line from (0, 0) to (0, 100), and a curve back
 * by way of (100, 100) and (100, 0). A byte of 139 + n is the number n. */
static void a_cubic_outline_may_run_either_way(void **state) {
    (void)state;
    static const char file[] = "\1\0\4\1"                          /* the header */
                               "\0\1\1\1\2X"                       /* the name */
                               "\0\1\1\1\3\xA0\x11"                /* the outlines are at byte 21 */
                               "\0\0\0\0"                          /* no strings or subroutines */
                               "\0\3\1\1\2\3\x11"                  /* three outlines */
                               "\x0E\x0E"                          /* two are empty */
                               "\x8B\x8B\x15\x8B\xEF\x05"          /* move, line */
                               "\xEF\x8B\x8B\x27\x27\x8B\x08\x0E"; /* curve, end */
    Rig rig;
    rig_begin(&rig);
    assert_true(record_keep(record_entry(&rig.context.files.record, "x.otf"), file, sizeof file - 1));
    Font *font = font_open_file(&rig.context, "x.otf", NO_SPAN);
    Beziers curves = {0};
    if (!font || !font_set_text(font, &rig.context, "!", 1, NO_SPAN, &curves)) fail_msg("%s", rig.messages);
    static const Point2 wanted[] = {{0, 0}, {0.1, 0}, {0.1, 0.1}, {0, 0.1}};
    assert_int_equal(curves.count, 2);
    for (size_t i = 0; curves.items && i < COUNT_OF(wanted); i++) {
        assert_near(curves.items[0].control[i].x, wanted[i].x, 1e-15);
        assert_near(curves.items[0].control[i].y, wanted[i].y, 1e-15);
    }
    free(curves.items);
    rig_end(&rig);
}

/* An Arabic letter that is drawn out by five tatweels, and an underline of three parts. */
static void joined_letters_are_one_solid(void **state) {
    (void)state;
    static const struct {
        const char *text;
        double height;
    } lines[] = {{"\u0628\u0640\u0640\u0640\u0640\u0640", 0.05}, {"___", -0.2}};
    for (size_t i = 0; i < 2 * COUNT_OF(lines); i++) {
        Rig rig;
        rig_load(&rig, ACCEL_BVH, "TEXT \"%s\" { TRANSMIT 1  ROUND %g }", lines[i / 2].text,
                 i % 2 ? 0.01 : 0);
        double distances[MOST_CROSSINGS];
        assert_int_equal(rig_crossings(&rig, vec3(-1, lines[i / 2].height, -0.002), vec3(1, 0, 0), distances,
                                       MOST_CROSSINGS),
                         2);
        assert_true(distances[1] - distances[0] > 1.4);
        rig_end(&rig);
    }
}

/* A ray's crossings must be where points pass in and out, which rays along z tell for themselves. */
static void walls_and_fillets_agree_with_the_caps(void **state) {
    (void)state;
    for (int rounded = 0; rounded < 2; rounded++) {
        Rig rig;
        rig_load(&rig, ACCEL_BVH, "TEXT \"g\u00C7\" { TRANSMIT 1  ROUND %g }", rounded * 0.06);
        uint64_t seed = 1;
        size_t all = 0;
        for (int ray = 0; ray < 400; ray++) {
            double distances[MOST_CROSSINGS], others[MOST_CROSSINGS];
            Vec3 direction = vec_unit(draw_point(&seed, 1)),
                 aim = vec_add(draw_point(&seed, 0.5), vec3(0.65, 0.25, 0));
            Vec3 origin = vec_sub(vec3(aim.x, aim.y, -0.1), vec_scale(direction, 3));
            size_t count = rig_crossings(&rig, origin, direction, distances, MOST_CROSSINGS);
            for (size_t i = 0; i < 2 * count; i++) {
                Vec3 point = vec_add(origin, vec_scale(direction, distances[i / 2] + (i % 2 ? 1e-8 : -1e-8)));
                assert_int_equal(rig_crossings(&rig, point, vec3(0, 0, 1), others, MOST_CROSSINGS) % 2,
                                 (i + 1) / 2 % 2);
            }
            all += count;
        }
        assert_true(all > 300);
        rig_end(&rig);
    }
}

static void a_flush_engraving_has_no_skin(void **state) {
    (void)state;
    Rig rig;
    rig_load(&rig, ACCEL_BVH, "DIFFERENCE { BOX -1 -1 -1  1 1 0  TEXT \"I\" 0.3 }");
    assert_near(rig_cast(&rig, vec3(0.15, 0.3, 1), vec3(0, 0, -1)).distance, 1.3, 1e-12);
    assert_near(rig_cast(&rig, vec3(0.25, 0.3, 1), vec3(0, 0, -1)).distance, 1, 1e-12);
    rig_end(&rig);
}

/* Capitals stand for Hebrew letters, and @ for an Arabic one. The levels follow from the rules of UAX #9. */
static void levels_follow_the_bidirectional_algorithm(void **state) {
    (void)state;
    static const char *const lines[][2] = {
        {"ab CD EF gh", "00011111000"}, {"AB cd ef GH!", "111222221111"}, {"AB 1.5% C", "111222211"},
        {"@ 15% @", "1122111"},         {"a B 12 c", "00112200"},         {"AB (cd) 1", "111122112"},
        {"a B(C) d", "00111100"},       {"a B(c) d", "00100000"},         {"12 -3", "00000"}};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        uint32_t characters[20], scratch[20];
        uint8_t levels[20] = {0};
        size_t count = strlen(lines[i][0]);
        for (size_t k = 0; k < count; k++) {
            uint32_t letter = (uint32_t)lines[i][0][k];
            characters[k] = letter == '@'                    ? 0x628
                            : letter >= 'A' && letter <= 'Z' ? 0x5D0 + letter - 'A'
                                                             : letter;
        }
        bidi_find_levels(characters, count, scratch, levels);
        for (size_t k = 0; k < count; k++) levels[k] += '0';
        assert_string_equal((const char *)levels, lines[i][1]);
    }
}

/* The final nun is the only one of these that goes below the baseline. */
static double place_of_nun(const char *text) {
    Rig rig;
    rig_load(&rig, ACCEL_BVH, "TEXT \"%s\"", text);
    double x = rig_cast(&rig, vec3(0, -0.1, -0.1), vec3(1, 0, 0)).distance;
    rig_end(&rig);
    return x;
}

static void runs_are_set_in_the_order_in_which_they_are_seen(void **state) {
    (void)state;
    double alone = place_of_nun("\u05DF");
    assert_near(place_of_nun("\u05D0\u05DF"), alone, 1e-12);
    assert_near(place_of_nun("I\u05D0\u05DF"), alone + 604.0 / EM, 1e-12);
    assert_near(place_of_nun("\u05DFII"), alone + 2 * 604.0 / EM, 1e-12);
    assert_near(place_of_nun("\u05D0II\u05DF"), alone, 1e-12);
}

static const char bold_scene[] = "TEXT \"a\u05D0\\nb\" { FONT \"DejaVu Sans Bold\" }  TEXT \"\u00C7\"\n"
                                 "PRISM 0 1  0 0  4 0  4 4  0 4 { SMOOTH  HOLE 1 1  9 1  1 2 }";

static void a_sealed_scene_finds_its_fonts_in_the_record(void **state) {
    (void)state;
    rtscript *first = rtscript_new(), *second = rtscript_new();
    assert_int_equal(rtscript_set(first, "keep", "all"), RTSCRIPT_OK);
    assert_int_equal(rtscript_load_text(first, "a.scn", bold_scene, strlen(bold_scene)), RTSCRIPT_OK);
    assert_int_equal(rtscript_set(second, "sealed", "on"), RTSCRIPT_OK);
    const rtscript_file *file;
    for (size_t i = 0; (file = rtscript_get_file(first, i)); i++)
        assert_int_equal(rtscript_add_file(second, file->path, file->bytes, file->size), RTSCRIPT_OK);
    assert_int_equal(rtscript_load_text(second, "a.scn", bold_scene, strlen(bold_scene)), RTSCRIPT_OK);
    rtscript_free(first);
    rtscript_free(second);
}

static void each_allocation_may_fail(void **state) {
    (void)state;
    /* With the fonts' names in the record already, fontconfig need not start each time. */
    Rig known;
    rig_load(&known, ACCEL_BVH, "%s", bold_scene);
    const Record *record = &known.context.files.record;
    bool reached = true;
    for (long n = 0; reached; n++) {
        Rig rig;
        rig_begin(&rig);
        for (size_t i = 0; i < record->entries.count; i++) {
            const RecordEntry *entry = &record->entries.items[i];
            if (entry->bytes)
                assert_true(record_keep(record_entry(&rig.context.files.record, entry->path), entry->bytes,
                                        entry->size));
        }
        Script *script = script_new(&rig.context, rig.scene, 0, 0);
        FileData text = {0};
        assert_true(script && file_copy(bold_scene, strlen(bold_scene), &text));
        allocation_fail_after(n);
        bool done = script_run(script, "a.scn", NULL, text);
        reached = allocation_restore();
        assert_int_equal(done, !reached);
        assert_int_equal(rig.context.diagnostics.out_of_memory, reached);
        script_free(script);
        rig_end(&rig);
    }
    rig_end(&known);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(letters_stand_on_the_baseline_and_face_z),
        cmocka_unit_test(pairs_are_kerned_and_accents_joined),
        cmocka_unit_test(caps_cover_what_the_rasterizer_fills),
        cmocka_unit_test(a_cubic_outline_may_run_either_way),
        cmocka_unit_test(joined_letters_are_one_solid),
        cmocka_unit_test(walls_and_fillets_agree_with_the_caps),
        cmocka_unit_test(a_flush_engraving_has_no_skin),
        cmocka_unit_test(levels_follow_the_bidirectional_algorithm),
        cmocka_unit_test(runs_are_set_in_the_order_in_which_they_are_seen),
        cmocka_unit_test(a_sealed_scene_finds_its_fonts_in_the_record),
        cmocka_unit_test(each_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#else

static void text_says_what_the_build_lacks(void **state) {
    (void)state;
    Rig rig;
    rig_begin(&rig);
    Script *script = script_new(&rig.context, rig.scene, 0, 0);
    FileData text = {0};
    assert_true(script && file_copy("TEXT \"a\"", 8, &text));
    assert_false(script_run(script, "a.scn", NULL, text));
    assert_non_null(strstr(rig.messages, "built without FreeType"));
    script_free(script);
    rig_end(&rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(text_says_what_the_build_lacks)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#endif

/* Reading and writing decimal numbers, against the C library in the C locale. */
#include <float.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "meshes.h"

static void expect_as_strtod(const char *text) {
    char *end;
    double wanted = strtod(text, &end), value = 0;
    const char *after = number_parse(text, &value);
    if (after != end || value != wanted || signbit(value) != signbit(wanted))
        fail_msg("%s gave %.17g, not %.17g", text, value, wanted);
}

static void reads_every_form(void **state) {
    (void)state;
    static const char *const texts[] = {"0",
                                        "-0",
                                        "+7",
                                        ".5",
                                        "5.",
                                        "-.25e1",
                                        "1E+3",
                                        "1e",
                                        "1e+",
                                        "2.5.1",
                                        "3,5",
                                        "1e22",
                                        "1e23",
                                        "1e309",
                                        "-1e400",
                                        "1e-400",
                                        "4.9e-324",
                                        "2.4e-324",
                                        "0e999999",
                                        "9007199254740993",
                                        "9007199254740992.5",
                                        "18446744073709551616",
                                        "0.000000000000000000000001",
                                        "1e99999999999999999999999",
                                        "2.2250738585072011e-308",
                                        "00000000000000000000001.5"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) expect_as_strtod(texts[i]);
}

static void refuses_what_is_no_number(void **state) {
    (void)state;
    static const char *const texts[] = {"", "-", ".", "-.e1", "e5", " 1", "nan", "inf", "--1"};
    double value;
    for (size_t i = 0; i < COUNT_OF(texts); i++) assert_null(number_parse(texts[i], &value));
}

static void rounds_random_numbers_correctly(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 200000; i++) {
        char text[64];
        seed = seed * 6364136223846793005U + 1442695040888963407U;
        double number = ldexp((double)(seed >> 11), i % 120 - 110);
        snprintf(text, sizeof text, "%.*g", 1 + i / 120 % 22, number);
        expect_as_strtod(text);
    }
}

static void lets_a_distant_digit_break_a_tie(void **state) {
    (void)state;
    char text[2000] = "9007199254740993.";
    memset(text + strlen(text), '0', 1500);
    double value;
    number_parse(text, &value);
    assert_true(value == 9007199254740992.0);
    text[strlen(text)] = '1';
    number_parse(text, &value);
    assert_true(value == 9007199254740994.0);
}

static void ignores_the_locale(void **state) {
    (void)state;
    /* Where neither is installed, this checks the C locale. */
    if (!setlocale(LC_ALL, "de_DE.UTF-8")) setlocale(LC_ALL, "fr_FR.UTF-8");
    char text[NUMBER_TEXT_SIZE];
    double value;
    assert_string_equal(number_format(text, -1.25, 10), "-1.25");
    assert_string_equal(number_format(text, 1.5e100, 10), "1.5e+100");
    assert_string_equal(number_format(text, 1e100, 10), "1e+100");
    assert_string_equal(number_format(text, 1234567, 10), "1234567");
    number_parse("1.7976931348623157e308", &value);
    assert_true(value == DBL_MAX);
    setlocale(LC_ALL, "C");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_every_form),
        cmocka_unit_test(refuses_what_is_no_number),
        cmocka_unit_test(rounds_random_numbers_correctly),
        cmocka_unit_test(lets_a_distant_digit_break_a_tie),
        cmocka_unit_test(ignores_the_locale),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

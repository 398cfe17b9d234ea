# Builds rtscript. Everything that is generated goes to build/.
BUILD ?= build
CFLAGS ?= -O2 -g

# Without fused multiply-adds, every instruction set rounds alike and gives the same picture.
OWN_CFLAGS = -std=c11 -D_GNU_SOURCE -pthread -ffp-contract=off -fno-math-errno -Iinclude -Isrc -I$(BUILD)
WARNINGS = -Wall -Wextra -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla
# ISA-L compresses PNG five times as fast as zlib, and is used if the compiler finds it. `make ISAL=` does without.
ISAL := $(filter /%,$(shell $(CC) $(LDFLAGS) -print-file-name=libisal.so))
OWN_CFLAGS += $(if $(ISAL),-DHAVE_ISAL)
LIBS = -lpng -ljpeg $(if $(ISAL),-lisal) -lz -lm -pthread
COMPILE = $(CC) $(OWN_CFLAGS) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP

# A *.simd.c file is compiled once for each instruction set.
SIMDS = baseline $(if $(findstring x86_64,$(shell $(CC) -dumpmachine)),avx2 avx512)
SIMD_FLAGS_avx2 = -mavx2 -mfma -mbmi -mbmi2 -mpopcnt
SIMD_FLAGS_avx512 = $(SIMD_FLAGS_avx2) -mavx512f -mavx512vl -mavx512dq -mavx512bw

SIMD_SOURCES = $(wildcard src/*/*.simd.c)
LIB_SOURCES = $(filter-out src/cli/% $(SIMD_SOURCES),$(wildcard src/*.c src/*/*.c))
LIB_OBJECTS = $(LIB_SOURCES:%.c=$(BUILD)/%.o) \
    $(foreach simd,$(SIMDS),$(SIMD_SOURCES:%.simd.c=$(BUILD)/%.$(simd).o))
UNIT_TESTS = $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
UNIT_HELPERS = $(patsubst %.c,$(BUILD)/%.o,$(filter-out tests/unit/test_%,$(wildcard tests/unit/*.c)))
ALLOCATORS = malloc calloc realloc aligned_alloc strdup strndup
SUITES = $(filter-out tests/bench/run,$(wildcard tests/*/run))

all: $(BUILD)/core.a

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

define simd_rule
$$(BUILD)/%.$(1).o: %.simd.c
	@mkdir -p $$(@D)
	$$(COMPILE) $$(SIMD_FLAGS_$(1)) -DSIMD_SUFFIX=$(1) -c $$< -o $$@
endef
$(foreach simd,$(SIMDS),$(eval $(call simd_rule,$(simd))))

$(BUILD)/core.a: $(LIB_OBJECTS)
	rm -f $@
	$(AR) rcs $@ $^

$(BUILD)/tests/unit/test_%: $(BUILD)/tests/unit/test_%.o $(UNIT_HELPERS) $(BUILD)/core.a
	$(CC) $(CFLAGS) $(LDFLAGS) $(ALLOCATORS:%=-Wl,--wrap=%) $^ -lcmocka $(LIBS) -o $@

test: $(UNIT_TESTS)
	@BUILD=$(BUILD) tests/run $(UNIT_TESTS) $(SUITES)

clean:
	rm -rf $(BUILD)

.PHONY: all test clean
.SECONDARY:
-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)

# Builds rtscript. Everything that is generated goes to build/.
#
#   make setup       installs the packages that the other goals need, as in `make setup demo`
#   make             ./rtscript and its tools    make mpi         ./rtscript-mpi
#   make view        ./rtscript-view             make test-view   its tests, under Xvfb
#   make test-neovim rtscript-lsp in a real Neovim
#   make demo        demo.png                    make gallery     build/gallery/*.png
#   make test        the tests                   make test-mpi    those of rtscript-mpi
#   make bench       timings                     make fuzz        each fuzzer, for FUZZ_SECONDS
#   make lint        format and static checks    make clean
#   make install     under PREFIX                make uninstall
#   make dist        a source tarball            make test-dist   installs from it, and from a clone
#
# V=1 shows each command, WITHOUT='FONTS WEBP' leaves out optional libraries, and STATIC=-static links statically.

ifneq ($(filter setup,$(MAKECMDGOALS)),)

# The rules below depend on which tools exist, so the other goals get a new make once those are installed.
OTHER_GOALS = $(filter-out setup,$(MAKECMDGOALS))
setup:
	@CC='$(CC)' scripts/setup $(or $(OTHER_GOALS),test)
	$(if $(OTHER_GOALS),@$(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$$(getconf _NPROCESSORS_ONLN)) $(OTHER_GOALS))
$(OTHER_GOALS): setup
	@:
.PHONY: setup $(OTHER_GOALS)

else

BUILD ?= build
CFLAGS ?= -O2 -g
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
MPICC ?= mpicc
PKG_CONFIG ?= pkg-config
OBJCOPY ?= $(shell $(CC) -print-prog-name=objcopy)
FUZZ_SECONDS ?= 600

VERSION := $(shell sed -n 's/.*define RTSCRIPT_VERSION "\(.*\)"/\1/p' include/rtscript.h)
SONAME = librtscript.so.0
# $(call say,WHAT) before a command prints a short line in its place.
say = $(if $(V),,@$(if $(findstring s,$(firstword -$(MAKEFLAGS))),,printf '%-7s %s\n' '$(1)' '$(@:$(BUILD)/%=%)';))
# A build in another folder leaves ./rtscript alone.
PROGRAM = $(if $(filter build,$(BUILD)),rtscript,$(BUILD)/rtscript)

# A feature whose library is missing, or is named in WITHOUT, is built to say what it lacks.
# The source knows each as HAVE_name.
OPTIONAL = FONTS JANSSON MESHOPT ZIP EXPAT OPENEXR WEBP STB LCMS
package = $(if $(shell $(PKG_CONFIG) --exists $(1) 2>/dev/null && echo yes),$(shell $(PKG_CONFIG) --libs $(1)))
has_header = $(shell printf '\043include <$(1)>\n' | $(CC) $(CPPFLAGS) -E - >/dev/null 2>&1 && echo yes)
LIBS_FONTS := $(call package,freetype2 harfbuzz fontconfig)
LIBS_JANSSON := $(call package,jansson)
LIBS_MESHOPT := $(if $(call has_header,meshoptimizer.h),-lmeshoptimizer)
LIBS_ZIP := $(call package,libzip)
LIBS_EXPAT := $(call package,expat)
LIBS_OPENEXR := $(filter -L% -lOpenEXRCore%,$(call package,OpenEXR))
LIBS_WEBP := $(call package,libwebp libwebpdemux)
LIBS_STB := $(call package,stb)
LIBS_LCMS := $(call package,lcms2)
HAVE := $(foreach name,$(filter-out $(WITHOUT),$(OPTIONAL)),$(if $(LIBS_$(name)),$(name)))
system_headers = $(patsubst -I%,-isystem %,$(filter -I%,$(1)))
LIBRARY_CFLAGS := $(HAVE:%=-DHAVE_%) $(call system_headers,$(sort $(foreach name,freetype2 harfbuzz fontconfig \
    jansson libzip expat OpenEXR libwebp stb lcms2,$(shell $(PKG_CONFIG) --cflags $(name) 2>/dev/null))))
LIBS = $(foreach name,$(HAVE),$(LIBS_$(name))) -lpng -ljpeg -lz -lm -pthread

# Without fused multiply-adds, every instruction set rounds alike and gives the same picture.
OWN_CFLAGS = -std=c11 -D_GNU_SOURCE -pthread -ffp-contract=off -fno-math-errno -Iinclude -Isrc -I$(BUILD) \
    $(LIBRARY_CFLAGS) $(SIMDS:%=-DHAVE_SIMD_%)
WARNINGS = -Wall -Wextra -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla
# The library may go into a shared object. Its functions are never replaced there, so they may be inlined.
PIC = -fPIC -fno-semantic-interposition
COMPILE = $(CC) $(OWN_CFLAGS) $(PIC) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP

# A *.simd.c file is compiled once for each instruction set.
ALL_SIMDS := baseline $(if $(findstring x86_64,$(shell $(CC) -dumpmachine 2>/dev/null)),avx2 avx512)
SIMDS ?= $(ALL_SIMDS)
SIMD_FLAGS_avx2 = -mavx2 -mfma -mbmi -mbmi2 -mpopcnt
SIMD_FLAGS_avx512 = $(SIMD_FLAGS_avx2) -mavx512f -mavx512vl -mavx512dq -mavx512bw
# At -O2, gcc leaves the kernels' loops over three axes rolled up, with their vectors in memory.
UNROLLED = $(if $(filter -O2,$(lastword $(filter -O%,$(CFLAGS)))),-O3)

SOURCES := $(wildcard src/*/*.c src/*/*/*.c)
SIMD_SOURCES = $(filter %.simd.c,$(SOURCES))
LIB_SOURCES = $(filter-out src/cli/% src/tools/% $(SIMD_SOURCES),$(SOURCES))
GRAMMAR_OBJECTS = $(BUILD)/grammar/parser.o $(BUILD)/grammar/scanner.o
LIB_OBJECTS = $(LIB_SOURCES:%.c=$(BUILD)/%.o) $(GRAMMAR_OBJECTS) \
    $(foreach simd,$(SIMDS),$(SIMD_SOURCES:%.simd.c=$(BUILD)/%.$(simd).o))
CLI_OBJECTS = $(patsubst %.c,$(BUILD)/%.o,$(filter-out src/cli/main.c,$(wildcard src/cli/*.c)))
MPI_OBJECTS = $(patsubst %.c,$(BUILD)/%.o,$(wildcard src/tools/mpi/*.c))
VIEW_OBJECTS = $(patsubst %.c,$(BUILD)/%.o,$(wildcard src/tools/view/*.c))
FMT_OBJECTS = $(patsubst %.c,$(BUILD)/%.o,$(wildcard src/tools/fmt/*.c))
LSP_SOURCES = $(if $(filter JANSSON,$(HAVE)),$(wildcard src/tools/lsp/*.c),src/tools/lsp/main.c)
UNIT_TESTS = $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
UNIT_HELPERS = $(patsubst %.c,$(BUILD)/%.o,$(filter-out tests/unit/test_%,$(wildcard tests/unit/*.c)))
ALLOCATORS = malloc calloc realloc aligned_alloc strdup strndup
SUITES = $(filter-out tests/bench/% tests/dist/% tests/fuzz/% tests/mpi/% tests/neovim/% tests/view/%,$(wildcard tests/*/run))

TOOLS = $(PROGRAM)-fmt $(PROGRAM)-lsp

all: $(PROGRAM) $(TOOLS) $(BUILD)/$(SONAME)

# Names whatever is missing before the compiler trips over it.
$(BUILD)/%.found:
	@CC='$(CC)' FLAGS='$(CPPFLAGS) $(CFLAGS)' MPICC='$(MPICC)' scripts/setup --check $*
	@mkdir -p $(@D) && touch $@

$(BUILD)/%.o: %.c | $(BUILD)/compiler.found
	@mkdir -p $(@D)
	$(call say,CC)$(COMPILE) -c $< -o $@

define simd_rule
$$(BUILD)/%.$(1).o: %.simd.c | $$(BUILD)/compiler.found
	@mkdir -p $$(@D)
	$$(call say,CC)$$(COMPILE) $$(UNROLLED) $$(SIMD_FLAGS_$(1)) -DSIMD_SUFFIX=$(1) -c $$< -o $$@
endef
$(foreach simd,$(SIMDS),$(eval $(call simd_rule,$(simd))))

# A tarball brings what flex and bison make. That serves until the grammar is edited.
GENERATED = $(addprefix $(BUILD)/grammar/,parser.c parser.h scanner.c)
SUM_GRAMMAR = cat grammar/scene.l grammar/scene.y | cksum
ifeq ($(shell cat grammar/generated/cksum 2>/dev/null),$(shell $(SUM_GRAMMAR)))
$(GENERATED): $(BUILD)/grammar/%: grammar/generated/%
	@mkdir -p $(@D)
	$(call say,COPY)cp $< $@
else
$(BUILD)/grammar/parser.c: grammar/scene.y | $(BUILD)/grammar.found
	@mkdir -p $(@D)
	$(call say,BISON)bison -Wall --defines=$(@:.c=.h) -o $@ $<

$(BUILD)/grammar/parser.h: $(BUILD)/grammar/parser.c ;

$(BUILD)/grammar/scanner.c: grammar/scene.l | $(BUILD)/grammar.found
	@mkdir -p $(@D)
	$(call say,FLEX)flex -o $@ $<
endif

$(BUILD)/grammar/materials.inc: scripts/materials.scn
	@mkdir -p $(@D)
	$(call say,EMBED)od -An -v -tu1 $< | sed 's/[0-9][0-9]*/&,/g' >$@

$(BUILD)/grammar/manual.inc: src/tools/lsp/manual.awk man/scn.5
	@mkdir -p $(@D)
	$(call say,EMBED)awk -f $^ >$@

$(BUILD)/src/tools/lsp/manual.o $(BUILD)/src/tools/lsp/manual.c.tidy: | $(BUILD)/grammar/manual.inc

$(GRAMMAR_OBJECTS): %.o: %.c | $(BUILD)/compiler.found
	$(call say,CC)$(COMPILE) -c $< -o $@

LANG_SOURCES = $(filter src/syntax/% src/eval/% src/tools/%,$(SOURCES)) tests/unit/test_format.c
$(LANG_SOURCES:%.c=$(BUILD)/%.o) $(LANG_SOURCES:%=$(BUILD)/%.tidy) $(GRAMMAR_OBJECTS): \
    | $(BUILD)/grammar/parser.h $(BUILD)/grammar/materials.inc

$(BUILD)/core.a: $(LIB_OBJECTS)
	$(call say,AR)rm -f $@ && $(AR) rcs $@ $^

# The library is one object in which only the names of rtscript.h are global. The commands link to nothing else.
$(BUILD)/librtscript.a: $(LIB_OBJECTS)
	$(call say,AR)$(CC) -r -nostdlib $(LTO_TO_CODE) $^ -o $(@:.a=.o) && \
	    $(OBJCOPY) --wildcard --keep-global-symbol='rtscript_*' $(@:.a=.o) && rm -f $@ && $(AR) rcs $@ $(@:.a=.o)
LTO_TO_CODE = $(if $(filter -flto%,$(CFLAGS)),$(CFLAGS) $(if $(findstring clang,$(shell $(CC) --version)),,-flinker-output=nolto-rel))

$(BUILD)/$(SONAME): $(BUILD)/librtscript.a
	$(call say,LINK)$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) $(<:.a=.o) $(LIBS) -o $@

$(PROGRAM): $(BUILD)/src/cli/main.o $(CLI_OBJECTS) $(BUILD)/librtscript.a
	$(call say,LINK)$(CC) $(CFLAGS) $(LDFLAGS) $(STATIC) $^ $(LIBS) -o $@

# The tools for writing scenes share the parser itself, which the library does not show.
$(PROGRAM)-fmt: $(FMT_OBJECTS) $(BUILD)/core.a
	$(call say,LINK)$(CC) $(CFLAGS) $(LDFLAGS) $(STATIC) $^ -lm -pthread -o $@

$(PROGRAM)-lsp: $(LSP_SOURCES:%.c=$(BUILD)/%.o) $(BUILD)/core.a
	$(call say,LINK)$(CC) $(CFLAGS) $(LDFLAGS) $(STATIC) $^ $(LIBS) -o $@

# The wrappers of Open MPI and MPICH are told to use the same compiler as the rest.
MPI_COMPILER = OMPI_CC='$(CC)' MPICH_CC='$(CC)' $(MPICC)
mpi: $(PROGRAM)-mpi

$(MPI_OBJECTS): $(BUILD)/%.o: %.c | $(BUILD)/mpi.found
	@mkdir -p $(@D)
	$(call say,MPICC)$(MPI_COMPILER) $(OWN_CFLAGS) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(PROGRAM)-mpi: $(MPI_OBJECTS) $(CLI_OBJECTS) $(BUILD)/librtscript.a
	$(call say,LINK)$(MPI_COMPILER) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

# SDL2_test has SDL's bitmap font.
SDL_CFLAGS = $(call system_headers,$(shell $(PKG_CONFIG) --cflags sdl2))
SDL_LIBS = -lSDL2_test $(shell $(PKG_CONFIG) --libs sdl2)
view: $(PROGRAM)-view

$(VIEW_OBJECTS): $(BUILD)/%.o: %.c | $(BUILD)/view.found
	@mkdir -p $(@D)
	$(call say,CC)$(COMPILE) $(SDL_CFLAGS) -c $< -o $@

$(PROGRAM)-view: $(VIEW_OBJECTS) $(CLI_OBJECTS) $(BUILD)/librtscript.a
	$(call say,LINK)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(SDL_LIBS) $(LIBS) -o $@

# Pictures

demo: $(PROGRAM)
	$(abspath $(PROGRAM)) scripts/demo.scn

gallery: $(patsubst scripts/%.scn,$(BUILD)/%.png,$(wildcard scripts/gallery/*.scn))

$(BUILD)/gallery/%.png: scripts/gallery/%.scn $(PROGRAM)
	@mkdir -p $(@D)
	$(abspath $(PROGRAM)) $< -o $@

# Tests

TEST_SETTINGS = BUILD='$(BUILD)' RTSCRIPT='$(abspath $(PROGRAM))' CC='$(CC)' CFLAGS='$(CFLAGS)' LDFLAGS='$(LDFLAGS)'

$(UNIT_TESTS:=.o) $(UNIT_HELPERS): | $(BUILD)/tester.found

$(BUILD)/tests/unit/test_%: $(BUILD)/tests/unit/test_%.o $(UNIT_HELPERS) $(BUILD)/core.a
	$(call say,LINK)$(CC) $(CFLAGS) $(LDFLAGS) $(ALLOCATORS:%=-Wl,--wrap=%) $^ -lcmocka $(LIBS) -o $@

test: all $(UNIT_TESTS)
	@$(TEST_SETTINGS) tests/run $(SUITES) $(UNIT_TESTS)

test-mpi: $(PROGRAM) $(PROGRAM)-mpi
	@$(TEST_SETTINGS) tests/run tests/mpi/run

test-view: $(PROGRAM) $(PROGRAM)-view
	@$(TEST_SETTINGS) tests/run tests/view/run

test-neovim: $(PROGRAM)-lsp
	@$(TEST_SETTINGS) tests/run tests/neovim/run

test-dist:
	@tests/run tests/dist/run

bench: $(PROGRAM)
	@$(TEST_SETTINGS) tests/bench/run

FUZZERS = $(patsubst %.c,$(BUILD)/fuzz/%,$(wildcard tests/fuzz/fuzz_*.c))

fuzz:
	$(MAKE) BUILD=$(BUILD)/fuzz CC=clang $(FUZZERS) \
	    CFLAGS='-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all'
	tests/fuzz/run $(FUZZ_SECONDS) $(FUZZERS)

$(BUILD)/tests/fuzz/fuzz_%: $(BUILD)/tests/fuzz/fuzz_%.o $(BUILD)/core.a
	$(CC) $(CFLAGS) -fsanitize=fuzzer $(LDFLAGS) $^ $(LIBS) -o $@

C_FILES = $(shell find include src tests -name '*.[ch]')
SHELL_FILES = $(shell grep -rlE '^(.!/bin/(ba)?sh|.!/usr/bin/env bash|. shellcheck shell=)' .ci grammar scripts src tests)
# With its usual budget of paths for each function, the analyser takes four times as long.
TIDY = clang-tidy --quiet $< -- $(OWN_CFLAGS) $(WARNINGS) $(CPPFLAGS) -Xclang -analyzer-config -Xclang max-nodes=20000

lint: $(patsubst %,$(BUILD)/%.tidy,$(filter %.c,$(C_FILES))) $(PROGRAM)-fmt
	clang-format --dry-run --Werror $(C_FILES)
	$(abspath $(PROGRAM))-fmt --check scripts
	shellcheck $(SHELL_FILES)
	mandoc -Tlint $(MANUALS)

# The wider instruction sets' headers are slow to check, so only the kernels of accel/ bring in their part of lanes.h.
$(BUILD)/src/accel/%.simd.c.tidy: TIDY += $(SIMD_FLAGS_$(lastword $(SIMDS))) -DSIMD_SUFFIX=$(lastword $(SIMDS))
$(BUILD)/src/tools/mpi/%.tidy: TIDY += $(call system_headers,$(shell $(MPICC) -show))
$(BUILD)/src/tools/view/%.tidy: TIDY += $(SDL_CFLAGS)
$(BUILD)/%.tidy: % .clang-tidy $(filter %.h,$(C_FILES))
	@echo clang-tidy $<
	@mkdir -p $(@D)
	@$(TIDY) >$@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

# Installing

MANUALS = $(wildcard man/*.[1-9])
# Each is source:destination.
INSTALLED_PROGRAMS = $(PROGRAM):$(BINDIR)/rtscript scripts/nff2scn:$(BINDIR)/nff2scn $(call into_bindir,$(TOOLS))
# These are installed if they have been built.
EXTRA_PROGRAMS = $(PROGRAM)-mpi $(PROGRAM)-view
into_bindir = $(foreach program,$(1),$(program):$(BINDIR)/$(notdir $(program)))
INSTALLED_DATA = include/rtscript.h:$(INCLUDEDIR)/rtscript.h $(BUILD)/librtscript.a:$(LIBDIR)/librtscript.a \
    $(BUILD)/$(SONAME):$(LIBDIR)/$(SONAME) $(BUILD)/rtscript.pc:$(LIBDIR)/pkgconfig/rtscript.pc \
    src/cli/rtscript.bash:$(DATADIR)/bash-completion/completions/rtscript \
    $(foreach file,$(wildcard grammar/editors/vim/*/*.vim),$(file):$(file:grammar/editors/vim/%=$(DATADIR)/vim/vimfiles/%)) \
    $(foreach page,$(MANUALS),$(page):$(MANDIR)/man$(subst .,,$(suffix $(page)))/$(notdir $(page)))

install_each = for pair in $(2); do to="$(DESTDIR)$${pair\#*:}"; echo "install $$to"; \
    mkdir -p "$${to%/*}" && install -m $(1) "$${pair%%:*}" "$$to" || exit 1; done

install: all $(wildcard $(EXTRA_PROGRAMS))
	@rm -f $(BUILD)/rtscript.pc
	@printf '%s\n' 'Name: rtscript' 'Description: Scene-script interpreter and ray tracer' 'Version: $(VERSION)' \
	    'Cflags: -I$(INCLUDEDIR)' 'Libs: -L$(LIBDIR) -lrtscript' 'Libs.private: $(LIBS)' >$(BUILD)/rtscript.pc
	@$(call install_each,755,$(INSTALLED_PROGRAMS) $(call into_bindir,$(wildcard $(EXTRA_PROGRAMS))))
	@$(call install_each,644,$(INSTALLED_DATA))
	@ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/librtscript.so"

uninstall:
	@for pair in $(INSTALLED_PROGRAMS) $(call into_bindir,$(EXTRA_PROGRAMS)) $(INSTALLED_DATA) :$(LIBDIR)/librtscript.so; do rm -fv "$(DESTDIR)$${pair#*:}"; done

DIST = rtscript-$(VERSION)
TARBALL = $(DIST).tar.gz

dist: $(GENERATED)
	rm -rf $(BUILD)/$(DIST)
	mkdir -p $(BUILD)/$(DIST)/grammar/generated
	cp -R $(wildcard Makefile README.md .ci .clang-* grammar include man scripts src tests) $(BUILD)/$(DIST)
	cp $(GENERATED) $(BUILD)/$(DIST)/grammar/generated
	$(SUM_GRAMMAR) >$(BUILD)/$(DIST)/grammar/generated/cksum
	tar -C $(BUILD) --owner=0 --group=0 -czf $(TARBALL) $(DIST)
	rm -rf $(BUILD)/$(DIST)

clean:
	rm -rf $(BUILD) $(PROGRAM) $(TOOLS) $(EXTRA_PROGRAMS) $(TARBALL)

.PHONY: all mpi view demo gallery test test-mpi test-view test-neovim test-dist bench fuzz lint install uninstall dist clean
.SECONDARY:
.DELETE_ON_ERROR:
-include $(wildcard $(BUILD)/*/*.d $(BUILD)/*/*/*.d $(BUILD)/src/*/*/*.d)

endif

# make                  build/ifcsift
# make install          the program, library, manual and completions; see scripts/packaging/install.mk
# make deb              the same, as a Debian package
# make wheel            the Python package and the program, as a wheel that holds its libraries
# make test             all tests; `scripts/test` installs what they need first
# make schema           regenerate src/schema/generated from $IFCSIFT_SHARED/standard/schema
# make lint             format and style checks
# make fuzz             the fuzzers, with clang; `scripts/fuzz` runs them
# make coverage         the lines that the unit and command-line tests run, with gcc
# make bench            speed and memory against the targets; BENCH=--help lists the options
# make bench-peers      the same jobs in other tools; BENCH=--help likewise
#
# BUILD=dir             build somewhere else, to keep variants side by side
# ISAL=no               inflate and deflate with zlib even where ISA-L is installed
# PACKAGE_LIBS=-lz...   link these, for libraries that pkg-config does not list; CPPFLAGS finds headers
# SANITIZE=address,...  build with sanitizers
# SYSTEM=windows        compile the folders named windows/, not posix/; see scripts/build-windows
# WERROR=1              treat warnings as errors

BUILD ?= build
SYSTEM := posix
EXE := $(if $(filter windows,$(SYSTEM)),.exe)
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config
PYTHON ?= python3
ISAL ?= $(shell $(PKG_CONFIG) --exists libisal 2>/dev/null && echo yes)

PACKAGES := zlib libxxhash libpcre2-8 expat $(if $(filter yes,$(ISAL)),libisal)
debian.zlib := zlib1g-dev
debian.libxxhash := libxxhash-dev
debian.libpcre2-8 := libpcre2-dev
debian.expat := libexpat1-dev
debian.libisal := libisal-dev
FOUND := $(foreach p,$(PACKAGES),$(shell $(PKG_CONFIG) --exists $(p) 2>/dev/null && echo $(p)))
MISSING := $(if $(PACKAGE_LIBS),,$(filter-out $(FOUND),$(PACKAGES)))

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla \
	-Wformat=2 -Wundef -Wno-missing-field-initializers $(if $(WERROR),-Werror)
SANITIZERS := $(if $(SANITIZE),-fsanitize=$(SANITIZE) -fno-sanitize-recover=all)
ALL_CPPFLAGS := -Iinclude -Isrc -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 \
	$(if $(filter yes,$(ISAL)),-DHAVE_ISAL) \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(FOUND) 2>/dev/null)) $(CPPFLAGS)
ALL_CFLAGS := -std=c11 -pthread -fPIC -fvisibility=hidden $(WARNINGS) $(SANITIZERS) $(CFLAGS)
LIBS := -Wl,--as-needed $(shell $(PKG_CONFIG) --libs $(FOUND) 2>/dev/null) $(PACKAGE_LIBS) -lm $(LDLIBS)

OTHER_SYSTEM := $(filter-out $(SYSTEM),posix windows)
SOURCES := $(sort $(shell find src -name '*.c' -not -path '*/$(OTHER_SYSTEM)/*'))
CLI_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(filter src/cli/%,$(SOURCES)))
LIB_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(filter-out src/cli/% src/tools/% src/python/%,$(SOURCES)))
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/*_test.c))
FUZZ_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(filter-out %/entry.c,$(wildcard tests/fuzz/*.c)))
FUZZERS := $(patsubst tests/fuzz/cases/%,$(BUILD)/fuzz-%,$(wildcard tests/fuzz/cases/*))

.PHONY: all schema libraries unit-tests test fuzz fuzzers coverage lint bench print-cppflags clean
.DELETE_ON_ERROR:

all: $(BUILD)/ifcsift$(EXE)

libraries:
ifneq ($(strip $(MISSING)),)
	@echo "$(PKG_CONFIG) cannot find: $(strip $(MISSING))" >&2
	@echo "On Debian or Ubuntu: apt-get install pkg-config $(foreach p,$(MISSING),$(debian.$(p)))" >&2
	@echo "If it is installed, set PKG_CONFIG_PATH, or name it as in PACKAGE_LIBS=-lxxhash" >&2
	@exit 1
endif

$(BUILD)/%.o: %.c | libraries
	@mkdir -p $(@D)
	$(CC) $(ALL_CPPFLAGS) $(ALL_CFLAGS) -MMD -MP -c $< -o $@

# Nothing there reads errno, and without it a square root is one instruction.
$(BUILD)/src/geometry/%.o: ALL_CFLAGS += -fno-math-errno

# The assembler reads these into the object, so the compiler does not list them.
$(BUILD)/src/stage/check/html/assets.o: src/stage/check/html/report.css src/stage/check/html/report.js

# For the program and the tests, which need every name. The one for users is made in install.mk.
$(BUILD)/libifcsift.a: $(LIB_OBJECTS)
	@rm -f $@
	$(AR) qcs $@ $^

$(BUILD)/ifcsift$(EXE): $(CLI_OBJECTS) $(BUILD)/libifcsift.a
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

$(UNIT_TESTS): %: %.o $(BUILD)/libifcsift.a
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) $(filter %.o,$^) $(filter %.a,$^) $(LIBS) \
		$(shell $(PKG_CONFIG) --libs cmocka) -o $@

$(BUILD)/tests/unit/replay_test: $(FUZZ_OBJECTS)

unit-tests: $(UNIT_TESTS)

test:
	scripts/test $(SUITES)

$(FUZZERS): $(BUILD)/fuzz-%: tests/fuzz/entry.c $(FUZZ_OBJECTS) $(BUILD)/libifcsift.a
	$(CC) $(ALL_CPPFLAGS) $(ALL_CFLAGS) -fsanitize=fuzzer -DTARGET=fuzz_$* $(LDFLAGS) $^ $(LIBS) -o $@

fuzzers: $(FUZZERS)

# Tracing each comparison would halve the speed; tests/fuzz/words.dict does its job.
fuzz:
	$(MAKE) BUILD=$(BUILD)/fuzz CC="$(filter ccache,$(CC)) clang" SANITIZE=address,undefined fuzzers \
		CFLAGS="-O1 -gline-tables-only -fsanitize=fuzzer-no-link \
		-fno-sanitize-coverage=trace-cmp,indirect-calls,stack-depth -DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION"

coverage:
	rm -f $$(find $(BUILD)/coverage -name '*.gcda' 2>/dev/null)
	$(MAKE) BUILD=$(BUILD)/coverage CC=gcc CFLAGS="-O0 --coverage -fprofile-update=atomic" test \
		SUITES="unit cli"
	@$(PYTHON) scripts/lib/line_coverage.py $(BUILD)/coverage

# The tables are committed, so only a change to the generator or to the standard calls for this.
schema:
	$(PYTHON) scripts/generate_schema.py "$${IFCSIFT_SHARED:?must name the folder that holds standard/}/standard/schema"

lint:
	scripts/lint

bench: $(BUILD)/ifcsift python-package
	@IFCSIFT=$< $(PYTHON) scripts/bench/bench.py $(BENCH)

.PHONY: bench-peers
bench-peers: $(BUILD)/ifcsift
	@IFCSIFT=$< $(PYTHON) scripts/bench/bench_peers.py $(BENCH)

include scripts/packaging/install.mk
include scripts/packaging/python.mk

print-cppflags:
	@echo $(ALL_CPPFLAGS)

clean:
	rm -rf $(BUILD)

-include $(CLI_OBJECTS:.o=.d) $(LIB_OBJECTS:.o=.d) $(UNIT_TESTS:=.d) $(FUZZ_OBJECTS:.o=.d)

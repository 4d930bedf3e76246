# What leaves the checkout. The Makefile includes this.
#
# make dist             build all of it into build/dist, so that `sudo make install` only copies
# make install          PREFIX=/usr/local, and DESTDIR to stage it elsewhere
# make uninstall        with the same variables
# make deb              build/ifcsift_VERSION_ARCH.deb
#
# The man pages are made by lowdown. Without it, all the rest is still installed.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
INCLUDEDIR ?= $(PREFIX)/include
LIBDIR ?= $(PREFIX)/lib
MANDIR ?= $(PREFIX)/share/man
BASHDIR ?= $(PREFIX)/share/bash-completion/completions
ZSHDIR ?= $(PREFIX)/share/zsh/site-functions
FISHDIR ?= $(PREFIX)/share/fish/vendor_completions.d
LOWDOWN ?= lowdown
LDCONFIG ?= ldconfig
OBJCOPY ?= $(shell $(CC) -print-prog-name=objcopy)

DIST := $(BUILD)/dist
VERSION := $(shell sed -n 's/.*define IFCSIFT_VERSION "\(.*\)"/\1/p' include/ifcsift.h)
SONAME := libifcsift.so.$(firstword $(subst ., ,$(VERSION)))
SHARED := libifcsift.so.$(VERSION)
STAGES := $(notdir $(patsubst %/,%,$(sort $(dir $(wildcard src/stage/*/*.c)))))
MAN1 := ifcsift.1 $(STAGES:%=ifcsift-%.1)
MAN3 := libifcsift.3
MAN7 := $(patsubst %,ifcsift-%.7,geometry ids python queries recipes rules upgrading windows)
HAS_LOWDOWN := $(shell command -v $(LOWDOWN))

.PHONY: dist install uninstall deb

dist: $(BUILD)/ifcsift \
	$(addprefix $(DIST)/,libifcsift.a $(SHARED) ifcsift.bash ifcsift.zsh ifcsift.fish) \
	$(if $(HAS_LOWDOWN),$(addprefix $(DIST)/,$(MAN1) $(MAN3) $(MAN7)))

# Libraries

$(DIST)/$(SHARED): $(LIB_OBJECTS) | $(DIST)
	$(CC) -shared -Wl,-soname,$(SONAME) $(ALL_CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

# One object, in which inner names such as `fail` are local and cannot clash with a user's.
$(DIST)/libifcsift.a: $(LIB_OBJECTS) | $(DIST)
	$(CC) -r -nostdlib $^ -o $(DIST)/ifcsift.o
	$(OBJCOPY) --localize-hidden $(DIST)/ifcsift.o
	$(AR) rcs $@ $(DIST)/ifcsift.o

# Manual

define make_page
LOWDOWN='$(LOWDOWN)' scripts/packaging/make_man_page $< $(@F) $(VERSION) >$@
endef
PAGE_MAKERS := scripts/packaging/make_man_page scripts/packaging/manual.awk include/ifcsift.h

$(DIST)/ifcsift.1: docs/commands.md $(PAGE_MAKERS) | $(DIST)
	$(make_page)
$(DIST)/libifcsift.3: docs/library.md $(PAGE_MAKERS) | $(DIST)
	$(make_page)
$(DIST)/ifcsift-%.1: docs/%.md $(PAGE_MAKERS) | $(DIST)
	$(make_page)
$(DIST)/ifcsift-%.7: docs/%.md $(PAGE_MAKERS) | $(DIST)
	$(make_page)

# Completions

$(BUILD)/completions: $(BUILD)/src/tools/completions.o $(BUILD)/libifcsift.a
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

$(DIST)/words: $(BUILD)/completions | $(DIST)
	$< >$@

$(DIST)/ifcsift.%sh: scripts/packaging/completions/ifcsift.%sh $(DIST)/words
	sed '/^# The words/r $(DIST)/words' $< >$@

$(DIST):
	@mkdir -p $@

# Installing

# $(call put,MODE,FILES,FOLDER[,NAME])
put = install -d '$(DESTDIR)$3' && install -m $1 $2 '$(DESTDIR)$3/$4'
# $(call remove,NAMES,FOLDER)
remove = rm -f $(foreach name,$1,'$(DESTDIR)$2/$(name)')
tell_loader = if [ -z '$(DESTDIR)' ] && [ "$$(id -u)" = 0 ]; then $(LDCONFIG) || true; fi

install: dist
	$(call put,755,$(BUILD)/ifcsift,$(BINDIR))
	$(call put,644,include/ifcsift.h,$(INCLUDEDIR))
	$(call put,644,$(DIST)/libifcsift.a $(DIST)/$(SHARED),$(LIBDIR))
	ln -sf $(SHARED) '$(DESTDIR)$(LIBDIR)/$(SONAME)'
	ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/libifcsift.so'
	$(call put,644,/dev/null,$(LIBDIR)/pkgconfig,ifcsift.pc)
	printf '%s\n' 'includedir=$(INCLUDEDIR)' 'libdir=$(LIBDIR)' '' 'Name: ifcsift' \
		'Description: Select, extract, rewrite and validate IFC models' 'Version: $(VERSION)' \
		'Cflags: -I"$${includedir}"' 'Libs: -L"$${libdir}" -lifcsift' \
		'Libs.private: $(shell $(PKG_CONFIG) --static --libs $(FOUND) 2>/dev/null) $(PACKAGE_LIBS) -lm -pthread' \
		>'$(DESTDIR)$(LIBDIR)/pkgconfig/ifcsift.pc'
ifneq ($(HAS_LOWDOWN),)
	$(call put,644,$(MAN1:%=$(DIST)/%),$(MANDIR)/man1)
	$(call put,644,$(MAN3:%=$(DIST)/%),$(MANDIR)/man3)
	$(call put,644,$(MAN7:%=$(DIST)/%),$(MANDIR)/man7)
else
	@echo "The man pages are left out: they need lowdown (apt-get install lowdown)." >&2
endif
	$(call put,644,$(DIST)/ifcsift.bash,$(BASHDIR),ifcsift)
	$(call put,644,$(DIST)/ifcsift.zsh,$(ZSHDIR),_ifcsift)
	$(call put,644,$(DIST)/ifcsift.fish,$(FISHDIR))
	@$(tell_loader)

uninstall:
	$(call remove,ifcsift,$(BINDIR))
	$(call remove,ifcsift.h,$(INCLUDEDIR))
	$(call remove,libifcsift.a libifcsift.so $(SONAME) $(SHARED) pkgconfig/ifcsift.pc,$(LIBDIR))
	$(call remove,$(MAN1:%=man1/%) $(MAN3:%=man3/%) $(MAN7:%=man7/%),$(MANDIR))
	$(call remove,ifcsift,$(BASHDIR))
	$(call remove,_ifcsift,$(ZSHDIR))
	$(call remove,ifcsift.fish,$(FISHDIR))
	@$(tell_loader)

deb: dist
	+scripts/packaging/make_deb $(VERSION) $(BUILD)

-include $(BUILD)/src/tools/completions.d

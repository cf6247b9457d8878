# Builds and installs the C library, its header, the Fortran module and the pkg-config file:
#
#     make install PREFIX=$HOME/.local

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
CARGO ?= cargo
FEATURES ?=
CARGO_TARGET_DIR ?= ../../target

version := $(shell sed -n 's/^version = "\(.*\)"/\1/p' ../../Cargo.toml)
built := $(CARGO_TARGET_DIR)/release/libwaj_c
lib := $(DESTDIR)$(LIBDIR)
include := $(DESTDIR)$(PREFIX)/include

# The 1 is the version of the binary interface. build.rs writes the same name into the library.
ifeq ($(shell uname -s),Darwin)
suffix := dylib
shared := libwaj.1.dylib
else
suffix := so
shared := libwaj.so.1
endif

.PHONY: build install install-built uninstall
.NOTPARALLEL:

build:
	$(CARGO) build --release --locked --package waj-c --features "$(FEATURES)" --target-dir "$(CARGO_TARGET_DIR)"

install: build install-built

# Needs no Rust, so it is the step to run under sudo.
install-built:
	@case "$(PREFIX)" in /*) ;; *) echo "PREFIX must be an absolute path, not $(PREFIX)" >&2; exit 1;; esac
	install -d "$(lib)/pkgconfig" "$(include)"
	install -m 755 "$(built).$(suffix)" "$(lib)/$(shared)"
	ln -sf $(shared) "$(lib)/libwaj.$(suffix)"
	install -m 644 "$(built).a" "$(lib)/libwaj.a"
	install -m 644 include/waj.h include/waj.f90 "$(include)"
	printf 'prefix=%s\nlibdir=%s\nversion=%s\n' "$(PREFIX)" "$(LIBDIR)" $(version) \
		| sed 's/ /\\ /g' | cat - waj.pc.in > "$(lib)/pkgconfig/waj.pc"

uninstall:
	rm -f "$(lib)/$(shared)" "$(lib)/libwaj.$(suffix)" "$(lib)/libwaj.a" "$(lib)/pkgconfig/waj.pc" \
		"$(include)/waj.h" "$(include)/waj.f90"

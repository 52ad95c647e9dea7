# SPDX-License-Identifier: GPL-2.0-only
#
# The timecard command. O=DIR keeps the build out of the source tree.

here := $(patsubst %/,%,$(dir $(abspath $(lastword $(MAKEFILE_LIST)))))
top := $(abspath $(here)/../..)
packaging := $(top)/tools/packaging
driver := $(top)/drivers/ptp/ocp

O ?= $(here)
PREFIX ?= /usr/local
UDEVDIR ?= /usr/lib/udev
UNITDIR ?= $(PREFIX)/lib/systemd/system
PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g

libs := json-c libmd
version := $(shell sed -n 's/^.define OCP_VERSION "\(.*\)"/\1/p' $(wildcard $(driver)/version.h) /dev/null)
flags := -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -D_TIME_BITS=64 \
	 -Wall -Wextra -Wno-unused-parameter -Wno-missing-field-initializers \
	 -Wmissing-prototypes -Wshadow \
	 -I$(top)/include -I$(driver) -DTIMECARD_VERSION='"$(version)"'

# The scanners and the calendar are the driver's own source files.
sources := $(wildcard $(here)/*.c $(driver)/gnss/*.c $(driver)/utc/*.c)
objects := $(patsubst $(top)/%.c,$(O)/obj/%.o,$(sources))

all: $(O)/timecard

$(O)/timecard: $(objects)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(shell $(PKG_CONFIG) --libs $(libs)) $(LDLIBS)

$(O)/obj/%.o: $(top)/%.c $(here)/Makefile $(wildcard $(driver)/version.h) | libraries
	@mkdir -p $(@D)
	$(CC) $(flags) $(shell $(PKG_CONFIG) --cflags $(libs)) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

libraries:
	@$(PKG_CONFIG) --exists $(libs) || { \
		echo "timecard needs pkg-config, json-c and libmd: apt install pkgconf libjson-c-dev libmd-dev" >&2; \
		exit 1; }

bin := $(DESTDIR)$(PREFIX)/bin
share := $(DESTDIR)$(PREFIX)/share
udev := $(DESTDIR)$(UDEVDIR)
defaults := $(DESTDIR)/etc/default/timecard
units := $(DESTDIR)$(UNITDIR)

install: all
	install -D -m 755 $(O)/timecard $(bin)/timecard
	install -D -m 644 -t $(share)/man/man1 $(here)/timecard.1
	install -D -m 644 $(packaging)/timecard.bash $(share)/bash-completion/completions/timecard
	install -D -m 644 -t $(share)/timecard $(packaging)/timecard-alerts.yml
	install -D -m 644 -t $(udev)/rules.d $(packaging)/60-timecard.rules
	install -D -m 755 -t $(udev) $(packaging)/timecard-name
	install -D -m 644 -t $(units) $(packaging)/timecard.service
	sed -i 's|/usr/bin/timecard|$(PREFIX)/bin/timecard|g' $(units)/timecard.service
	install -m 644 $(units)/timecard.service $(units)/timecard@.service
	test -e $(defaults) || install -D -m 644 $(packaging)/timecard.default $(defaults)

# Options that the operator has set stay.
uninstall:
	rm -f $(bin)/timecard $(share)/man/man1/timecard.1 \
		$(share)/bash-completion/completions/timecard $(share)/timecard/timecard-alerts.yml \
		$(udev)/rules.d/60-timecard.rules $(udev)/timecard-name \
		$(units)/timecard.service $(units)/timecard@.service
	test ! -d $(share)/timecard || rmdir --ignore-fail-on-non-empty $(share)/timecard
	! cmp -s $(packaging)/timecard.default $(defaults) || rm $(defaults)

clean:
	rm -rf $(O)/obj $(O)/timecard

-include $(objects:.o=.d)

.PHONY: all libraries install uninstall clean

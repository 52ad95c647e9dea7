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

install: all
	install -D -m 755 $(O)/timecard $(DESTDIR)$(PREFIX)/bin/timecard
	install -D -m 644 -t $(DESTDIR)$(PREFIX)/share/man/man1 $(here)/timecard.1
	install -D -m 644 $(packaging)/timecard.bash \
		$(DESTDIR)$(PREFIX)/share/bash-completion/completions/timecard
	install -D -m 644 -t $(DESTDIR)$(UDEVDIR)/rules.d $(packaging)/60-timecard.rules
	install -D -m 755 -t $(DESTDIR)$(UDEVDIR) $(packaging)/timecard-name
	install -D -m 644 -t $(DESTDIR)$(UNITDIR) $(packaging)/timecard.service
	sed -i 's|/usr/bin/timecard|$(PREFIX)/bin/timecard|' $(DESTDIR)$(UNITDIR)/timecard.service
	test -e $(DESTDIR)/etc/default/timecard || \
		install -D -m 644 $(packaging)/timecard.default $(DESTDIR)/etc/default/timecard

clean:
	rm -rf $(O)/obj $(O)/timecard

-include $(objects:.o=.d)

.PHONY: all libraries install clean

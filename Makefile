# SPDX-License-Identifier: GPL-2.0-only
#
# "make" and "make install" need only a compiler and kernel headers.  The other
# targets fetch what they need; "make help" lists them.

KVER ?= $(shell uname -r)
KDIR ?= /lib/modules/$(KVER)/build
INSTALL_MOD_PATH ?= $(DESTDIR)
DOCS ?= $(cache)/manual

release = $(shell sed -n 's/.*UTS_RELEASE "\(.*\)"/\1/p' $(KDIR)/include/generated/utsrelease.h)
module_dir = $(INSTALL_MOD_PATH)/lib/modules/$(release)

setup = set -e; . tools/vm/lib.sh;
cache = $(shell $(setup) tc_checkout_cache .)
# DESTDIR is a package in the making, which must not carry depmod's indexes.
depmod = $(if $(DESTDIR),:,$(setup) depmod $(INSTALL_MOD_PATH:%=-b %) $(release))

MAKEFLAGS += --no-print-directory
export CAPTURES CABLE CARD DISRUPT

modules: headers
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules

headers:
	@test -e $(KDIR)/include/generated/utsrelease.h || { \
		echo "No kernel headers in $(KDIR)." >&2; \
		echo "Install them (Debian: apt install linux-headers-$(KVER)), or give KDIR=." >&2; \
		exit 1; }

# depmod prefers updates/ to the kernel's own driver of the same name.
install: modules
	install -D -m 644 ptp_ocp.ko $(module_dir)/updates/ptp_ocp.ko
	@$(depmod)

uninstall: headers
	rm -f $(module_dir)/updates/ptp_ocp.ko
	@$(depmod)

tools:
	$(MAKE) -C tools/timecard

install-tools:
	$(MAKE) -C tools/timecard install

uninstall-tools:
	$(MAKE) -C tools/timecard uninstall

check:
	@$(MAKE) -C selftests/card run_tests

deb:
	@tools/packaging/build-deb

rpm:
	@tools/packaging/build-rpm

docs:
	@$(setup) tc_ensure python3-sphinx; \
		/usr/bin/sphinx-build -q -W --keep-going -n -E -b html Documentation $(DOCS)
	@echo "The manual is $(DOCS)/index.html"

demo:
	@tools/vm/demo

lint:
	@selftests/run lint

test:
	@selftests/run

test-all:
	@selftests/run -k 5.10 -k 6.1 -k 6.12 -k newest guest lint host unit ports

stress:
	@selftests/run -k debug guest stress

fuzz:
	@selftests/fuzz/run

bench:
	@selftests/bench/scanner
	@selftests/bench/driver
	@selftests/bench/serve

clean:
	if test -d $(KDIR); then $(MAKE) -C $(KDIR) M=$(CURDIR) clean; fi
	$(MAKE) -C tools/timecard clean
	$(MAKE) -C selftests/card clean
	rm -rf $(cache)

help:
	@echo 'On a machine with a card:'
	@echo '  make                 build ptp_ocp.ko for the running kernel, or for KDIR='
	@echo '  make install         install it in place of the in-tree driver (uninstall undoes that)'
	@echo '  make tools           build the timecard command (install-tools, uninstall-tools)'
	@echo '  make deb, make rpm   build packages of both'
	@echo '  make check           test the installed driver, as root; DISRUPT=1, CABLE=, CARD='
	@echo 'On Debian 12, with no card:'
	@echo '  make demo            watch a guest from power-on through the leap second of 2016'
	@echo '  make test            linters, host tests and guest tests; CAPTURES=dir adds recordings'
	@echo '  make lint            the linters alone'
	@echo '  make test-all        the tests, the oldest and newest kernels, other architectures, packages'
	@echo '  make stress          the guest tests and injected faults on a debug kernel'
	@echo '  make fuzz            fuzz the scanners and the tracker; FUZZ_SECONDS='
	@echo '  make bench           measure the costs beside those of the peers'
	@echo '  make docs            build the manual'
	@echo '  make clean           remove what was built from this checkout'

.PHONY: modules headers install uninstall tools install-tools uninstall-tools check deb rpm docs \
	demo lint test test-all stress fuzz bench clean help

#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# What the Makefile's targets put under DESTDIR, and that each can be undone.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

# in_tree MAKE-ARGUMENT...: in a checkout that has its module built already.
in_tree()
{
	make -C "$TMP/tree" -o modules KDIR="$kernel/build" O="$TMP/objects" CFLAGS=-O0 "$@"
}

files_in()
{
	find "$1" ! -type d -printf '%P\n' | sort
}

module()
{
	modules=lib/modules/$(cat "$kernel/release")
	check "make install takes DESTDIR" in_tree install DESTDIR="$TMP/stage"
	check_eq "and runs no depmod there" "$modules/updates/ptp_ocp.ko" "$(files_in "$TMP/stage")"
	in_tree uninstall DESTDIR="$TMP/stage" >/dev/null
	check_eq "nor does make uninstall, which leaves nothing" "" "$(files_in "$TMP/stage")"

	check "make install takes INSTALL_MOD_PATH" in_tree install INSTALL_MOD_PATH="$TMP/root"
	check "and runs depmod there" grep -q '^updates/ptp_ocp.ko' "$TMP/root/$modules/modules.dep"
}

tools()
{
	check "make install-tools takes DESTDIR" in_tree install-tools DESTDIR="$TMP/stage"
	check "and installs the command" test -x "$TMP/stage/usr/local/bin/timecard"
	check "make uninstall-tools runs" in_tree uninstall-tools DESTDIR="$TMP/stage"
	check_eq "and leaves nothing" "" "$(files_in "$TMP/stage")"
}

main()
{
	# shellcheck disable=SC2046 # a list of names
	tc_ensure kmod $(cat "$TOP/tools/timecard/build-deps")
	kernel=$("$TOP/tools/vm/kernel" "$KERNEL") || return
	mkdir "$TMP/tree"
	ln -s "$TOP/Makefile" "$TOP/tools" "$TMP/tree"
	cp "$("$TOP/tools/vm/module" "$KERNEL")" "$TMP/tree/ptp_ocp.ko"
	module
	tools
}

run_test "$@"

#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The driver is clean under sparse and W=1.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

# Debian 12's sparse predates what the headers of later kernels use.
unpack_sparse()
{
	tc_unpack sid . sparse libc6
	tc_relocate "$PWD/usr/lib/x86_64-linux-gnu" usr/bin/sparse
}

# Kbuild skips a sparse that it finds too old, and sparse falls silent on a
# header it cannot parse, so silence alone would prove nothing.
finds_planted_fault()
{
	mkdir -p "$TMP/$1"
	echo 'obj-m := planted.o' >"$TMP/$1/Kbuild"
	cat >"$TMP/$1/planted.c" <<-'END'
		#include <linux/pci.h>
		#include <linux/ptp_clock_kernel.h>
		#include <net/devlink.h>
		u32 planted(u32 __iomem *reg);
		u32 planted(u32 __iomem *reg) { return *reg; }
	END
	kernel=$("$TOP/tools/vm/kernel" "$1") &&
		"$kernel/make" M="$TMP/$1" C=1 CHECK="$sparse" planted.o 2>&1 |
		grep -q 'planted.c:5:.*dereference of noderef'
}

main()
{
	(set -e; tc_once "$TC_CACHE/sparse" unpack_sparse)
	sparse=$TC_CACHE/sparse/usr/bin/sparse
	for name in 6.1 6.12; do
		check "sparse finds a planted fault with $name's headers" finds_planted_fault $name
		check_builds_cleanly "sparse and W=1 find nothing with $name's headers" \
			$name W=1 C=1 CHECK="$sparse"
	done
}

run_test "$@"

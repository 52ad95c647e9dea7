#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The driver builds without a warning for kernels that no guest boots, and the newest.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

main()
{
	for name in arm64 i386 rt newest; do
		check_builds_cleanly "W=1 finds nothing in the build for $name" $name W=1
	done
}

run_test "$@"

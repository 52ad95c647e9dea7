#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# All shell passes shellcheck.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lint/files.inc
. "$(dirname "$0")/files.inc"

main()
{
	tc_ensure shellcheck
	cd "$TOP" || exit
	project_scripts >"$TMP/scripts"
	check "shellcheck accepts $(wc -l <"$TMP/scripts") scripts" \
		xargs -d '\n' -a "$TMP/scripts" shellcheck --external-sources --format=gcc
}

run_test "$@"

#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The manual builds without a warning.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

main()
{
	check "Sphinx builds the manual without a warning" make -C "$TOP" docs DOCS="$TMP"
}

run_test "$@"

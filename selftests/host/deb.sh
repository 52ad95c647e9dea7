#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The Debian packages build and satisfy lintian. ports/package.sh installs them.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/host/packaged.inc
. "$(dirname "$0")/packaged.inc"

main()
{
	tc_ensure lintian
	check "the packages build" "$TOP/tools/packaging/build-deb" "$TMP" || return
	check_eq "there are two" "timecard-dkms timecard-tools" \
		"$(for deb in "$TMP"/*.deb; do dpkg-deb -f "$deb" Package; done | xargs)"
	check "lintian has nothing to say, even when pedantic" lintian --allow-root -I --pedantic \
		--fail-on error,warning,info,pedantic "$TMP"/*.deb
	dpkg-deb -x "$TMP"/timecard-tools_*.deb "$TMP/root"
	check_tools_package "$TMP/root"
}

run_test "$@"

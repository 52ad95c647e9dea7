# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh

# check_tools_package ROOT: the package of the tools is unpacked there.
check_tools_package()
{
	check_eq "the package has each unit and rule, the man page, and the ABI's documents" "" "$(
		for file in "$TOP"/tools/packaging/*.service "$TOP"/tools/packaging/*.rules \
			timecard@.service "$TOP"/tools/packaging/*.yml timecard.1 \
			"$TOP"/Documentation/ABI/testing/*; do
			find "$1" -name "${file##*/}" -o -name "${file##*/}.gz" | grep -q . ||
				echo "$file"
		done)"
	check_match "its command runs, and has the driver's version" \
		"$(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' "$TOP/dkms.conf")" \
		"$("$1/usr/bin/timecard" --version)"
}

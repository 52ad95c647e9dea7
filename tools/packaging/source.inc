# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh disable=SC2154 # the caller sets $top
#
# What build-deb and build-rpm share.

# shellcheck source=tools/vm/lib.sh
. "$top/tools/vm/lib.sh"

version=$(sed -n 's/^#define OCP_VERSION "\(.*\)"/\1/p' "$top/drivers/ptp/ocp/version.h")

# has_version FILE LINE
has_version()
{
	grep -qF "$2" "$top/$1" || tc_die "$1 does not have the driver's version, $version"
}

# prepare DIRECTORY: make that, as $out, and copy the sources to $source in $work.
prepare()
{
	has_version dkms.conf "PACKAGE_VERSION=\"$version\""
	mkdir -p "$1"
	out=$(cd "$1" && pwd)

	work=$(mktemp -d)
	trap 'rm -rf "$work"' EXIT
	trap 'exit 1' HUP INT TERM
	source=$work/timecard-$version
	mkdir "$source"

	# Leave behind whatever an earlier build put among the sources.
	tar -C "$top" -c --exclude='.*' --exclude='*.o' --exclude='*.ko' --exclude='*.mod*' \
		--exclude=modules.order --exclude=tools/timecard/obj \
		--exclude=tools/timecard/timecard \
		COPYING README.md Kbuild Makefile dkms.conf Documentation drivers include \
		tools/timecard tools/packaging | tar -C "$source" -x --no-same-owner
	unset MAKEFLAGS MFLAGS MAKELEVEL O DESTDIR PREFIX
}

# deliver PACKAGE...: move them to $out, and print their paths.
deliver()
{
	for package; do
		mv "$package" "$out"
		echo "$out/${package##*/}"
	done
}

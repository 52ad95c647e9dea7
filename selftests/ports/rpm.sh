#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The RPMs build and satisfy rpmlint.  Unpacked, they give DKMS all that it needs
# to build the module for the oldest kernel.  Their scriptlets are not run.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/host/packaged.inc
. "$TOP/selftests/host/packaged.inc"

# Installing it would hook it into the host's kernel upgrades.
unpack_dkms()
(
	set -e
	tc_once "$TC_CACHE/package/dkms" tc_unpack host . dkms
)

dkms_builds()
{
	unpack_dkms
	kernel=$("$TOP/tools/vm/kernel" 5.10) || return
	tree=$ROOT/var/lib/dkms
	mkdir -p "$tree" "$TMP/bin"
	# Those headers ask for Debian 11's compiler.
	printf '#!/bin/sh\nexec gcc-12 "$@"\n' >"$TMP/bin/gcc-10"
	chmod +x "$TMP/bin/gcc-10"

	check "DKMS builds the unpacked source for Linux 5.10" \
		env PATH="$TMP/bin:$PATH" "$TC_CACHE/package/dkms/usr/sbin/dkms" build \
		-m timecard -v "$version" -k "$(cat "$kernel/release")" \
		--sourcetree "$ROOT/usr/src" --dkmstree "$tree" \
		--installtree "$ROOT/lib/modules" --kernelsourcedir "$kernel/build" ||
		note "$(find "$tree" -name make.log -exec tail -n 30 {} +)"
	check_eq "the module has the package's version" "$version" \
		"$(modinfo -F version "$tree/timecard/$version"/*/*/module/ptp_ocp.ko*)"
}

main()
{
	ROOT=$TMP/root
	tc_ensure rpm rpmlint cpio kmod
	check "the packages build" "$TOP/tools/packaging/build-rpm" "$TMP" || return
	check_eq "there are two" "timecard-dkms timecard-tools" \
		"$(rpm -qp --qf '%{NAME}\n' "$TMP"/*.rpm | xargs)"
	check "rpmlint has nothing to say, even when strict" rpmlint --strict \
		--rpmlintrc "$TOP/tools/packaging/timecard.rpmlintrc" \
		"$TOP/tools/packaging/timecard.spec" "$TMP"/*.rpm

	mkdir "$ROOT"
	for package in "$TMP"/*.rpm; do
		rpm2cpio "$package" | cpio -id --quiet -D "$ROOT"
	done
	check_tools_package "$ROOT"
	version=$(rpm -qp --qf '%{VERSION}' "$TMP"/timecard-dkms-*.rpm)
	dkms_builds
}

run_test "$@"

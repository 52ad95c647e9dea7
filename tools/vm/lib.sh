# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# Set-up helpers for every script that needs something from Debian.
#
# Build tools are installed.  Everything else, kernels and daemons above all,
# is only downloaded and unpacked into a cache that all checkouts share.
# Standard output is left to the caller.

TC_CACHE=${TIMECARD_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/timecard}
case $TC_CACHE in
/*) ;;
*) TC_CACHE=$PWD/$TC_CACHE ;;
esac
TC_KEYRING=/usr/share/keyrings/debian-archive-keyring.gpg

# Debian keeps depmod and friends out of an ordinary user's path.
case :$PATH: in
*:/usr/sbin:*) ;;
*) PATH=$PATH:/usr/sbin:/sbin ;;
esac

tc_say()
{
	printf '[timecard] %s\n' "$*" >&2
}

tc_die()
{
	tc_say "error: $*"
	exit 1
}

# tc_checkout_cache TOP: print the directory for the products of checkout TOP.
tc_checkout_cache()
{
	set -- "$(cd "$1" && pwd -P)"
	set -- "${1##*/}" "$(printf %s "$1" | cksum)"
	echo "$TC_CACHE/checkout/$(printf %s "$1" | tr -c 'A-Za-z0-9._-' _)-${2%% *}"
}

# tc_quiet COMMAND...: show a program's output only if it fails.
tc_quiet()
(
	_log=$(mktemp)
	trap 'rm -f "$_log"' EXIT
	"$@" >"$_log" 2>&1 </dev/null && exit
	tail -n 60 "$_log" >&2
	tc_die "failed: $*"
)

# tc_locked NAME COMMAND...: run a program or function in a subshell that
# holds the lock NAME.  Locks of different names nest.
tc_locked()
(
	mkdir -p "$TC_CACHE/lock"
	exec 9>"$TC_CACHE/lock/$(printf %s "$1" | tr / _)"
	if ! flock -n 9; then
		flock -w 3 9 || tc_say "waiting for another process to finish $1"
		flock 9
	fi
	shift
	# The inner subshell lets a nested lock reuse the descriptor.
	(
		set -e
		"$@"
	) 9>&-
	# dash forks for that only if more follows, and would else close the lock.
	exit
)

# tc_once DIR COMMAND...: unless an earlier call completed DIR, empty it and
# run COMMAND there.  Never call this as a condition or before || or &&: the
# shell would ignore COMMAND's errors and mark DIR complete.
tc_once()
{
	[ -e "$1/.complete" ] || tc_locked "${1#"$TC_CACHE"/}" _tc_once "$@"
}

_tc_once()
{
	[ ! -e "$1/.complete" ] || return 0
	rm -rf "$1"
	mkdir -p "$1"
	(
		cd "$1" || exit
		shift
		"$@"
	)
	touch "$1/.complete"
}

# tc_fingerprint PATH...: print a number that changes when a file under PATH does.
tc_fingerprint()
{
	find "$@" -type f -printf '%p %s %T@\n' 2>/dev/null | cksum | tr -d ' '
}

# tc_update FILE KEY COMMAND...: run COMMAND, which makes FILE, unless it last
# succeeded with the same KEY.  The warning at tc_once applies.
tc_update()
{
	_tc_current "$@" || tc_locked "${1#"$TC_CACHE"/}" _tc_update "$@"
}

_tc_current()
{
	[ -e "$1" ] && [ -e "$1.key" ] && read -r _tc_key <"$1.key" && [ "$_tc_key" = "$2" ]
}

_tc_update()
{
	! _tc_current "$@" || return 0
	mkdir -p "${1%/*}"
	rm -f "$1.key"
	(
		shift 2
		"$@"
	)
	echo "$2" >"$1.key"
}

_tc_missing()
{
	for _tc_package; do
		case $(dpkg-query -W -f '${db:Status-Status} ' "$_tc_package" 2>/dev/null) in
		installed\ * | *\ installed\ *) ;;
		*) printf '%s ' "$_tc_package" ;;
		esac
	done
}

# tc_ensure PACKAGE...: install those of these build tools that are missing.
tc_ensure()
{
	command -v dpkg-query >/dev/null ||
		tc_die "this step needs Debian, and the packages $*"
	[ -z "$(_tc_missing "$@")" ] || tc_locked install _tc_install "$@"
}

_tc_install()
{
	_missing=$(_tc_missing "$@")
	[ -n "$_missing" ] || return 0

	tc_say "installing $_missing"
	set -- env DEBIAN_FRONTEND=noninteractive \
		apt-get -o DPkg::Lock::Timeout=600 -y --no-install-recommends
	if [ "$(id -u)" != 0 ]; then
		if ! command -v sudo >/dev/null || ! { sudo -n true 2>/dev/null || sudo -v; }; then
			tc_die "as root, run: apt-get install --no-install-recommends $_missing"
		fi
		set -- sudo "$@"
	fi

	# shellcheck disable=SC2086 # a list of names
	"$@" install $_missing >/dev/null 2>&1 </dev/null && return
	# The lists are absent or stale.  A broken third-party source is no reason to stop.
	"$@" update >/dev/null 2>&1 </dev/null || :
	# shellcheck disable=SC2086
	tc_quiet "$@" install $_missing
}

# Print "URI SUITE" for each of the machine's own Debian archives.
_tc_archives()
(
	# shellcheck source=/dev/null
	. /etc/os-release
	# shellcheck disable=SC2016 # apt expands these
	set -- --format '$(REPO_URI) $(RELEASE)' 'Identifier: Packages' 'Component: main'
	# The origin is known only once the machine has fetched its lists.
	_all=$(apt-get indextargets "$@" 'Origin: Debian')
	[ -n "$_all" ] || _all=$(apt-get indextargets --no-release-info "$@")
	echo "$_all" | sort -u |
		grep -E " (${VERSION_CODENAME:-sid}|(old)*stable)(-updates|-security)?\$" ||
		tc_die "apt has no source for Debian's main archive"
)

# tc_mirror: print the address of the main archive that this machine uses.
tc_mirror()
{
	_tc_archives | awk '$2 !~ /-/ { print $1; exit }'
}

_tc_sources()
{
	case $1 in
	host | host:*) _tc_archives ;;
	*-backports) printf '%s %s\n' "$(tc_mirror)" "${1%-backports}" "$(tc_mirror)" "$1" ;;
	*) echo "$(tc_mirror) $1" ;;
	esac | while read -r _uri _name; do
		echo "deb [signed-by=$TC_KEYRING] $_uri $_name main"
		echo "deb-src [signed-by=$TC_KEYRING] $_uri $_name main"
	done
}

_tc_apt()
(
	_state=$TC_CACHE/apt/$1 _tool=$2
	case $1 in
	*-backports) _option=APT::Default-Release=$1 ;;
	host:*) _option=APT::Architecture=${1#*:} ;;
	*) _option=APT::Default-Release= ;;
	esac
	shift 2
	"$_tool" -o "Dir::Etc::SourceList=$_state/sources.list" \
		-o "Dir::Etc::SourceParts=$_state/none" \
		-o Dir::Etc::Preferences=/dev/null -o "Dir::Etc::PreferencesParts=$_state/none" \
		-o "Dir::State::Lists=$_state/lists" -o "Dir::State::status=$_state/status" \
		-o "Dir::State::extended_states=$_state/extended_states" \
		-o "Dir::Cache=$_state/cache" -o Dir::Cache::pkgcache=pkgcache.bin \
		-o Dir::Cache::srcpkgcache=srcpkgcache.bin -o Debug::NoLocking=true \
		-o "APT::Sandbox::User=$(id -un)" -o Acquire::Languages=none \
		-o Acquire::Retries=3 -o APT::Install-Recommends=false \
		-o "$_option" "$@"
)

# Old versions vanish from the archive, so lists are trusted for six hours.
_tc_apt_refresh()
{
	_state=$TC_CACHE/apt/$1
	[ -z "$(find "$_state/updated" -mmin -360 2>/dev/null)" ] || return 0

	tc_say "fetching Debian's package lists ($1)"
	mkdir -p "$_state/none" "$_state/lists/partial" "$_state/cache/archives/partial"
	: >"$_state/status"
	_tc_sources "$1" >"$_state/sources.list"
	[ -s "$_state/sources.list" ] || exit 1
	tc_quiet _tc_apt "$1" apt-get -o APT::Default-Release= --error-on=any update
	touch "$_state/updated"
}

# tc_apt SUITE apt-get|apt-cache ARGUMENT...: run apt on a private state that
# has source packages and nothing installed.  SUITE is "host" for the machine's
# own release, "host:ARCH" for another architecture of it, or a name such as
# "sid" or "trixie-backports".
tc_apt()
{
	tc_locked "apt-$1" _tc_apt_refresh "$1" && _tc_apt "$@"
}

# tc_depends SUITE PACKAGE PATTERN: print the direct dependencies that match.
tc_depends()
{
	tc_apt "$1" apt-cache depends --important "$2" |
		awk -v pattern="$3" '/Depends:/ && $2 ~ pattern { print $2 }'
}

# tc_unpack SUITE DIR PACKAGE...: unpack exactly these binary packages into DIR.
tc_unpack()
{
	_tc_unpack download "$@"
}

# tc_unpack_closure SUITE DIR PACKAGE...: the same, with all they depend on.
tc_unpack_closure()
{
	_tc_unpack install "$@"
}

_tc_unpack()
(
	set -e
	_verb=$1 _suite=$2
	mkdir -p "$3"
	_dir=$(cd "$3" && pwd)
	shift 3
	tc_locked "apt-$_suite" _tc_apt_refresh "$_suite"
	_debs=$(mktemp -d "$TC_CACHE/apt/download.XXXXXX")
	trap 'rm -rf "$_debs"' EXIT
	cd "$_debs"
	mkdir partial
	tc_say "downloading $*"
	tc_quiet _tc_apt "$_suite" apt-get -o "Dir::Cache::archives=$_debs" \
		-y --download-only "$_verb" "$@"
	for _deb in *.deb; do
		dpkg-deb --fsys-tarfile "$_deb" |
			tar -C "$_dir" -x --keep-directory-symlink --no-same-owner
	done
)

# tc_source SUITE DIR PACKAGE: unpack a source package, with Debian's patches
# applied, as DIR, which must not exist.
tc_source()
(
	set -e
	tc_ensure dpkg-dev xz-utils
	mkdir -p "$(dirname "$2")"
	_dir=$(cd "$(dirname "$2")" && pwd)/${2##*/}
	tc_locked "apt-$1" _tc_apt_refresh "$1"
	_files=$(mktemp -d "$TC_CACHE/apt/download.XXXXXX")
	trap 'rm -rf "$_files"' EXIT
	cd "$_files"
	tc_say "downloading the source of $3"
	tc_quiet _tc_apt "$1" apt-get --download-only --only-source source "$3"
	tc_quiet dpkg-source --no-copy -x ./*.dsc "$_dir"
)

# tc_relocate LIBDIR PROGRAM...: make programs load the C library, and all
# others, from LIBDIR.  Those of a newer release then run with no chroot.
tc_relocate()
(
	tc_ensure patchelf
	_libdir=$1
	shift
	for _program; do
		# Skip scripts and libraries.
		patchelf --print-interpreter "$_program" >/dev/null 2>&1 || continue
		patchelf --force-rpath --set-rpath "$_libdir" "$_program" &&
			patchelf --set-interpreter "$_libdir/ld-linux-x86-64.so.2" "$_program" ||
			exit
	done
)

# tc_archive DIR FILE: pack DIR as a part of an initramfs, and remove it.
tc_archive()
{
	tc_ensure cpio
	chmod -R go+rX "$1"
	(cd "$1" && find . | cpio --quiet -o -H newc -R 0:0) >"$2.new"
	mv "$2.new" "$2"
	rm -rf "$1"
}

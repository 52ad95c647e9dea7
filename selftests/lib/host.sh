# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# The host's side of a test.

# shellcheck source=tools/vm/lib.sh
. "$TOP/tools/vm/lib.sh"

# The newest kernel is tested with the newest linuxptp and chrony.
[ "$KERNEL" != newest ] || export TIMECARD_PEERS="${TIMECARD_PEERS:-sid}"

_script=$(cd "$(dirname "$0")" && pwd)/${0##*/}

feed()
{
	"$TOP/tools/vm/feed" "$@" || fail "the feed generator takes: $*"
}

# _boot MODE "FUNCTION [ARGUMENT...]" RUN-OPTION...
_boot()
{
	_job="IN_GUEST=$1 KERNEL=$KERNEL exec sh /host${_script#"$TOP"} $2"
	shift 2
	# kmemleak records every allocation, which is wasted unless the test scans.
	[ "$KERNEL" != debug ] || [ -n "${SCANS_FOR_LEAKS-}" ] || set -- "$@" --append kmemleak=off
	printf '%s\n' "$_job" |
		"$TOP/tools/vm/run" --kernel "$KERNEL" --copy "$TOP/selftests" "$@" -
}

# guest "FUNCTION [ARGUMENT...]" RUN-OPTION...: run a function of this test in a
# guest.  It must check something, and the guest must come to a clean end.
guest()
{
	set -- "$(mktemp "$TMP/.guest.XXXXXX")" "$@"
	{
		(shift && _boot checks "$@") || fail "$2: the guest comes to a clean end"
	} 7>&1 | tee "$1" >&7
	grep -Eq '^(not )?ok' "$1" || fail "$2: checks something"
}

# guest_output "FUNCTION [ARGUMENT...]" RUN-OPTION...: the same, but pass on the
# function's output, which is all that it has to produce.
guest_output()
{
	_boot output "$@" 2>&7 || fail "$1: the guest comes to a clean end" "exit status $?"
}

# check_builds_cleanly NAME KERNEL MAKE-ARGUMENT...: building the driver prints
# nothing but progress.
check_builds_cleanly()
{
	_name=$1
	shift
	check_eq "$_name" "" "$({ "$TOP/tools/vm/module" "$@" >/dev/null || echo failed; } 2>&1 |
		grep -v '^\[timecard\] ')"
}

# Run main(), and turn what it prints into KTAP.
run_test()
{
	TMP=$(mktemp -d) || exit
	trap 'rm -rf "$TMP"' EXIT
	trap 'exit 1' HUP INT TERM
	{
		(main "$@"; : >"$TMP/.ended")
		[ -e "$TMP/.ended" ] || fail "the test runs to its end"
	} 7>&1 2>&1 | LC_ALL=C awk -f "$TOP/selftests/lib/number.awk"
}

# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# Assertions, for host and guest alike.  Each returns whether it held.  Results
# go unnumbered to descriptor 7, so they escape any redirection or subshell.

note()
{
	printf '%s\n' "$*" | sed 's/^/# /' >&7
}

pass()
{
	printf 'ok - %s\n' "$1" >&7
}

# fail NAME [WHY]
fail()
{
	[ -z "${2-}" ] || note "$2"
	printf 'not ok - %s\n' "$1" >&7
	: >"$TMP/.failed"
	return 1
}

# skip NAME WHY
skip()
{
	printf 'ok - %s # SKIP %s\n' "$1" "$2" >&7
}

# _attempt JUDGE NAME COMMAND...: the command's output is shown only if JUDGE
# rejects it.  That goes through a file, as a daemon would keep a pipe open.
_attempt()
{
	set -- "$(mktemp "$TMP/.output.XXXXXX")" "$@"
	_command "$@" >"$1" 2>&1 && _status=0 || _status=$?
	_output=$(tail -n 200 "$1")
	rm -f "$1"
	if "$2"; then
		pass "$3"
	else
		_name=$3
		shift 3
		note "$*: exit status $_status"
		fail "$_name" "$_output"
	fi
}

_command()
{
	shift 3
	"$@"
}

_succeeded()
{
	[ "$_status" -eq 0 ]
}

# A command that could not be started has not refused anything.
_refused()
{
	[ "$_status" -ne 0 ] && [ "$_status" -ne 126 ] && [ "$_status" -ne 127 ]
}

_refused_with_message()
{
	_refused && printf '%s\n' "$_output" | grep -Eq -e "$_message"
}

# check NAME COMMAND...: the command succeeds.
check()
{
	_attempt _succeeded "$@"
}

# check_not NAME COMMAND...: the command runs, and fails.
check_not()
{
	_attempt _refused "$@"
}

# check_error NAME REGEX COMMAND...: the command fails with such a message.
check_error()
{
	_name=$1 _message=$2
	shift 2
	_attempt _refused_with_message "$_name" "$@"
}

# check_eq NAME WANTED GOT
check_eq()
{
	if [ $# -eq 3 ] && [ "$2" = "$3" ]; then
		pass "$1"
	else
		fail "$1" "wanted '$2', got '${3-}'"
	fi
}

# check_match NAME REGEX GOT: some line matches the extended regular expression.
check_match()
{
	if printf '%s\n' "$3" | grep -Eq -e "$2"; then
		pass "$1"
	else
		fail "$1" "wanted a match for '$2', got '$3'"
	fi
}

# check_range NAME MIN MAX GOT: for integers.
check_range()
{
	if [ "$4" -ge "$2" ] 2>/dev/null && [ "$4" -le "$3" ]; then
		pass "$1"
	else
		fail "$1" "wanted $2 to $3, got '$4'"
	fi
}

# ktap COMMAND...: take over the results that a program prints.
ktap()
{
	"$@" >&7 || fail "${1##*/} exits with status 0" "exit status $?"
}

# wait_for SECONDS COMMAND...: retry until the command succeeds.
wait_for()
{
	_tries=$(($1 * 10))
	shift
	until "$@" >/dev/null 2>&1; do
		[ $((_tries -= 1)) -ge 0 ] || return 1
		sleep 0.1
	done
}

# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# For tests of several cards that are judged by true time, in which the offset is 37.

# shellcheck source=selftests/guest/cards.inc
. "$(dirname "$0")/cards.inc"

# at SECONDS[.FRACTION] after power-on
at()
{
	wait_tai $((START + ${1%.*}))"${1#"${1%.*}"}"
}

# shows NAME "VALUE..." FILE...: of the card in use, with ? for one that cannot be read.
shows()
{
	_name=$1 _wanted=$2 _values=''
	shift 2
	for _file; do
		read -r _value <"$UTC/$_file" || _value='?'
		_values="$_values $_value"
	done 2>/dev/null
	check_eq "$_name" "$_wanted" "${_values# }"
}

on_time()
{
	check_range "$1" -1000 1000 "$(card get phc-error)"
}

# status_is NAME STATUS [REGEX]
status_is()
{
	timecard status "${OCP##*/}" >"$TMP/status" 2>&1
	check_eq "$1: status exits with $2" "$2" $? || note "$(cat "$TMP/status")"
	[ -z "${3-}" ] || check_match "$1: and says why" "$3" "$(tr -s '\n ' ' ' <"$TMP/status")"
}

# watch_utc SECONDS CARDS: until that long after power-on.
watch_utc()
{
	utc_truth $((START + $1)) 37 "$2" >"$TMP/truth" &
	_watcher=$!
}

# never_wrong NAME
never_wrong()
{
	wait "$_watcher"
	check_eq "$1" "0 read" \
		"$(awk '{ print $1, ($2 ? "read" : "never read") }' "$TMP/truth" | sort -u)"
}

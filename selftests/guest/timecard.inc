# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# For tests that read "timecard status".

# status_is EXIT "PROBLEM..." SITUATION [ARGUMENT...]
status_is()
{
	wanted="$1:$2" situation=$3
	shift 3
	timecard status --json "$@" >"$TMP/json"
	check_eq "$situation: exit status and problems are $wanted" "$wanted" \
		"$?:$(grep -o '"id":"[^"]*' "$TMP/json" | cut -c 7- | xargs)" ||
		note "$(cat "$TMP/json")"
}

json()
{
	grep -o "\"$1\":[^,}]*" "$TMP/json" | head -n 1 | cut -d : -f 2 | tr -d '"'
}

# has NAME REGEX [CARD]: about the text of "timecard status", with each row on one line.
has()
{
	check_match "$1" "$2" "$(timecard status ${3:+"$3"} 2>&1 |
		awk '{ printf "%s%s", /^   / ? "" : "\n", $0 }' | tr -s ' ')"
}

# follow_remedy REGEX: run the command that the last status gave.
follow_remedy()
{
	check "the remedy's command runs" sh -c "$(grep -Eo "$1[^']*" "$TMP/json" || echo false)"
}

#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# No folder of the driver uses one above it, and no files call each other in a ring.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

# From the top down
LAYERS='. time fpga storage serial utc card gnss'

# uses DIR: print "calls|includes USER USED" for the sources there.
uses()
(
	cd "$1" || exit
	# shellcheck disable=SC2046 # a list of names
	set -- $(find . -name '*.[ch]' ! -name '*.mod.c' -printf '%P\n' | sort)
	awk -f "$TOP/selftests/lint/uses.awk" pass=1 "$@" pass=2 "$@" | sort -u
)

# upward DIR: print each use of a higher folder, or by or of one that has no place.
upward()
{
	uses "$1" | awk -v layers="$LAYERS" '
		function rank(path) { return ranks[sub("/.*", "", path) ? path : "."] }
		BEGIN { for (i = split(layers, names); i; i--) ranks[names[i]] = i }
		!rank($2) || rank($3) < rank($2) { print $2, $1, $3 }'
}

# rings DIR: print the files of each ring.
rings()
{
	uses "$1" | sed -n 's/^calls //p' | tsort 2>&1 >/dev/null |
		sed -n 's/^tsort: \(.*\.c\)$/\1/p'
}

# plant FILE TEXT: in a tree with a file in each of two folders.
plant()
{
	rm -rf "$TMP/tree"
	mkdir -p "$TMP/tree/time" "$TMP/tree/card" "$TMP/tree/${1%/*}"
	printf 'void high(void)\n{\n\tlow();\n}\n' >"$TMP/tree/time/high.c"
	printf 'int low(void)\n{\n\t/* not high() */\n}\n' >"$TMP/tree/card/low.c"
	printf '%b\n' "$2" >>"$TMP/tree/$1"
}

finds_planted_faults()
{
	plant card/low.h '#include "time/high.h"'
	check_eq "a planted include of a higher folder is found" \
		"card/low.h includes time/high.h" "$(upward "$TMP/tree")"
	plant new/file.c 'static void f(void)\n{\n\tlow();\n}'
	check_eq "so is a folder that has no place" "new/file.c calls card/low.c" \
		"$(upward "$TMP/tree")"
	plant card/low.c 'static void f(void)\n{\n\thigh();\n}'
	check_eq "so is a call upwards" "card/low.c calls time/high.c" "$(upward "$TMP/tree")"
	check_eq "and the ring that it makes" "card/low.c time/high.c" \
		"$(rings "$TMP/tree" | sort | xargs)"
}

main()
{
	driver=$TOP/drivers/ptp/ocp
	finds_planted_faults
	check_match "the driver's calls are seen" '^calls main.c card/sysfs.c$' "$(uses "$driver")"
	check_eq "no folder uses one above it" "" "$(upward "$driver")"
	check_eq "no files call each other in a ring" "" "$(rings "$driver")"
}

run_test "$@"

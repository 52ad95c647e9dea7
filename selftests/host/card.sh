#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The owners' kselftest on a machine with no card, here and in a kernel tree.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/card.inc
. "$TOP/selftests/guest/card.inc"

# These are refused before any card is looked for.
bad_settings()
{
	check_error "DISRUPT=yes is refused" 'takes 0 or 1' env DISRUPT=yes "$TMP/card_test"
	check_error "CABLE without DISRUPT is refused" 'needs DISRUPT=1' \
		env CABLE=sma3:sma2 "$TMP/card_test"
	for cable in sma3 sma3:sma3 sma0:sma1 sma3:sma5 sma3:sma21 3:2; do
		check_error "CABLE=$cable is refused" 'takes two of sma1 to sma4' \
			env DISRUPT=1 CABLE=$cable "$TMP/card_test"
	done
	check_error "an argument is refused" 'in the environment' "$TMP/card_test" --disrupt
	check_error "make check passes the settings on" "not 'sma9'" \
		make -C "$TOP" check OUTPUT="$TMP" DISRUPT=1 CABLE=sma9
}

no_card()
{
	output=$("$TMP/card_test")
	check_eq "with no card the exit status is 4" 4 $?
	check_match "and the KTAP gives the reason" '^KTAP version 1 1\.\.0 # SKIP no Time Card' \
		"$(echo "$output" | tr '\n' ' ')"
	check_match "run_tests in a kernel tree skips it" \
		'^ok 1 selftests: card: card_test # SKIP' "$(in_kernel_tree run_tests 2>&1)"
}

main()
{
	unset CARD CABLE DISRUPT
	kernel_tree
	check "it builds with no kernel source and no warning" \
		env CFLAGS=-Werror make -C "$TOP/selftests/card" OUTPUT="$TMP"
	bad_settings

	check "it installs from a kernel tree" in_kernel_tree install INSTALL_PATH="$TMP/installed"
	check_eq "with its configuration and settings" "card_test config settings" \
		"$(cd "$TMP/installed/card" && echo *)"
	check_eq "and is on the runner's list" card:card_test \
		"$(cat "$TMP/installed/kselftest-list.txt")"

	if [ -e "$OCP" ]; then
		skip "with no card the exit status is 4" "this machine has a card"
	else
		no_card
	fi
}

run_test "$@"

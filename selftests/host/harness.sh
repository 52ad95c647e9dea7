#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# No way in which a test can go wrong is counted as a pass.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

# verdict NAME TOTALS BODY: run a test that consists of BODY.
verdict()
{
	printf '#!/bin/sh\n%s\n' "$3" >"$tests/test.sh"
	chmod +x "$tests/test.sh"
	check_eq "$1" "$2" "$("$TOP/selftests/run" "$tests/test.sh" | tail -n 1)"
}

# The same, for a test whose main() is BODY.
verdict_of_main()
{
	verdict "$1" "$2" ". $tests/../lib.sh; main() { $3; }; run_test"
}

enter_and_leave()
{
	echo in >>"$TMP/order"
	sleep 0.3
	echo out >>"$TMP/order"
}

locks()
{
	TC_CACHE=$TMP
	tc_locked test enter_and_leave &
	tc_locked test enter_and_leave
	wait
	check_eq "a lock on the cache excludes" "in out in out" "$(xargs <"$TMP/order")"
	check_not "it passes on a failure" tc_locked test false
}

main()
{
	(locks)
	tests=$TMP/selftests/host
	mkdir -p "$tests"
	ln -s "$TOP/tools" "$TMP"
	ln -s "$TOP/selftests/lib" "$TOP/selftests/lib.sh" "$TMP/selftests"

	check_eq "a test that is named twice runs once" 1 \
		"$("$TOP/selftests/run" -l host harness | grep -c '/harness\.sh$')"

	verdict "results are counted" "1 passed, 1 failed" 'echo 1..2; echo ok 1; echo not ok 2'
	verdict "a skip is no pass" "0 passed, 0 failed" 'echo 1..1; echo "ok 1 # SKIP why"'
	verdict "a missing plan fails" "1 passed, 1 failed" 'echo ok 1'
	verdict "a plan not kept fails" "1 passed, 1 failed" 'echo 1..2; echo ok 1'
	verdict "a crash after the plan fails" "1 passed, 1 failed" 'echo 1..1; echo ok 1; exit 9'

	verdict_of_main "true assertions pass" "6 passed, 0 failed" \
		'check a true; check_not b false; check_eq c 1 1; check_match d ^x xy
		check_range e 1 3 3; check_error f such cat /none'
	verdict_of_main "false ones fail" "0 passed, 8 failed" \
		'check a false; check_not b true; check_eq c 1 2; check_match d ^y xy
		check_range e 1 3 4; check_range f 1 3 ""; check_error g other cat /none
		check_not h no_such_command'
	verdict_of_main "an assertion in a pipe counts" "0 passed, 1 failed" \
		'fail a | cat >/dev/null'
	verdict_of_main "a test that checks nothing fails" "0 passed, 1 failed" :
	verdict_of_main "a test that exits early fails" "1 passed, 1 failed" 'pass a; exit 0'
	verdict_of_main "a misspelt assertion fails" "1 passed, 1 failed" 'pass a; chekc b true'
}

run_test "$@"

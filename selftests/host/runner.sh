#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The runner passes on what a script does, and lets no kernel trouble through.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

# run SCRIPT-TEXT OPTION...
run()
{
	text=$1
	shift
	echo "$text" | "$TOP/tools/vm/run" --driver none --warp "$@" -
}

channels()
{
	mkdir "$TMP/a b"
	head -c 100000 /dev/urandom >"$TMP/a b/data"
	# shellcheck disable=SC2016 # for the guest's shell
	echo 'cat "/host/a b/data"; echo "$1 at $(date +%s)" >&2; sleep 9999 & exit 42' \
		>"$TMP/script"
	"$TOP/tools/vm/run" --driver none --warp --start 1483228036 --copy "$TMP/a b" \
		"$TMP/script" "it's" >"$TMP/output" 2>"$TMP/errors"
	check_eq "the script's status is the runner's" 42 $?
	check "standard output is the script's, byte for byte" cmp "$TMP/a b/data" "$TMP/output"
	check_match "standard error has the argument and the UTC of --start" \
		"^it's at 148322800[0-9]\$" "$(cat "$TMP/errors")"
}

# Each of two processors counts for the same fifth of a second.
turns()
{
	cat >"$TMP/script" <<-'END'
	for mask in 1 2; do
		taskset $mask sh -c 'trap "echo \$n; exit" TERM; while :; do n=$((n + 1)); done' &
		counters="$counters $!"
	done
	sleep 0.2
	kill $counters
	wait
	END
	# shellcheck disable=SC2046 # two counts
	set -- $(run "$(cat "$TMP/script")" --cpus 2)
	check_range "two processors get equal turns" 80 125 $((100 * ${1:-0} / ${2:-1}))
}

main()
{
	channels
	turns

	warn='echo "<4>WARNING: planted" >/dev/kmsg'
	check_error "a kernel warning fails the run" "reported:.*WARNING: planted" run "$warn"
	check "an expected warning does not" run "$warn" --allow planted
	check_error "a stray interrupt fails the run" "reported:.*IRQ trap" \
		run 'echo "<3>unexpected IRQ trap at vector 21" >/dev/kmsg'
	check_error "a panic fails the run" "Kernel panic" run 'echo c >/proc/sysrq-trigger'
	check_error "a guest that stops early fails the run" "stopped before" run 'poweroff -f'
	check_error "a hang fails the run" "still running" run 'while :; do :; done' --timeout 2

	check_error "an unknown board is refused" "one of: meta" run true --board nosuch
	check_error "a missing feed is refused" "cannot read" run true --gnss1 "$TMP/nosuch"
	check_error "a start that is no number is refused" "not a number" run true --start soon
}

run_test "$@"

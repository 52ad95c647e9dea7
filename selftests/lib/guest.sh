# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# The guest's side of a test.

TMP=/tmp

# wait_tai SECONDS[.FRACTION]: sleep until the model's true time is that.
wait_tai()
{
	cardctl wait "$1"
}

run_test()
{
	if [ "$IN_GUEST" = output ]; then
		exec 7>&2
		"$@"
		return
	fi

	exec 7>&1 2>&1
	"$@"
	[ ! -e $TMP/.failed ] || note "$(dmesg | grep -E 'ptp_ocp|timecard' | tail -n 30)"
}

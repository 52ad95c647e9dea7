# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh disable=SC2034 # the variables are for the tests
#
# What every shell test sources.  One file holds both sides of a test: main()
# runs on the host, and names the functions that are to run in guests.
# Documentation/testing.rst describes the interface.

TOP=$(cd "$(dirname "$0")" && pwd)
TOP=${TOP%/selftests*}
KERNEL=${KERNEL:-6.12}
CAPTURES=${CAPTURES:-}
OCP=/sys/class/timecard/ocp0
UTC=$OCP/utc

# shellcheck source=selftests/lib/check.sh
. "$TOP/selftests/lib/check.sh"

if [ -n "${IN_GUEST-}" ]; then
	# shellcheck source=selftests/lib/guest.sh
	. "$TOP/selftests/lib/guest.sh"
else
	# shellcheck source=selftests/lib/host.sh
	. "$TOP/selftests/lib/host.sh"
fi

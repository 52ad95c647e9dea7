#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The kernel can reset the model's function and link, and hears of its errors.
#
# kernels: 6.12

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

FUNCTION=/sys/bus/pci/devices/0000:01:00.0

# reset_by METHOD: print the count of resets, a register of the UART, and the clock's error.
reset_by()
{
	cardctl clear
	cardctl step $((0 - $(cardctl get phc-error)))
	cardctl write gnss1+0x1c 0x5a
	echo "$1" >$FUNCTION/reset_method && echo 1 >$FUNCTION/reset &&
		echo "$(cardctl get resets) $(cardctl peek gnss1+0x1c) $(cardctl get phc-error)"
}

vendor()
{
	od -An -tx2 -N2 $FUNCTION/config | tr -d ' '
}

logged()
{
	dmesg | grep -q "0000:01:00.0: .*$1"
}

resets()
{
	for method in flr bus; do
		cardctl set reset-style full
		check_match "a reset by $method restarts every core" '^1 0x0+ -17[0-9]{17}$' \
			"$(reset_by $method)"
		cardctl set reset-style bridge
		check_eq "or, with reset-style, none" "1 0x0000005a 0" "$(reset_by $method)"
	done

	cardctl clear
	cardctl error correctable
	check "the kernel hears of a correctable error" wait_for 2 logged BadTLP
	cardctl error nonfatal
	check "and of one that is not fatal" wait_for 2 logged 'Non-Fatal'
	check_eq "neither costs the link" "1d9b 0" "$(vendor) $(cardctl get resets)"

	cardctl error fatal
	check "it hears of a fatal one" wait_for 2 logged '(Fatal).*Inaccessible'
	sleep 2
	check_eq "and resets the link, which then works" "1d9b 1" "$(vendor) $(cardctl get resets)"
	check_error "an unknown error is refused" "correctable, nonfatal" cardctl error grave
}

unheard()
{
	cardctl error fatal
	sleep 2
	check_eq "until it is reset, a link stays dead" ffff "$(vendor)"
}

main()
{
	guest resets --driver none --warp --start 1700000000 --card gnss1-pps=0
	guest unheard --driver none --warp --append pci=noaer
}

run_test "$@"

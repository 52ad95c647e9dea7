# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# Faults that end a card's life or interrupt it, while it is in use.

# rebind CYCLES
rebind()
{
	start_pestering
	cycle=0 lines=0
	while [ $cycle -lt "$1" ]; do
		echo "$DEVICE" >"$DRIVER/unbind" || break
		echo "$DEVICE" >"$DRIVER/bind" || break
		cycle=$((cycle + 1))
		# Most lives are too short to learn the offset; these are not.
		[ $((cycle % 100)) -ne 0 ] || {
			note "$cycle cycles"
			four_sentences
			lines=$((lines + $(dmesg -c | wc -l)))
		}
		usleep $((cycle % 4 * 30000))
	done
	check_eq "the card is unbound and bound $1 times" "$1" $cycle
	recovers "after that" $(($1 * LIFE_LINES - lines))
	stop_pestering "rebinding" "$1"
}

# The card falls off the bus and returns, with the driver bound throughout.
drop_out()
{
	start_pestering
	cardctl set removed 1
	sleep 12
	check_match "a card that reads as all ones has no time" 'Input/output error' \
		"$(testptp -d "$(node ptp)" -g 2>&1)"
	check_eq "its offset is in holdover" "holdover $OFFSET" \
		"$(cat "$UTC/state" "$UTC/tai_offset" | xargs)"
	cardctl set removed 0
	recovers "the card answers again"
	stop_pestering "dropping out"
}

# pull SECONDS: the PCI core learns that much later that the card has gone.
pull()
{
	start_pestering
	cardctl set removed 1
	sleep "$1"
	echo 1 >"/sys/bus/pci/devices/$DEVICE/remove"
	check_not "a card pulled $1 s ago is removed" test -e "$OCP"
	sleep 1
	cardctl set removed 0
	echo 1 >/sys/bus/pci/rescan
	recovers "it is plugged in again" $((3 * LIFE_LINES))
	stop_pestering "pulling" $((2 * DEVICES))
}

# A kernel that crashed can leave a port asking for bytes to send.
left_interrupting()
{
	echo "$DEVICE" >"$DRIVER/unbind"
	cardctl write mac+0x4 2
	cardctl clear
	echo "$DEVICE" >"$DRIVER/bind"
	check_eq "a line that is high at probe sends no message" 0 "$(cardctl get mac.interrupts)"
	recovers "after that probe" "$LIFE_LINES"
}

# Suspend and resume every device, but do not sleep.  This needs no alarm, so it
# works on a processor that counts instructions.
blink()
{
	echo 0 >/sys/module/suspend/parameters/pm_test_delay &&
		echo platform >/sys/power/pm_test &&
		echo freeze >/sys/power/state &&
		echo none >/sys/power/pm_test
}

# doze SECONDS: suspend to RAM.
doze()
{
	echo "+$1" >/sys/class/rtc/rtc0/wakealarm && echo mem >/sys/power/state
}

# survives_suspend NAME COMMAND...
survives_suspend()
{
	start_pestering
	check "$@"
	recovers "$1" "$SUSPEND_LINES"
	stop_pestering "$1"
}

# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# Faults of a card that stays in its slot.

GNSS1_VECTOR=3

# stuck_interrupt NAME VECTOR: the line stays high, whatever the driver does.
stuck_interrupt()
{
	cardctl set stuck-irq "$2"
	sleep 3
	cardctl set stuck-irq -1
	recovers "$1: vector $2 was stuck"
}

# every_sentence NAME: none is lost in five seconds.
every_sentence()
{
	second=$(($(true_second) + 1))
	wait_tai $second.5
	reports=$(cat "$OCP/gnss1/reports")
	wait_tai $((second + 5)).5
	check_eq "$1: every sentence is heard" $((reports + 5)) "$(cat "$OCP/gnss1/reports")"
}

# Each style of interrupt, with the tty closed and open.  A late one finds the
# FIFO overrun, and a handler that then leaves the line high gets no other edge.
interrupt_styles()
{
	for style in edge level; do
		cardctl set irq-style $style
		for tty in closed open; do
			[ $tty = closed ] || start_pestering
			every_sentence "$style, tty $tty"
			cardctl set irq-delay 5000
			sleep 2
			cardctl set irq-delay 0
			recovers "$style, tty $tty: interrupts were 5 ms late"
			stuck_interrupt "$style, tty $tty" $GNSS1_VECTOR
		done
		stop_pestering $style
	done
	cardctl set irq-style board
}

stuck_latch()
{
	start_pestering
	cardctl set stuck-latch 1
	for clock in ptp utc/ptp; do
		check_match "a read of $clock times out while the latch is stuck" 'timed out' \
			"$(testptp -d "$(node "$clock")" -g 2>&1)"
	done
	sleep 12
	cardctl set stuck-latch 0
	recovers "the latch was stuck"
	stop_pestering "the stuck latch"
}

# The processor stops between reading the card's clock and reading its own.
stalled_processor()
{
	clock=$(node utc/ptp)
	jumps=$(cardctl get jumps)
	second=$(($(true_second) + 1))
	wait_tai $second.2
	cardctl set stall 600000
	check_match "a read of the UTC clock that stalls gives the time" \
		"clock time: $((second - OFFSET))\\.[89]" "$(testptp -d "$clock" -g 2>&1)"
	check_eq "the stall is not taken for a jump of the card's clock" 0 "$(cat "$UTC/phc_error")"
	recovers "the processor stalled"
	check_eq "nor is that clock stepped" "$jumps" "$(cardctl get jumps)"
}

clock_is_right()
{
	error=$(cardctl get phc-error)
	[ "${error#-}" -lt 500000000 ]
}

# Which messages the ToD core ignores follows the clock's state, and is left out.
settings()
{
	cardctl regs | grep -E '^(sma.?|irig-master|tod-slave|tod-master)\+' |
		sed -E 's/^(tod-slave\+0x00 0x..)../\1../'
}

# Give the card something to lose.
change_settings()
{
	if [ -e "$OCP/irig_b_mode" ]; then
		echo 2 >"$OCP/irig_b_mode"
		echo OUT: IRIG >"$OCP/sma3"
	else
		echo OUT: 10Mhz >"$OCP/sma3"
	fi
	settings >"$TMP/settings"
}

# The clock starts again from zero, and the cores forget their settings.
fpga_reset()
{
	change_settings
	start_pestering
	cardctl reset
	recovers "the FPGA reset itself"
	# The step waits for the servo, which is pulling the phase in.
	second=$(true_second)
	check "its clock is set again" wait_for 30 clock_is_right
	note "that took $(($(true_second) - second)) s more"
	check_eq "its settings are back" "$(cat "$TMP/settings")" "$(settings)"
	stop_pestering "the reset"
}

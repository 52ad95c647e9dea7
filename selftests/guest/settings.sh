#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# What the settings of the PPS and ToD cores do, and that all settings outlast a
# reset of the FPGA.
# kernels: 6.12 newest debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/cards.inc
. "$(dirname "$0")/cards.inc"

cable_delays()
{
	put external_pps_cable_delay 250
	pass_seconds 1
	check_match "external_pps_cable_delay sends the pulse early" "at $NOW\\.999999750" \
		"$(ptp -i 5 -e 1)"
	put internal_pps_cable_delay 400
	sleep 200
	check_range "internal_pps_cable_delay puts the clock ahead of a late pulse" 395 405 \
		"$(card get phc-error)"
}

reference()
{
	card set mac-pps 1
	for case in 3:GNSS1 2:MAC 1:----; do
		put holdover "${case%:*}"
		sleep 5
		check_match "holdover ${case%:*} makes the reference ${case#*:}" \
			"^PHC src: ${case#*:} via PPS1" "$(cat "$DEBUG/summary")"
	done
	put holdover 0
	card set mac-pps 0
}

# It sends RMC and ZDA at 38400 baud, which have no offset.
nmea_receiver()
{
	card step $((-500 * SECOND))
	sleep 10
	check_eq "an NMEA receiver does not set the clock as it is" -500 "$(seconds_off)"
	put tod_protocol NMEA
	put tod_baud_rate 38400
	put tod_correction 37
	sleep 10
	check_eq "it does with tod_protocol, tod_baud_rate and tod_correction" 0 "$(seconds_off)"
}

seconds_off()
{
	echo $((($(card get phc-error) + 1000 * SECOND + SECOND / 2) / SECOND - 1000))
}

# The clock's operands are left out: they are commands, not settings.
settings()
{
	card regs | grep -vE '^(gen.|i2c|spi|gnss.|mac|nmea)\+|^clock\+0x(00|2.|3.)'
}

fpga_reset()
{
	put clock_source REGS
	put sma3 'OUT: IRIG'
	put irig_b_mode 3
	put freq2/seconds 7
	put utc_tai_offset 37
	ptp -f 1500 >/dev/null
	echo 0 1 >ptp/extts_enable
	put gen1/signal 1000
	settings >"$TMP/before"

	card reset
	sleep 10
	settings >"$TMP/after"
	check "$BOARD: every setting is back after the FPGA resets" diff "$TMP/before" "$TMP/after"
	check_eq "$BOARD: the frequency too" 1500 "$(card get drift)"
	holds "$BOARD: a generator stays stopped, as after any jump" gen1/running 0
}

cores()
{
	use_card 0
	nmea_receiver
	cable_delays
	reference

	use_card 1
	holds "the open ToD core is given the receiver's speed" tod_baud_rate 115200
	check_match "and so hears it" 'UTC offset: 37  valid:1' "$(cat "$DEBUG/tod_status")"

	each_card fpga_reset "$@"
}

main()
{
	feed --start $START --seconds 30 --send nmea --baud 38400 >"$TMP/nmea"
	feed --start $START --seconds 300 --send timels,timeutc >"$TMP/ubx"
	guest "cores meta open" --warp --append $MANY_TTYS \
		--board meta --card gnss1-baud=38400 --gnss1 "$TMP/nmea" \
		--board open --gnss1 "$TMP/ubx"
}

run_test "$@"

#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The manual's NTP server, from a cold card and a receiver as it is sold.
#
# The debug kernel has no control groups for systemd.
# kernels: 6.1 newest

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/serve.inc
. "$(dirname "$0")/serve.inc"
# shellcheck source=selftests/guest/server.inc
. "$(dirname "$0")/server.inc"

START=1900000000
SAMPLES=/tmp/samples

# What chronyd makes of each source, the card first: * selected, x false, g good.
verdicts()
{
	chronyc -n -c sources | cut -d , -f 2 | tr -d '\n' | sed 's/[-+]/g/g'
}

samples()
{
	wc -l <$SAMPLES
}

# The file of version 1.0.1, with the options that it suggests
old_defaults()
{
	check_eq "the service does not start until it has options" inactive \
		"$(systemctl start timecard; systemctl show -P ActiveState timecard)"
	sed '/^OPTIONS=/d; s/^# OPTIONS=/OPTIONS=/' \
		"$TOP/selftests/guest/release/timecard.default" >/etc/default/timecard
	systemctl start timecard
	sleep 2
	check_eq "the options file of 1.0.1 is taken whole" \
		"--kernel --ptp4l /var/run/ptp4l --chrony /run/chrony.timecard.sock" \
		"$(tr '\0' '\n' <"/proc/$(pidof timecard)/cmdline" | tail -n +3 | xargs)"
	systemctl stop timecard
}

# A second socket gets what chronyd does, to be judged by true time.
cold_start()
{
	system_clock set "$OLD" 0
	install_recipe ntp-chrony ntp-options
	sed -i 's|--holdover 4h|--holdover 40s --chrony /run/judge|' /etc/default/timecard
	chrony_samples /run/judge "$OLD" >$SAMPLES &
	check "the receiver's recipe runs" eval "$(recipe receiver-setup)"
	check "the NTP recipe starts" eval "$(recipe ntp-start)"
	sleep 10
	check_eq "chronyd is not synchronised before the fix" "Not synchronised" \
		"$(tracking 'Leap status')"

	cardctl set gnss1-antenna 1
	check_within "chronyd selects the card after it" 70 '*' verdicts
	sleep 32
	check_eq "it is synchronised, at stratum 1" "Normal 1" \
		"$(tracking 'Leap status') $(tracking Stratum)"
	check_eq "no poll goes without a sample" 377 "$(chronyc -c sources | cut -d , -f 6)"
	check_eq "the kernel knows that its clock is synchronised" 0 \
		"$(adjtimex | awk '/return value/ { print $3 }')"
	check_eq "its clocks are within a millisecond" "$OLD 0 0" \
		"$(kernel_has tai) $(kernel_has realtime) $(kernel_has clock_tai)"
}

# The card's oscillator is poor enough to be 1 ms out soon after the bound.
holdover()
{
	cardctl set gnss1-antenna 0
	cardctl set oscillator 15000
	sleep 20
	before=$(samples)
	sleep 5
	check_range "samples go on in holdover" 5 15 $(($(samples) - before))
	sleep 25
	before=$(samples)
	sleep 40
	check_eq "and stop at its bound" "$before" "$(samples)"
	check_range "by now the card is over a millisecond out" 1000000 2000000 \
		"$(cardctl get phc-error)"

	cardctl set oscillator 0
	cardctl set gnss1-antenna 1
	for _ in $(seq 30); do
		sleep 10
		[ "$(samples)" -lt $((before + 20)) ] || break
	done
	check_range "the samples come back with the antenna" 20 45 $(($(samples) - before))
}

outvoted()
{
	for n in 2 3 4; do
		true_ntp "$OLD" 127.0.0.$n 1123 &
		echo "server 127.0.0.$n port 1123 minpoll 2 maxpoll 2 iburst"
	done >>/etc/chrony/chrony.conf
	systemctl restart chrony
	check_within "beside three servers, chronyd prefers the card" 40 '*ggg' verdicts

	cardctl set gnss1-antenna 0
	within 10 holdover cat $UTC/phc_state >/dev/null
	cardctl step 200000000
	sleep 10
	check_eq "a card that jumps by 0.2 s does not take the system clock along" 0 \
		"$(kernel_has realtime)"
	systemctl restart chrony
	sleep 20
	check_match "and the servers outvote it" '^xg*\*g*$' "$(verdicts)"
}

scene()
{
	boot_system
	old_defaults
	cold_start
	holdover
	check_range "no sample was ever a millisecond wrong" 0 999 \
		"$(tr -d - <$SAMPLES | sort -n | tail -n 1)"
	outvoted
}

main()
{
	ntp_guest guest scene --start $START --cold \
		--card gnss1-ublox=9,gnss1-antenna=0,gnss1-offset-delay=10
}

run_test "$@"

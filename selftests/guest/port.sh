#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The GNSS port, which the kernel's scanner and user space share.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

START=1700000000
HELD=$((START + 6))
CYCLED=$((START + 14))
BAD=$((START + 40))
AFTER=$((START + 50))

counters()
{
	(cd $OCP/gnss1 && cat "$@" | xargs)
}

# The bytes of a feed, in hex
bytes_of()
{
	cut -d' ' -f2 "$1" | tr -d '\n'
}

plain_cat()
{
	cat "$tty" >"$TMP/got" &
	wait_tai $((HELD + 6))
	check_eq "a plain cat leaves the speed alone" 115200 "$(stty -F "$tty" speed)"
	check_error "the speed is the reader's to set" busy sh -c "echo 9600 >$OCP/gnss1/baud"
	kill $!
	wait $! 2>/dev/null

	check_eq "it gets every byte" "$(bytes_of held | md5sum)" \
		"$(xxd -p "$TMP/got" | tr -d '\n' | md5sum)"
	check_eq "and so does the kernel" "$(wc -c <"$TMP/got") 10" "$(counters bytes reports)"
	check_eq "which has the offset" 37 "$(cat $UTC/tai_offset)"
	check_eq "nothing is echoed to the receiver" "" "$(cardctl sent gnss1)"
}

# The feed keeps the line full, so that every open and close meets a frame.
open_and_close()
{
	reports=$(counters reports) bytes=$(counters bytes)
	wait_tai $CYCLED.1
	for _ in $(seq 200); do
		# shellcheck disable=SC3045 # busybox has it, and it starts no process
		read -r -t 0.003 _ <"$tty"
	done
	check_range "200 opens and closes fit in the stream" $CYCLED $((CYCLED + 3)) \
		"$(cardctl time | cut -d. -f1)"

	wait_tai $((CYCLED + 6))
	# 55 54 43 2c is "UTC,".
	check_eq "they lose no report" \
		"$(bytes_of cycled | sed 's/../& /g' | grep -o '55 54 43 2c' | wc -l)" \
		$(($(counters reports) - reports))
	check_eq "and no byte" $(($(bytes_of cycled | wc -c) / 2)) $(($(counters bytes) - bytes))
	check_eq "nothing is counted as an error" "0 0 0" \
		"$(counters checksum_errors format_errors overruns)"
}

transmit()
{
	seq 300 | tr -d '\n' >"$TMP/message"
	cat "$TMP/message" >"$tty"
	check_eq "what is written reaches the receiver" "$(xxd -p "$TMP/message" | tr -d '\n')" \
		"$(cardctl sent gnss1)"

	stty -F "$tty" 38400
	check_eq "stty sets the port's speed" 38400 "$(counters baud)"
	check_range "in the hardware too" 38000 38800 "$(cardctl get gnss1.speed)"
	echo 115200 >$OCP/gnss1/baud
	check_eq "and the tty follows gnss1/baud" 115200 "$(stty -F "$tty" speed)"
}

# bad_frame N WHAT CHECKSUM-ERRORS FORMAT-ERRORS
bad_frame()
{
	wait_tai $((BAD + $1)).9
	check_eq "$2 is counted" "$3 $4" "$(counters checksum_errors format_errors)"
	check_eq "and changes nothing" "$before" "$(cat $UTC/tai_offset $UTC/generation $UTC/leap)"
}

bad_frames()
{
	wait_tai $((BAD - 1)).9
	before=$(cat $UTC/tai_offset $UTC/generation $UTC/leap)
	check_eq "the offset is known before the bad frames" locked "$(cat $UTC/state)"
	bad_frame 0 "a wrong checksum" 3 0
	bad_frame 1 "a wrong field count" 3 3
	bad_frame 2 "a value out of range" 3 6
	bad_frame 3 "an endless line" 3 7
}

# What probe has logged about the ttys since the last call
logged_ttys()
{
	dmesg -c | sed -n 's|.*ptp_ocp [0-9a-f:.]* \(.*: /dev/tty.*\)|\1|p'
}

stock_driver_after_ours()
{
	logged=$(logged_ttys)
	check_match "probe has logged the port's tty and speed" "^ GNSS: $tty +@ 115200\$" "$logged"

	exec 3<"$tty"
	check "the driver unloads with its tty open" driver unload
	check_not "which is hung up" stty speed <&3
	exec 3<&-
	check_not "the empty slot refuses to be used" stty -F "$tty" 9600

	if [ "$KERNEL" = 5.10 ]; then
		skip "the in-tree driver takes over" "Linux 5.10 has none"
		return
	fi
	check "the in-tree driver loads" driver load stock
	check_eq "it logs the same lines about the ttys" "$(logged_ttys)" "$logged"
	check_eq "it has the same tty" "${tty#/dev/}" \
		"$(cat $OCP/tty/ttyGNSS 2>/dev/null || basename "$(readlink $OCP/ttyGNSS)")"
	stty -F "$tty" raw -echo 115200
	check_match "and receives on it" 'GNUTC' "$(timeout 4 head -c 100 "$tty")"

	# The in-tree driver cannot be unloaded while its I2C controller is bound.
	rmmod i2c_xiic
	driver unload
	driver load ours
	sleep 4
	check_eq "ours takes over again" 37 "$(cat $UTC/tai_offset)"
}

in_guest()
{
	tty=/dev/$(cat $OCP/tty/ttyGNSS)
	plain_cat
	open_and_close
	transmit
	bad_frames
	wait_tai $AFTER
	stock_driver_after_ours
}

polled()
{
	tty=/dev/$(cat $OCP/tty/ttyGNSS)
	check_eq "the port has no interrupt" "" "$(grep ttyGNSS /proc/interrupts)"
	plain_cat
	transmit
}

# thrice SECOND OPTION TEXT: often enough to be believed, if it were taken at all.
thrice()
{
	feed --at "$1.3" "$2" "$3" --at "$1.5" "$2" "$3" --at "$1.7" "$2" "$3"
}

main()
{
	cd "$TMP" || return
	feed --start $HELD --seconds 5 --send gxutc,timels,nmea,ubx >held
	feed --start $CYCLED --seconds 4 --flood >cycled
	{
		feed --start $((BAD - 5)) --seconds 40
		thrice $BAD --text "\$GNUTC,00000$BAD,012,00000000,21*00"
		thrice $((BAD + 1)) --sentence "GNUTC,00000$((BAD + 1)),012,00000000,21,0"
		thrice $((BAD + 2)) --sentence "GNUTC,00000$((BAD + 2)),129,00000000,21"
		feed --at $((BAD + 3)).2 --text "\$GNUTC,$(printf %05000d 0)"
	} >rest

	set -- --warp --start $START
	# The debug kernel's checks can hold an interrupt off for longer than the FIFO lasts.
	[ "$KERNEL" != debug ] || set -- "$@" --card patient=1
	# The in-tree driver fails its probe unless every port gets a ttyS.
	guest in_guest "$@" --append 8250.nr_uarts=8 \
		--gnss1 held --gnss1 cycled --gnss1 rest --copy held --copy cycled
	guest polled "$@" --no-iommu --gnss1 held --copy held
}

run_test "$@"

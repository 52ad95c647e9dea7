#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# One script, under the kernel's own ptp_ocp and under ours, tells the same
# story but for the differences that the manual lists.  Linux 5.10 has no ptp_ocp.
# kernels: 6.1 6.12 newest debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/cards.inc
. "$(dirname "$0")/cards.inc"

# Each card has a turn of so many seconds, and its receiver speaks from then on.
TURN=50
SILENCE=25

# What follows is about this.
topic()
{
	echo "@ $BOARD $*"
}

# try FILE VALUE...
try()
{
	file=$1
	shift
	for value; do
		echo "$file $value"
	done
}

# run COMMAND...
run()
{
	topic "$@"
	"$@" 2>&1 || echo "exit status $?"
}

# state WHEN
state()
{
	topic "$1"
	find . ptp/ "$DEBUG" \( -name power -o -name fifo -o -name summary \) -prune -o \
		\( -name 'ptp[0-9]*' -o -name 'gnss[12]' -o -name utc \) -print -prune -o -print |
		sysfs_try "$CARD"
	topic "summary $1"
	cat "$DEBUG/summary"
	topic "registers $1"
	card regs
}

connector_writes()
{
	read -r inputs <available_sma_inputs
	read -r outputs <available_sma_outputs
	for sma in sma1 sma2 sma3 sma4; do
		for function in $inputs; do
			try $sma "IN: $function"
		done
		for function in $outputs; do
			try $sma "OUT: $function"
		done
		try $sma 'OUT: PHC' 10mhz 'in: pps1'
	done
	try sma2 'IN: TS1 TS2 FREQ1' PPS1 'IN: PPS1 None' 'IN: PPS1x' IN: '' 'IN: PHC' 'UP: PHC' \
		'OUT: PHC' 'OUT: PHC GNSS1' 'OUT: PHC' 'OUT: PPS1' 'IN: PPS1'
	try sma1 'OUT: IRIG'
	try sma3 'OUT: DCF'
	try sma4 'IN: IRIG DCF'
}

setting_writes()
{
	read -r sources <available_clock_sources
	read -r source <clock_source
	# shellcheck disable=SC2086 # a list of words
	try clock_source $sources none ptpx NTP 3 '' "$source"
	try irig_b_mode 0 3 0x7 8 -1 256 B ''
	try ts_window_adjust 100 0x10 4294967295 4294967296 -1 x 0
	try tod_correction 5 -5 0x10 2147483647 2147483648 x '' 0 -2147483648 0
	try utc_tai_offset 36 0 0x25 x '' 4294967296 -1 129 35
	try serialnum 1
	try gnss_sync SYNC
	try tty/ttyGNSS ttyS9
	try disciplining_config short
	try temperature_table short
}

signal_writes()
{
	for n in 1 2 3 4; do
		try gen$n/signal 1000000000 '2000000000 25' '1000000000 10 1234 0' 0 500000000
		try freq$n/seconds 1 255 0 2
	done
	try gen1/signal '1000000000 0' '1000000000 100' '1 50' '1000000000 50 x' \
		'1000000000 50 0 2' '1 2 3 1 5' -1 x '' '1000000000 50 0 1'
	try gen1/period 1
	try freq1/seconds 256 -1 x ''
	try freq1/frequency 1
}

clock_calls()
{
	for channel in 0 5; do
		run testptp -i $channel -e 1
		# The stock driver can report an event twice, which 6.1 would keep.
		while read -r _ <ptp/fifo; do :; done
	done
	for request in -c '-n 500' '-n -500' '-o 100' -X '-P 1' \
		'-i 0 -p 1000000000' '-i 0 -p 5' '-i 1 -p 1000000000 -w 200000000' \
		'-i 2 -p 1000000000' '-i 2 -p 1000000000 -w 100000000 -H 5000' '-i 1 -p 0' \
		'-i 3 -p 1000000000 -w 500000000' '-i 5 -p 1000000000' '-i 1 -L 3,2' \
		'-i 0 -L 2,2' '-i 1 -L 0,1' '-L 0,0' '-L 1,3' '-i 4 -L 1,2' '-i 3 -z' \
		'-i 6 -e 1' -l; do
		# shellcheck disable=SC2086 # a list of words
		run testptp $request
	done
}

devlink_calls()
{
	run devlink dev info "pci/$PCI"
	seq 1200 >/lib/firmware/bare
	firmware good </lib/firmware/bare
	firmware long 1 </lib/firmware/bare
	firmware corrupt 0 1 </lib/firmware/bare
	flash_image 0x1234 0x0400 </lib/firmware/bare >/lib/firmware/foreign
	card clear
	for image in long corrupt foreign missing good bare; do
		topic flash $image
		devlink dev flash "pci/$PCI" file $image >/dev/null 2>&1
		echo "exit status $?"
		card get spi.erases
	done
	topic flash contents
	card dump flash "$(update_offset "$BOARD")" 8200 | md5sum
}

story()
{
	wait_tai $((began + 3)).1
	state "after probe"

	wait_tai $((began + 5)).1
	topic sysfs
	{ signal_writes && connector_writes && setting_writes; } >"$TMP/requests"
	sysfs_try "$CARD" <"$TMP/requests"
	wait_tai $((began + 11)).1
	state "when set"

	wait_tai $((began + 13)).1
	clock_calls
	wait_tai $((began + 22)).1
	state "after the ioctls"
	for ppb in 1000 60000000 0; do
		run testptp -f $ppb
	done

	wait_tai $((began + SILENCE + 8)).5
	topic "with a receiver"
	printf '%s\n' utc_tai_offset 'utc_tai_offset 30' | sysfs_try "$CARD"
	card set gnss1-pps 0
	wait_tai $((began + SILENCE + 12)).5
	run cat gnss_sync

	devlink_calls
	# Asked for its pins, the stock driver reads beyond an array.
	[ "$KERNEL" = 6.1 ] || run dpll_client devices
	for port in ttyGNSS ttyMAC; do
		topic $port
		stty -F "/dev/$(cat tty/$port 2>/dev/null || basename "$(readlink $port)")"
	done

	echo "$PCI" >$PCI_DRIVER/unbind
	topic "registers after removal"
	card regs
}

# One card at a time, so that each gets the first of every kind of name.
stories()
{
	slots=$(cd $PCI_DRIVER && echo 0000:*)
	for slot in $slots; do
		echo "$slot" >$PCI_DRIVER/unbind
	done

	mkdir /lib/firmware
	number=0
	for slot in $slots; do
		began=$((START + (number + 1) * TURN))
		wait_tai $began.5
		echo "$slot" >$PCI_DRIVER/bind
		use_card $number 0
		BOARD=$1
		story
		number=$((number + 1))
		shift
	done
}

# The stock driver takes the open design, too, for one of Meta's.
known_boards()
{
	echo meta celestica open
	[ "$KERNEL" = 6.1 ] || echo art adva
	[ "$KERNEL" != newest ] || echo adva-x1
}

# Put its topic in front of each line, so that their order does not matter, and
# blank what no two runs share: measurements, numbers handed out in turn, and
# flags that only tell of the latest access.  The vendor's lines in tod_status go
# too, so that the rest of that file is compared.
normalize()
{
	awk '/^@ / { topic = substr($0, 3); next } { print topic ": " $0 }' | sed -E '
		s|read \./|read |
		s/ttyS[0-9]+/ttyS/g
		/read ptp.(dev|uevent):/s/("|MAJOR=)[0-9]+/\1major/
		/after probe: read ts_window_adjust/s/"[0-9]{1,3}.n"/measured/
		/after the ioctls: read clock_status_offset/s/"-?[0-9]+.n"/measured/
		/ (PHC|SYS): |PHC:SYS/s/ -?[0-9]+(\.[0-9]+)?(  window: [0-9]+| ==)/ measured/
		/ (PHC|SYS): |LOST @/s/T[0-9:.]+//
		/ (spi|i2c)\+0x20 /d
		/dpll_client/s/: [0-9 ]+/: /
		s/GNSS status register: [^"]*//
		s/(clock\+0x00 0x)8/\10/
		/: sets clock\+0x00 0x00000001$/d' | sort
}

# transcript DRIVER BOARD...
transcript()
{
	driver=$1 began=$START options=''
	shift
	for board; do
		began=$((began + TURN))
		feed --start $((began + SILENCE)) --seconds 14 --send timels,timeutc >"$TMP/$board"
		options="$options --board $board --gnss1 $TMP/$board"
	done
	# The stock DPLL code indexes an array with a bit mask, which the newest kernel reports.
	[ "$driver $KERNEL" != "stock newest" ] ||
		options="$options --allow UBSAN:.array-index-out-of-bounds.in..+/ptp/ptp_ocp.c:"
	# shellcheck disable=SC2086 # a list of words
	guest_output "stories $*" --driver "$driver" $options --warp --start $START \
		--append $MANY_TTYS --with devlink | normalize >"$TMP/$driver"
}

main()
{
	export LC_ALL=C
	list=$TOP/selftests/guest/differential.list
	sed -n 's/^\t//p' "$list" >"$TMP/allowed"
	grep -v '^[#	]' "$list" | grep . | while read -r subject; do
		check "the manual explains: $subject" \
			grep -qxF -e "   * - $subject" "$TOP/Documentation/compatibility.rst"
	done

	# shellcheck disable=SC2046 # a list of words
	set -- $(known_boards)
	# The stock driver trips the debug kernel's checks, so it runs on that kernel's twin.
	chosen=$KERNEL
	[ "$KERNEL" != debug ] || KERNEL=6.12
	transcript stock "$@"
	KERNEL=$chosen
	transcript ours "$@"
	{
		comm -23 "$TMP/stock" "$TMP/ours" | sed "s/^/$KERNEL stock /"
		comm -13 "$TMP/stock" "$TMP/ours" | sed "s/^/$KERNEL ours /"
	} | grep -vE -f "$TMP/allowed" >"$TMP/unlisted"
	[ $? -le 1 ] || fail "the list holds valid expressions"

	for board; do
		agreed=$(comm -12 "$TMP/stock" "$TMP/ours" | grep -c "^$board ")
		note "$board: $agreed lines agree"
		check_range "$board: the story has been told" 400 9999 "$agreed"
		check_eq "$board: every difference is on the list" "" \
			"$(grep "^[^ ]* [^ ]* $board " "$TMP/unlisted" | head -n 60)"
	done
}

run_test "$@"

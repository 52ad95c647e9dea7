#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Every board, and firmware old and new, side by side in one host: each file is
# read, and each listed value and some bad ones are written.
# kernels: 6.12 newest debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/cards.inc
. "$(dirname "$0")/cards.inc"

OLD_FIRMWARE='meta,firmware=12,fixed-sma=1 meta,firmware=19 meta,firmware=20 celestica,firmware=10'

# What a card should have: generators, counters, ttys and the ToD protocols
inventory()
{
	case $1 in
	meta | celestica) echo 4 4 4 NMEA UBX TSIP ESIP ;;
	open | litepcie) echo 4 4 4 UBX TSIP ;;
	art) echo 0 0 2 ;;
	adva) echo 2 2 2 NMEA UBX TSIP ESIP ;;
	adva-x1) echo 4 4 2 NMEA UBX TSIP ESIP ;;
	*=12,*) echo 0 0 2 NMEA UBX ;;
	*=19) echo 2 0 4 NMEA UBX ;;
	*=20) echo 4 0 4 NMEA UBX ;;
	*=10) echo 4 4 4 NMEA UBX ;;
	esac
}

count()
{
	[ -e "$1" ] || set --
	printf '%s ' $#
}

# listed FILE LIST [PREFIX]
listed()
{
	[ -e "$2" ] && read -r values <"$2" || return 0
	for value in $values; do
		echo "$1 ${3-}$value"
	done
}

# each FILE VALUE...
each()
{
	file=$1
	shift
	[ -e "$file" ] || return 0
	for value; do
		echo "$file $value"
	done
}

good_values()
{
	for n in 1 2 3 4; do
		case $BOARD:$n in
		*fixed-sma*:[12]) listed sma$n available_sma_inputs 'IN: ' | grep -v None ;;
		*fixed-sma*) listed sma$n available_sma_outputs 'OUT: ' ;;
		*)
			listed sma$n available_sma_inputs 'IN: '
			listed sma$n available_sma_outputs 'OUT: '
			;;
		esac
		each freq$n/seconds 1 255 0
	done
	listed clock_source available_clock_sources
	listed tod_protocol available_tod_protocols
	listed tod_baud_rate available_tod_baud_rates
	each irig_b_mode 0 1 2 3 4 5 6 7
	each holdover 1 2 3 0
	each external_pps_cable_delay 65535 0
	each internal_pps_cable_delay 65535 0
	each tod_correction 0
	each ts_window_adjust 0 100
}

bad_values()
{
	find . -name power -prune -o -name 'ptp[0-9]*' -prune -o \
		-type f -perm -200 ! -name uevent -print | while read -r path; do
		each "$path" '' junk 99999999999999999999999
	done
	each sma3 'OUT: PHC GND' 'OUT: TS1' 'IN: GEN1'
	each gen1/signal '1000 0' '1000 100' '1 50' '1000 50 0 1 1'
	each freq1/seconds 256 -1
	each irig_b_mode 8
	each holdover 4
	each external_pps_cable_delay 65536 -1
	each tod_baud_rate 300 1152000
	case $BOARD in
	open | litepcie)
		each tod_protocol NMEA
		each tod_baud_rate 1200
		each tod_correction 1
		;;
	*fixed-sma*) each sma1 'OUT: PHC' 'IN: None' ;;
	esac
}

# Only what is not known may fail, and the files that cannot be read at all.
reading()
{
	find . "$DEBUG" -name power -prune -o -name 'ptp[0-9]*' -prune -o -print |
		sysfs_try "$CARD" >"$TMP/$1"
	check_eq "$BOARD: every file can be read $1 the writes" "" \
		"$(grep -E ': ([0-7]{4} )?E[A-Z]+$' "$TMP/$1" |
			grep -vE '^read ./((utc|gnss.)/.* ENODATA|utc/relearn: 0200 EACCES)$')"
}

# Only SMA1 can take 10 MHz; the others then feed nothing.
writing()
{
	good_values >"$TMP/requests"
	check_eq "$BOARD: $(wc -l <"$TMP/requests") listed values are taken, and read back" "" \
		"$(sysfs_try "$CARD" <"$TMP/requests" | grep -vE -e "': sets " \
			-e "'(.*)': ok, reads \"\\1.n\"" \
			-e "sma[234] 'IN: 10Mhz': ok, reads \"IN:.n\"")"

	# The driver latches the clock each second, whatever is written.
	bad_values >"$TMP/requests"
	check_eq "$BOARD: $(wc -l <"$TMP/requests") bad values are refused, with no effect" "" \
		"$(sysfs_try "$CARD" <"$TMP/requests" |
			grep -vE -e "': (EINVAL|ERANGE|EOPNOTSUPP|EFAULT), reads" \
				-e "': sets clock.0x00 0x80000001\$")"
}

identity()
{
	protocols=''
	[ ! -e available_tod_protocols ] || read -r protocols <available_tod_protocols
	got="$(count gen?; count freq?; count tty/*)$protocols"
	check_eq "$BOARD: has its blocks" "$(inventory "$BOARD")" "${got% }"
	holds "$BOARD: tracks its own receiver" utc/tai_offset $((30 + CARD))
	holds "$BOARD: has its own serial number" serialnum \
		"$(printf 02:54:43:00:00:%02x $((CARD + 1)))"
	for tty in tty/*; do
		read -r name <"$tty"
		# shellcheck disable=SC3013 # busybox has it
		[ "${tty#*/}" -ef "/sys/class/tty/$name" ] ||
			fail "$BOARD: $tty and its link name one device"
	done
}

one_card()
{
	reading before
	writing
	reading after

	# Finding out that a block is missing takes one look at it.
	case $BOARD in
	*fixed-sma*) looks=4 ;;
	*=20) looks=1 ;;
	*) looks=0 ;;
	esac
	check_eq "$BOARD: no register is used that it lacks, and none written that is read-only" \
		"$looks 0" "$(card get absent refused | xargs)"
}

boards_in_a_row()
{
	wait_tai $((START + 15))
	each_card identity "$@"
	each_card one_card "$@"
	check_eq "the kernel has logged no warning" "" \
		"$(dmesg -r | grep -E '^<[0-4]>' | grep -E 'ocp|i2c|spi|ttyS|dpll|irq ' |
			grep -vE 'taints|verification|dummy regulator')"
}

# row BOARD...: each hears a different offset.
row()
{
	offset=30 options=''
	for board; do
		feed --start $START --seconds 20 --offset $offset >"$TMP/$offset"
		options="$options $(boards "$board") --gnss1 $TMP/$offset"
		offset=$((offset + 1))
	done
	# shellcheck disable=SC2086 # a list of words
	guest "boards_in_a_row $*" --warp --append $MANY_TTYS $options
}

main()
{
	# shellcheck disable=SC2086 # lists of words
	row $ALL_BOARDS && row $OLD_FIRMWARE
}

run_test "$@"

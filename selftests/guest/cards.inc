# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh disable=SC2034 # the variables are for the tests
#
# For tests of the card's own functions, most of which boot with several boards.

ALL_BOARDS='meta celestica open litepcie art adva adva-x1'
MANY_TTYS=8250.nr_uarts=32
# TAI at power-on: 2020-09-13, when the offset was 37
START=1600000000
PCI_DRIVER=/sys/bus/pci/drivers/ptp_ocp
SECOND=1000000000

# boards NAME[,PROPERTY=VALUE...]...: the runner's options for these cards.
boards()
{
	for _board; do
		printf '%s ' --board "${_board%%,*}"
		[ "${_board%%,*}" = "$_board" ] || printf '%s ' --card "${_board#*,}"
	done
}

# guest_with "FUNCTION" "BOARD..." RUN-OPTION...: a guest with these cards, in
# which FUNCTION gets their names.
guest_with()
{
	_function=$1 _boards=$2
	shift 2
	# shellcheck disable=SC2046,SC2086 # lists of words
	guest "$_function $_boards" --warp --start $START --append $MANY_TTYS \
		$(boards $_boards) "$@"
}

# use_card NUMBER [N]: point the variables and card() at it, and enter its
# directory.  The driver calls it ocpN, by default after its own number.
use_card()
{
	CARD=$1
	OCP=/sys/class/timecard/ocp${2:-$1}
	UTC=$OCP/utc
	DEBUG=/sys/kernel/debug/timecard/ocp${2:-$1}
	cd -P "$OCP/device" && PCI=${PWD##*/}
	cd -P "$OCP/ptp" && PHC=/dev/${PWD##*/}
	cd -P "$OCP" || exit
}

# each_card FUNCTION BOARD...: call it in each card's directory, with $BOARD set.
each_card()
{
	_each=$1 _next=0
	shift
	for BOARD; do
		use_card $_next
		_next=$((_next + 1))
		"$_each"
	done
}

card()
{
	cardctl -c "$CARD" "$@"
}

ptp()
{
	testptp -d "$PHC" "$@" 2>&1
}

# put FILE VALUE
put()
{
	echo "$2" >"$1" || fail "$BOARD: $1 takes '$2'"
}

# holds NAME FILE WANTED
holds()
{
	read -r _got <"$2"
	check_eq "$1" "$3" "$_got"
}

# refuses NAME FILE VALUE MESSAGE
refuses()
{
	{ echo "$3" >"$2"; } 2>"$TMP/refusal"
	read -r _got <"$TMP/refusal"
	check_eq "$1" "$4" "${_got##*: }"
}

# pass_seconds N: sleep until a tenth of a second into the Nth true second from
# now, and set NOW to that second.
pass_seconds()
{
	NOW=$(cardctl time)
	NOW=$((${NOW%.*} + $1))
	wait_tai $NOW.1
}

# firmware NAME [LENGTH-ERROR [CRC-ERROR]]: make standard input an image for this card.
firmware()
{
	read -r _vendor <"$OCP/device/vendor"
	read -r _device <"$OCP/device/device"
	_file=/lib/firmware/$1
	shift
	mkdir -p /lib/firmware
	flash_image "$_vendor" "$_device" "$@" >"$_file"
}

# The offset of the update image in a board's flash
update_offset()
{
	case $1 in
	art | adva-x1) echo $((0x1000000)) ;;
	adva) echo $((0xa00000)) ;;
	*) echo $((0x400000)) ;;
	esac
}

#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Two cards whose names are swapped by a rebind: the command, its completion and Debian's udev
# keep to a PCI address or a serial number. The second is an ART, which gets remedies of its own.
#
# kernels: 6.12 debug

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/cards.inc
. "$(dirname "$0")/cards.inc"
# shellcheck source=selftests/guest/timecard.inc
. "$(dirname "$0")/timecard.inc"

start_udev()
{
	mkdir -p /lib/udev/rules.d
	cp /host/60-timecard.rules /lib/udev/rules.d
	cp /host/timecard-name /lib/udev
	ln -s /usr/local/bin/udevadm /bin/udevadm
	ln -s /usr/local/bin/udevadm /sbin/systemd-udevd
	systemd-udevd --daemon --children-max=1 --resolve-names=never 2>/dev/null
	udevadm trigger --action=add --subsystem-match=ptp --subsystem-match=tty \
		--sysname-match='ptp*' --sysname-match='ttyS[0-9]'
	udevadm settle
}

# is_called NUMBER N SERIAL: the model's card of that number is ocpN.
is_called()
{
	use_card "$1" "$2"
	devices=$(realpath ptp utc/ptp ttyGNSS ttyMAC | sed 's|.*/|/dev/|')
	for names in "ocp$2" "by-path/$PCI" "by-serial/$3"; do
		check_eq "udev's $names has the devices of ocp$2" "$devices" \
			"$(cd "/dev/timecard/$names" && realpath ptp ptp-utc ttyGNSS ttyMAC)"
	done
	for card in "$PCI" "${PCI#0000:}" "$3"; do
		check_eq "status takes $card for ocp$2" "ocp$2 $((37 - $1))" \
			"$(timecard status --json "$card" |
				sed 's/^{"card":"\([^"]*\).*"tai_offset":\(..\).*"ptp".*/\1 \2/')"
	done
}

# completes TEXT WORD...: what bash offers, given the line and the words that it splits it into.
completes()
{
	# shellcheck disable=SC2016
	bash -O extglob -c '. /host/timecard.bash; COMP_LINE=$0 COMP_POINT=${#0} COMP_WORDBREAKS=:
		COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); _timecard timecard
		echo "${COMPREPLY[*]}"' "$@"
}

swap()
{
	use_card 1
	second=$PCI
	use_card 0
	first=$PCI
	start_udev
	sleep 5
	is_called 0 0 02:54:43:00:00:01
	is_called 1 1 02:54:43:00:00:02
	check_eq "bash completes a serial number" "43:00:00:01 43:00:00:02" \
		"$(completes 'timecard status 02:54:' timecard status 02 : 54 :)"

	timecard watch "$first" >"$TMP/by-address" &
	timecard watch ocp0 >/dev/null 2>"$TMP/by-name" &
	timecard serve 02:54:43:00:00:01 --prometheus "$TMP/metrics" 2>/dev/null &
	sleep 1
	echo "$first" >$PCI_DRIVER/unbind
	echo "$second" >$PCI_DRIVER/unbind
	udevadm settle
	check_eq "the names go with the cards" "" "$(find /dev/timecard ! -type d 2>/dev/null)"
	echo "$second" >$PCI_DRIVER/bind
	echo "$first" >$PCI_DRIVER/bind
	sleep 12
	udevadm settle

	is_called 0 1 02:54:43:00:00:01
	is_called 1 0 02:54:43:00:00:02
	check_match "watch follows an address" 'ocp1 +locked .* 37 s' \
		"$(tail -n 1 "$TMP/by-address")"
	check_match "and says when a name has passed to another card" \
		"ocp0 is now another card: it was $first, and is $second" "$(cat "$TMP/by-name")"
	check_match "metrics follow a serial number, in the same series" \
		'^timecard_tai_offset_seconds.card="02:54:43:00:00:01". 37$' "$(cat "$TMP/metrics")"
}

# fits NAME: each file of the card that the remedies speak of exists on it.
fits()
{
	absent=$(grep -o '"problems".*' "$TMP/json" |
		grep -Eo '/(sys|dev)/[a-z0-9/_]*|(gnss|tod|clock|utc)_[a-z_]*' |
		while read -r file; do [ -e "$file" ] || echo "$file"; done)
	check_eq "$1: the remedy names no file that ART lacks" "" "$absent"
}

# The ART is now ocp0, and the directory is its own.
art_remedies()
{
	phc_ctl "$PHC" adj 3 >/dev/null
	sleep 6
	status_is 1 phc-error "an ART on the wrong second" ocp0
	fits "the wrong second"
	has "oscillatord is suspected" 'Restart oscillatord' ocp0
	phc_ctl "$PHC" -- adj -3 >/dev/null
	card step 2000000
	sleep 6
	status_is 1 phc-acquiring "an ART out of phase" ocp0
	fits "out of phase"
	has "oscillatord is the remedy" 'run oscillatord' ocp0
	card step -2000000
	sleep 4
	card set gnss1-pps 0
	sleep 5
	status_is 1 phc-holdover "an ART with no pulse" ocp0
	fits "no pulse"
}

two_cards()
{
	swap
	art_remedies
}

main()
{
	set -- --start $START --seconds 300 --send timels,timeutc --last-leap 1483228800
	feed "$@" >"$TMP/first"
	feed "$@" --offset 36 >"$TMP/second"
	packaging=$TOP/tools/packaging
	guest two_cards --warp --start $START --append $MANY_TTYS \
		--with udevadm --with bash --with phc_ctl --copy "$packaging/60-timecard.rules" \
		--copy "$packaging/timecard-name" --copy "$packaging/timecard.bash" \
		--board meta --gnss1 "$TMP/first" --board art --gnss1 "$TMP/second"
}

run_test "$@"

# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh disable=SC2034 # the dates are for the tests
#
# Many stories in one boot.  A scene is a function that runs twice: on the host
# up to "play", to write its part of the feeds, and then whole in the guest,
# with the driver bound afresh and the PHC set to the scene's own date.  Times
# are seconds from the scene's start.

DAY=86400
JAN_2017=1483228800
JUL_2017=1498867200
JAN_2018=1514764800
# A TAI at which the offset is 37 and nothing is near.
QUIET=$((JAN_2018 - 100 * DAY))

PCI_DRIVER=/sys/bus/pci/drivers/ptp_ocp
POWER_ON=1600000000
# Before each scene, for the clock to get back in sync and the driver to bind.
INTERVAL=12

_end=$((POWER_ON + 10))

# scene TAI SECONDS: TAI is the date at time 0.
scene()
{
	epoch=$1 origin=$((_end + INTERVAL)) _length=$2
	_end=$((origin + _length))
	_ahead=$((epoch - origin))
}

# leap_scene TIME SECONDS: 2016's insertion comes at TIME.
leap_scene()
{
	scene $((JAN_2017 + 36 - $1)) "$2"
}

# redate TIME TAI: from here on the receivers take TIME to be TAI.
redate()
{
	epoch=$(($2 - $1))
}

# _add RECEIVER SHIFT FEED-OPTION...
_add()
{
	[ -z "${IN_GUEST-}" ] || return 0
	_receiver=$1 _shift=$2
	shift 2
	feed "$@" | awk -F. -v shift="$_shift" '{ printf "%.0f.%s\n", $1 + shift, $2 }' \
		>>"$TMP/$_receiver"
}

# sends RECEIVER TIME SECONDS FEED-OPTION...
sends()
{
	_receiver=$1 _from=$((epoch + $2)) _seconds=$3
	shift 3
	_add "$_receiver" $((origin - epoch)) --start $_from --seconds "$_seconds" "$@"
}

# announces RECEIVER TIME SECONDS FEED-OPTION...: the same, about 2016's insertion.
announces()
{
	sends "$@" --offset 36 --insert $JAN_2017
}

# says RECEIVER TIME BYTES...
says()
{
	_receiver=$1 _from=$2
	shift 2
	_add "$_receiver" "$origin" --at "$_from.05" "$@"
}

# at TIME[.FRACTION]; for a negative TIME too the fraction is added.
at()
{
	wait_tai $((origin + ${1%.*}))"${1#"${1%.*}"}"
}

# The PHC less the scene's TAI, in ns.
phc_error()
{
	echo $(($(cardctl get phc-error) - _ahead * 1000000000))
}

# play_with PHC-ERROR [TIME]: the driver binds at TIME.  Fails on the host.
play_with()
{
	[ -n "${IN_GUEST-}" ] || return 1

	: "${_device:=$(basename "$(readlink "$OCP/device")")}"
	echo "$_device" >$PCI_DRIVER/unbind
	cardctl step $(($1 * 1000000000 - $(phc_error)))
	at "${2:--2}"
	echo "$_device" >$PCI_DRIVER/bind
}

play()
{
	play_with 0
}

# values FILE...: of utc/, on one line, with ? for one that cannot be read.
values()
{
	_values=''
	for _file; do
		read -r _value <"$UTC/$_file" || _value='?'
		_values="$_values $_value"
	done 2>/dev/null
	echo "${_values# }"
}

# shows NAME "VALUE..." FILE...
shows()
{
	_name=$1 _wanted=$2
	shift 2
	check_eq "$_name" "$_wanted" "$(values "$@")"
}

# write FILE VALUE
write()
{
	echo "$2" >"$1"
}

read_utc_clock()
{
	testptp -d "/dev/$(basename "$(readlink "$UTC/ptp")")" -g 2>&1
}

# Record each change of state from now to the end of the scene.
record()
{
	utc_history "$origin" "$_length" >"$TMP/history" 2>&1 &
	_recorder=$!
}

# history_is NAME "TIME STATE SOURCE OFFSET LEAP [conflict]"...: those and no others.
history_is()
{
	[ -n "${_recorder-}" ] || record
	wait "$_recorder" || echo "exit status $?" >>"$TMP/history"
	_recorder='' _name=$1
	shift
	check_eq "$_name" "$(printf '%s\n' "$@")" "$(cat "$TMP/history")"
}

each_scene()
{
	for _scene; do
		# shellcheck disable=SC2086 # NAME:ARGUMENT:...
		IFS=: && set -- $_scene && unset IFS
		"$@"
	done
}

# play_scenes "SCENE[:ARGUMENT]..." RUN-OPTION...: boot a guest for these.
play_scenes()
{
	_scenes=$1
	shift
	: >"$TMP/gnss1"
	: >"$TMP/gnss2"
	# shellcheck disable=SC2086 # a list of names
	(each_scene $_scenes)
	guest "each_scene $(printf %s "$_scenes" | tr '\n' ' ')" --start $POWER_ON \
		--gnss1 "$TMP/gnss1" --gnss2 "$TMP/gnss2" "$@"
}

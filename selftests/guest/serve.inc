# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh disable=SC2034 # the variables are for the tests
#
# What the tests of the timecard command share.

# Leaps that no table knows, long after the system's has expired.
INSERTION=2082758400	# 2036-01-01
DELETION=2098483200	# 2036-07-01
HISTORY=/usr/share/zoneinfo/leap-seconds.list
FROM_1900=2208988800

# The suite that supplies linuxptp 4 and a chrony that reads leap files
LATER=trixie
[ "$KERNEL" != newest ] || LATER=sid

if [ -n "${IN_GUEST-}" ]; then
	MANUAL=/host
	mkdir -p ${HISTORY%/*}
	cp /host/leap-seconds.list $HISTORY
else
	MANUAL=$TOP/Documentation
	tc_ensure tzdata
fi

# TAI - UTC where the system's table ends
OLD=$(awk '/^[0-9]/ { offset = $2 } END { print offset }' $HISTORY)

# entries LIST
entries()
{
	awk '/^[0-9]/ { print $1, $2 }' "$1"
}

# expiry LIST: in POSIX time
expiry()
{
	echo $(($(awk '$1 == "#@" { print $2 }' "$1") - FROM_1900))
}

# list_hash LIST: what its hash should be
list_hash()
{
	awk '/^#[$@]/ { printf "%s", $2 } /^[0-9]/ { printf "%s%s", $1, $2 }' "$1" |
		sha1sum | cut -c -40
}

# choose_leap insert|delete: set M, the midnight; NEW, the offset after it; and
# AT, the TAI second at which the offset changes.
choose_leap()
{
	case $1 in
	insert) M=$INSERTION NEW=$((OLD + 1)) AT=$((INSERTION + OLD)) ;;
	delete) M=$DELETION NEW=$((OLD - 1)) AT=$((DELETION + OLD - 1)) ;;
	esac
}

# serve_guest "FUNCTION [ARGUMENT...]" START RUN-OPTION...: $TMP/feed is GNSS1's.
serve_guest()
{
	job=$1 start=$2
	shift 2
	guest "$job" --warp --start "$start" --gnss1 "$TMP/feed" --copy $HISTORY \
		--copy "$MANUAL/recipes.rst" "$@"
}

# leap_feed insert|delete START SECONDS [FEED-OPTION...]
leap_feed()
{
	choose_leap "$1"
	kind=$1 start=$2 seconds=$3
	shift 3
	feed --start "$start" --seconds "$seconds" --offset "$OLD" "--$kind" "$M" "$@"
}

# recipe NAME [PAGE]: print the manual's code block of that name.
recipe()
{
	awk -v name="$1" '
		$1 == ":name:" { inside = $2 == name; next }
		/^[^ ]/ { inside = 0 }
		inside && NF { print substr($0, 4); found = 1 }
		END { exit !found }' "$MANUAL/${2:-recipes}.rst" ||
		fail "the manual has the block $1"
}

# serve OPTION...: start it, with its log in $TMP/serve.log and its id in $server.
serve()
{
	timecard serve "$@" >"$TMP/serve.log" 2>&1 &
	server=$!
}

# serve_recipe NAME [OPTION...]: the same, with the options of the manual's block.
serve_recipe()
{
	eval "$(recipe "$1")"
	shift
	# shellcheck disable=SC2086 # systemd splits it too
	serve $OPTIONS "$@"
}

# as_nobody ARGUMENT...: become an unprivileged timecard.
as_nobody()
{
	exec start-stop-daemon -S -c nobody -x /usr/local/bin/timecard -- "$@"
}

stop()
{
	kill "$@" && wait "$@"
}

# check_logged NAME COUNT REGEX
check_logged()
{
	check_eq "$1" "$2" "$(grep -Ec -e "$3" "$TMP/serve.log")" || note "$(cat "$TMP/serve.log")"
}

# tracking FIELD: of the recipe's chronyd.
tracking()
{
	eval "$(recipe ntp-check)" | sed -n "s/^$1 *: //p"
}

# fields NAME...: print those values from pmc's answer.
fields()
{
	awk -v names="$*" '{ value[$1] = $2 }
		END {
			count = split(names, name)
			for (i = 1; i <= count; i++)
				printf "%s%s", value[name[i]], i < count ? " " : "\n"
		}'
}

# kernel_has FIELD: tai, leap (ins, del or none), or the error in ms of
# realtime or clock_tai against the model's true time.
kernel_has()
{
	system_clock "${2:-$OLD}" | sed -n "s/^$1 //p"
}

# check_system_clocks OFFSET
check_system_clocks()
{
	check_eq "the kernel's offset is $1" "$1" "$(kernel_has tai)"
	check_range "CLOCK_REALTIME is UTC" -100 100 "$(kernel_has realtime "$1")"
	check_range "CLOCK_TAI is TAI" -100 100 "$(kernel_has clock_tai)"
}

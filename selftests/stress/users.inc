# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# What a user can do to the driver.

# deaf_reader SECONDS SETTING...: hold the tty, with these settings, and never read.
deaf_reader()
{
	seconds=$1
	shift
	tty=$(node ttyGNSS)
	exec 5<"$tty"
	stty -F "$tty" "$@"
	reports=$(cat "$OCP/gnss1/reports")
	sleep "$seconds"
	tracks "a reader ($*) that never reads does not stop the driver"
	check "nor cost it a sentence" \
		test $(($(cat "$OCP/gnss1/reports") - reports)) -ge "$seconds"
	exec 5<&-
	recovers "that reader has gone"
}

as_nobody()
{
	start-stop-daemon -S -c nobody:nogroup -p /none -n none -x /bin/sh -- -c "$*"
}

# Print each file of the driver's that nobody can open for writing.
writable()
{
	# shellcheck disable=SC2016 # for the other shell
	find "$OCP/" "$OCP/device/" /sys/module/ptp_ocp/parameters -type f |
		as_nobody 'while read -r file; do
			! true 2>/dev/null >>"$file" || echo "$file"
		done'
}

# All but the UARTs' data and interrupt cause, which follow the line.
registers()
{
	cardctl regs | grep -Ev '^(gnss.|mac|nmea)\+0x0[08] '
}

unprivileged()
{
	check_eq "the user is unprivileged" 65534 "$(as_nobody id -u)"
	check_eq "that user reads the state" "locked $OFFSET none" \
		"$(as_nobody "cd $UTC; cat state tai_offset leap" | xargs)"
	check "and runs timecard status" as_nobody timecard status
	check_eq "but can write no file" "" "$(writable 2>&1)"
	check_error "nor open the tty" 'Permission denied' \
		as_nobody "cat $(node ttyGNSS)"

	jumps=$(cardctl get jumps)
	registers >"$TMP/settings"
	for clock in ptp utc/ptp; do
		clock=$(node "$clock")
		# As systemd's rules leave it, and the package's
		chmod 644 "$clock"
		for change in '-T 1000' '-t 5' '-f 1000'; do
			check_match "nor use testptp $change on $clock" 'Permission denied' \
				"$(as_nobody "testptp -d $clock $change" 2>&1)"
		done
	done
	check_eq "the card's clock has not jumped" "$jumps" "$(cardctl get jumps)"
	check_eq "its settings are as they were" "$(cat "$TMP/settings")" "$(registers)"
	recovers "after that user"
}

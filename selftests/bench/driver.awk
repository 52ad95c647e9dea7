# SPDX-License-Identifier: GPL-2.0-only
#
# Tabulate lines of "DRIVER NAME VALUE", and fail if a target is missed.

{ value[$1, $2] = $3 }

function known(driver, name)
{
	return (driver, name) in value
}

function shown(driver, name)
{
	return known(driver, name) ? sprintf("%.2f", value[driver, name]) : "-"
}

# LIMIT is a number, "peer", or "" for a row with no target.
function row(label, name, peer, limit,    ratio, verdict)
{
	ratio = "-"
	if (known("ours", name) && known("stock", peer) && value["stock", peer] > 0)
		ratio = sprintf("%.3g", value["ours", name] / value["stock", peer])
	if (limit == "peer")
		limit = known("stock", peer) ? value["stock", peer] : -1

	if (limit != "") {
		verdict = "at most " limit + 0
		if (!known("ours", name) || value["ours", name] > limit + 0) {
			verdict = verdict ": MISSED"
			missed++
		}
	}
	printf FORMAT, "  " label, shown("ours", name), shown("stock", peer), ratio, verdict
}

function check_phase(driver)
{
	if (value[driver, "cold-phase"] >= 290 && value[driver, "cold-phase"] <= 310)
		return
	print "  the card did not start 0.3 s out under the driver \"" driver "\": MISSED"
	missed++
}

function traffic(label, name, limit)
{
	row(label ", tty closed", name "-closed", name "-open", limit)
	row(label ", tty open", name "-open", name "-open", limit)
}

END {
	FORMAT = "%-50s %9s %10s %8s  %s\n"
	printf FORMAT, "", "ours", "in-tree", "ratio", "target"

	print "UART register reads for each byte received"
	traffic("NMEA and UBX each second", "usual", 1.5)
	traffic("one sentence each second", "bare", 1.5)
	traffic("a full line", "full", 1.5)
	traffic("interrupts 500 us late", "late", 1.5)
	print "Bytes lost with interrupts 500 us late"
	row("tty closed", "late-closed-lost", "late-open-lost", 0)
	row("tty open", "late-open-lost", "late-open-lost", 0)

	print "Register accesses for one read, while the UART is busy"
	row("TAI clock", "tai", "tai", "peer")
	row("TAI clock, inside the window", "tai-window", "tai-window", "peer")
	row("UTC clock", "utc", "utc", "peer")
	row("UTC clock, inside the window", "utc-window", "utc-window", "peer")
	row("utc/tai_offset", "offset", "", 0)

	print "Microseconds of guest time"
	row("confirming sentence to poll() waking", "sentence", "sentence", 1000)
	row("leap to poll() waking", "leap-poll", "leap-poll", 1000)
	row("leap to outputs rewritten", "leap-output", "leap-output", 1000)

	print "Seconds until a cold card, 0.3 s out of phase, stays within 1 us"
	row("milliseconds behind at first", "cold-phase", "cold-phase", "")
	check_phase("ours")
	check_phase("stock")
	count = split("meta celestica open litepcie adva adva-x1", boards)
	for (i = 1; i <= count; i++)
		row(boards[i], "cold-" boards[i], "cold-" boards[i], 15)

	print "Allocations in interrupt handlers"
	row("3 s of a full line", "allocations", "", 0)
	exit missed > 0
}

# SPDX-License-Identifier: GPL-2.0-only
#
# Make one KTAP stream of a test's output: number the results, wherever they
# came from, turn all else into diagnostics, and close with the plan.

function result(verdict, name)
{
	print verdict, ++count, name
	if (verdict != "ok")
		failed = 1
}

BEGIN { print "KTAP version 1" }

/^K?TAP version [0-9]+$/ || /^1\.\.[0-9]+$/ || /^# Totals: / { next }

match($0, /^(not )?ok( [0-9]+)?( -)?( |$)/) {
	result(/^ok/ ? "ok" : "not ok", substr($0, RLENGTH + 1))
	fflush()
	next
}

{
	print (/^#/ ? "" : "# ") $0
	# The shell carries on after a misspelt assertion.
	if (/^[^#].*: (line )?[0-9]+: .*: not found$/)
		result("not ok", "every command exists")
	fflush()
}

END {
	if (!count)
		result("not ok", "the test checks something")
	print "1.." count
	exit failed
}

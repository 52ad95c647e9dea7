# SPDX-License-Identifier: GPL-2.0-only
#
# Judge one test's KTAP output and exit status.  Prints the numbers passed,
# failed and skipped, then why the test failed if no result says so.

/^1\.\.[0-9]+/ { plan = substr($1, 4) + 0; planned = 1 }
/^ok( |$)/ { if (/# SKIP/) skipped++; else passed++ }
/^not ok( |$)/ { failed++ }

END {
	results = passed + failed + skipped
	if (status == 124)
		why = "timed out"
	else if (!planned)
		why = "no plan"
	else if (plan != results)
		why = "planned " plan " results, gave " results
	else if (!results)
		why = "no results"
	else if (status && !failed && !(status == 4 && skipped))
		why = "exit status " status
	print passed + 0, failed + (why != ""), skipped + 0, why
}

# SPDX-License-Identifier: GPL-2.0-only
#
# Makes a test for promtool from the recording "name", in which a line "@ NAME before|after TIME"
# heads each of two copies of a metrics file. The fault is made to last for "minutes": a gauge
# keeps its value, and a counter its pace. Exactly the "alerts" must then be firing.

$1 == "@" {
	part = $2 == name ? $3 : ""
	at[part] = $4
}

/^timecard_/ {
	value[part, $1] = $2
	if (part == "after")
		series[++count] = $1
}

END {
	if (!count)
		exit 1
	print "rule_files: [" rules "]\ntests:\n- interval: 1m\n  input_series:"
	for (i = 1; i <= count; i++) {
		s = series[i]
		first = value["after", s]
		step = 0
		if (s ~ /_total\{/)
			step = (first - value["before", s]) * 60 / (at["after"] - at["before"])
		# promtool's clock starts at 0.
		if (s ~ /write_timestamp/) {
			step = first > value["before", s] ? 60 : 0
			first -= at["after"]
		}
		print "  - {series: '" s "', values: '" first "+" step "x" minutes "'}"
	}
	print "  promql_expr_test:\n  - eval_time: " minutes "m"
	print "    expr: group by (alertname) (ALERTS{alertstate=\"firing\"})\n    exp_samples:"
	for (i = split(alerts, alert); i; i--)
		print "    - {labels: '{alertname=\"Timecard" alert[i] "\"}', value: 1}"
}

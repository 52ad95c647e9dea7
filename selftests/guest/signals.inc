# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# For tests that make requests of a card's PTP clock.

# shellcheck source=selftests/guest/cards.inc
. "$(dirname "$0")/cards.inc"

request()
{
	ptp_request "$PHC" "$@"
}

# stamps CHANNEL EDGE COUNT: as many of those as come within three seconds
stamps()
{
	{ timeout 3 ptp_request "$PHC" extts "$1" "enable,$2" "$3" | xargs; } 2>/dev/null
}

# unsupported NAME REQUEST...
unsupported()
{
	_what=$1
	shift
	check_error "$BOARD: $_what is refused" 'not supported' request "$@"
}

# Each connector's route, with commas between them
routes()
{
	cat sma1 sma2 sma3 sma4 | tr '\n' ,
}

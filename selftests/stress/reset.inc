# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# Resets and errors that the PCI core tells the driver of.  Needs hardware.inc.

# The kernel describes each error at length.
ERROR_LINES=30

before_reset()
{
	change_settings
	resets=$(cardctl get resets)
	start_pestering
}

# after_reset NAME
after_reset()
{
	check_eq "$1: the card has been reset once" $((resets + 1)) "$(cardctl get resets)"
	recovers "$1" $ERROR_LINES
	check "$1: the clock is right" wait_for 30 clock_is_right
	stop_pestering "$1"
}

# function_reset flr|bus
function_reset()
{
	method=$OCP/device/reset_method
	if [ -e "$method" ]; then
		echo "$1" >"$method"
	elif [ "$1" != flr ]; then
		skip "a $1 reset" "this kernel does not let the method be chosen"
		return
	fi

	before_reset
	echo 1 >"$OCP/device/reset"
	check_eq "a reset ($1) returns with the settings back" "$(cat "$TMP/settings")" "$(settings)"
	after_reset "a reset ($1)"
}

# harmless_error correctable|nonfatal: the link stays up.
harmless_error()
{
	check "the clock has locked" wait_for 60 grep -qx locked "$UTC/phc_state"
	before="$(cardctl get resets) $(cat "$UTC/generation")"
	cardctl error "$1"
	sleep 2
	if [ "$1" = nonfatal ]; then
		check_match "a $1 error is recovered from" 'recovery successful' "$(dmesg)"
	else
		check_match "a $1 error is reported" 'severity=Correct' "$(dmesg)"
	fi
	check_eq "with no reset and no change of state" "$before" \
		"$(cardctl get resets) $(cat "$UTC/generation")"
	recovers "a $1 error" $ERROR_LINES
}

recovery_has_ended()
{
	dmesg | grep -q 'device recovery'
}

# The card reads as all ones until the kernel resets its link.
fatal_error()
{
	before_reset
	cardctl error fatal
	wait_for 10 recovery_has_ended
	check_match "a fatal error is recovered from" 'recovery successful' "$(dmesg)"
	check_eq "with the settings back" "$(cat "$TMP/settings")" "$(settings)"
	after_reset "a fatal error"
}

# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Completion for timecard(1). The options come from the command's own --help.

_timecard()
{
	local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
	local command=${COMP_WORDS[1]} choices

	COMPREPLY=()
	if ((COMP_CWORD == 1)); then
		choices='status watch serve decode --help --version'
	elif [[ $previous == --ptp4l-* ]]; then
		return
	elif [[ $previous == --@(ptp4l|chrony|leapfile|leap-history|prometheus) ||
		($command == decode && $word != -*) ]]; then
		compopt -o default 2>/dev/null
		return
	else
		choices=$("$1" "$command" --help 2>/dev/null | grep -oE -e '^ +--[a-z0-9-]+')
		choices+=" --help"
		[[ $command == decode ]] || choices+=" $(command ls /sys/class/timecard 2>/dev/null)"
	fi
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -F _timecard timecard

# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Completion for timecard(1). The options come from the command's own --help.

_timecard_cards()
{
	local card

	for card in /sys/class/timecard/ocp*; do
		[[ -e $card ]] || continue
		echo "${card##*/}"
		basename "$(readlink "$card/device")"
	done
	command ls /dev/timecard/by-serial 2>/dev/null
}

_timecard()
{
	local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
	local command=${COMP_WORDS[1]} choices typed=${COMP_LINE:0:COMP_POINT}

	# bash ends a word at each colon, and replaces only what follows the last.
	typed=${typed##* }
	[[ $typed != *:* ]] || word=$typed

	COMPREPLY=()
	if ((COMP_CWORD == 1)); then
		choices='status watch receiver serve decode --help --version'
	elif [[ $previous == --port ]]; then
		choices='1 2'
	elif [[ $previous == --@(ptp4l-domain|ptp4l-transport|holdover) ]]; then
		return
	elif [[ $previous == --@(ptp4l|chrony|leapfile|leap-history|prometheus) ||
		$typed == --table=* || ($command == decode && $word != -*) ]]; then
		compopt -o default 2>/dev/null
		return
	else
		choices=$("$1" "$command" --help 2>/dev/null | grep -oE -e '^ +--[a-z0-9-]+')
		choices+=" --help"
		[[ $command == decode ]] || choices+=" $(_timecard_cards)"
	fi
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
	if [[ $word == *:* && $COMP_WORDBREAKS == *:* ]]; then
		COMPREPLY=("${COMPREPLY[@]#"${word%:*}:"}")
	fi
}

complete -F _timecard timecard

#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The timecard command, as far as it needs no card.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

SOURCE=$TOP/tools/timecard

pure_parts()
{
	for test in "$TOP"/selftests/host/timecard/*_test.c; do
		check "${test##*/} builds" cc -g -Wall -Werror -D_GNU_SOURCE -I"$SOURCE" \
			-fsanitize=address,undefined -fno-sanitize-recover=all \
			-o "$TMP/test" "$test" \
			"$SOURCE"/format.c "$SOURCE"/leaplist*.c "$SOURCE"/management*.c \
			"$SOURCE"/snapshot.c -lmd && ktap "$TMP/test"
	done
}

# misuse REGEX ARGUMENT...
misuse()
{
	message=$1
	shift
	said=$(timeout 10 timecard "$@" 2>&1 >/dev/null) && status=0 || status=$?
	check_match "'timecard $*' is refused" "^3: .*$message" "$status: $said"
}

usage()
{
	misuse Usage
	misuse 'not a command' stat
	misuse 'unrecognized option' status --jsno
	misuse "not a card's name" status /dev/ptp0
	for card in 0000:01:00 01:00.0.0 02:54:43:00:00 02:54:43:00:00:0g ocp OCP0 ''; do
		misuse "not a card's name" status "$card"
	done
	misuse 'takes 1 or 2' receiver --port 3
	misuse 'goes with --setup' receiver --save
	misuse 'no card ffff:ff:1f.7' receiver ffff:ff:1f.7
	misuse 'unexpected argument' watch ocp0 ocp1
	misuse 'nothing to serve' serve
	misuse 'needs a value' serve --leapfile --prometheus
	misuse 'given twice' serve --leapfile none/a --prometheus none/a
	misuse 'must follow' serve --ptp4l-domain 24 --ptp4l none/a
	misuse 'from 0 to 255' serve --ptp4l none/a --ptp4l-domain 256
	misuse 'from 0 to 15' serve --ptp4l none/a --ptp4l-transport one
	misuse 'too long' serve --chrony "none/$(printf %0110d 0)"
	misuse 'without --leapfile' serve --leap-history none/a
	check_error "a full disk is an error" 'cannot write' sh -c 'timecard --help >/dev/full'
}

# completes WORD...: what bash offers for the last word.
completes()
{
	bash -O extglob -c '. "$0"; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); _timecard timecard
		echo "${COMPREPLY[*]}"' "$TMP/root/usr/share/bash-completion/completions/timecard" \
		timecard "$@"
}

# unlisted FILE WORD...: print the words that the file lacks.
unlisted()
{
	file=$1
	shift
	[ $# -gt 5 ] || echo "too few words: $*"
	for word; do
		tr -d "\\\\" <"$file" | grep -qwF -e "$word" || echo "$word"
	done
}

documents()
{
	check_eq "bash completes commands" "status serve" "$(completes s)"
	check_eq "bash completes options" "--kernel --kernel-leap" "$(completes serve --k)"
	check_eq "bash completes a port" "1 2" "$(completes receiver --port '')"
	# shellcheck disable=SC2046 # lists of words
	check_eq "the man page has every option" "" \
		"$(unlisted "$TMP/root/usr/share/man/man1/timecard.1" $(completes serve --) \
			$(completes receiver --) $(completes decode --))"
	# shellcheck disable=SC2046
	check_eq "the troubleshooting table has every problem" "" \
		"$(unlisted "$TOP/Documentation/troubleshooting.rst" \
			$(sed -n 's/.*problem(d, "\([^"]*\)".*/\1/p' "$SOURCE"/diagnose*.c))"
	rules=$TMP/root/usr/share/timecard/timecard-alerts.yml
	# shellcheck disable=SC2046
	check_eq "the page on monitoring has every alert" "" \
		"$(unlisted "$TOP/Documentation/monitoring.rst" \
			$(sed -n 's/.*- alert: //p' "$rules"))"
}

# left_after_uninstall: print the files that stay.
left_after_uninstall()
{
	make -s -C "$SOURCE" DESTDIR="$TMP/root" PREFIX=/usr uninstall
	(cd "$TMP/root" && find . ! -type d)
}

uninstall()
{
	cp "$TMP/root/etc/default/timecard" "$TMP/default"
	echo 'OPTIONS="--kernel"' >>"$TMP/root/etc/default/timecard"
	check_eq "uninstall leaves only the operator's options" ./etc/default/timecard \
		"$(left_after_uninstall 2>&1)"
	cp "$TMP/default" "$TMP/root/etc/default/timecard"
	check_eq "and not those, if they were never set" "" "$(left_after_uninstall 2>&1)"
}

main()
{
	# shellcheck disable=SC2046 # a list of names
	tc_ensure make gcc tzdata $(cat "$SOURCE/build-deps")
	check "the command builds without a warning, and installs" \
		make -C "$SOURCE" O="$TMP/build" \
		CFLAGS='-O2 -Werror' DESTDIR="$TMP/root" PREFIX=/usr install || return
	PATH=$TMP/root/usr/bin:$PATH
	cd "$TMP" || return
	pure_parts
	usage
	documents
	uninstall
}

run_test "$@"

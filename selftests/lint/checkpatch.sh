#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# All C and shell, tools and tests included, is in the kernel's style.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/lint/files.inc
. "$(dirname "$0")/files.inc"

# checkpatch OPTION...: standard input names the files.
checkpatch()
{
	xargs -d '\n' perl "$source/scripts/checkpatch.pl" "$@" --root=. \
		--no-tree --strict --terse --show-types --no-summary --quiet --file
}

c_in()
{
	# Programs have to use the names that QEMU and the libraries chose.
	case $1 in
	tools | selftests) ignore=--ignore=CAMELCASE ;;
	*) ignore= ;;
	esac
	project_files | grep -E "^$1/.*\\.[ch]\$" | checkpatch $ignore
}

# A usage message names its script, and a command may take one word twice.
shell()
{
	project_scripts | checkpatch --ignore=EMBEDDED_FILENAME,REPEATED_WORD
}

main()
{
	tc_ensure perl
	source=$("$TOP/tools/vm/kernel" source) || exit
	# checkpatch judges a file by its relative path, and leaves a cache where it runs.
	cd "$TMP" && ln -s "$TOP"/* . || exit
	for directory in $(project_files | sed -n 's|/.*\.[ch]$||p' | sort -u); do
		check "checkpatch --strict accepts $directory/" c_in "$directory"
	done
	check "checkpatch --strict accepts the scripts" shell
}

run_test "$@"

#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# The unit tests pass as 32-bit programs, where a long does not hold a time.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

# gcc-multilib would provide asm/, but it conflicts with the cross compilers.
FLAGS='-m32 -idirafter /usr/include/x86_64-linux-gnu -D_FILE_OFFSET_BITS=64 -D_TIME_BITS=64'
FLAGS="$FLAGS -O1 -Werror -fsanitize=undefined -fno-sanitize-recover=all"

main()
{
	# shellcheck disable=SC2046 # a list of names
	tc_ensure make gcc-12-multilib $(cat "$TOP/selftests/unit/build-deps")
	source=$("$TOP/tools/vm/kernel" source) || return
	check "they build without a warning" make -s -j"$(nproc)" -C "$TOP/selftests/unit" \
		O="$TMP" CC=gcc-12 CFLAGS="$FLAGS" KSELFTEST="$source/tools/testing/selftests" ||
		return
	check_eq "as 32-bit programs" ELF32 \
		"$(readelf -h "$TMP"/*_test | awk '$1 == "Class:" { print $2 }' | sort -u)"
	for program in "$TMP"/*_test; do
		check "${program##*/} passes" "$program"
	done
}

run_test "$@"

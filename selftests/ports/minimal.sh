#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# A kernel without MTD, I2C or devlink still gets the clock.  Debian has no such
# kernel, so the options are hidden from kbuild and from the compiler.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

START=1700000000

# without NAME "OPTION..." SYMBOLS: build $TMP/NAME.ko, which must need none of those.
without()
{
	name=$1 options=$2 symbols=$3
	set -- W=1 KCFLAGS="-include $TMP/$name.h"
	for option in $options; do
		set -- "$@" "CONFIG_$option="
		printf '#undef CONFIG_%s\n' "$option" "${option}_MODULE"
	done >"$TMP/$name.h"

	check_builds_cleanly "W=1 finds nothing without $options" "$KERNEL" "$@" || return
	objcopy --strip-debug "$(tc_checkout_cache "$TOP")/module/$KERNEL-checked/ptp_ocp.ko" \
		"$TMP/$name.ko"
	check_eq "the module links to none of them" "" \
		"$(nm -u "$TMP/$name.ko" | grep -E "$symbols")"
	check_match "as the whole one does" "$symbols" \
		"$(nm -u "$("$TOP/tools/vm/module" "$KERNEL")")"
}

keeps_time()
{
	check "$1: the module loads" insmod "/host/$1.ko"
	sleep 6
	check_eq "$1: it has the offset" "locked 37" "$(cat $UTC/state $UTC/tai_offset | xargs)"
	now=$(cardctl time)
	wait_tai $((${now%.*} + 1)).1
	check_match "$1: and UTC" "clock time: $((${now%.*} + 1 - 37))\\." \
		"$(testptp -d "/dev/$(basename "$(readlink $UTC/ptp)")" -g 2>&1)"
}

in_guest()
{
	keeps_time no-flash
	device=pci/$(basename "$(readlink $OCP/device)")
	check_match "devlink still has the serial number" 'serial_number 02:54:43' \
		"$(devlink dev info "$device")"
	mkdir -p /lib/firmware
	echo image >/lib/firmware/image
	check_error "and says why it cannot flash" CONFIG_MTD devlink dev flash "$device" file image
	driver unload

	keeps_time bare
	check_eq "there is no devlink device and no I2C bus" "" \
		"$(devlink dev; find $OCP/ -name i2c)"
	check "the module unloads" driver unload
}

main()
{
	without no-flash MTD ' (__)?(get_|put_)?mtd_' || return
	without bare 'MTD I2C NET_DEVLINK NVMEM SPI COMMON_CLK CRC16 DPLL' \
		'mtd_|i2c_|devlink_|nvmem_|spi_|clk_|crc16|dpll_' || return
	feed --start $START --seconds 40 >"$TMP/feed"
	guest in_guest --warp --driver none --gnss1 "$TMP/feed" --with devlink \
		--copy "$TMP/no-flash.ko" --copy "$TMP/bare.ko"
}

run_test "$@"

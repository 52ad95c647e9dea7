# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh disable=SC2034 # the variables are for the tests
#
# A time server as the manual's recipes make it: Debian's systemd, udev and units,
# and what "make install" adds to them. Source serve.inc first.

SYSTEM_PROGRAMS='lib/systemd/systemd bin/systemctl bin/udevadm'

# Just enough of systemd to run services, in system/.
unpack_systemd()
{
	tc_unpack_closure host debian systemd udev
	mkdir -p system/lib/x86_64-linux-gnu
	cd debian || exit
	libraries=$PWD/lib/x86_64-linux-gnu:$PWD/usr/lib/x86_64-linux-gnu
	# shellcheck disable=SC2086 # a list of names
	LD_LIBRARY_PATH=$libraries:$PWD/usr/lib/x86_64-linux-gnu/systemd ldd $SYSTEM_PROGRAMS |
		awk '$2 == "=>" && $1 != "libc.so.6" { print $3 }' | sort -u |
		xargs cp -L -t ../system/lib/x86_64-linux-gnu
	# shellcheck disable=SC2086
	cp -P --parents -t ../system $SYSTEM_PROGRAMS lib/systemd/systemd-udevd \
		lib/systemd/system/sysinit.target lib/systemd/system/basic.target \
		lib/systemd/system/multi-user.target
	cd .. && rm -r debian
}

# Build the network cards for $KERNEL, as $TMP/system/opt/nic.ko.
add_nic()
{
	nic=$(tc_checkout_cache "$TOP")/nic-$KERNEL
	tc_update "$nic/nic.ko" "$(tc_fingerprint "$TOP/selftests/guest/nic")" build_nic
	objcopy --strip-debug "$nic/nic.ko" "$TMP/system/opt/nic.ko"
}

build_nic()
{
	cp "$TOP"/selftests/guest/nic/* "$nic"
	tc_quiet "$("$TOP/tools/vm/kernel" "$KERNEL")/make" M="$nic" modules
}

# make_system SUITE PACKAGE UNIT: put the files for the guest's root in $TMP/system.
make_system()
{
	tc_once "$TC_CACHE/package/systemd" unpack_systemd
	tc_once "$TC_CACHE/package/$1/$2" tc_unpack_closure "$1" . "$2"
	rm -rf "$TMP/system"
	cp -a "$TC_CACHE/package/systemd/system" "$TMP"
	mkdir "$TMP/system/opt"
	find "$TC_CACHE/package/$1/$2" -path "*/lib/systemd/system/$3" \
		-exec cp {} "$TMP/system/lib/systemd/system" \;

	# The guest has the command already, so its objects are there to be used again.
	"$TOP/tools/vm/initramfs" checkout >/dev/null
	tc_quiet make -C "$TOP/tools/timecard" O="$(tc_checkout_cache "$TOP")/guest/command" \
		DESTDIR="$TMP/system" UDEVDIR=/lib/udev install
	rm "$TMP/system/usr/local/bin/timecard"
}

# ptp_guest HOW "FUNCTION [ARGUMENT...]" SUITE RUN-OPTION...: HOW is guest or guest_output.
ptp_guest()
{
	how=$1 job=$2 suite=$3
	shift 3
	make_system "$suite" linuxptp ptp4l@.service
	add_nic
	$how "$job" "$@" --with "ptp4l@$suite" --with "phc2sys@$suite" --with "pmc@$suite" \
		--warp --copy "$TMP/system" --copy "$HISTORY" --copy "$MANUAL/recipes.rst"
}

# ntp_guest HOW "FUNCTION [ARGUMENT...]" RUN-OPTION...
ntp_guest()
{
	how=$1 job=$2 suite=${TIMECARD_PEERS:-host}
	shift 2
	make_system "$suite" chrony chrony.service
	$how "$job" "$@" --with "chronyd@$suite" --with "chronyc@$suite" \
		--warp --copy "$TMP/system" --copy "$HISTORY" --copy "$MANUAL/recipes.rst"
}

# systemd is the first process of a namespace, and talks only to those inside it.
inside()
{
	nsenter -t "$systemd" -m -p "$@"
}

systemctl()
{
	inside /bin/systemctl --quiet "$@"
}

# Each unit's output goes to /var/log/NAME.log, since there is no journal.
boot_system()
{
	cp -al /host/system/* /
	mkdir -p /usr/bin /usr/sbin /var/log /var/tmp /var/lib /etc/systemd/system/service.d
	ln -s /bin/test /usr/bin
	ln -s /usr/local/bin/* /usr/sbin
	printf '[Service]\nStandardOutput=append:/var/log/%%N.log\n' \
		>/etc/systemd/system/service.d/log.conf
	# systemd is told that this is a container, where a recent chronyd would not start.
	printf '[Unit]\nConditionVirtualization=\n' >/etc/systemd/system/service.d/container.conf
	mount -t tmpfs -o mode=755 run /run
	mount -t cgroup2 cgroup2 /sys/fs/cgroup

	container=guest unshare -m -p -f --mount-proc /lib/systemd/systemd \
		--unit multi-user.target --log-target=kmsg --log-level=notice >/dev/null 2>&1 &
	wait_for 60 test -S /run/systemd/private || fail "systemd starts" "$(dmesg | tail)"
	systemd=$(pidof systemd | tr ' ' '\n' | sort -n | head -n 1)
	inside /lib/systemd/systemd-udevd --daemon 2>/dev/null
	inside udevadm trigger --action=add --subsystem-match=ptp --subsystem-match=tty \
		--sysname-match='ptp*' --sysname-match='ttyS*' --settle
}

# install_recipe NAME...: write each block to the file that its caption names.
install_recipe()
{
	for block; do
		file=$(grep -B 1 ":name: $block\$" "$MANUAL/recipes.rst" | sed -n 's/.*:caption: //p')
		mkdir -p "${file%/*}"
		recipe "$block" >"$file"
	done
}

# within SECONDS WANTED COMMAND...: ask until the answer is that, and print the last.
within()
{
	left=$1 wanted=$2
	shift 2
	until got=$("$@"); [ "$got" = "$wanted" ] || [ $((left -= 2)) -lt -1 ]; do
		sleep 2
	done
	echo "$got"
}

# check_within NAME SECONDS WANTED COMMAND...
check_within()
{
	check_eq "$1" "$3" "$(shift && within "$@")" || note "$(tail -n 8 /var/log/*.log)"
}

# settings FIELD...: of the recipe's grandmaster.
settings()
{
	eval "$ask_grandmaster" | fields "$@"
}

# clock_of INTERFACE
clock_of()
{
	grep -lx "$1" /sys/class/ptp/*/clock_name | sed 's|/sys/class/ptp|/dev|; s|/clock_name||'
}

# Bring up eth0 to eth2, which hear each other, and log in $TMP/eth0 what that announces.
plug_in()
{
	ask_grandmaster=$(recipe grandmaster-check)
	insmod /opt/nic.ko
	echo 1 >/proc/sys/net/ipv4/conf/all/accept_local
	echo 1 >/proc/sys/net/ipv6/conf/all/disable_ipv6
	for n in 0 1 2; do
		ifconfig eth$n 192.0.2.$((n + 1)) up
	done
	announces eth0 "$(clock_of eth0)" >"$TMP/eth0" &
}

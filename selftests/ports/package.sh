#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Each way of installing, in a scratch Debian root. What it installs is then
# booted; the packages under systemd and udev, with the manual's recipes.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/guest/serve.inc
. "$(dirname "$0")/../guest/serve.inc"

# Debian 12's own kernel. The headers of later ones would pull their image in.
KERNEL=6.1
START=$((INSERTION + OLD - 3600))

# What a running system needs of the root
RUNTIME='base-files chrony coreutils dash findutils grep kmod linuxptp mount sed systemd'
RUNTIME="$RUNTIME tzdata udev"

# modprobe_gives ours|stock NAME: with the modules that installation NAME left.
modprobe_gives()
{
	check "$2: modprobe loads a ptp_ocp" /usr/local/bin/modprobe -d "/host/modules/$2" ptp_ocp
	if [ "$1" = ours ]; then
		sleep 6
		check_eq "$2: it tracks the feed" "$OLD" "$(cat $UTC/tai_offset)"
	else
		check "$2: it is the in-tree driver" \
			test -d $OCP -a ! -e /sys/module/ptp_ocp/version
	fi
	check "$2: it unloads" driver unload
}

each_installation()
{
	# Once bound, this would hold on to the in-tree driver.
	rmmod i2c-xiic
	for name in deb dkms make; do
		modprobe_gives ours $name
		modprobe_gives stock $name-removed
	done
}

# Run a shell command as root of the booted system.
system()
{
	nsenter -t "$init" -m -p -r -w /usr/bin/env PATH=/usr/sbin:/usr/bin /bin/sh -c "$1"
}

boot_systemd()
{
	mount -t cgroup2 cgroup2 /sys/fs/cgroup
	cp /bin/busybox /host/system
	unshare -m -p -f sh -c '
		cd /host/system && mount --bind . . && cd /host/system &&
		mount --rbind /sys sys && mount --rbind /dev dev && mount -t proc proc proc &&
		mount --move . / && container=test exec chroot . /lib/systemd/systemd' \
		>/dev/null 2>&1 &
	wait_for 5 pidof systemd
	init=$(pidof systemd | tr ' ' '\n' | sort -n | head -n 1)
	check "systemd starts" wait_for 60 system 'systemctl is-active multi-user.target'
}

# install_block NAME: write a recipe's block to the file that its caption names.
install_block()
{
	recipe "$1" >"/host/system$(grep -B 1 ":name: $1\$" "$MANUAL/recipes.rst" |
		sed -n 's/.*:caption: //p')"
}

stable_names()
{
	for card in ocp0 ocp1; do
		for entry in ptp:ptp ptp-utc:utc/ptp ttyGNSS:ttyGNSS ttyMAC:ttyMAC; do
			check_eq "$1, udev names $card's ${entry%:*}" \
				"/dev/$(basename "$(readlink "${OCP%/*}/$card/${entry#*:}")")" \
				"$(readlink -f "/dev/timecard/$card/${entry%:*}")"
		done
	done
}

# prints NAME REGEX COMMAND: the command soon prints a match.
prints()
{
	wait_for 30 system "sleep 1; $3 | grep -Eq '$2'"
	check_match "$1" "$2" "$(system "$3")" || note "$(system 'journalctl -n 40')"
}

grandmaster_recipe()
{
	for block in ptp4l phc2sys options; do
		install_block grandmaster-$block
	done
	# A veth has no clock, so the second card stands in for one.
	echo 'time_stamping software' >>/host/system/etc/linuxptp/ptp4l.conf
	ip link add eth0 type veth peer name eth1
	ip address add 192.0.2.1/30 dev eth0
	ip link set eth0 up
	ip link set eth1 up
	echo NONE >${OCP%0}1/clock_source
	check "the grandmaster recipe starts" system "$(recipe grandmaster-start |
		sed 's/timecard-to@eth0/timecard-to@-dev-timecard-ocp1-ptp/')"
	prints "ptp4l announces the leap" 'leap61 +1' "$(recipe grandmaster-check)"
	prints "phc2sys locks the other clock to the card" 'offset +-?[0-9]{1,5} s2' \
		'journalctl -n 1 -u "timecard-to@*"'
	system 'systemctl stop timecard "ptp4l@*" "timecard-to@*"'
}

ntp_recipe()
{
	install_block ntp-chrony
	install_block ntp-options
	files='--leapfile /var/lib/timecard/list'
	files="$files --prometheus /var/lib/prometheus/node-exporter/t.prom"
	sed -i "s|\"\$| $files\"|" /host/system/etc/default/timecard
	system 'install -d -o nobody /var/lib/prometheus/node-exporter'
	system_clock tai 0
	system_clock set "$OLD" -4300
	check "the NTP recipe starts" system "$(recipe ntp-start)"
	prints "chronyd locks to the card" CARD "$(recipe ntp-check)"
	prints "chronyd announces the leap" 'Insert second' "$(recipe ntp-check)"
	check_system_clocks "$OLD"
	prints "the service writes a leap file" 2036-01-01 'cat /var/lib/timecard/list'
	prints "and metrics" '^timecard_up.* 1' 'cat /var/lib/prometheus/node-exporter/t.prom'
	prints "systemd rates it as well confined" 'exposure level.*: [012]\.' \
		'systemd-analyze security timecard | tail -n 1'
}

under_systemd()
{
	modprobe veth
	boot_systemd || return
	system 'udevadm settle'
	check "udev loads our module by itself" test -e /sys/module/ptp_ocp/version
	stable_names "at boot"
	system 'modprobe -r ptp_ocp && udevadm settle'
	check_not "the names go with the driver" test -L /dev/timecard/ocp0/ptp
	system 'modprobe ptp_ocp && udevadm settle'
	stable_names "after a reload"

	check_eq "the service is not enabled" disabled "$(system 'systemctl is-enabled timecard')"
	check_eq "and does not start until it is configured" inactive \
		"$(system 'systemctl start timecard; systemctl is-active timecard')"
	grandmaster_recipe
	ntp_recipe
}

make_base()
{
	tc_ensure mmdebstrap
	tc_apt host apt-cache policy >/dev/null
	tc_say "making a Debian root for the package test: a few minutes, once"
	tc_quiet mmdebstrap --variant=apt --dpkgopt='path-exclude=/usr/share/locale/*' \
		--include="$RUNTIME dkms git openssl libjson-c5 libmd0 linux-headers-$release" \
		'' root "$TC_CACHE/apt/host/sources.list"
}

in_root()
{
	# shellcheck disable=SC2016
	unshare -m -p -f sh -c 'mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" &&
		exec env -i PATH=/usr/local/bin:/usr/sbin:/usr/bin HOME=/root \
			chroot "$0" sh -ec "$1"' \
		"$ROOT" "$1"
}

# The root looks as if it ran the guest's kernel, and starts no daemon.
prepare_root()
{
	cp -a "$base/root" "$ROOT"
	printf '#!/bin/sh\nexit 101\n' >"$ROOT/usr/sbin/policy-rc.d"
	# shellcheck disable=SC2016
	printf '#!/bin/sh\n[ "$*" = -r ] && echo %s || /bin/uname "$@"\n' "$release" \
		>"$ROOT/usr/local/bin/uname"
	chmod +x "$ROOT/usr/sbin/policy-rc.d" "$ROOT/usr/local/bin/uname"
	cp "$ROOT/usr/src/linux-headers-$release/.config" "$ROOT/boot/config-$release"
	(
		cd "$("$TOP/tools/vm/kernel" image $KERNEL)/modules" &&
			cp --parents -t "$ROOT/lib/modules/$release" modules.* kernel/lib/crc16.ko \
				kernel/drivers/ptp/ptp_ocp.ko kernel/drivers/mtd/mtd.ko
	)
	in_root "depmod $release"

	# Uncommitted work is tested too.
	mkdir "$ROOT/root/origin"
	git -C "$TOP" ls-files -z -c -o --exclude-standard |
		tar -C "$TOP" -c --null --ignore-failed-read -T - |
		tar -C "$ROOT/root/origin" -x --no-same-owner
	in_root 'cd /root/origin; git init -q; git add .
		git -c user.name=test -c user.email=test@localhost commit -qm test'
}

keep_modules()
{
	mkdir -p "$TMP/modules/$1/lib/modules"
	cp -a "$ROOT/lib/modules/$release" "$TMP/modules/$1/lib/modules"
	find "$TMP/modules/$1" -type l -delete
}

# installs NAME COMMAND
installs()
{
	check "$1: installs" in_root "$2"
	keep_modules "$1"
}

removes()
{
	check "$1: is removed" in_root "$2"
	keep_modules "$1-removed"
}

check_signer()
{
	check_eq "$1" "$2" "$(in_root "modinfo -k $release -F signer ptp_ocp")"
}

copy_runtime()
{
	# shellcheck disable=SC2016
	in_root "apt-cache depends --recurse --installed --important $RUNTIME timecard-tools |
		grep '^[a-z]' | xargs dpkg -L 2>/dev/null | grep ^/ | xargs -d '\n' realpath -qs |
		sed -E 's,^/(s?bin|lib|lib64)/,/usr/\1/,'" |
		grep -Ev '^/usr/share/(doc|info|locale|man|perl)|/gconv/|/hwdb|/perl' | cut -c 2- |
		tar -C "$ROOT" -c --no-recursion --ignore-failed-read -T - 2>/dev/null \
			>"$TMP/runtime.tar"
	tar -C "$ROOT" -rf "$TMP/runtime.tar" etc var/lib/chrony "usr/lib/modules/$release"
	mkdir "$TMP/system"
	tar -C "$TMP/system" -xf "$TMP/runtime.tar"
	ln -s /dev/null "$TMP/system/etc/systemd/system/getty.target"
}

from_packages()
{
	check "the packages build" "$TOP/tools/packaging/build-deb" "$ROOT/root" || return
	installs deb 'dpkg -i /root/*.deb'
	check_signer "DKMS signs the module" "DKMS module signing key"
	copy_runtime
	removes deb 'dpkg --purge timecard-dkms timecard-tools'
	check_eq "nothing is left behind" "" \
		"$(cd "$ROOT" && find etc usr var/lib/dkms -name '*timecard*')"
}

from_clone()
{
	in_root 'cd /root; git clone -q file:///root/origin clone'
	installs dkms 'cd /root/clone; dkms install .'
	# shellcheck disable=SC2016
	removes dkms 'dkms remove "$(dkms status | cut -d , -f 1)" --all; rm -r /usr/src/timecard-*'

	installs make "cd /root/clone; make -j$(nproc); make install"
	check "the manual's signing commands run" in_root \
		"cd /root; $(recipe make-key install && recipe sign-module install)"
	check_signer "and sign the module" timecard
	removes make 'cd /root/clone; make uninstall'
}

main()
{
	ROOT=$TMP/root
	if [ "$(id -u)" != 0 ]; then
		skip "installing" "a scratch root needs chroot, and so the root user"
		return
	fi
	export KERNEL
	release=$(cat "$("$TOP/tools/vm/kernel" $KERNEL)/release")
	base=$TC_CACHE/root/$release-$(echo "$RUNTIME" | cksum | cut -d ' ' -f 1)
	tc_once "$base" make_base
	prepare_root

	from_packages
	from_clone

	leap_feed insert $START 600 >"$TMP/feed"
	set -- $START --append 8250.nr_uarts=16 --driver none
	serve_guest each_installation "$@" --with kmod --copy "$TMP/modules"
	serve_guest under_systemd "$@" --board meta --board meta --with ip --copy "$TMP/system"
}

run_test "$@"

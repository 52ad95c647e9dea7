# SPDX-License-Identifier: GPL-2.0-only

%global debug_package %{nil}
%global _build_id_links none
%global dkms_source %{_usrsrc}/%{name}-%{version}
%global udev %{_prefix}/lib/udev
%global units %{_prefix}/lib/systemd/system

Name:           timecard
Version:        1.1.0
Release:        1%{?dist}
Summary:        Driver and tools for the OCP Time Card
License:        GPL-2.0-only
Source:         %{name}-%{version}.tar
BuildRequires:  gcc
BuildRequires:  make
BuildRequires:  pkgconfig(json-c)
BuildRequires:  pkgconfig(libmd)

%description
A driver for the OCP Time Card that tracks UTC and leap seconds, and a command
that monitors the card and serves its time.

%package dkms
Summary:        OCP Time Card driver that tracks UTC and leap seconds
Group:          System Environment/Kernel
BuildArch:      noarch
Requires:       dkms
Requires(post): dkms
Requires(preun): dkms
Recommends:     %{name}-tools

%description dkms
A replacement for the kernel's ptp_ocp module. Besides driving the card, it
reads the offset between TAI and UTC, and coming leap seconds, from the
card's GNSS receiver, and shows them in sysfs and through the PTP clock API.

DKMS builds the module for each kernel whose headers are installed. Removing
the package brings the kernel's own module back.

%package tools
Summary:        Monitor an OCP Time Card and serve its UTC offset
Group:          System Environment/Daemons
Recommends:     %{name}-dkms
Recommends:     tzdata

%description tools
The timecard command shows what the card knows about UTC and what is wrong
with it. It hands the offset and leap seconds to the kernel, ptp4l, chrony,
a leap-seconds.list file and Prometheus.

The package also has udev rules that give the card's clocks and serial ports
stable names, alert rules for Prometheus, and systemd services, which are off
until they are configured.

%prep
%setup -q

%build
%make_build -C tools/timecard CFLAGS="%{optflags} -fPIE" LDFLAGS="%{?build_ldflags} -pie -s"

%install
%make_install -C tools/timecard PREFIX=%{_prefix} UDEVDIR=%{udev} UNITDIR=%{units}
gzip -9n %{buildroot}%{_mandir}/man1/timecard.1
mkdir -p %{buildroot}%{dkms_source}
cp -r Kbuild dkms.conf drivers include %{buildroot}%{dkms_source}

%check
tools/timecard/timecard --version | grep -F %{version}

# Without the running kernel's headers the build fails, and DKMS says so.
%post dkms
dkms add -m %{name} -v %{version} --rpm_safe_upgrade || :
dkms install -m %{name} -v %{version} || :

%preun dkms
dkms remove -m %{name} -v %{version} --all --rpm_safe_upgrade || :

%preun tools
if [ "$1" = 0 ] && [ -d /run/systemd/system ]; then
    systemctl stop 'timecard@*' || :
    systemctl disable --now timecard.service timecard@.service || :
fi

# An upgrade restarts the services that run, and never turns one on.
%postun tools
if [ -d /run/systemd/system ]; then
    systemctl daemon-reload || :
    [ "$1" = 0 ] || systemctl try-restart timecard.service 'timecard@*' || :
fi

%files dkms
%license COPYING
%doc Documentation/install.rst
%{dkms_source}

%files tools
%license COPYING
%doc README.md Documentation/*.rst Documentation/ABI
%config(noreplace) %{_sysconfdir}/default/timecard*
%{_bindir}/timecard
%{_datadir}/bash-completion/completions/timecard
%{_datadir}/timecard
%{_mandir}/man1/timecard.1*
%{udev}/rules.d/*
%{udev}/timecard-name
%{units}/*

%changelog
* Wed Dec 23 2026 Ptpocpwith maintainers <maintainers@users.noreply.ptpocpwith.example> - 1.1.0-1
- First release as an RPM.

/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
/* Constants of the OCP Time Card's UTC clock, "ocpN-utc". */
#ifndef _UAPI_LINUX_PTP_OCP_H
#define _UAPI_LINUX_PTP_OCP_H

/*
 * External-timestamp channels. Each event is stamped with the POSIX time of
 * the UTC midnight at which the leap second falls.
 */
#define PTP_OCP_LEAP_INSERT	0	/* each second while an insertion is pending */
#define PTP_OCP_LEAP_DELETE	1	/* each second while a deletion is pending */
#define PTP_OCP_LEAP_DONE	2	/* once, when a leap happens */
#define PTP_OCP_LEAP_CHANNELS	3

#endif /* _UAPI_LINUX_PTP_OCP_H */

/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * This directory builds into the module and into user-space programs. All
 * that it takes from either world comes through here.
 */
#ifndef _OCP_GNSS_ENV_H
#define _OCP_GNSS_ENV_H

#ifdef __KERNEL__
#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/limits.h>
#include <linux/math64.h>
#include <linux/string.h>
#include <linux/time64.h>
#include <linux/types.h>
#ifdef OCP_HAVE_HEX_H
#include <linux/hex.h>
#endif
#ifdef OCP_HAVE_UNALIGNED_H
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif
#else
#include <ocp_host.h>
#endif

/* The kernel's abs() is generic and the C library's takes an int. */
static inline bool ocp_within(s64 value, s64 limit)
{
	return value >= -limit && value <= limit;
}

#endif /* _OCP_GNSS_ENV_H */

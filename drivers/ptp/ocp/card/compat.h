/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Differences between kernels. Kbuild sets OCP_HAVE_* from their headers. Most
 * of this is macros, so that a file includes only the subsystems that it uses.
 */
#ifndef _OCP_COMPAT_H
#define _OCP_COMPAT_H

#include <linux/hrtimer.h>
#include <linux/interrupt.h>
#include <linux/kernel.h>
#include <linux/pci.h>
#include <linux/pm.h>
#include <linux/timekeeping.h>

#ifndef lower_16_bits
#define lower_16_bits(n)		((u16)(n))
#endif

#ifndef DEFINE_SIMPLE_DEV_PM_OPS
#define DEFINE_SIMPLE_DEV_PM_OPS	SIMPLE_DEV_PM_OPS
#endif

#ifndef pm_sleep_ptr
#define pm_sleep_ptr(ops)		(ops)
#endif

#ifndef IRQF_NO_AUTOEN
#include <linux/irq.h>
#endif

static inline int ocp_request_disabled_irq(unsigned int irq, irq_handler_t handler,
					   const char *name, void *data)
{
#ifdef IRQF_NO_AUTOEN
	return request_irq(irq, handler, IRQF_NO_AUTOEN, name, data);
#else
	irq_set_status_flags(irq, IRQ_NOAUTOEN);
	return request_irq(irq, handler, 0, name, data);
#endif
}

#ifndef OCP_HAVE_HRTIMER_SETUP
static inline void hrtimer_setup(struct hrtimer *timer,
				 enum hrtimer_restart (*fn)(struct hrtimer *),
				 clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = fn;
}
#endif

#ifdef OCP_HAVE_CONST_BIN_ATTR
#define ocp_bin_attribute		const struct bin_attribute
#else
#define ocp_bin_attribute		struct bin_attribute
#endif

#ifdef OCP_HAVE_CONST_UEVENT
#define ocp_uevent_device		const struct device
#else
#define ocp_uevent_device		struct device
#endif

/* The value and the register number in a serial port's I/O hooks. */
#ifdef OCP_HAVE_SERIAL_U32
#define ocp_serial_arg_t		u32
#else
#define ocp_serial_arg_t		int
#endif

/* Exported by every kernel, but not declared in a public header by all. */
#ifndef OCP_HAVE_8250_GET_PORT
struct uart_8250_port *serial8250_get_port(int line);
#endif

/* For the initialiser of a struct ptp_clock_info. */
#ifdef OCP_HAVE_PTP_FLAGS
#define OCP_PTP_FLAGS(extts, perout) \
	.supported_extts_flags = (extts), .supported_perout_flags = (perout),
#else
#define OCP_PTP_FLAGS(...)
#endif

/* One end, pre or post, of the system-time window round a clock reading. */
#ifdef OCP_HAVE_PTP_SNAPSHOTS
#define ocp_sts_get(sts, end)		((sts)->end##_sts.systime)
#define ocp_sts_set(sts, end, ns)	((sts)->end##_sts.systime = (ns))
#else
#define ocp_sts_get(sts, end)		timespec64_to_ns(&(sts)->end##_ts)
#define ocp_sts_set(sts, end, ns)	((sts)->end##_ts = ns_to_timespec64(ns))
#endif

#ifdef OCP_HAVE_PPS_DEV_EMBEDDED
#define ocp_pps_device(pps)		(&(pps)->dev)
#else
#define ocp_pps_device(pps)		((pps)->dev)
#endif

/* For the initialiser of a struct xspi_platform_data. */
#ifdef OCP_HAVE_XSPI_FORCE_IRQ
#define OCP_XSPI_FORCE_IRQ		.force_irq = true,
#else
#define OCP_XSPI_FORCE_IRQ
#endif

#ifdef OCP_HAVE_DEVLINK_DRIVER_NAME
#define ocp_devlink_put_driver(req)	devlink_info_driver_name_put(req, KBUILD_MODNAME)
#else
#define ocp_devlink_put_driver(...)	0
#endif

#ifdef OCP_HAVE_DEVLINK_LATE_DEVICE
#define ocp_devlink_alloc(ops, size, ...)	devlink_alloc(ops, size)
#define ocp_devlink_register(devlink, dev)	devlink_register(devlink, dev)
#else
#define ocp_devlink_alloc(ops, size, dev)	devlink_alloc(ops, size, dev)
#define ocp_devlink_register(devlink, ...)	devlink_register(devlink)
#endif

#if defined(OCP_HAVE_PTM_GRANULARITY)
#define ocp_pci_enable_ptm(pdev)	pci_enable_ptm(pdev, NULL)
#elif defined(OCP_HAVE_PTM_ENABLE)
#define ocp_pci_enable_ptm(pdev)	pci_enable_ptm(pdev)
#else
#define ocp_pci_enable_ptm(...)		(-EOPNOTSUPP)
#endif

/* The function then stays enabled, and sends nothing unless it is told to. */
#ifndef OCP_HAVE_PTM_DISABLE
static inline void pci_disable_ptm(struct pci_dev *pdev)
{
}
#endif

/* PTM time is in nanoseconds of x86's always-running timer. */
#ifdef CONFIG_X86_TSC
#include <asm/cpufeature.h>
#include <asm/tsc.h>

static inline bool ocp_host_has_art(void)
{
	return boot_cpu_has(X86_FEATURE_ART);
}

static inline void ocp_art_counter(struct system_counterval_t *counter, u64 ns)
{
#ifdef OCP_HAVE_CSID_ART
	counter->cs_id = CSID_X86_ART;
	counter->cycles = ns;
	counter->use_nsecs = true;
#else
	*counter = convert_art_ns_to_tsc(ns);
#endif
}
#else
static inline bool ocp_host_has_art(void)
{
	return false;
}

static inline void ocp_art_counter(struct system_counterval_t *counter, u64 ns)
{
}
#endif

#ifdef OCP_HAVE_DPLL_STATUS_ERROR
#define OCP_DPLL_STATUS_ARGS \
	enum dpll_lock_status *status, enum dpll_lock_status_error *error
#else
#define OCP_DPLL_STATUS_ARGS		enum dpll_lock_status *status
#endif

/* The core takes NULL for a reference that is not tracked. */
#ifdef OCP_HAVE_DPLL_TRACKER
#define ocp_dpll_untracked(fn, ...)	fn(__VA_ARGS__, NULL)
#else
#define ocp_dpll_untracked(fn, ...)	fn(__VA_ARGS__)
#endif

#endif /* _OCP_COMPAT_H */

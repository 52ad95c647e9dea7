# SPDX-License-Identifier: GPL-2.0-only

obj-m := ptp_ocp.o

ocp-dir := drivers/ptp/ocp
ocp-src := $(wildcard $(src)/$(ocp-dir)/*.c $(src)/$(ocp-dir)/*/*.c)

ptp_ocp-y := $(sort $(patsubst $(src)/%.c,%.o,$(ocp-src)))

ccflags-y := -I$(src)/include/uapi -I$(src)/$(ocp-dir)

# Stable and distribution kernels take backports, so a version number says
# little. compat.h and gnss/env.h are steered by what the headers hold.
# $(call ocp-probe,NAME,header,pattern) defines OCP_HAVE_NAME on a match.
ocp-probe = $(shell grep -qsE '$(3)' $(srctree)/$(2) && echo -DOCP_HAVE_$(1))

ocp-have := \
	$(call ocp-probe,HEX_H,include/linux/hex.h,hex_to_bin) \
	$(call ocp-probe,UNALIGNED_H,include/linux/unaligned.h,get_unaligned_le32) \
	$(call ocp-probe,HRTIMER_SETUP,include/linux/hrtimer.h,void hrtimer_setup\b) \
	$(call ocp-probe,CONST_BIN_ATTR,include/linux/sysfs.h,\*read\b.*const struct bin_attribute) \
	$(call ocp-probe,PTP_FLAGS,include/linux/ptp_clock_kernel.h,supported_extts_flags) \
	$(call ocp-probe,PTP_SNAPSHOTS,include/linux/ptp_clock_kernel.h,snapshot post_sts) \
	$(call ocp-probe,PPS_DEV_EMBEDDED,include/linux/pps_kernel.h,struct device dev;) \
	$(call ocp-probe,SERIAL_U32,include/linux/serial_core.h,u32.*\*serial_in\b) \
	$(call ocp-probe,8250_GET_PORT,include/linux/serial_8250.h,serial8250_get_port) \
	$(call ocp-probe,XSPI_FORCE_IRQ,include/linux/spi/xilinx_spi.h,force_irq) \
	$(call ocp-probe,DEVLINK_DRIVER_NAME,include/net/devlink.h,devlink_info_driver_name_put) \
	$(call ocp-probe,DPLL_STATUS_ERROR,include/linux/dpll.h,dpll_lock_status_error) \
	$(call ocp-probe,DPLL_TRACKER,include/linux/dpll.h,dpll_tracker) \
	$(call ocp-probe,PTM_GRANULARITY,include/linux/pci.h,pci_enable_ptm.*granularity) \
	$(call ocp-probe,CSID_ART,include/linux/clocksource_ids.h,CSID_X86_ART)

ccflags-y += $(ocp-have)

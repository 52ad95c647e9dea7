# SPDX-License-Identifier: GPL-2.0-only

obj-m := ptp_ocp.o

ocp-dir := drivers/ptp/ocp
ocp-src := $(wildcard $(src)/$(ocp-dir)/*.c $(src)/$(ocp-dir)/*/*.c)

ptp_ocp-y := $(sort $(patsubst $(src)/%.c,%.o,$(ocp-src)))

ccflags-y := -I$(src)/include/uapi -I$(src)/$(ocp-dir)
ccflags-y += $(if $(filter -std=gnu89,$(KBUILD_CFLAGS)),-std=gnu11)

# A part is left out of the module if the kernel lacks what it links to.
# $(call ocp-optional,NAME,file,condition) defines OCP_WITH_NAME if it is in.
define ocp-optional
ifneq ($(3),)
ccflags-y += -DOCP_WITH_$(1)
else
ptp_ocp-y := $$(filter-out $(ocp-dir)/$(2).o,$$(ptp_ocp-y))
endif
endef

$(eval $(call ocp-optional,I2C,storage/i2c,$(and $(CONFIG_I2C),$(CONFIG_COMMON_CLK))))
$(eval $(call ocp-optional,DEVLINK,storage/devlink,$(CONFIG_NET_DEVLINK)))
$(eval $(call ocp-optional,FLASH,storage/flash,$(and $(CONFIG_NET_DEVLINK),$(CONFIG_MTD),$(CONFIG_CRC16))))

# Stable and distribution kernels take backports, so a version number says
# little. compat.h and gnss/env.h are steered by what the headers hold.
# $(call ocp-probe,NAME,header,pattern) defines OCP_HAVE_NAME on a match.
ocp-probe = $(shell grep -qsE '$(3)' $(srctree)/$(2) && echo -DOCP_HAVE_$(1))

ocp-have := \
	$(call ocp-probe,HEX_H,include/linux/hex.h,hex_to_bin) \
	$(call ocp-probe,UNALIGNED_H,include/linux/unaligned.h,get_unaligned_le32) \
	$(call ocp-probe,HRTIMER_SETUP,include/linux/hrtimer.h,void hrtimer_setup\b) \
	$(call ocp-probe,CONST_BIN_ATTR,include/linux/sysfs.h,\*read\b.*const struct bin_attribute) \
	$(call ocp-probe,CONST_UEVENT,include/linux/device/class.h,dev_uevent..const) \
	$(call ocp-probe,PTP_FLAGS,include/linux/ptp_clock_kernel.h,supported_extts_flags) \
	$(call ocp-probe,PTP_SNAPSHOTS,include/linux/ptp_clock_kernel.h,snapshot post_sts) \
	$(call ocp-probe,PPS_DEV_EMBEDDED,include/linux/pps_kernel.h,struct device dev;) \
	$(call ocp-probe,SERIAL_U32,include/linux/serial_core.h,u32.*\*serial_in\b) \
	$(call ocp-probe,8250_GET_PORT,include/linux/serial_8250.h,serial8250_get_port) \
	$(call ocp-probe,XSPI_FORCE_IRQ,include/linux/spi/xilinx_spi.h,force_irq) \
	$(call ocp-probe,DEVLINK_DRIVER_NAME,include/net/devlink.h,devlink_info_driver_name_put) \
	$(call ocp-probe,DEVLINK_LATE_DEVICE,include/net/devlink.h,int devlink_register.*struct device) \
	$(call ocp-probe,DEVLINK_FILE_NAME,include/net/devlink.h,devlink_flash_update_begin_notify) \
	$(call ocp-probe,DPLL_STATUS_ERROR,include/linux/dpll.h,dpll_lock_status_error) \
	$(call ocp-probe,DPLL_TRACKER,include/linux/dpll.h,dpll_tracker) \
	$(call ocp-probe,PTM_ENABLE,include/linux/pci.h,pci_enable_ptm) \
	$(call ocp-probe,PTM_DISABLE,include/linux/pci.h,pci_disable_ptm) \
	$(call ocp-probe,PTM_GRANULARITY,include/linux/pci.h,pci_enable_ptm.*granularity) \
	$(call ocp-probe,CSID_ART,include/linux/clocksource_ids.h,CSID_X86_ART)

ccflags-y += $(ocp-have)

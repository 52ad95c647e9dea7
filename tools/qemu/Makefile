# SPDX-License-Identifier: GPL-2.0-only
#
# Run by ./build in QEMU's object directory.  $(O) holds QEMU's own commands
# for compiling and linking, and takes the products.

here := $(dir $(lastword $(MAKEFILE_LIST)))
objects := $(patsubst $(here)%.c,$(O)/%.o,$(wildcard $(here)*.c))
program := $(O)/qemu-system-x86_64

# See breakpoint.c, cpu.c and suspend.c.
wrapped := helper_raise_interrupt cpu_get_tsc cpu_x86_cpuid icount_prepare_for_run \
	   address_space_write_rom address_space_set
wraps := $(foreach name,$(wrapped),-Xlinker --wrap=$(name))

# Guests may be running the old program, so it is replaced and not overwritten.
$(program): $(objects) $(here)Makefile
	$(file <$(O)/link) $(objects) $(wraps) -o $@.new
	mv $@.new $@

$(O)/%.o: $(here)%.c $(wildcard $(here)*.h) $(here)guest/channel.h
	$(file <$(O)/compile) -Werror -c -o $@ $<

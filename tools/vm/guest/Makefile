# SPDX-License-Identifier: GPL-2.0-only
#
# Build the guest's programs in $(O) and install them under $(ROOT).  A C file
# in one of the directories below is a program of the same name.

top := $(abspath $(dir $(lastword $(MAKEFILE_LIST)))/../../..)
card := $(top)/tools/qemu/guest
dirs := $(top)/tools/vm/guest $(card) \
	$(addprefix $(top)/selftests/,guest stress bench/guest)

library := $(wildcard $(card)/card.c)
sources := $(filter-out $(library),$(wildcard $(addsuffix /*.c,$(dirs))))
headers := $(wildcard $(addsuffix /*.h,$(dirs) $(top)/include/uapi $(top)/include/uapi/*))
programs := $(patsubst %.c,$(O)/%,$(notdir $(sources)))

flags := -O2 -std=gnu11 -D_GNU_SOURCE= -Wall -Wextra -Wno-unused-parameter -pthread \
	 -I$(top)/include/uapi -I$(card) -I$(top)/selftests/guest -isystem $(KSELFTEST) \
	 -idirafter $(top)/include

vpath %.c $(dirs)

install: $(programs) timecard-command
	install -D -s -t $(ROOT)/usr/local/bin $(programs) $(O)/command/timecard

$(O)/%: %.c $(library) $(headers)
	@mkdir -p $(@D)
	$(CC) $(flags) -o $@ $< $(library) -lm

timecard-command:
	$(MAKE) -C $(top)/tools/timecard O=$(O)/command

.PHONY: install timecard-command

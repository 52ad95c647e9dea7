# SPDX-License-Identifier: GPL-2.0-only
#
# Host tests of the driver's gnss/ and utc/. Each NAME_test.c is one program.
#
#   make O=DIR KSELFTEST=DIR-WITH-kselftest.h [run]

here := $(patsubst %/,%,$(dir $(abspath $(lastword $(MAKEFILE_LIST)))))
top := $(abspath $(here)/../..)

ifeq ($(and $(O),$(KSELFTEST)),)
$(error set O to a build directory, and KSELFTEST to the kernel's tools/testing/selftests)
endif

CFLAGS ?= -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all
flags := -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Wno-unused-parameter -Wshadow \
	 -I$(top)/include -I$(top)/drivers/ptp/ocp -isystem $(KSELFTEST)

mains := $(wildcard $(here)/*_test.c)
pure := $(wildcard $(top)/drivers/ptp/ocp/gnss/*.c $(top)/drivers/ptp/ocp/utc/*.c)
shared := $(filter-out $(mains),$(wildcard $(here)/*.c)) $(pure)
tests := $(patsubst $(here)/%.c,$(O)/%,$(mains))
object = $(patsubst $(top)/%.c,$(O)/obj/%.o,$(1))

all: $(tests)

$(tests): $(O)/%: $(call object,$(here)/%.c $(shared))
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^

$(O)/obj/%.o: $(top)/%.c $(here)/Makefile
	@mkdir -p $(@D)
	$(CC) $(flags) $(CFLAGS) -MMD -MP -c -o $@ $<

run: all
	@status=0; for test in $(tests); do $$test || status=1; done; exit $$status

-include $(patsubst %.o,%.d,$(call object,$(mains) $(shared)))

.PHONY: all run

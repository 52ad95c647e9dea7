# SPDX-License-Identifier: GPL-2.0-only

CFLAGS += -O2 -Wall -D_GNU_SOURCE= $(KHDR_INCLUDES)

TEST_GEN_PROGS := card_test
LOCAL_HDRS := $(wildcard *.h)

include ../lib.mk

$(OUTPUT)/card_test: $(wildcard *.c)

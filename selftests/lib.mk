# SPDX-License-Identifier: GPL-2.0-only
#
# Stands in for the kernel's tools/testing/selftests/lib.mk, which no package of
# kernel headers has.  It does as much of that file's work as card/ needs.

OUTPUT ?= $(CURDIR)
TEST_GEN_PROGS := $(addprefix $(OUTPUT)/,$(TEST_GEN_PROGS))

all: $(TEST_GEN_PROGS)

$(OUTPUT)/%: %.c $(LOCAL_HDRS)
	@$(LINK.c) $(filter %.c,$^) $(LDLIBS) -o $@

run_tests: all
	@$(foreach test,$(TEST_GEN_PROGS),$(test) &&) :

clean:
	$(RM) $(TEST_GEN_PROGS)

.PHONY: all run_tests clean

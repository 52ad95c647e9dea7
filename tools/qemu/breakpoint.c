// SPDX-License-Identifier: GPL-2.0-only
/*
 * Let Linux patch its code while two processors run in parallel.
 *
 * It guards each patch with a breakpoint.  QEMU can translate that on one thread
 * while the other removes it, and keep the translation; the kernel then dies of
 * a trap that it did not set.  So look at memory before delivering one.
 */
#include "timecard.h"
#include "cpu.h"
#include "exec/exec-all.h"
#include "exec/helper-proto.h"

#define INT3	0xcc

typeof(helper_raise_interrupt) __real_helper_raise_interrupt, __wrap_helper_raise_interrupt;

void __wrap_helper_raise_interrupt(CPUX86State *env, int vector, int length)
{
	CPUState *cpu = env_cpu(env);
	uint8_t opcode;

	if (vector == EXCP03_INT3 && length == 1 &&
	    !cpu_memory_rw_debug(cpu, env->segs[R_CS].base + env->eip, &opcode, 1, false) &&
	    opcode != INT3) {
		tb_flush(cpu);
		cpu_loop_exit(cpu);
	}
	__real_helper_raise_interrupt(env, vector, length);
}

// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the model needs of QEMU's processor.  The linker sends calls through the
 * wrappers here, so that QEMU's source stays as it is.
 */
#include "timecard.h"
#include "accel/tcg/tcg-accel-ops-icount.h"
#include "cpu.h"
#include "hw/i386/x86.h"
#include "qemu/seqlock.h"
#include "softmmu/timers-state.h"
#include "sysemu/cpu-timers.h"
#include "sysemu/cpus.h"

#define ART_LEAF	0x15
#define TSC_ADJUST	BIT(1)
#define TURN		20000	/* instructions */
#define SHORT_TURN	1000	/* a spinning processor ends its turn at every pause */

typeof(cpu_get_tsc) __real_cpu_get_tsc, __wrap_cpu_get_tsc;
typeof(cpu_x86_cpuid) __real_cpu_x86_cpuid, __wrap_cpu_x86_cpuid;
typeof(icount_prepare_for_run) __real_icount_prepare_for_run, __wrap_icount_prepare_for_run;

static unsigned long tsc_reads;
static bool has_art;

uint64_t __wrap_cpu_get_tsc(CPUX86State *env)
{
	qatomic_inc(&tsc_reads);
	return __real_cpu_get_tsc(env);
}

unsigned long tc_cpu_tsc_reads(void)
{
	return qatomic_read(&tsc_reads);
}

/*
 * Show an always-running timer that equals the TSC, which has 1 GHz while QEMU
 * counts instructions.  Linux trusts one only on bare metal, with a TSC that
 * is invariant and adjustable.  It converts PTM's nanoseconds only if it has
 * taken the TSC's frequency from this leaf: on Intel, without tsc_early_khz.
 */
void __wrap_cpu_x86_cpuid(CPUX86State *env, uint32_t leaf, uint32_t subleaf, uint32_t *eax,
			  uint32_t *ebx, uint32_t *ecx, uint32_t *edx)
{
	__real_cpu_x86_cpuid(env, leaf, subleaf, eax, ebx, ecx, edx);
	if (!has_art)
		return;

	if (leaf == 0) {
		*eax = MAX(*eax, ART_LEAF);
		*ebx = CPUID_VENDOR_INTEL_1;
		*edx = CPUID_VENDOR_INTEL_2;
		*ecx = CPUID_VENDOR_INTEL_3;
	} else if (leaf == 1) {
		*ecx &= ~CPUID_EXT_HYPERVISOR;
	} else if (leaf == 7 && !subleaf) {
		*ebx |= TSC_ADJUST;
	} else if (leaf > env->cpuid_level && leaf <= ART_LEAF) {
		*eax = leaf == ART_LEAF;
		*ebx = leaf == ART_LEAF;
		*ecx = leaf == ART_LEAF ? SECOND : 0;
		*edx = 0;
	} else if (leaf == 0x80000007) {
		*edx |= CPUID_APM_INVTSC;
	}
}

void tc_cpu_add_art(void)
{
	has_art = true;
}

/*
 * QEMU ends a turn whenever a timer is set, as it is by most reads of a UART.  An
 * interrupt handler would then wait out a busy processor's whole turn for each
 * byte.  So after a turn that was cut short, the next is no longer.
 */
static int64_t next_turn(CPUState *cpu)
{
	static int64_t began, turn;
	static CPUState *last;
	int64_t used = icount_get_raw() - began;
	bool cut_short = used < turn && last != cpu && !cpu_thread_is_idle(last);

	turn = cut_short ? MAX(used, SHORT_TURN) : TURN;
	began += used;
	last = cpu;
	return turn;
}

/*
 * Processors that count instructions take turns.  QEMU lets the first run up to
 * the next timer, which leaves the others nothing for as long as it is busy.
 * That hides races, and holds an interrupt back until its vector has been freed.
 */
void __wrap_icount_prepare_for_run(CPUState *cpu)
{
	__real_icount_prepare_for_run(cpu);
	if (!CPU_NEXT(first_cpu))
		return;

	/* A timer was due, and has now run. */
	if (!cpu->icount_budget)
		__real_icount_prepare_for_run(cpu);

	cpu->icount_budget = MIN(cpu->icount_budget, next_turn(cpu));
	cpu->icount_extra = 0;
	cpu_neg(cpu)->icount_decr.u16.low = cpu->icount_budget;
}

/* Let time pass in the middle of an instruction, as firmware or a hypervisor can. */
void tc_cpu_stall(int64_t ns)
{
	TimersState *timers = &timers_state;

	if (!icount_enabled()) {
		g_usleep(ns / US);
		return;
	}

	seqlock_write_lock(&timers->vm_clock_seqlock, &timers->vm_clock_lock);
	qatomic_set_i64(&timers->qemu_icount_bias, timers->qemu_icount_bias + ns);
	seqlock_write_unlock(&timers->vm_clock_seqlock, &timers->vm_clock_lock);
	qemu_clock_notify(QEMU_CLOCK_VIRTUAL);
}

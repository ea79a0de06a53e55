/* SPDX-License-Identifier: GPL-2.0-or-later */

/* Windows calls INT 28h when no task has work. Only an interrupt can bring more, so we wait for one. */

#include "parts.h"
#include "callback.h"
#include "cpu.h"

#if C_DYNREC
#define IsRecompiler(decoder) (decoder == CPU_Core_Dynrec_Run)
#else
#define IsRecompiler(decoder) false
#endif

/* How many hardware interrupts the guest has taken. */
Bitu idle_interrupts;

static struct {
	bool skips;
	CPU_Decoder * decoder;
	Bit16u segment;
	Bit32u offset;
	Bitu interrupts;
} idle;

/* Replaces the CPU core, and uses up cycles without running code, until an interrupt is pending or has been taken. */
static Bits IDLE_Decode(void) {
	if (PIC_IRQCheck || reg_eip != idle.offset || SegValue(cs) != idle.segment) {
		cpudecoder = idle.decoder;
	} else {
		CPU_IODelayRemoved += CPU_Cycles;
		CPU_Cycles = 0;
	}
	return 0;
}

Bitu IDLE_Int28(void) {
	if (waits_skipped) WAITS_Idle();
	/* An interrupt since the last call may have brought work that the caller has not seen yet. */
	const bool no_interrupt = idle.interrupts == idle_interrupts;
	idle.interrupts = idle_interrupts;
	if (idle.skips && no_interrupt && cpudecoder != IDLE_Decode) {
		idle.decoder = cpudecoder;
		idle.segment = SegValue(cs);
		idle.offset = reg_eip;
		cpudecoder = IDLE_Decode;
	}
	return CBRET_NONE;
}

static struct {
	CPU_Decoder * decoder;
	Bit64s until;
	Bitu interrupts;
} sleeping;

static Bits IDLE_Sleep(void) {
	const Bit64s left = sleeping.until - Now();
	if (left > 0 && sleeping.interrupts == idle_interrupts) {
		CPU_Cycles -= left < CPU_Cycles ? left : CPU_Cycles;
	} else {
		cpudecoder = sleeping.decoder;
		WAITS_Woken();
	}
	return 0;
}

void IDLE_SleepUntil(Bit64s cycle) {
	/* Do not sleep while a special core is active, as during a page fault or single-stepping. */
	if (cpudecoder != CPU_Core_Normal_Run && !IsRecompiler(cpudecoder)) return;
	sleeping.decoder = cpudecoder;
	sleeping.until = cycle;
	sleeping.interrupts = idle_interrupts;
	cpudecoder = IDLE_Sleep;
	CPU_CycleLeft += CPU_Cycles;
	CPU_Cycles = 0;
}

void IDLE_Init(Section_prop * section) {
	idle.skips = section->Get_bool("demoidle");
}

/* SPDX-License-Identifier: GPL-2.0-or-later */

/*
 * The recompiler leaves two kinds of code to the interpreter: code that is modified often, and the routines that
 * Windows' display drivers generate on the stack for each blit. Both are translated after all if they run for long.
 */

#include "parts.h"

/* How many cycles are interpreted at a time, and after how many in a row the code is worth translating. */
enum { STRETCH = 24, WORTH_TRANSLATING = 1500 };
/* The recompiler gives up on bytes that have been modified this many times. */
enum { MAX_MODIFICATIONS = 4 };
/* How far above the stack pointer a routine may lie. */
enum { STACK_FRAME = 1024 };

/* The stack pointer's address, and the emulated millisecond, when code on the stack was last translated. */
static PhysPt translated_stack;
static Bitu translated_at;

/* Whether the recompiler can continue after the interpreter has run, without returning to the main loop. */
static bool CanGoOn(void) {
	return CPU_Cycles > 0 && cpudecoder == CPU_Core_Dynrec_Run && !(PIC_IRQCheck && GETFLAG(IF));
}

static bool IsWorthTranslating(void) {
	static Bit64s last_stretch, interpreted;
	interpreted = Now() - last_stretch < 8 * STRETCH ? interpreted + STRETCH : 0;
	last_stretch = Now();
	return interpreted >= WORTH_TRANSLATING;
}

static Bits InterpretModifiedCode(CodePageHandlerDynRec * page) {
	Bit8u * const modified = page->invalidation_map;
	if (IsWorthTranslating()) for (Bitu i = 0; i < MEM_PAGE_SIZE; i++) if (modified[i] >= MAX_MODIFICATIONS) modified[i] = MAX_MODIFICATIONS - 1;
	return CPU_Core_Normal_Step(STRETCH);
}

static bool IsBriefStackCode(PhysPt address) {
	const PhysPt top = SegPhys(ss) + (reg_esp & cpu.stack.mask);
	if (address - top >= STACK_FRAME || (get_tlb_readhandler(address)->flags & PFLAG_HASCODE)) return false;
	if (!IsWorthTranslating()) return true;
	translated_stack = top;
	translated_at = PIC_Ticks;
	return false;
}

/* Discards translated stack code. Every write to a page with translated code is checked, which makes a stack slow. */
static void ForgetStackCode(void) {
	if (!translated_stack || PIC_Ticks < translated_at + 2) return;
	for (Bitu page : {translated_stack >> 12, (translated_stack + STACK_FRAME) >> 12}) {
		if (!PAGING_MakePhysPage(page)) continue;
		PageHandler * handler = MEM_GetPageHandler(page);
		if (handler->flags & PFLAG_HASCODE) static_cast<CodePageHandlerDynRec *>(handler)->ClearRelease();
	}
	translated_stack = 0;
}

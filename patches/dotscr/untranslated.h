/* SPDX-License-Identifier: GPL-2.0-or-later */

/*
 * What the recompiler leaves to the interpreter: code that is modified often, and the routines that Windows'
 * display drivers write on the stack for each copy. Either is translated once it has run for long.
 */

#include "parts.h"

/* Cycles that are interpreted at a time, and how many of them in a row make a translation worth its cost. */
enum { STRETCH = 24, WORTH_TRANSLATING = 1500 };
/* The recompiler gives up on bytes that have been modified this many times. */
enum { MAX_MODIFICATIONS = 4 };
/* How far above the stack pointer a routine may lie. */
enum { STACK_FRAME = 1024 };

/* The top of a stack on which code was translated, and the millisecond in which it was. */
static PhysPt translated_stack;
static Bitu translated_at;

/* Whether the main loop has nothing to do after the interpreter has run. */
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

/* While a page has translated code, every write to it is checked, and a stack is written to all the time. */
static void ForgetStackCode(void) {
	if (!translated_stack || PIC_Ticks < translated_at + 2) return;
	for (Bitu page : {translated_stack >> 12, (translated_stack + STACK_FRAME) >> 12}) {
		if (!PAGING_MakePhysPage(page)) continue;
		PageHandler * handler = MEM_GetPageHandler(page);
		if (handler->flags & PFLAG_HASCODE) static_cast<CodePageHandlerDynRec *>(handler)->ClearRelease();
	}
	translated_stack = 0;
}

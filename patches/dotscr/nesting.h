/* SPDX-License-Identifier: GPL-2.0-or-later */

/*
 * To run a guest's handler in the middle of an instruction, DOSBox calls its main loop again. So the guest
 * decides how deep the host's stack gets.
 */

#ifndef DOTSCR_NESTING_H
#define DOTSCR_NESTING_H

#include <setjmp.h>

/* Far more than a working guest needs, and far less than the host's stack holds. */
enum { MAX_NESTING = 500 };

/* Increments the depth, and stops the emulator if it exceeds the limit. */
static inline void NESTING_Enter(Bitu & depth) {
	if (++depth > MAX_NESTING) E_Exit("The guest nests faults or interrupts without end");
}

/* For a longjmp to the start of the innermost main loop. A C++ exception cannot unwind through generated code. */
extern jmp_buf * main_loop_start;

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */

#ifndef DOTSCR_BULK_STRINGS_H
#define DOTSCR_BULK_STRINGS_H

#include <algorithm>
#include <string.h>
#include "paging.h"
#include "regs.h"

static INLINE void StringStep(bool moves, Bitu size, PhysPt from, PhysPt to) {
	if (size == 1) mem_writeb_inline(to, moves ? mem_readb_inline(from) : reg_al);
	else if (size == 2) mem_writew_inline(to, moves ? mem_readw_inline(from) : reg_ax);
	else mem_writed_inline(to, moves ? mem_readd_inline(from) : reg_eax);
}

/* Runs a forward REP MOVS or REP STOS a page at a time, while it is in ordinary RAM. Returns the repeats that are left. */
static Bitu StringInBulk(bool moves, Bitu size, PhysPt si_base, Bitu & si_index, PhysPt di_base, Bitu & di_index, Bitu mask, Bitu count) {
	for (Bitu single_steps = 0; count && single_steps < 3;) {
		const PhysPt from = si_base + si_index, to = di_base + di_index;
		Bitu room = std::min<Bitu>(4095 - (to & 4095), mask - di_index);
		if (moves) room = std::min<Bitu>({room, 4095 - (from & 4095), mask - si_index});
		Bitu steps = std::min(count, (room + 1) / size);
		const Bitu bytes = steps * size;
		if (!steps || !get_tlb_write(to) || (moves && !get_tlb_read(from))) {
			/* A single step crosses a page boundary, or makes DOSBox load the page into the TLB. */
			StringStep(moves, size, from, to);
			steps = 1;
			single_steps++;
		} else {
			const HostPt target = get_tlb_write(to) + to, source = moves ? get_tlb_read(from) + from : 0;
			/* When the target overlaps the end of the source, MOVS repeats a pattern. memmove would not. */
			if (moves && target > source && target < source + bytes) break;
			if (moves) memmove(target, source, bytes);
			else if (size == 1) memset(target, reg_al, bytes);
			else if (size == 2) for (Bitu i = 0; i < bytes; i += 2) host_writew(target + i, reg_ax);
			else for (Bitu i = 0; i < bytes; i += 4) host_writed(target + i, reg_eax);
			single_steps = 0;
		}
		if (moves) si_index = (si_index + steps * size) & mask;
		di_index = (di_index + steps * size) & mask;
		count -= steps;
	}
	return count;
}

#endif

/* SPDX-License-Identifier: GPL-2.0-or-later */

#ifndef DOTSCR_BULK_STRINGS_H
#define DOTSCR_BULK_STRINGS_H

#include <string.h>
#include "paging.h"
#include "regs.h"

/* Does as much of an upward MOVS or STOS as lies in plain memory, a page at a time. Returns what is left. */
static Bitu StringInBulk(bool moves,Bitu size,PhysPt si_base,Bitu & si_index,PhysPt di_base,Bitu & di_index,Bitu mask,Bitu count) {
	while (count) {
		const PhysPt from=si_base+si_index,to=di_base+di_index;
		if (!get_tlb_write(to) || (moves && !get_tlb_read(from))) break;
		const HostPt target=get_tlb_write(to)+to,source=moves ? get_tlb_read(from)+from : 0;
		Bitu room=4095-(to & 4095);
		if (room>mask-di_index) room=mask-di_index;
		if (moves && room>4095-(from & 4095)) room=4095-(from & 4095);
		if (moves && room>mask-si_index) room=mask-si_index;
		const Bitu steps=count<(room+1)/size ? count : (room+1)/size,bytes=steps*size;
		/* A copy into its own path repeats a pattern, which memmove would not. */
		if (!steps || (moves && target>source && target<source+bytes)) break;
		if (moves) memmove(target,source,bytes);
		else if (size==1) memset(target,reg_al,bytes);
		else if (size==2) for (Bitu i=0;i<bytes;i+=2) host_writew(target+i,reg_ax);
		else for (Bitu i=0;i<bytes;i+=4) host_writed(target+i,reg_eax);
		if (moves) si_index=(si_index+bytes) & mask;
		di_index=(di_index+bytes) & mask;
		count-=steps;
	}
	return count;
}

#endif

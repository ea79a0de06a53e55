/* SPDX-License-Identifier: GPL-2.0-or-later */

/*
 * Follows what the guest changes, cheaply enough to do so all the time. Each page's entry in the TLB leads to
 * a trap. The first write springs it: the page is copied, and further writes go straight through.
 */

#include <algorithm>
#include <bitset>
#include <string.h>
#include "watch.h"
#include "fpu.h"
#include "paging.h"
#include "regs.h"

enum { MOST_AREAS = 96, LINE = 64 };

/* The registers, and the pages that have been written to. */
static struct {
	const Bit16u * now;
	Bitu words;
	Bit16u was[MEM_PAGE_SIZE / 2];
} areas[MOST_AREAS];
static Bitu area_count;
/* Whether every write since the start went to one of the areas. */
static bool complete;
/* Linear pages whose trap has sprung. One can spring again and again, since the TLB is often cleared. */
static std::vector<Bit32u> sprung;
static std::bitset<TLB_SIZE> is_listed;

static void WATCH_Add(const void * now, Bitu bytes) {
	for (Bitu i = 0; i < area_count; i++) if (areas[i].now == now) return;
	areas[area_count].now = (const Bit16u *)now;
	areas[area_count].words = bytes / 2;
	memcpy(areas[area_count++].was, now, bytes);
}

static void WATCH_Spring(PhysPt address) {
	const Bitu page = address >> 12, physical = paging.tlb.phys_page[page];
	PageHandler * handler = paging.tlb.writehandler[page] = paging.tlb.readhandler[page];
	if (handler->flags & PFLAG_WRITEABLE) paging.tlb.write[page] = handler->GetHostWritePt(physical) - (page << 12);
	if (!is_listed[page]) sprung.push_back(page);
	is_listed[page] = true;
	const bool is_ram = physical < MEM_TotalPages() && (physical < 0xa0 || physical >= 0xc0);
	if (!is_ram || area_count == MOST_AREAS) complete = false;
	if (complete) WATCH_Add(MemBase + (physical << 12), MEM_PAGE_SIZE);
}

static struct Trap : PageHandler {
	void writeb(PhysPt at, Bitu value) { WATCH_Spring(at); mem_writeb(at, value); }
	void writew(PhysPt at, Bitu value) { WATCH_Spring(at); mem_writew(at, value); }
	void writed(PhysPt at, Bitu value) { WATCH_Spring(at); mem_writed(at, value); }
	bool writeb_checked(PhysPt at, Bitu value) { WATCH_Spring(at); return mem_writeb_checked(at, value); }
	bool writew_checked(PhysPt at, Bitu value) { WATCH_Spring(at); return mem_writew_checked(at, value); }
	bool writed_checked(PhysPt at, Bitu value) { WATCH_Spring(at); return mem_writed_checked(at, value); }
} trap;

void WATCH_SetTrap(Bitu page) {
	PageHandler * handler = paging.tlb.readhandler[page];
	if (paging.tlb.writehandler[page] != handler || (handler->flags & PFLAG_INIT)) return;
	paging.tlb.write[page] = 0;
	paging.tlb.writehandler[page] = &trap;
}

void WATCH_Start(void) {
	for (Bit32u page : sprung) {
		WATCH_SetTrap(page);
		is_listed[page] = false;
	}
	sprung.clear();
	area_count = 0;
	complete = true;
	WATCH_Add(cpu_regs.regs, 8 * sizeof(GenReg32));
	WATCH_Add(fpu.regs, sizeof(fpu.regs));
}

bool WATCH_Changes(Words & changed) {
	changed.clear();
	for (Bitu i = 0; complete && i < area_count; i++) {
		const Bit16u * now = areas[i].now;
		Bit16u * was = areas[i].was;
		if (!memcmp(now, was, areas[i].words * 2)) continue;
		for (Bitu line = 0; line < areas[i].words; line += LINE) {
			const Bitu end = std::min<Bitu>(line + LINE, areas[i].words);
			if (!memcmp(now + line, was + line, (end - line) * 2)) continue;
			for (Bitu word = line; word < end; word++) if (now[word] != was[word]) changed.push_back(now + word);
			memcpy(was + line, now + line, (end - line) * 2);
			if (changed.size() > FEW_WORDS) return complete = false;
		}
	}
	std::sort(changed.begin(), changed.end());
	return complete;
}

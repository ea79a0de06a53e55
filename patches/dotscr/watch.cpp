/* SPDX-License-Identifier: GPL-2.0-or-later */

/*
 * Tracks which words of memory the guest changes, cheaply enough to run all the time. Each page's write handler in
 * the TLB is replaced by a trap. The first write to a page saves a copy of it for comparison and removes the trap,
 * so later writes run at full speed.
 */

#include <algorithm>
#include <bitset>
#include <string.h>
#include "watch.h"
#include "fpu.h"
#include "paging.h"
#include "regs.h"

enum { MAX_AREAS = 96, CHUNK_WORDS = 64 };

/* The registers, and the pages that have been written to. */
static struct {
	const Bit16u * now;
	Bitu words;
	Bit16u before[MEM_PAGE_SIZE / 2];
} areas[MAX_AREAS];
static Bitu area_count;
/* Whether `areas` covers every write since WATCH_Start. */
static bool complete;
/* Linear pages that have been written to. A page can be trapped many times, since the TLB is often cleared. */
static std::vector<Bit32u> written_pages;
static std::bitset<TLB_SIZE> is_listed;

static void WATCH_Add(const void * now, Bitu bytes) {
	for (Bitu i = 0; i < area_count; i++) if (areas[i].now == now) return;
	areas[area_count].now = (const Bit16u *)now;
	areas[area_count].words = bytes / 2;
	memcpy(areas[area_count++].before, now, bytes);
}

static void WATCH_OnFirstWrite(PhysPt address) {
	const Bitu page = address >> 12, physical = paging.tlb.phys_page[page];
	PageHandler * handler = paging.tlb.writehandler[page] = paging.tlb.readhandler[page];
	if (handler->flags & PFLAG_WRITEABLE) paging.tlb.write[page] = handler->GetHostWritePt(physical) - (page << 12);
	if (!is_listed[page]) written_pages.push_back(page);
	is_listed[page] = true;
	const bool is_ram = physical < MEM_TotalPages() && (physical < 0xa0 || physical >= 0xc0);
	if (!is_ram || area_count == MAX_AREAS) complete = false;
	if (complete) WATCH_Add(MemBase + (physical << 12), MEM_PAGE_SIZE);
}

static struct Trap : PageHandler {
	void writeb(PhysPt at, Bitu value) { WATCH_OnFirstWrite(at); mem_writeb(at, value); }
	void writew(PhysPt at, Bitu value) { WATCH_OnFirstWrite(at); mem_writew(at, value); }
	void writed(PhysPt at, Bitu value) { WATCH_OnFirstWrite(at); mem_writed(at, value); }
	bool writeb_checked(PhysPt at, Bitu value) { WATCH_OnFirstWrite(at); return mem_writeb_checked(at, value); }
	bool writew_checked(PhysPt at, Bitu value) { WATCH_OnFirstWrite(at); return mem_writew_checked(at, value); }
	bool writed_checked(PhysPt at, Bitu value) { WATCH_OnFirstWrite(at); return mem_writed_checked(at, value); }
} trap;

void WATCH_SetTrap(Bitu page) {
	PageHandler * handler = paging.tlb.readhandler[page];
	if (paging.tlb.writehandler[page] != handler || (handler->flags & PFLAG_INIT)) return;
	paging.tlb.write[page] = 0;
	paging.tlb.writehandler[page] = &trap;
}

void WATCH_Start(void) {
	for (Bit32u page : written_pages) {
		WATCH_SetTrap(page);
		is_listed[page] = false;
	}
	written_pages.clear();
	area_count = 0;
	complete = true;
	WATCH_Add(cpu_regs.regs, 8 * sizeof(GenReg32));
	WATCH_Add(fpu.regs, sizeof(fpu.regs));
}

bool WATCH_Changes(Words & changed) {
	changed.clear();
	for (Bitu i = 0; complete && i < area_count; i++) {
		const Bit16u * now = areas[i].now;
		Bit16u * before = areas[i].before;
		if (!memcmp(now, before, areas[i].words * 2)) continue;
		for (Bitu chunk = 0; chunk < areas[i].words; chunk += CHUNK_WORDS) {
			const Bitu end = std::min<Bitu>(chunk + CHUNK_WORDS, areas[i].words);
			if (!memcmp(now + chunk, before + chunk, (end - chunk) * 2)) continue;
			for (Bitu word = chunk; word < end; word++) if (now[word] != before[word]) changed.push_back(now + word);
			memcpy(before + chunk, now + chunk, (end - chunk) * 2);
			if (changed.size() > FEW_WORDS) return complete = false;
		}
	}
	std::sort(changed.begin(), changed.end());
	return complete;
}

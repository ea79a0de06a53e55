/* SPDX-License-Identifier: GPL-2.0-or-later */

/*
 * Skips the time in which the guest only waits for the clock. All of this decides the frames of engine 2.
 *
 * A Windows program waits in a loop of far calls, so the outermost far call cuts time into laps. A lap is quiet
 * if it is short, draws nothing, uses no device or file, and changes few words. After quiet laps the interval
 * timer is held still. If a lap then changes nothing at all, no later lap can until the clock moves, and the CPU
 * sleeps. Many loops do count their laps, and whether that count matters is for counters.cpp to find out.
 */

#include <algorithm>
#include "parts.h"
#include "cpu.h"
#include "waits.h"

/* Calls that follow sooner than this many cycles belong to the same lap. */
enum { SHORTEST_LAP = 400 };
/* A new time takes some laps to spread through the guest's variables. */
enum { SETTLING_LAPS = 3 };
/* A sleep makes a wait end late. It lasts a millisecond or a few laps, and more laps once the wait is long. */
enum { FEWEST_LAPS = 3, MOST_LAPS = 12, PARTS_OF_WAIT = 12 };

bool waits_skipped;

static enum { RESTING, WATCHING, HOLDING, TESTING, WOKEN } state;
static struct {
	Bit32u target;
	Bit16u ss, sp;
	Bit64s start;
	Bitu interrupts;
	bool used_device;
} lap;
static Bit64s last_work, rest_until;
static Bitu held_laps;
/* What the interval timer shows while it is held; 0 until it is read. */
static double held_time;
/* Words that have changed since it was held, and those that proved to follow the clock in this wait. */
static Words settling, clock_words;
static bool has_counters;

static void WAITS_Rest(Bit64s now) {
	state = RESTING;
	rest_until = now + CPU_CycleMax;
}

static void WAITS_Hold(void) {
	held_time = 0;
	held_laps = 0;
	settling.clear();
}

static void WAITS_Sleep(Bit64s lap_start, Bit64s now) {
	const Bit64s length = now - lap_start, late = std::min((now - last_work) / PARTS_OF_WAIT, MOST_LAPS * length);
	const Bit64s until = lap_start + std::max({(Bit64s)CPU_CycleMax, FEWEST_LAPS * length, late});
	state = WOKEN;
	WAITS_Hold();
	if (until > now) IDLE_SleepUntil(until);
}

void WAITS_Woken(void) {
	lap.start = Now();
}

static void WAITS_QuietLap(const Words & changed, Bit64s start, Bit64s now) {
	const Bit64s waited = now - last_work;
	if (state == WATCHING) {
		state = HOLDING;
		return WAITS_Hold();
	}
	if (state == WOKEN) {
		if (Within(changed, clock_words) && (!has_counters || COUNTERS_AreHarmless(Words(), waited)))
			return WAITS_Sleep(start, now);
		state = HOLDING;
	}
	if (state == HOLDING) {
		if (held_laps++ && (changed.empty() || COUNTERS_AreHarmless(changed, waited))) {
			has_counters |= !changed.empty();
			Unite(clock_words, settling);
			Unite(clock_words, changed);
			return WAITS_Sleep(start, now);
		}
		Unite(settling, changed);
		if (held_laps <= SETTLING_LAPS) return;
		/* A loop that never reads the clock is computing. And before the clip, programs time the machine. */
		if (!held_time || !recording.begun || !COUNTERS_StartTest(waited)) return WAITS_Rest(now);
		state = TESTING;
	}
	if (!COUNTERS_Test(changed, now - start)) WAITS_Rest(now);
	lap.start = Now();
}

static void WAITS_EndLap(Bit64s now) {
	static Words changed;
	const Bit64s start = lap.start;
	const bool interrupted = lap.interrupts != idle_interrupts || (PIC_IRQCheck && GETFLAG(IF));
	const bool busy = lap.used_device || now - start > 2 * CPU_CycleMax;
	lap.start = now;
	lap.interrupts = idle_interrupts;
	lap.used_device = false;
	if (busy || (state != RESTING && !interrupted && !WATCH_Changes(changed))) {
		if (state == TESTING && !interrupted) COUNTERS_FailTest();
		last_work = now;
		clock_words.clear();
		has_counters = false;
		if (state != RESTING) WAITS_Rest(now);
	} else if (state == RESTING ? now >= rest_until : interrupted) {
		WATCH_Start();
		WAITS_Hold();
		/* An interrupt seldom ends a wait, so one lap may show that it goes on. */
		held_laps = state == WOKEN;
		state = state == WOKEN ? HOLDING : WATCHING;
	} else if (state != RESTING) WAITS_QuietLap(changed, start, now);
}

void WAITS_FarCall(Bit32u target) {
	const bool same_stack = SegValue(ss) == lap.ss;
	const Bit64s now = Now();
	if (target == lap.target && same_stack && reg_sp == lap.sp) {
		if (now - lap.start < SHORTEST_LAP) return;
		WAITS_EndLap(now);
		COUNTERS_Repay();
	} else if ((same_stack && reg_sp > lap.sp) || now - lap.start > CPU_CycleMax) {
		lap.target = target;
		lap.ss = SegValue(ss);
		lap.sp = reg_sp;
		/* Laps start here from now on, and nothing is known of them. */
		if (state == HOLDING || state == WOKEN) state = WATCHING;
		WAITS_EndLap(now);
	}
}

void WAITS_Port(Bitu port) {
	/* The interval timer and the interrupt controllers. */
	if (port != 0x40 && port != 0x43 && (port & ~0x81) != 0x20) lap.used_device = true;
}

void WAITS_Idle(void) {
	/* After Dark 3 counts its laps in order to give Windows a turn. */
	if (state == TESTING) COUNTERS_PassTest();
	if (state != RESTING) WAITS_Rest(Now());
}

void WAITS_FileRead(void) {
	lap.used_device = true;
}

double WAITS_Clock(double period_start) {
	const bool undisturbed = !lap.used_device && lap.interrupts == idle_interrupts && Now() - lap.start <= 2 * CPU_CycleMax;
	if (state < HOLDING || !undisturbed) return PIC_FullIndex();
	if (held_time < period_start) held_time = PIC_FullIndex();
	return held_time;
}

void WAITS_Init(Section_prop * section) {
	waits_skipped = section->Get_bool("demowaits");
}

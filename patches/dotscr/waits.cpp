/* SPDX-License-Identifier: GPL-2.0-or-later */

/*
 * Skips the time in which the guest only waits for the clock. Any change here changes the frames of engine 2.
 *
 * A Windows program waits in a loop that makes far calls. A "round" is one pass of that loop, from one outermost far
 * call to the next. A round is "quiet" if it is short, draws nothing, uses no device or file, and changes only a few
 * words of memory. After a quiet round, the interval timer is frozen ("held"). If a round then changes nothing at
 * all, no later round can change anything until the clock advances, so the CPU sleeps. Many loops also increment a
 * counter in each round. counters.cpp tests whether such a counter can be ignored.
 */

#include <algorithm>
#include "parts.h"
#include "cpu.h"
#include "waits.h"

/* Calls that follow sooner than this many cycles belong to the same round. */
enum { MIN_ROUND_CYCLES = 400 };
/* After the clock has advanced, the guest's variables may keep changing for this many rounds. */
enum { SETTLING_ROUNDS = 3 };
/*
 * The guest may oversleep the end of its wait, so each sleep is short: one millisecond or MIN_SLEEP_ROUNDS. In a long
 * wait it grows to 1 / PARTS_OF_WAIT of the time waited so far, up to MAX_SLEEP_ROUNDS.
 */
enum { MIN_SLEEP_ROUNDS = 3, MAX_SLEEP_ROUNDS = 12, PARTS_OF_WAIT = 12 };

bool waits_skipped;

static enum { PAUSED, WATCHING, HOLDING, TESTING, WOKEN } state;
/* The round that is running. */
static struct {
	Bit32u target;
	Bit16u ss, sp;
	Bit64s start;
	Bitu interrupts;
	bool used_device;
} current;
static Bit64s last_work, pause_until;
static Bitu held_rounds;
/* The time that the guest reads from the interval timer while it is held. It is 0 until the first read. */
static double held_time;
/* The words that have changed since the timer was held, and those that are known to change with the clock in this wait. */
static Words settling, clock_words;
static bool has_counters;

static void WAITS_Pause(Bit64s now) {
	state = PAUSED;
	pause_until = now + CPU_CycleMax;
}

static void WAITS_Hold(void) {
	held_time = 0;
	held_rounds = 0;
	settling.clear();
}

static void WAITS_Sleep(Bit64s round_start, Bit64s now) {
	const Bit64s length = now - round_start, late = std::min((now - last_work) / PARTS_OF_WAIT, MAX_SLEEP_ROUNDS * length);
	const Bit64s until = round_start + std::max({(Bit64s)CPU_CycleMax, MIN_SLEEP_ROUNDS * length, late});
	state = WOKEN;
	WAITS_Hold();
	if (until > now) IDLE_SleepUntil(until);
}

void WAITS_Woken(void) {
	current.start = Now();
}

static void WAITS_QuietRound(const Words & changed, Bit64s start, Bit64s now) {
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
		if (held_rounds++ && (changed.empty() || COUNTERS_AreHarmless(changed, waited))) {
			has_counters |= !changed.empty();
			Unite(clock_words, settling);
			Unite(clock_words, changed);
			return WAITS_Sleep(start, now);
		}
		Unite(settling, changed);
		if (held_rounds <= SETTLING_ROUNDS) return;
		/* A loop that never reads the clock is not waiting. Before the recording, programs may be measuring the CPU's speed. */
		if (!held_time || !recording.begun || !COUNTERS_StartTest(waited)) return WAITS_Pause(now);
		state = TESTING;
	}
	if (!COUNTERS_Test(changed, now - start)) WAITS_Pause(now);
	current.start = Now();
}

static void WAITS_EndRound(Bit64s now) {
	static Words changed;
	const Bit64s start = current.start;
	const bool interrupted = current.interrupts != idle_interrupts || (PIC_IRQCheck && GETFLAG(IF));
	const bool busy = current.used_device || now - start > 2 * CPU_CycleMax;
	current.start = now;
	current.interrupts = idle_interrupts;
	current.used_device = false;
	if (busy || (state != PAUSED && !interrupted && !WATCH_Changes(changed))) {
		if (state == TESTING && !interrupted) COUNTERS_FailTest();
		last_work = now;
		clock_words.clear();
		has_counters = false;
		if (state != PAUSED) WAITS_Pause(now);
	} else if (state == PAUSED ? now >= pause_until : interrupted) {
		WATCH_Start();
		WAITS_Hold();
		/* An interrupt seldom ends a wait, so one more quiet round is enough to go back to sleep. */
		held_rounds = state == WOKEN;
		state = state == WOKEN ? HOLDING : WATCHING;
	} else if (state != PAUSED) WAITS_QuietRound(changed, start, now);
}

void WAITS_FarCall(Bit32u target) {
	const bool same_stack = SegValue(ss) == current.ss;
	const Bit64s now = Now();
	if (target == current.target && same_stack && reg_sp == current.sp) {
		if (now - current.start < MIN_ROUND_CYCLES) return;
		WAITS_EndRound(now);
		COUNTERS_Repay();
	} else if ((same_stack && reg_sp > current.sp) || now - current.start > CPU_CycleMax) {
		current.target = target;
		current.ss = SegValue(ss);
		current.sp = reg_sp;
		/* This call now marks the start of a round. It may be another loop, so watch it from the beginning. */
		if (state == HOLDING || state == WOKEN) state = WATCHING;
		WAITS_EndRound(now);
	}
}

void WAITS_Port(Bitu port) {
	/* The ports of the interval timer and the interrupt controllers do not count, since reading the clock uses them. */
	if (port != 0x40 && port != 0x43 && (port & ~0x81) != 0x20) current.used_device = true;
}

void WAITS_Idle(void) {
	/* After Dark 3 counts its rounds only in order to yield to Windows now and then, which is harmless. */
	if (state == TESTING) COUNTERS_PassTest();
	if (state != PAUSED) WAITS_Pause(Now());
}

void WAITS_FileRead(void) {
	current.used_device = true;
}

double WAITS_Clock(double period_start) {
	const bool is_quiet = !current.used_device && current.interrupts == idle_interrupts
		&& Now() - current.start <= 2 * CPU_CycleMax;
	if (state < HOLDING || !is_quiet) return PIC_FullIndex();
	if (held_time < period_start) held_time = PIC_FullIndex();
	return held_time;
}

void WAITS_Init(Section_prop * section) {
	waits_skipped = section->Get_bool("demowaits");
}

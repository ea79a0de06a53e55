#pragma once
#include "graphics/screen.h"
#include "system/ini.h"
#include "system/numbers.h"

/*
 * A saver or a test card. It starts on the desktop; if it returns, the desktop comes back.
 * Every emulated instruction costs time, so it draws only what changed, and calls screen_touch() and screen_show().
 */
typedef void Program(File control_ini, const char *arguments);

Program run_starfield, run_flying_windows, run_mystify, run_marquee, run_marimba;

enum { FOREVER = -1 };

/* Starfield for a time, for the test cards that go wrong part-way. */
void show_stars(File control_ini, int frames);

/*
 * Test cards: scenes for the tests and the benchmark. To show one, write its line as the whole text of a .SCR file.
 * An unknown line, or a real saver, gives an error box. N counts seconds of 60 frames from the saver's start.
 *
 *   noise                    new 256-colour noise in every frame
 *   busy                     a scrolling plasma; most of the screen changes in every frame
 *   bars                     eight colour bars of 80 by 360 pixels, 16 greys and a moving dot
 *   sync                     black, with 6 white frames and an 880 Hz beep together each second
 *   strobe HZ white|red      the whole screen flashing, 1 to 30 times a second
 *   slides N                 a new landscape every N seconds
 *   clock                    a small ticking clock on black
 *   mode-change N            stars, then N seconds at 320x200, then stars again
 *   black, frozen            a black screen; one still landscape
 *   quit N, exit N           stars, then the desktop; stars, then the DOS prompt
 *   error desktop|black [N]  a message box, after N seconds of stars if N is given
 *   fault desktop|black [N]  likewise, but the white box in which Windows reports a fault
 */
#pragma once
#include "savers/savers.h"

Program run_noise, run_busy, run_bars, run_sync, run_strobe;
Program run_black, run_frozen, run_quit, run_exit, run_error, run_fault, run_mode_change;
Program run_slides, run_clock;

/* A landscape that differs with each call. */
void draw_landscape(void);

/* Reads a number of seconds, or takes the fallback if there is none. */
static inline int next_frames(const char **arguments, int fallback_seconds) {
  int seconds = next_number(arguments);
  return (seconds ? seconds : fallback_seconds) * FRAMES_PER_SECOND;
}

/* Moves past the word if it comes next. */
static inline bool next_word_is(const char **arguments, const char *word) {
  while (**arguments == ' ') ++*arguments;
  const char *rest = after_prefix(*arguments, word);
  if (rest) *arguments = rest;
  return rest;
}

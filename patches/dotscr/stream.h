/* SPDX-License-Identifier: GPL-2.0-or-later */

/*
 * The stream is a sequence of messages. Each has a 32-bit letter, a 32-bit length and a body of that many bytes,
 * padded with zeros to a multiple of four. Numbers are little-endian. Every body except that of S starts with the
 * 32-bit emulated time in milliseconds.
 *
 *   T  a tick, sent four times a second
 *   B  the recording begins
 *   E  the recording has ended
 *   S  16-bit stereo samples
 *   O  a file was opened; its path follows the time
 *   V  the same, for the first file that matches democue
 *   L  the guest looked for a file and found it; its path follows the time (only with -demolookups)
 *   M  the same, for a file that was missing
 *   P  a picture from before the recording
 *   F  a frame of the recording
 *
 * After the time, P and F have: u32 frame number at 60 Hz, u16 width, u16 height, u8 bytes a pixel (1 or 4),
 * u8 text mode, u16 number of palette entries (0 if unchanged) and u32 number of spans. Then come the palette, as
 * u32 0xRRGGBB; u16 row, column and length for each span, padded; and the spans' pixels.
 */

#ifndef DOTSCR_STREAM_H
#define DOTSCR_STREAM_H

#include <stddef.h>

/* Whether the command line has -demostream FD. */
bool STREAM_Init(void);

/* To write a message, call Open, then Put for its body, and then Close with the value that Open returned. */
size_t STREAM_Open(char letter);
void STREAM_Put(const void * data, size_t size);
template <class T> void STREAM_Put(T value) {
	STREAM_Put(&value, sizeof(value));
}
void STREAM_Pad(void);
void STREAM_Close(size_t body);

/* Writes a whole message whose body is the time and `text`. */
void STREAM_Event(char letter, const char * text = "");
void STREAM_Flush(void);

#endif

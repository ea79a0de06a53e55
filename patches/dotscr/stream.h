/* SPDX-License-Identifier: GPL-2.0-or-later */

/*
 * A message is a 32-bit letter, a 32-bit length and that many bytes, padded with zeros to a multiple of
 * four. Numbers are little-endian, and every body but that of S starts with the 32-bit emulated time in ms.
 *
 *   T  four times a second     B  the recording begins     E  it has ended
 *   S  16-bit stereo samples
 *   O  a file was opened, V  it is the first to match democue: its path follows the time
 *   L  a file was looked for and found, M  it was missing: likewise, and only with -demolookups
 *   P  a picture before the recording, F  one of its frames. After the time:
 *        u32 frame number at 60 Hz, u16 width, u16 height, u8 bytes a pixel (1 or 4), u8 text mode,
 *        u16 palette entries (0 if unchanged), u32 spans; then the palette as u32 0xRRGGBB;
 *        u16 row, column and length for each span, padded; and the spans' pixels.
 */

#ifndef DOTSCR_STREAM_H
#define DOTSCR_STREAM_H

#include <stddef.h>

/* Whether the command line has -demostream FD. */
bool STREAM_Init(void);

/* A message is opened, filled and closed. Open's result is for Close. */
size_t STREAM_Open(char letter);
void STREAM_Put(const void * data, size_t size);
template <class T> void STREAM_Put(T value) {
	STREAM_Put(&value, sizeof(value));
}
void STREAM_Pad(void);
void STREAM_Close(size_t body);

/* A whole message of the time and a text. */
void STREAM_Event(char letter, const char * text = "");
void STREAM_Flush(void);

#endif

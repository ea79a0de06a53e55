/* SPDX-License-Identifier: GPL-2.0-or-later */

/* Collects the video card's lines into pictures, and decides which of them are frames. */

#include <math.h>
#include <string.h>
#include "parts.h"
#include "picture.h"
#include "render.h"
#include "vga.h"

enum { FPS = 60 };

/* The picture that the video card is scanning out, and the last complete one. */
static Picture drawing, whole;
static Bitu lines;
static bool double_width, double_height;
/* Whether the complete picture has yet to be sent, and its frame number. */
static bool pending;
static Bit32u frame;

void PICTURE_Init(void) {
	/* What a monitor shows before the card's first picture. */
	whole.width = 640;
	whole.height = 400;
	whole.depth = 1;
	whole.text = true;
	whole.pixels.resize(640 * 400);
	pending = true;
}

void PICTURE_SendInFull(void) {
	whole.uptime = PIC_Ticks;
	CHANGES_Send(whole, frame, true);
	pending = false;
}

void PICTURE_SendPending(void) {
	if (pending) CHANGES_Send(whole, frame, false);
	pending = false;
}

/* A frame shows the last picture that was complete at its time, so a 70 Hz mode loses one picture in seven. */
static Bit32u PICTURE_NextFrame(double uptime) {
	double number = ceil((uptime - recording.start) * FPS / 1000);
	return number < 1 ? 1 : (Bit32u)number;
}

void PICTURE_SendDue(double uptime) {
	if (frame < PICTURE_NextFrame(uptime)) PICTURE_SendPending();
}

void PICTURE_Start(void) {
	Picture & picture = drawing;
	double_width = render.src.dblw && !render.src.dblh;
	double_height = render.src.dblh && !render.src.dblw;
	picture.width = render.src.width << double_width;
	picture.height = render.src.height << double_height;
	picture.depth = render.src.bpp == 8 ? 1 : 4;
	picture.text = vga.mode == M_TEXT || vga.mode == M_HERC_TEXT || vga.mode == M_TANDY_TEXT;
	picture.pixels.resize(picture.width * picture.height * picture.depth);
	lines = 0;
}

static inline Bit32u PICTURE_Widen(Bit32u value, int bits) {
	value &= (1 << bits) - 1;
	return value << (8 - bits) | value >> (2 * bits - 8);
}

static inline Bit32u PICTURE_Colour(const void * line, Bitu x) {
	if (render.src.bpp == 32) return ((const Bit32u *)line)[x] & 0xffffff;
	const Bit32u value = ((const Bit16u *)line)[x];
	const int green = render.src.bpp == 16 ? 6 : 5;
	return PICTURE_Widen(value >> (5 + green), 5) << 16 | PICTURE_Widen(value >> 5, green) << 8 | PICTURE_Widen(value, 5);
}

void PICTURE_Line(const void * line) {
	Picture & picture = drawing;
	if (lines >= picture.height) return;
	const Bitu pitch = picture.width * picture.depth, shift = double_width;
	Bit8u * row = &picture.pixels[lines++ * pitch];
	if (picture.depth == 4) for (Bitu x = 0; x < picture.width; x++) ((Bit32u *)row)[x] = PICTURE_Colour(line, x >> shift);
	else if (shift) for (Bitu x = 0; x < picture.width; x++) row[x] = ((const Bit8u *)line)[x >> 1];
	else memcpy(row, line, pitch);
	if (double_height) memcpy(&picture.pixels[lines++ * pitch], row, pitch);
}

void PICTURE_End(void) {
	Picture & picture = drawing;
	if (!lines || lines != picture.height) return;
	if (recording.begun) {
		PICTURE_SendDue(PIC_FullIndex());
		frame = PICTURE_NextFrame(PIC_FullIndex());
	}
	for (Bitu i = 0; i < 256; i++)
		picture.palette[i] = render.pal.rgb[i].red << 16 | render.pal.rgb[i].green << 8 | render.pal.rgb[i].blue;
	picture.uptime = PIC_Ticks;
	std::swap(drawing, whole);
	lines = 0;
	pending = true;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */

/*
 * Feeds libx264 with the changed parts of each frame. Piping whole frames through FFmpeg costs about as much
 * as encoding them, and FFmpeg cannot tell x264 which macroblocks are unchanged.
 *
 *   encode WIDTH HEIGHT [KEY=VALUE ...]
 *
 * Standard input has, for each frame: a byte for each macroblock, row by row and padded to a multiple of four, which
 * is 1 if it follows; and each run of those within a row, as 16 lines of luma and 8 of NV12's chroma. Standard output
 * gets raw H.264. The last arguments are x264's own options. With no arguments it only shows that it runs.
 */

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <algorithm>
#include <string>
#include <vector>
#include <x264.h>

enum { FPS = 60, SIDE = 16, LUMA_ROWS = 16, CHROMA_ROWS = 8 };

/*
 * The quantiser is the coarsest that keeps this PSNR, within bounds. The PSNR is known some frames late, so a frame
 * that changes much of the screen has a finer limit of its own, at which even noise keeps 38 dB.
 */
static const struct {
	double psnr = 43, rise = 0.1;
	double min = 13, max = 26, max_if_busy = 19, max_if_key = 16;
} QUANTISER;

/* A frame is busy if it changes more than this share of the macroblocks. */
static const double BUSY = 0.25;

static x264_param_t param;
static x264_t * encoder;
static x264_picture_t picture;
static int columns;
/* For each macroblock, whether it is as in the last frame. */
static std::vector<uint8_t> unchanged;
static double qp = QUANTISER.max_if_key;

static void Require(bool ok, const char * what) {
	if (ok) return;
	fprintf(stderr, "%s\n", what);
	exit(1);
}

/* x264 measures the PSNR only if it may log its statistics. */
static void LogErrors(void *, int level, const char * format, va_list args) {
	if (level == X264_LOG_ERROR) vfprintf(stderr, format, args);
}

static void Open(int width, int height, char ** options) {
	x264_param_default_preset(&param, "ultrafast", NULL);
	for (; *options; options++) {
		const std::string option = *options;
		const size_t equals = option.find('=');
		Require(!x264_param_parse(&param, option.substr(0, equals).c_str(), *options + equals + 1), *options);
	}
	param.pf_log = LogErrors;
	param.analyse.b_psnr = 1;
	param.i_csp = X264_CSP_NV12;
	param.i_width = width;
	param.i_height = height;
	param.i_fps_num = FPS;
	param.i_fps_den = 1;
	param.i_sync_lookahead = 0;
	param.analyse.b_mb_info = 1;
	/*
	 * We choose each frame's quantiser, since x264's rate control would analyse every frame a second time. In this
	 * mode it allows only those between its I and B frames', which these ratios put 20 below and above the constant.
	 */
	param.rc.i_rc_method = X264_RC_CQP;
	param.rc.i_qp_constant = QUANTISER.max;
	param.rc.f_ip_factor = param.rc.f_pb_factor = 10;
	Require((encoder = x264_encoder_open(&param)), "x264 refused its settings");

	columns = (width + SIDE - 1) / SIDE;
	const int rows = (height + SIDE - 1) / SIDE;
	unchanged.resize(columns * rows);
	Require(!x264_picture_alloc(&picture, X264_CSP_NV12, columns * SIDE, rows * SIDE), "Out of memory");
	memset(picture.img.plane[0], 0, unchanged.size() * (LUMA_ROWS + CHROMA_ROWS) * SIDE);
}

static void ReadRun(int first, int count) {
	static std::vector<uint8_t> lines(columns * SIDE * (LUMA_ROWS + CHROMA_ROWS));
	Require(fread(lines.data(), count * SIDE * (LUMA_ROWS + CHROMA_ROWS), 1, stdin), "The input ends within a frame");
	const uint8_t * from = lines.data();
	const int stride = picture.img.i_stride[0], x = first % columns * SIDE, y = first / columns;
	for (int row = 0; row < LUMA_ROWS + CHROMA_ROWS; row++) {
		uint8_t * to = row < LUMA_ROWS ? picture.img.plane[0] + (y * LUMA_ROWS + row) * stride + x
			: picture.img.plane[1] + (y * CHROMA_ROWS + row - LUMA_ROWS) * stride + x;
		for (int index = first; index < first + count; index++, from += SIDE, to += SIDE) {
			if (memcmp(to, from, SIDE)) unchanged[index] = 0;
			memcpy(to, from, SIDE);
		}
	}
}

static bool ReadFrame(void) {
	static std::vector<uint8_t> follows((unchanged.size() + 3) & ~3);
	if (!fread(follows.data(), follows.size(), 1, stdin)) return false;
	for (size_t first = 0, end; first < unchanged.size(); first = end) {
		for (end = first + 1; end % columns && follows[end] == follows[first];) end++;
		if (follows[first]) ReadRun(first, end - first);
	}
	return true;
}

/* The PSNR in RGB, from those of Y, Cb and Cr. Each weight is what BT.709 makes of an error in that plane. */
static double RgbPsnr(const double planes[3]) {
	const double weights[] = {1.36, 1.50, 1.17};
	double error = 0;
	for (int i = 0; i < 3; i++) error += weights[i] * pow(10, -planes[i] / 10);
	return -10 * log10(error);
}

/* Null asks for a frame that x264 still holds. */
static void Encode(x264_picture_t * input) {
	x264_nal_t * units;
	int count;
	x264_picture_t coded;
	const int size = x264_encoder_encode(encoder, &units, &count, input, &coded);
	Require(size >= 0, "x264 could not encode a frame");
	if (size == 0) return;
	/* A step of the quantiser is about 1 dB. It falls at once if the picture is poor, and rises slowly: errors build up. */
	qp += std::min(QUANTISER.rise, RgbPsnr(coded.prop.f_psnr) - QUANTISER.psnr);
	qp = std::max(QUANTISER.min, std::min(QUANTISER.max, qp));
	Require(fwrite(units[0].p_payload, size, 1, stdout) && !fflush(stdout), "Cannot write the output");
}

/* x264's threads read what comes with a picture after the call has returned, so they get a copy to free. */
template <typename T> static T * Copy(const T * data, size_t count) {
	void * copy = malloc(count * sizeof(T));
	Require(copy, "Out of memory");
	return (T *)memcpy(copy, data, count * sizeof(T));
}

static void EncodeFrame(void) {
	const bool key = picture.i_pts % param.i_keyint_max == 0;
	const bool busy = std::count(unchanged.begin(), unchanged.end(), 0) > BUSY * unchanged.size();
	picture.i_type = key ? X264_TYPE_IDR : X264_TYPE_P;
	/* What stands still is seen as the key frame has it. */
	picture.i_qpplus1 = std::min(qp, key ? QUANTISER.max_if_key : busy ? QUANTISER.max_if_busy : QUANTISER.max) + 1;
	picture.param = Copy(&param, 1);
	/* Searching a macroblock's partitions gains little where most have changed, as in palette cycling. */
	if (busy) picture.param->analyse.inter = 0;
	picture.prop.mb_info = Copy(unchanged.data(), unchanged.size());
	picture.param->param_free = picture.prop.mb_info_free = free;
	std::fill(unchanged.begin(), unchanged.end(), X264_MBINFO_CONSTANT);
	Encode(&picture);
	picture.i_pts++;
}

int main(int count, char ** args) {
	if (count == 1) return 0;
	Require(count >= 3, "Too few arguments");
	Open(atoi(args[1]), atoi(args[2]), args + 3);
	static char buffer[1 << 18];
	setvbuf(stdin, buffer, _IOFBF, sizeof(buffer));
	while (ReadFrame()) EncodeFrame();
	while (x264_encoder_delayed_frames(encoder)) Encode(NULL);
}

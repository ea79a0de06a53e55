/* SPDX-License-Identifier: GPL-2.0-or-later */

/*
 * Feeds libx264 with the changed parts of each frame. Piping whole frames through FFmpeg costs about as much
 * as encoding them, and FFmpeg cannot tell x264 which macroblocks are unchanged.
 *
 *   encode OUTPUT WIDTH HEIGHT QP FREE_BYTES RESERVE_BYTES BYTES_PER_SECOND [KEY=VALUE ...]
 *
 * Standard input has, for each frame: u32 its number at 60 Hz; a byte for each macroblock, row by row and padded to a
 * multiple of four, which is 1 if it follows; and each run of those within a row, as 16 lines of luma and 8 of NV12's chroma.
 * OUTPUT is H.264 in an IVF file. The last arguments are x264's own options. With no arguments it only shows that it runs.
 */

#include <errno.h>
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

enum { FPS = 60, SIDE = 16, LUMA_ROWS = 16, CHROMA_ROWS = 8, MAX_QP = 51 };
/* What stands still is seen as the key frame has it, so that is coded this much finer, and is raised half as much. */
enum { KEY_QP_OFFSET = 2 };

/*
 * Many savers are truer at the base quantiser than anyone can see. While a clip is larger than `free_bytes` and
 * `bytes_per_second` allow, the quantiser is raised for as long as the picture keeps `psnr`.
 */
static const struct {
	double free_bytes = 1e6, bytes_per_second = 40e3;
	double psnr = 43, max_raise = 10, step = 0.1;
	int max_pause = FPS / 4;
} LIGHT;

/*
 * Searching the partitions of a macroblock takes time for each one that has changed, and gains little where most of
 * them have, as in palette cycling. So it is left out if more than this share changes in a sixtieth of a second.
 */
static const double MAX_CHANGED = 0.25;

/*
 * Only an exhaustive search finds many small dithered sprites, and it is several times as slow. It is used once the
 * size limit has raised the quantiser by `raise`, unless more of the screen changes than `max_changed`.
 */
static const struct {
	int raise = 20;
	double max_changed = 0.2;
	std::vector<const char *> options = {"subme=6", "me=esa", "merange=24", "partitions=all", "trellis=1"};
} EXHAUSTIVE;

static struct {
	int qp;
	double free_bytes, reserve_bytes, bytes_per_second;
} limit;

/* What the arguments ask for, and what the running encoder was opened with. */
static x264_param_t param, opened;
static x264_t * encoder;
static x264_picture_t picture;
static int columns;
/* For each macroblock, whether it is as in the last frame that was encoded. */
static std::vector<uint8_t> unchanged;
static FILE * output;
static double written;
/* How much the picture's quality allows the quantiser to be raised. */
static double spare_qp;

static void Require(bool ok, const char * what) {
	if (ok) return;
	fprintf(stderr, "%s%s%s\n", what, errno ? ": " : "", errno ? strerror(errno) : "");
	exit(1);
}

static void Write(const void * data, size_t size) {
	Require(fwrite(data, 1, size, output) == size, "Cannot write the output");
	written += size;
}

static void Set(x264_param_t & settings, const std::string & option) {
	const size_t equals = option.find('=');
	Require(!x264_param_parse(&settings, option.substr(0, equals).c_str(), option.substr(equals + 1).c_str()), option.c_str());
}

/* x264 measures the PSNR only if it may log its statistics. */
static void LogErrors(void *, int level, const char * format, va_list args) {
	if (level == X264_LOG_ERROR) vfprintf(stderr, format, args);
}

static void Open(const char * path, int width, int height, char ** options) {
	x264_param_default_preset(&param, "ultrafast", NULL);
	for (; *options; options++) Set(param, *options);
	param.pf_log = LogErrors;
	param.analyse.b_psnr = 1;
	param.i_csp = X264_CSP_NV12;
	param.i_width = width;
	param.i_height = height;
	param.i_fps_num = param.i_timebase_den = FPS;
	param.i_fps_den = param.i_timebase_num = 1;
	param.i_sync_lookahead = 0;
	param.analyse.b_mb_info = 1;
	/*
	 * We choose each frame's quantiser, since x264's rate control would analyse every frame a second time. In this
	 * mode it allows only those between its I and B frames', which these ratios put 20 below and above the constant.
	 */
	param.rc.i_rc_method = X264_RC_CQP;
	param.rc.i_qp_constant = MAX_QP - 20;
	param.rc.f_ip_factor = param.rc.f_pb_factor = 10;

	columns = (width + SIDE - 1) / SIDE;
	const int rows = (height + SIDE - 1) / SIDE;
	unchanged.resize(columns * rows);
	Require(!x264_picture_alloc(&picture, X264_CSP_NV12, columns * SIDE, rows * SIDE), "Out of memory");
	memset(picture.img.plane[0], 0, unchanged.size() * (LUMA_ROWS + CHROMA_ROWS) * SIDE);

	Require((output = fopen(path, "wb")), "Cannot write the output");
	const uint32_t header[] = {uint32_t(width | height << 16), FPS, 1, 0, 0};
	Write("DKIF\0\0\x20\0H264", 12);
	Write(header, sizeof(header));
}

static void Read(void * data, size_t size) {
	Require(fread(data, size, 1, stdin), "The input ends within a frame");
}

static void ReadRun(int first, int count) {
	static std::vector<uint8_t> lines(columns * SIDE * (LUMA_ROWS + CHROMA_ROWS));
	Read(lines.data(), count * SIDE * (LUMA_ROWS + CHROMA_ROWS));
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

static void ReadFrame(void) {
	static std::vector<uint8_t> follows((unchanged.size() + 3) & ~3);
	Read(follows.data(), follows.size());
	for (size_t first = 0, end; first < unchanged.size(); first = end) {
		for (end = first + 1; end % columns && follows[end] == follows[first];) end++;
		if (follows[first]) ReadRun(first, end - first);
	}
}

/* How much of the reserve the file has used by this frame: 1 is all of it, and below 0 it has bytes to spare. */
static double ReserveUsed(uint32_t number) {
	return (written - limit.free_bytes - limit.bytes_per_second * number / FPS) / limit.reserve_bytes;
}

/* The PSNR in RGB, from those of Y, Cb and Cr. Each weight is what BT.709 makes of an error in that plane. */
static double RgbPsnr(const double planes[3]) {
	const double weights[] = {1.36, 1.50, 1.17};
	double error = 0;
	for (int i = 0; i < 3; i++) error += weights[i] * pow(10, -planes[i] / 10);
	return -10 * log10(error);
}

/* A step of the quantiser is about 1 dB. It falls at once if the picture is poor, and rises slowly: errors build up. */
static void AdjustSpareQp(const x264_picture_t & coded) {
	const bool heavy = written > LIGHT.free_bytes + LIGHT.bytes_per_second * coded.i_pts / FPS;
	spare_qp += std::min(heavy ? LIGHT.step : -LIGHT.step, RgbPsnr(coded.prop.f_psnr) - LIGHT.psnr);
	spare_qp = std::max(0.0, std::min(LIGHT.max_raise, spare_qp));
}

/* Null asks for a frame that x264 still holds. */
static void Encode(x264_picture_t * input) {
	x264_nal_t * units;
	int count;
	x264_picture_t coded;
	const int size = x264_encoder_encode(encoder, &units, &count, input, &coded);
	Require(size >= 0, "x264 could not encode a frame");
	if (size == 0) return;
	AdjustSpareQp(coded);
	const uint32_t header[] = {uint32_t(size), uint32_t(coded.i_pts), 0};
	Write(header, sizeof(header));
	Write(units[0].p_payload, size);
}

static void Flush(void) {
	while (encoder && x264_encoder_delayed_frames(encoder)) Encode(NULL);
}

/* Each switch costs a key frame, so this goes by the last 60 frames or so, and a search in use stays until it is well off. */
static bool NeedsExhaustive(int excess, double changed, bool in_use) {
	static double recent = 1;
	recent += (changed - recent) / FPS;
	return excess >= EXHAUSTIVE.raise - (in_use ? 12 : 0) && recent <= EXHAUSTIVE.max_changed * (in_use ? 1.5 : 1);
}

/* x264 cannot switch to an exhaustive search while it runs. A new encoder begins with a key frame. */
static void StartEncoder(bool exhaustive) {
	Flush();
	if (encoder) x264_encoder_close(encoder);
	opened = param;
	if (exhaustive) for (const char * option : EXHAUSTIVE.options) Set(opened, option);
	Require((encoder = x264_encoder_open(&opened)), "x264 refused its settings");
}

/* x264's threads read what comes with a picture after the call has returned, so they get a copy to free. */
template <typename T> static T * Copy(const T * data, size_t count) {
	void * copy = malloc(count * sizeof(T));
	Require(copy, "Out of memory");
	return (T *)memcpy(copy, data, count * sizeof(T));
}

/* The quantiser rises in step with the use of the reserve, so the picture's quality changes slowly. */
static void EncodeFrame(uint32_t number) {
	static int since_key;
	static bool exhaustive;
	const int excess = (MAX_QP - limit.qp) * std::min(1.0, ReserveUsed(number)), raise = std::max(0, excess);
	const int64_t elapsed = std::max<int64_t>(1, number - picture.i_pts);
	const double changed = std::count(unchanged.begin(), unchanged.end(), 0) / double(unchanged.size());
	const bool wanted = NeedsExhaustive(excess, changed, exhaustive);
	/* Two key frames in a row must have different ids, which two encoders would not give them. */
	const bool renew = !encoder || (wanted != exhaustive && since_key > 0);
	if (renew) StartEncoder(exhaustive = wanted);
	const bool key = renew || ++since_key == param.i_keyint_max;
	if (key) since_key = 0;
	/* The PSNR is known some frames late, so only a steady flow of frames is corrected before anyone sees it. */
	if (elapsed > LIGHT.max_pause) spare_qp = 0;
	picture.i_type = key ? X264_TYPE_IDR : X264_TYPE_P;
	picture.i_qpplus1 = limit.qp + (key ? raise / 2 - KEY_QP_OFFSET : std::max(raise, int(spare_qp))) + 1;
	picture.i_pts = number;
	picture.param = Copy(&opened, 1);
	if (changed / elapsed > MAX_CHANGED) picture.param->analyse.inter = 0;
	/* Blocks show only at a coarse quantiser. */
	picture.param->b_deblocking_filter = raise > 0;
	picture.prop.mb_info = Copy(unchanged.data(), unchanged.size());
	picture.param->param_free = picture.prop.mb_info_free = free;
	std::fill(unchanged.begin(), unchanged.end(), X264_MBINFO_CONSTANT);
	Encode(&picture);
}

int main(int count, char ** args) {
	if (count == 1) return 0;
	Require(count >= 8, "Too few arguments");
	limit = {atoi(args[4]), atof(args[5]), atof(args[6]), atof(args[7])};
	Open(args[1], atoi(args[2]), atoi(args[3]), args + 8);
	static char buffer[1 << 18];
	setvbuf(stdin, buffer, _IOFBF, sizeof(buffer));
	errno = 0;

	uint32_t number;
	bool dropped = false;
	while (fread(&number, sizeof(number), 1, stdin)) {
		ReadFrame();
		/* Noise is too large even at the coarsest quantiser, and only fewer frames keep it within the limit. */
		dropped = ReserveUsed(number) > 1;
		if (!dropped) EncodeFrame(number);
	}
	/* The last frame sets the clip's length. */
	if (dropped) EncodeFrame(number);
	Flush();
	Require(!fclose(output), "Cannot write the output");
}

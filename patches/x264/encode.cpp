/* SPDX-License-Identifier: GPL-2.0-or-later */

/*
 * Feeds libx264 with the changed parts of each frame. Piping whole frames through FFmpeg costs about as much
 * as encoding them, and FFmpeg cannot tell x264 which macroblocks are unchanged.
 *
 *   encode OUTPUT WIDTH HEIGHT QP FREE_BYTES RESERVE_BYTES BYTES_PER_SECOND [KEY=VALUE ...]
 *
 * Standard input has, for each frame: u32 its number at 60 Hz; a byte for each macroblock, row by row and padded to a
 * multiple of four, which is 1 if it follows; and those macroblocks, as 16 rows of luma and 8 of NV12's chroma.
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
	uint32_t max_pause = FPS / 4;
} LIGHT;

/*
 * Slower settings for a clip that the size limit binds, each on top of those before. One applies once the quantiser has
 * been raised by so much. Its time grows with the share of the screen that changes, so that has a bound. None may
 * change the stream's parameter sets.
 */
static const struct {
	int raise;
	double max_changed;
	std::vector<const char *> options;
} EFFORTS[] = {
	{3, 0.5, {"partitions=all", "trellis=1", "deblock=0,0"}},
	{20, 0.2, {"subme=6", "me=esa", "merange=24"}},
};

typedef uint8_t Tile[LUMA_ROWS + CHROMA_ROWS][SIDE];

static struct {
	int qp;
	double free_bytes, reserve_bytes, bytes_per_second;
} limit;

static x264_param_t param;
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
	memset(picture.img.plane[0], 0, unchanged.size() * sizeof(Tile));

	Require((output = fopen(path, "wb")), "Cannot write the output");
	const uint32_t header[] = {uint32_t(width | height << 16), FPS, 1, 0, 0};
	Write("DKIF\0\0\x20\0H264", 12);
	Write(header, sizeof(header));
}

static void Read(void * data, size_t size) {
	Require(fread(data, size, 1, stdin), "The input ends within a frame");
}

static void ReadTile(int index) {
	Tile tile;
	Read(tile, sizeof(tile));
	const int stride = picture.img.i_stride[0], x = index % columns * SIDE, y = index / columns;
	for (int row = 0; row < LUMA_ROWS + CHROMA_ROWS; row++) {
		uint8_t * to = row < LUMA_ROWS ? picture.img.plane[0] + (y * LUMA_ROWS + row) * stride + x
			: picture.img.plane[1] + (y * CHROMA_ROWS + row - LUMA_ROWS) * stride + x;
		if (memcmp(to, tile[row], SIDE)) unchanged[index] = 0;
		memcpy(to, tile[row], SIDE);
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

/* How many of EFFORTS this frame calls for. Each change costs a key frame, so those in use stay until they are well off. */
static size_t EffortFor(int excess, size_t current) {
	static double changed = 1;
	changed += (std::count(unchanged.begin(), unchanged.end(), 0) / double(unchanged.size()) - changed) / FPS;
	size_t count = 0;
	for (const auto & each : EFFORTS) {
		const bool in_use = count < current;
		count += excess >= each.raise - (in_use ? 12 : 0) && changed <= each.max_changed * (in_use ? 1.5 : 1);
	}
	return count;
}

/* x264 cannot change all of these while it runs. A new encoder begins with a key frame. */
static void StartEncoder(size_t effort) {
	Flush();
	if (encoder) x264_encoder_close(encoder);
	x264_param_t settings = param;
	for (size_t i = 0; i < effort; i++) for (const char * option : EFFORTS[i].options) Set(settings, option);
	Require((encoder = x264_encoder_open(&settings)), "x264 refused its settings");
}

/* The quantiser rises in step with the use of the reserve, so the picture's quality changes slowly. */
static void EncodeFrame(uint32_t number) {
	static int since_key;
	static size_t effort;
	const int excess = (MAX_QP - limit.qp) * std::min(1.0, ReserveUsed(number)), raise = std::max(0, excess);
	const size_t wanted = EffortFor(excess, effort);
	/* Two key frames in a row must have different ids, which two encoders would not give them. */
	const bool renew = !encoder || (wanted != effort && since_key > 0);
	if (renew) StartEncoder(effort = wanted);
	const bool key = renew || ++since_key == param.i_keyint_max;
	if (key) since_key = 0;
	/* The PSNR is known some frames late, so only a steady flow of frames is corrected before anyone sees it. */
	if (number - picture.i_pts > LIGHT.max_pause) spare_qp = 0;
	picture.i_type = key ? X264_TYPE_IDR : X264_TYPE_P;
	picture.i_qpplus1 = limit.qp + (key ? raise / 2 - KEY_QP_OFFSET : std::max(raise, int(spare_qp))) + 1;
	picture.i_pts = number;
	/* x264's threads read the hints after this call has returned. */
	Require((picture.prop.mb_info = (uint8_t *)malloc(unchanged.size())), "Out of memory");
	picture.prop.mb_info_free = free;
	std::copy(unchanged.begin(), unchanged.end(), picture.prop.mb_info);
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

	std::vector<uint8_t> follows((unchanged.size() + 3) & ~3);
	uint32_t number;
	bool dropped = false;
	while (fread(&number, sizeof(number), 1, stdin)) {
		Read(follows.data(), follows.size());
		for (size_t index = 0; index < unchanged.size(); index++) if (follows[index]) ReadTile(index);
		/* Noise is too large even at the coarsest quantiser, and only fewer frames keep it within the limit. */
		dropped = ReserveUsed(number) > 1;
		if (!dropped) EncodeFrame(number);
	}
	/* The last frame sets the clip's length. */
	if (dropped) EncodeFrame(number);
	Flush();
	Require(!fclose(output), "Cannot write the output");
}

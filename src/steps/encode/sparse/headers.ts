import { FRAME_RATE } from '../../../emulator/frame.js';
import type { Size } from '../canvas.js';
import { BitWriter } from './bits.js';

/* Comments give the names in ITU-T H.264, clause 7.3 and annex E. */

const NAL = { slice: 0x41, keySlice: 0x65, sequence: 0x67, picture: 0x68 };
const FRAME_NUMBER_BITS = 8;
const BT709 = 1;

/** Constrained Baseline at level 4.2: one reference frame, no reordering, BT.709 in limited range. */
export function parameterSets({ width, height }: Size): Buffer {
  const bits = new BitWriter(64);
  for (const byte of [NAL.sequence, 66, 0xc0, 42]) bits.put(byte, 8);
  bits.unsigned(0); // seq_parameter_set_id
  bits.unsigned(FRAME_NUMBER_BITS - 4);
  bits.unsigned(2); // pic_order_cnt_type
  bits.unsigned(1); // max_num_ref_frames
  bits.put(0, 1); // gaps_in_frame_num_value_allowed_flag
  bits.unsigned(width / 16 - 1);
  bits.unsigned(height / 16 - 1);
  bits.put(0b1101, 4); // frame_mbs_only, direct_8x8_inference, frame_cropping, vui_parameters_present
  bits.put(0b1_00000001_0, 10); // aspect_ratio_info_present, square pixels, overscan_info_present
  bits.put(0b1_101_0_1, 6); // video_signal_type_present, video_format, full_range, colour_description_present
  for (const code of [BT709, BT709, BT709]) bits.put(code, 8);
  bits.put(0b01, 2); // chroma_loc_info_present, timing_info_present
  for (const half of [0, 1, 0, 2 * FRAME_RATE]) bits.put(half, 16); // num_units_in_tick, time_scale
  bits.put(0b000011, 6); // fixed_frame_rate, two HRDs, pic_struct, bitstream_restriction, vectors over boundaries
  for (const limit of [0, 0, 10, 10]) bits.unsigned(limit); // bytes, bits, and the lengths of vectors
  bits.unsigned(0); // max_num_reorder_frames
  bits.unsigned(1); // max_dec_frame_buffering
  const sequence = bits.finish();

  bits.put(NAL.picture, 8);
  bits.put(0b11_00, 4); // both ids 0, entropy_coding_mode, bottom_field_pic_order_in_frame_present
  bits.put(0b111_000, 6); // one slice group, one reference in each list, no weighted prediction
  bits.put(0b111, 3); // pic_init_qp 26, pic_init_qs 26, chroma_qp_index_offset 0
  bits.put(0b100, 3); // deblocking_filter_control_present, constrained_intra_pred, redundant_pic_cnt_present
  return Buffer.concat([sequence, bits.finish()]);
}

export interface Slice {
  /** Frames since the last key frame; 0 makes this one a key frame. */
  age: number;
  /** Must differ between key frames that follow each other. */
  serial: number;
  quantiser: number;
}

export function writeSliceHeader(bits: BitWriter, { age, serial, quantiser }: Slice): void {
  const key = age === 0;
  bits.put(key ? NAL.keySlice : NAL.slice, 8);
  bits.unsigned(0); // first_mb_in_slice
  bits.unsigned(key ? 7 : 5); // slice_type: I or P
  bits.unsigned(0); // pic_parameter_set_id
  bits.put(age % 2 ** FRAME_NUMBER_BITS, FRAME_NUMBER_BITS);
  if (key) bits.unsigned(serial % 2); // idr_pic_id
  bits.put(0, key ? 2 : 3); // the default list and marking of references
  bits.signed(quantiser - 26);
  bits.unsigned(1); // disable_deblocking_filter_idc
}

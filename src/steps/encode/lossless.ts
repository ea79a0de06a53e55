import type { Target } from './encoder.js';
import { losslessPainter } from './painters.js';

/** The exact colours and samples, at the screen's own size, in Matroska. */
export function losslessTarget(output: string, sound: boolean): Target {
  return {
    output,
    sound,
    painter: losslessPainter,
    conversion: {
      filters: [],
      videoCodec: 'libx264rgb',
      sound: sound ? { codec: 'flac' } : undefined,
      options: ['-fps_mode', 'passthrough', '-preset', 'ultrafast', '-qp', '0', '-threads', '1'],
      format: 'matroska',
    },
  };
}

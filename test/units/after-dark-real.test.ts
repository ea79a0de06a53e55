import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { realPayloads, sandbox } from '../support/sandbox.js';
import { countPixels, decodeSound, frameAt, loudness } from '../support/video.js';

describe.skipIf(!realPayloads)('After Dark on real Windows', () => {
  async function record(unit, module, ...settings) {
    const box = sandbox();
    const video = join(box.home, 'clip.mp4');
    await box.json([
      ...['run', '--payloads', realPayloads, '--unit', unit, '--module', module, '--seed', '1'],
      ...['--duration', '2', '--no-post', '--out', video, '--set', 'Wallpaper=SEASIDE.BMP'],
      ...settings.flatMap((setting) => ['--set', setting]),
    ]);
    const first = await frameAt(video);
    const black = countPixels(first, (red, green, blue) => red + green + blue < 30) / (first.rgb.length / 3);
    return { black, level: loudness(await decodeSound(video)) };
  }

  it('version 1 has started from its sleep corner, obeys its panel, and is heard', async () => {
    const cleared = await record('AFTERDRK', 'Gravity', 'ClearScreen=On', 'Size=10');
    const kept = await record('AFTERDRK', 'Gravity', 'ClearScreen=Off', 'Size=10');
    expect(cleared.black).toBeGreaterThan(0.8);
    expect(kept.black).toBeLessThan(0.2);
    expect(cleared.level).toBeGreaterThan(0.005);
  });

  it('version 3 has started from its sleep corner, and plays its music', async () => {
    const { black, level } = await record('ADARK32', 'Flying Toasters Pro');
    expect(black).toBeGreaterThan(0.8);
    expect(level).toBeGreaterThan(0.005);
  });
});

import { expect, test } from 'vitest';
import { Comparison, Snapshotter } from '../../../src/tools/survey/comparison.js';

const WIDTH = 7000;

/** Compares 5 s of two scenes. A scene gives the `bars` ([left, width, colour]) and the `tone` at each time. */
function compare(...scenes) {
  const comparison = new Comparison();
  // One recording may be far ahead of the other.
  for (const [side, scene] of scenes.entries()) {
    const snapshotter = new Snapshotter((snapshot) => comparison.add(side, snapshot));
    for (let time = 0; time < 5; time += 0.25) {
      const { bars = [], tone } = scene(time);
      const pixels = new Uint32Array(WIDTH);
      for (const [left, width, colour = 1] of bars) pixels.fill(colour, left, left + width);
      snapshotter.frame({ pixels, palette: null });
      if (tone) snapshotter.sound(samplesOf(tone));
      snapshotter.tick();
    }
  }
  return comparison.difference;
}

function samplesOf({ hertz = 440, level = 8000, phase = 0 }) {
  const wave = (index) => level * Math.sin(phase + (2 * Math.PI * hertz * (index >> 1)) / 44_100);
  return Buffer.from(Int16Array.from({ length: 22_050 }, (_, index) => wave(index)).buffer);
}

const sliding = (time, speed = 1000) => [Math.round(time * speed), 500];

test('the same scene a frame later is no difference', () => {
  const scene = (late) => (time) => ({ bars: [sliding(time + late)], tone: { phase: late * 100 } });
  expect(compare(scene(0), scene(0))).toBeNull();
  expect(compare(scene(0), scene(1 / 60))).toBeNull();
});

test('a new slide that one of them shows a moment sooner is no difference', () => {
  const scene = (late) => (time) => ({ bars: [[0, WIDTH, Math.floor(time + late) + 1]] });
  expect(compare(scene(0), scene(-0.01))).toBeNull();
});

test('another speed is a difference', () => {
  const scene = (speed) => (time) => ({ bars: [sliding(time, speed)] });
  expect(compare(scene(1000), scene(500))).toEqual({ in: 'picture', time: 1 });
});

test('a small still object beside much movement is a difference', () => {
  const busy = (time) => [0, 6000, time * 4 + 1];
  const marked = (time) => ({ bars: [busy(time), [6500, time >= 3 ? 28 : 0]] });
  expect(compare((time) => ({ bars: [busy(time)] }), marked)).toEqual({ in: 'picture', time: 4 });
});

test.each([{ hertz: 880 }, { level: 2000 }, undefined])('a tone that becomes %j is a difference', (tone) => {
  expect(
    compare(
      () => ({ tone: {} }),
      () => ({ tone }),
    ),
  ).toEqual({ in: 'sound', time: 0.75 });
});

// Which frames of a clip the benchmark looks at, by their numbers at 60 frames a second.

/** It is prime, so that it keeps time with no saver. */
export const PSNR_STEP = 23;

/** The original's encoding is timed on the first 1.5 s of every 30. */
export const isInSample = (number) => number % 1800 < 90;

// The tests' helpers are TypeScript, which Node 20 cannot load by itself.
import { createJiti } from 'jiti';

const jiti = createJiti(import.meta.url);

export const { addTestCard } = await jiti.import('../support/zips.ts');
export const { STAND_INS } = await jiti.import('../stand-ins/all.ts');
export const { flashesAndBeeps, lastLag } = await jiti.import('../support/measures.ts');
export const { frameTimes, probe } = await jiti.import('../support/video.ts');

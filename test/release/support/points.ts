const LOST = { fault: 'reset', afterActing: true };

/**
 * Where the release was stopped, by what it met at each network's posting route, and how many posts were out.
 * At `processing` each network had the file and was still at work on it. A `long` clip has more frames between its key
 * frames than X takes.
 */
export const POINTS = {
  queued: { out: 0 },
  processing: { out: 0, processing: true },
  uploaded: { out: 0, meets: { nth: 1, fault: '429' } },
  'post-in-doubt': { out: 0, meets: { nth: 1, fault: 'reset' } },
  'post-answer-lost': { out: 1, meets: { nth: 1, ...LOST } },
  'no-follow-up': { out: 1, meets: { nth: 2, fault: '429' } },
  'follow-up-answer-lost': { out: 2, meets: { nth: 2, ...LOST } },
  'long-queued': { out: 0, long: true },
  'long-processing': { out: 0, long: true, processing: true },
};

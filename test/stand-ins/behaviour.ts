/** What a test can change on every network's stand-in, at any time. */
export function commonBehaviour() {
  return {
    /** The stand-in's clock, in Unix milliseconds. */
    now: () => Date.now(),
    /** An upload is processed once it has been asked after so many times. */
    statusPolls: 1,
    rejectVideos: false,
    /** So many of the next uploads fail in processing by the server's own fault. Mastodon cannot say that. */
    failJobs: 0,
    /** Replies get a 403 for good: all that answer a mention, or a Set of the ids that they answer. */
    refuseReplies: false,
    /** The credentials do not work. */
    revoked: false,
  };
}

/** Whether a new upload is one of the `failJobs`. */
export function takeFailure(behaviour) {
  return behaviour.failJobs > 0 && behaviour.failJobs-- > 0;
}

export function refusesReply({ refuseReplies }, parent, isMention) {
  return refuseReplies === true ? isMention : Boolean(refuseReplies && refuseReplies.has(parent));
}

/** A firewall's answer, to inject. */
export const FIREWALL = {
  status: 403,
  headers: { 'content-type': 'text/html; charset=UTF-8' },
  body: '<!DOCTYPE html><title>Attention Required!</title><h1>Sorry, you have been blocked</h1>',
};

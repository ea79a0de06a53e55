/** What a test can change on every network's stand-in, at any time. */
export function commonBehaviour() {
  return {
    /** The stand-in's clock, in Unix milliseconds. */
    now: () => Date.now(),
    /** An upload is processed once its status has been polled this many times. */
    statusPolls: 1,
    rejectVideos: false,
    /** This many of the next uploads fail with an internal processing error. Mastodon has no such error. */
    failJobs: 0,
    /**
     * Replies always get a 403: `true` for all replies to mentions, or a Set of the ids that cannot be
     * replied to.
     */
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

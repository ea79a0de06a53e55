import { takeFailure } from './behaviour.js';
import { bearerOf, cidOf, refusal } from './bluesky-rules.js';
import { probeVideo } from './probe-video.js';
import { Refusal } from './server.js';

const DAY_MS = 24 * 60 * 60 * 1000;

/**
 * Bluesky's video service, from its lexicons and tutorial, plus the undocumented responses that it is known to give.
 * `pds.verify(token, lxm)` returns the token's account, and `pds.uploadBlob(token, bytes)` the stored blob,
 * or nothing if it is too large.
 */
export function videoRoutes(pds, behaviour) {
  const jobs = new Map();
  const allowance = () => {
    const today = [...jobs.values()].filter(({ at }) => at > behaviour.now() - DAY_MS);
    return {
      remainingDailyVideos: behaviour.dailyVideos - today.length,
      remainingDailyBytes: today.reduce((left, { video }) => left - video.length, behaviour.dailyBytes),
    };
  };
  const whyBarred = (bytes) => {
    const { remainingDailyVideos, remainingDailyBytes } = allowance();
    const spent = remainingDailyVideos < 1 || remainingDailyBytes < bytes;
    return behaviour.barred ?? (spent ? 'daily_vid_limit_exceeded' : undefined);
  };
  return {
    'POST /xrpc/app.bsky.video.uploadVideo'(request) {
      const { query, headers, body } = request;
      const token = bearerOf(request);
      const did = pds.verify(token, 'com.atproto.repo.uploadBlob');
      if (query.did !== did || !/\.mp4$/.test(query.name))
        throw refusal(400, 'InvalidRequest', 'did or name');
      if (headers['content-type'] !== 'video/mp4' || Number(headers['content-length']) !== body.length)
        throw refusal(400, 'InvalidRequest', 'The type and length must be given');
      const barred = whyBarred(body.length);
      if (barred) {
        const jobStatus = { jobId: '', did: '', state: '', error: barred };
        throw new Refusal(401, { jobStatus }, { expected: true });
      }
      const jobId = cidOf(body).slice(-20);
      if (jobs.has(jobId))
        return { status: 409, body: { jobId, did, state: 'JOB_STATE_COMPLETED', error: 'already_exists' } };
      const problem = behaviour.rejectVideos ? 'Unsupported video' : videoProblem(body);
      const fails = takeFailure(behaviour);
      jobs.set(jobId, { did, token, video: body, problem, fails, polls: 0, at: behaviour.now() });
      return { body: { jobId, did, state: 'JOB_STATE_CREATED' } };
    },

    async 'GET /xrpc/app.bsky.video.getJobStatus'({ query: { jobId }, headers }) {
      const job = jobs.get(jobId);
      if (headers.authorization) throw refusal(400, 'InvalidRequest', 'A needless token');
      if (!job) throw refusal(400, 'InvalidRequest', 'No such job', { expected: true });
      const status = (state, more) => ({ body: { jobStatus: { jobId, did: job.did, state, ...more } } });
      if (++job.polls < behaviour.statusPolls) return status('JOB_STATE_ENCODING', { progress: 50 });
      const failed = (failureCode, message) =>
        status('JOB_STATE_FAILED', { error: 'processing error', failureCode, message });
      if (job.problem) return failed('validation_failure', job.problem);
      if (job.fails) return failed('pds_upload_failure', 'Could not reach the PDS');
      // The job is kept after its blob is deleted, which is the worst case for a client.
      job.blob ??= await pds.uploadBlob(job.token, job.video);
      if (!job.blob) return failed('pds_upload_unsupported_blob_size', 'The PDS refused the blob');
      return status('JOB_STATE_COMPLETED', { blob: job.blob });
    },

    'GET /xrpc/app.bsky.video.getUploadLimits'(request) {
      pds.verify(bearerOf(request), 'app.bsky.video.getUploadLimits');
      const error = whyBarred(1);
      return { body: { canUpload: !error, error, ...allowance() } };
    },
  };
}

/**
 * The size is the lexicon's, and the length that of Bluesky's own app. The service encodes every upload again,
 * and no rule about codecs, key frames or frame times is published.
 */
export function videoProblem(bytes) {
  if (bytes.length > 300_000_000) return 'Video is too large';
  const probed = probeVideo(bytes);
  if (!probed) return 'Not a video';
  return probed.seconds > 600 ? 'Video is too long' : undefined;
}

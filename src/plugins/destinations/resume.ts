import * as v from 'valibot';
import { ageOf } from '../../system/time.js';
import type { Call, Upload, UploadProgress } from './destination.js';
import { answered, Fault } from './fault.js';

/** The server has given up processing an upload. If the fault is retryable, a new upload may succeed. */
export class ProcessingFailed extends Fault {
  constructor(kind: 'transient' | 'refused', message: string) {
    super(kind, message);
    this.postSpecific = true;
  }
}

interface UploadSteps {
  /** Sends the file, and returns the server's id for it. `again` says that an earlier upload failed. */
  start(again: boolean): Promise<string>;
  /** Waits until the server has processed the upload, which was sent `age` seconds ago. */
  finish(id: string, age: number): Promise<Upload>;
}

/** What is saved while the server processes the upload. `sentAt` is in Unix milliseconds. */
const processing = v.object({ version: v.literal(1), id: v.string(), sentAt: v.number() });
const FAILED = { version: 1, failed: true };

/** An upload that is still being processed after this long is assumed to be stuck, and is made again. */
const MAX_JOB_SECONDS = 2 * 24 * 60 * 60;

/** Resumes the upload that an earlier run started. Otherwise it starts one, and saves its id for a later run. */
export async function resumeOrStart(
  call: Call,
  progress: UploadProgress | undefined,
  steps: UploadSteps,
): Promise<Upload> {
  const finish = (id: string, age: number): Promise<Upload> =>
    steps.finish(id, age).catch(async (error: unknown) => {
      if (error instanceof ProcessingFailed) await progress?.save(FAILED);
      throw error;
    });

  const saved = progress?.saved;
  if (v.is(processing, saved)) {
    const age = ageOf(saved.sentAt, call.now()) / 1000;
    try {
      return await finish(saved.id, age);
    } catch (error) {
      if (!isLost(error) && !(isStillProcessing(error) && age > MAX_JOB_SECONDS)) throw error;
      call.log.info(`Uploading the clip again: ${(error as Fault).message}.`);
    }
  }
  const id = await steps.start(saved !== undefined);
  await progress?.save({ version: 1, id, sentAt: call.now().getTime() });
  return finish(id, 0);
}

/** The server has forgotten the upload, it is another account's, or it failed for a reason other than the file. */
function isLost(error: unknown): boolean {
  return error instanceof ProcessingFailed ? error.retryable : answered(error, 400, 403, 404);
}

/** The server is reachable, and says that it is still processing the upload. */
function isStillProcessing(error: unknown): boolean {
  return error instanceof Fault && error.retryable && error.postSpecific === true;
}

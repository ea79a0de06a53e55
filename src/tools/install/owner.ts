import { createInterface, type Interface } from 'node:readline';

/** The person at the terminal. What is said to them goes to standard error, also under `--json` and `--quiet`. */
export class Owner {
  private readonly input: Interface = createInterface({ input: process.stdin });
  private readonly lines: string[] = [];
  private ended = false;
  private wake = (): void => {};

  constructor() {
    this.input.on('line', (line) => (this.lines.push(line.trim()), this.wake()));
    this.input.on('close', () => ((this.ended = true), this.wake()));
  }

  tell(text: string): void {
    process.stderr.write(`${text}\n`);
  }

  /** The next line; nothing at the end of the input, or once `signal` is aborted. */
  async answer(signal: AbortSignal): Promise<string | undefined> {
    if (this.lines.length === 0 && !this.ended && !signal.aborted) {
      await new Promise<void>((wake) =>
        signal.addEventListener('abort', (this.wake = () => wake()), { once: true }),
      );
    }
    return signal.aborted ? undefined : this.lines.shift();
  }

  /** Asks until the answer is yes or no, so that a stray Enter throws no work away. */
  async agrees(question: string, signal: AbortSignal): Promise<boolean> {
    for (;;) {
      this.tell(`${question} Answer y or n.`);
      const answer = await this.answer(signal);
      signal.throwIfAborted();
      if (answer === undefined || /^(y|yes|n|no)$/i.test(answer)) return /^y/i.test(answer ?? '');
    }
  }

  leave(): void {
    this.input.close();
  }
}

import { createRequire } from 'node:module';
import type { SingleBar } from 'cli-progress';
import type { Logger as Pino } from 'pino';
import type { Logger, Progress } from '../system/context.js';
import { codeOf, Failure, redact } from '../system/errors.js';
import type { GlobalFlags } from './command.js';
import type { Host } from './host.js';

const LEVELS = ['debug', 'info', 'warn', 'error'] as const;
type Level = (typeof LEVELS)[number];

const PREFIXES = { debug: '  ', info: '', warn: 'warning: ', error: 'error: ' };
const [CLEAR_LINE, SAVE_CURSOR] = ['\r\x1b[K', '\x1b7'];

// pino and the progress bar are loaded on first use, so that a command which needs neither starts faster.
const require = createRequire(import.meta.url);

/** Standard output and error. Everything shown passes through here, where secrets are redacted. */
export class Terminal implements Logger {
  /** The same array as `config.secrets`, so that secrets which are added to it later are redacted too. */
  secrets: readonly string[] = [];
  /** The value of `--log-format`, or else of `[log] format` once the configuration has been read. */
  format: GlobalFlags['logFormat'];
  private readonly minLevel: Level;
  private pino: Pino | undefined;
  private bar: SingleBar | undefined;
  /** The first failure to write to standard output, known once all writes so far have ended. */
  private writeError: Promise<Error | null | undefined> = Promise.resolve(null);

  constructor(
    readonly flags: GlobalFlags,
    readonly host: Host,
  ) {
    this.minLevel = flags.verbose ? 'debug' : flags.quiet ? 'warn' : 'info';
    this.format = flags.logFormat;
  }

  debug = (message: string): void => this.log('debug', message);
  info = (message: string): void => this.log('info', message);
  warn = (message: string): void => this.log('warn', message);
  error = (message: string): void => this.log('error', message);

  print = (text: string, json: unknown): void => {
    const output = this.flags.json ? JSON.stringify(json) : this.flags.quiet ? '' : text;
    if (!output) return;
    const line = `${redact(output, this.secrets)}\n`;
    const written = new Promise<Error | null | undefined>((done) => this.host.stdout.write(line, done));
    this.writeError = this.writeError.then((earlier) => earlier ?? written);
  };

  /**
   * Waits for the output to be written, and throws if that failed. A pipe that was closed, as by `head`, is no
   * error.
   */
  async flush(): Promise<void> {
    const error = await this.writeError;
    if (error && codeOf(error) !== 'EPIPE') throw new Failure(`Cannot write the output: ${error.message}.`);
  }

  progress = (label: string, total: number): Progress => {
    if (!this.host.stderr.isTTY || this.flags.quiet || this.bar) return { update() {}, stop() {} };
    const { SingleBar, Presets } = require('cli-progress') as typeof import('cli-progress');
    const format = `${label} {bar} {percentage}%`;
    const bar = new SingleBar(
      { format, stream: this.host.stderr, clearOnComplete: true, linewrap: true },
      Presets.shades_classic,
    );
    bar.start(total, 0);
    this.bar = bar;
    return {
      update: (done) => bar.update(done),
      stop: () => {
        bar.stop();
        this.bar = undefined;
      },
    };
  };

  private log(level: Level, message: string): void {
    if (LEVELS.indexOf(level) < LEVELS.indexOf(this.minLevel)) return;
    if (this.format === 'plain' || (this.format !== 'json' && this.host.stderr.isTTY)) {
      const line = `${PREFIXES[level]}${redact(message, this.secrets)}\n`;
      // A bar returns to the saved cursor position when it stops, so that position has to move down with it.
      this.host.stderr.write(this.bar ? `${CLEAR_LINE}${line}${SAVE_CURSOR}` : line);
      return;
    }
    const { pino } = require('pino') as typeof import('pino');
    this.pino ??= pino({ level: 'debug', base: undefined }, this.host.stderr);
    this.pino[level](redact(message, this.secrets));
  }
}

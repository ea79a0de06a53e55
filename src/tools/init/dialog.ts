import * as prompts from '@clack/prompts';
import * as v from 'valibot';
import { type Field, text } from '../../config/fields.js';
import { trimSecret } from '../../config/sources.js';
import type { App } from '../../pipeline/app.js';
import { codeOf, Failure, messageOf, redact } from '../../system/errors.js';

/** Thrown for Ctrl-C or Ctrl-D at a prompt, which reads them as keys, so that no signal is sent. */
export class Cancelled extends Error {}

/** Thrown for an empty answer to a required question, to return to the menu. */
export class GoBack extends Error {}

const CTRL_D = '\x04';

const yesOrNo: Field<boolean> = v.pipe(
  v.string(),
  v.regex(/^(y|yes|n|no)$/i, 'y or n'),
  v.transform((word) => /^y/i.test(word)),
);

/** The questions and messages of `init`. */
export class Dialog {
  constructor(readonly app: App) {
    prompts.updateSettings({ aliases: { [CTRL_D]: 'cancel' } });
    // A serial console reports a size of 0, at which the library would print one letter a line.
    process.stdout.columns ||= 80;
    process.stdout.rows ||= 24;
  }

  begin = (title: string): void => prompts.intro(title);
  end = (message: string): void => prompts.outro(this.format(message).replaceAll('\n', '\n   '));
  say = (message: string): void => prompts.log.message(this.format(message));
  success = (message: string): void => prompts.log.success(this.format(message));
  warn = (message: string): void => prompts.log.warn(this.format(message));

  /** Prints text with no margin and no added line breaks, so that it can be copied. */
  verbatim(text: string): void {
    process.stdout.write(`\n${text.trimEnd()}\n\n`);
  }

  /** Shows an expected failure, after which the dialog goes on. Throws anything else. */
  showFailure(error: unknown): void {
    this.app.context.signal.throwIfAborted();
    if (!(error instanceof Failure || codeOf(error))) throw error;
    prompts.log.error(this.format(messageOf(error)));
  }

  /** An empty answer is returned as undefined. */
  async ask<T>(message: string, field: Field<T>, initialValue?: string): Promise<T | undefined> {
    const answer = await this.prompt((signal) =>
      prompts.text({ message, initialValue, validate: validator(field), signal }),
    );
    return parse(field, answer);
  }

  async require(message: string, field: Field<string>, initialValue?: string): Promise<string> {
    const answer = await this.ask(message, field, initialValue);
    if (!answer) throw new GoBack();
    return answer;
  }

  async requireSecret(message: string, field: Field<string> = text): Promise<string> {
    const answer = await this.prompt((signal) =>
      prompts.password({ message, validate: validator(field), clearOnError: true, signal }),
    );
    const secret = parse(field, answer);
    if (!secret) throw new GoBack();
    this.app.config.secrets.push(secret);
    return secret;
  }

  /**
   * The library's `confirm` is not used: it returns as soon as "y" is pressed, so the Enter that people type after
   * it would answer the next question.
   */
  async confirm(message: string): Promise<boolean> {
    return (await this.ask(`${message} [y/N]`, yesOrNo)) ?? false;
  }

  choose<T>(message: string, options: prompts.Option<T>[], initialValue?: T): Promise<T> {
    return this.prompt((signal) => prompts.select({ message, options, initialValue, signal }));
  }

  private async prompt<T>(
    open: (signal: AbortSignal) => Promise<T | typeof prompts.CANCEL_SYMBOL>,
  ): Promise<T> {
    const { signal } = this.app.context;
    signal.throwIfAborted();
    // The library never removes its listener, so each prompt gets a signal of its own.
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    signal.addEventListener('abort', abort);
    const answer = await open(controller.signal).finally(() => signal.removeEventListener('abort', abort));
    signal.throwIfAborted();
    if (answer === prompts.CANCEL_SYMBOL) throw new Cancelled();
    return answer as T;
  }

  /** Redacts secrets, and wraps lines to fit beside the margin. */
  private format(message: string): string {
    const width = Math.max(process.stdout.columns - 4, 40);
    const longLine = new RegExp(`(?=.{${width + 1}})(.{1,${width}}|\\S+) +`, 'g');
    return redact(message, this.app.config.secrets).replace(longLine, '$1\n');
  }
}

function parse<T>(field: Field<T>, answer = ''): T | undefined {
  return trimSecret(answer) ? v.parse(field, trimSecret(answer)) : undefined;
}

function validator(field: Field<unknown>): (answer?: string) => string | undefined {
  return (answer) => {
    try {
      return void parse(field, answer);
    } catch (error) {
      return `Expected ${messageOf(error)}.`;
    }
  };
}

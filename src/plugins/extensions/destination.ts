import { ACCOUNTS } from '../../config/sections.js';
import { UsageError } from '../../system/errors.js';
import type { Destination } from '../destinations/destination.js';
import { amend, asFault, Fault } from '../destinations/fault.js';
import { ExtensionFailure } from './guard.js';

export function checkDestination({ name, limits, send }: Destination, others: Destination[]): void {
  if (!/^[a-z][a-z0-9-]*$/.test(name ?? '')) {
    throw new UsageError(
      `a destination's name may have only lower-case letters, digits and hyphens; found "${name}"`,
    );
  }
  if (Object.hasOwn(ACCOUNTS, name) || others.some((other) => other.name === name)) {
    throw new UsageError(`there is already a destination named "${name}"`);
  }
  if (
    typeof send !== 'function' ||
    ![limits?.bytes, limits?.seconds, limits?.text].every((limit) => limit > 0)
  ) {
    throw new UsageError(`the destination "${name}" needs send() and limits of bytes, seconds and text`);
  }
}

/** Adds the extension's name to any unexpected error from its destination. Time-outs are left to the outbox. */
export function guardDestination(destination: Destination, extension: string): Destination {
  return new Proxy(destination, {
    get(target, key) {
      const member = Reflect.get(target, key) as unknown;
      if (typeof member !== 'function') return member;
      const rethrow = (error: unknown): never => {
        if (error instanceof Fault) throw error;
        const fault = asFault(error);
        const what = `${String(key)}() of its destination`;
        throw amend(fault, { message: new ExtensionFailure(extension, what, fault).message });
      };
      return (...args: unknown[]) => {
        try {
          const result: unknown = member.apply(target, args);
          return result instanceof Promise ? result.catch(rethrow) : result;
        } catch (error) {
          return rethrow(error);
        }
      };
    },
  });
}

import type { OtherName } from './names.js';
import type { WarningCode } from './warning-codes.js';

/** Why a call failed. Programs should branch on this and never on the message. */
export type ErrorCode =
  | 'invalid-value'
  | 'unknown-option'
  | 'unknown-parameter'
  | 'shape-mismatch'
  | 'operator-clash'
  | 'too-large'
  | 'unstable-time-step'
  | 'non-finite'
  | 'no-convergence'
  | 'aborted'
  | 'not-applicable'
  | 'not-serialisable'
  | 'invalid-file';

/** Every error that the library raises on purpose. The message names the option, the value and the remedy. */
export class WildfireError extends Error {
  override readonly name: string = 'WildfireError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}

/** Suspicious input, or a result that should not be trusted. Warnings are collected and never printed. */
export interface Warning {
  /** Stable identifier, such as `'coarse-grid'`, `'no-ignition'` or `'suspicious-units'`. Your own may be any. */
  readonly code: WarningCode | OtherName;
  readonly message: string;
}

/** A number with few enough digits to read in a message. */
export function brief(value: number, digits = 4): string {
  return String(
    Number.isFinite(value) && !Number.isInteger(value) ? Number(value.toPrecision(digits)) : value,
  );
}

/** What the user passed, short enough to quote in a message. */
export function describe(value: unknown, depth = 0): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) {
    if (value.length > 6 || depth > 1) return `an array of ${value.length}`;
    return `[${value.map((item) => describe(item, depth + 1)).join(', ')}]`;
  }
  if (ArrayBuffer.isView(value)) return `a ${value.constructor.name}`;
  if (value instanceof Promise) return 'a promise (is an await missing?)';
  if (typeof value === 'object' && value !== null) {
    const keys = Object.keys(value);
    return `{ ${keys.slice(0, 5).join(', ')}${keys.length > 5 ? ', …' : ''} }`;
  }
  return String(value);
}

/** Advice to pass an option. A caller that passes it by itself, or knows it by another name, goes by the data. */
export interface Remedy {
  /** In whole sentences. */
  readonly text: string;
  readonly option: string;
  /** Which of its entries, as `wind` is one of `units`. */
  readonly key?: string;
  /** Those to choose from, or the one to pass. */
  readonly values?: readonly (string | number)[];
}

/** What a message was made of. The library's own code goes by these, and never by the text. They are not public. */
export interface MessageParts {
  /** The function that was called, or the file that was read. */
  readonly caller?: string;
  /** The argument or option at fault, by the first word of its label. */
  readonly subject?: string;
  readonly problem: string;
  readonly remedy?: Remedy;
}

const messageParts = new WeakMap<object, MessageParts>();

/** Those of an error or a warning. One that was made from a plain message is all problem. */
export function partsOf(said: { readonly message: string }): MessageParts {
  return messageParts.get(said) ?? { problem: said.message };
}

export function messageOf({ caller, problem, remedy }: MessageParts): string {
  const advised = remedy ? `${problem} ${remedy.text}` : problem;
  return caller === undefined ? advised : `${caller}: ${advised}`;
}

export function errorFrom(code: ErrorCode, parts: MessageParts, cause?: unknown): WildfireError {
  const error = new WildfireError(code, messageOf(parts), cause === undefined ? undefined : { cause });
  messageParts.set(error, parts);
  return error;
}

export function warningFrom(code: WarningCode, parts: MessageParts): Warning {
  const warning = { code, message: messageOf(parts) };
  messageParts.set(warning, parts);
  return warning;
}

/** The same error with some other parts, such as a remedy or its caller's name. */
export function reworded(error: WildfireError, parts: Partial<MessageParts>): WildfireError {
  return errorFrom(error.code, { ...partsOf(error), ...parts }, error.cause);
}

/** An error that goes on from a label, which may begin with its caller, as `'simulate: until (in s)'` does. */
export function errorAbout(code: ErrorCode, label: string, predicate: string): WildfireError {
  const caller = /^[a-z]\w+(?=: )/.exec(label)?.[0];
  const thing = caller === undefined ? label : label.slice(`${caller}: `.length);
  return errorFrom(code, { caller, subject: /^\w+/.exec(thing)?.[0], problem: `${thing} ${predicate}` });
}

/** The error for a value that is not what `label` takes. */
export function invalid(label: string, expected: string, received: unknown, remedy = ''): WildfireError {
  const got = received === undefined ? 'it is missing' : `got ${describe(received)}`;
  return errorAbout('invalid-value', label, `must be ${expected}, but ${got}. ${remedy}`.trimEnd());
}

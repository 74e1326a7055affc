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
  /** Stable identifier, such as `'coarse-grid'`, `'no-ignition'` or `'suspicious-units'`. */
  readonly code: string;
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

/** The error for a value that is not what `label` takes. */
export function invalid(label: string, expected: string, received: unknown, remedy = ''): WildfireError {
  const got = received === undefined ? 'it is missing' : `got ${describe(received)}`;
  return new WildfireError('invalid-value', `${label} must be ${expected}, but ${got}. ${remedy}`.trimEnd());
}

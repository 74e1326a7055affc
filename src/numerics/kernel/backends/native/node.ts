import { nodeModule } from '../../../../core/host.js';

type Name = Parameters<typeof nodeModule>[0];

/** One of Node's modules, in code that runs only once it is known that there are any. */
export function node<Wanted extends Name>(name: Wanted): NonNullable<ReturnType<typeof nodeModule<Wanted>>> {
  return nodeModule(name) as NonNullable<ReturnType<typeof nodeModule<Wanted>>>;
}

/** 128 bits of SHA-256, in hexadecimal. */
export function digestOf(content: string | Uint8Array): string {
  return node('crypto').createHash('sha256').update(content).digest('hex').slice(0, 32);
}

/** What an action returns, or nothing if it throws: files come and go as other processes use the same folder. */
export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

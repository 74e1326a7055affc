interface Modules {
  child_process: typeof import('node:child_process');
  crypto: typeof import('node:crypto');
  fs: typeof import('node:fs');
  os: typeof import('node:os');
  path: typeof import('node:path');
}

/** One of Node's modules. Bundlers do not see the request, so the package still builds for a browser. */
export function node<Name extends keyof Modules>(name: Name): Modules[Name] {
  return process.getBuiltinModule(name) as Modules[Name];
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

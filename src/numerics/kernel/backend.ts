import { compileToJavaScript } from './javascript.js';
import type { Callback, Program, Routine } from './program.js';
import { assembleModule, supportsWasm } from './wasm.js';
import type { Workspace } from './workspace.js';

/** What runs the kernels: WebAssembly with SIMD, or plain JavaScript. */
export type BackendName = 'wasm' | 'js';

/** Owns a workspace's memory, and turns programs into routines on it. */
export interface Backend {
  readonly name: BackendName;
  link(program: Program, callbacks: readonly Callback[]): Routine;
}

const cacheSize = 256;
const pageBytes = 65536;

/** Keeps the most recently used compilations, so that a model that differs only in its values costs none. */
export function cached<Source, Compiled>(
  compile: (source: Source) => Compiled,
): (source: Source) => Compiled {
  const known = new Map<string, Compiled>();
  return (source) => {
    const key = typeof source === 'string' ? source : JSON.stringify(source);
    const compiled = known.get(key) ?? compile(source);
    known.delete(key);
    known.set(key, compiled);
    if (known.size > cacheSize) known.delete(known.keys().next().value as string);
    return compiled;
  };
}

const javaScriptFor = cached(compileToJavaScript);
const moduleFor = cached((program: Program) => new WebAssembly.Module(assembleModule(program, false)));

/** Allocates the workspace. WebAssembly gives way to JavaScript where it is unavailable. */
export function createBackend(wanted: BackendName, workspace: Workspace): Backend {
  if (wanted === 'js' || !supportsWasm()) {
    workspace.allocate((bytes) => new ArrayBuffer(bytes));
    return { name: 'js', link: (program, callbacks) => javaScriptFor(program)(workspace.heap, callbacks) };
  }
  let memory: WebAssembly.Memory;
  workspace.allocate((bytes) => {
    memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / pageBytes) });
    return memory.buffer;
  });
  return {
    name: 'wasm',
    link: (program, callbacks) => {
      const imports = { host: { memory }, callbacks: Object.fromEntries(callbacks.entries()) };
      return new WebAssembly.Instance(moduleFor(program), imports).exports.run as Routine;
    },
  };
}

import type { Callback, Program, Routine } from '../program.js';
import type { Workspace } from '../workspace.js';
import { compileToJavaScript } from './javascript.js';
import { assembleModule, supportsWasm } from './wasm.js';

/** What runs the kernels: WebAssembly with SIMD, or plain JavaScript. */
export type BackendName = 'wasm' | 'js';

export const backendChoices: readonly BackendName[] = ['wasm', 'js'];
export const defaultBackend: BackendName = 'wasm';

/** Owns a workspace's memory, and turns programs into routines on it. */
export interface Backend {
  readonly name: BackendName;
  /** Only if other threads may use it. */
  readonly sharedMemory?: WebAssembly.Memory;
  /** The routine, and the module that other threads can build it from. */
  link(program: Program, callbacks: readonly Callback[]): { routine: Routine; bytes?: Uint8Array };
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
const [ownModuleFor, sharedModuleFor] = [false, true].map((shared) =>
  cached((program: Program) => {
    const bytes = assembleModule(program, shared);
    return { bytes, module: new WebAssembly.Module(bytes) };
  }),
);

/** Allocates the workspace. WebAssembly gives way to JavaScript where it is unavailable. */
export function createBackend(wanted: BackendName, workspace: Workspace, shared: boolean): Backend {
  if (wanted === 'js' || !supportsWasm()) {
    workspace.allocate((bytes) => new ArrayBuffer(bytes));
    return {
      name: 'js',
      link: (program, callbacks) => ({ routine: javaScriptFor(program)(workspace.heap, callbacks) }),
    };
  }
  let memory: WebAssembly.Memory | undefined;
  workspace.allocate((bytes) => {
    const pages = Math.ceil(bytes / pageBytes);
    memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
    return memory.buffer;
  });
  return {
    name: 'wasm',
    sharedMemory: shared ? memory : undefined,
    link: (program, callbacks) => {
      const imports = {
        host: { memory: memory as WebAssembly.Memory },
        callbacks: Object.fromEntries(callbacks.entries()),
      };
      const { module, bytes } = (shared ? sharedModuleFor : ownModuleFor)(program);
      return { bytes, routine: new WebAssembly.Instance(module, imports).exports.run as Routine };
    },
  };
}

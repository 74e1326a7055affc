import { cached } from '../cached.js';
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

const pageBytes = 65536;

export { cached };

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

import { cached } from '../cached.js';
import type { Callback, Program, Routine } from '../program.js';
import type { Workspace } from '../workspace.js';
import { compileToJavaScript } from './javascript.js';
import { BackgroundChangeover, type Changeover, ImmediateChangeover } from './native/changeover.js';
import { assembleModule, supportsWasm } from './wasm.js';

/**
 * What runs the kernels.
 *
 * - `'auto'`: WebAssembly at first, and native code once that pays, if the machine has a C compiler.
 * - `'native'`: code from the machine's C compiler. It gives the same bits as WebAssembly.
 * - `'wasm'`: WebAssembly with SIMD.
 * - `'js'`: plain JavaScript, which agrees with the others to rounding.
 */
export type BackendName = 'auto' | 'native' | 'wasm' | 'js';

export const backendChoices: readonly BackendName[] = ['auto', 'native', 'wasm', 'js'];
export const defaultBackend: BackendName = 'auto';

/** The choice that a resumed run inherits. That may be on a machine without a compiler. */
export function portableBackend(name: BackendName): BackendName {
  return name === 'native' ? 'auto' : name;
}

/** Owns a workspace's memory, and turns programs into routines on it. */
export interface Backend {
  /** It becomes `'native'` with the first kernel that does. */
  name: Exclude<BackendName, 'auto'>;
  /** Only if other threads may use it. */
  readonly sharedMemory?: WebAssembly.Memory;
  /** Only if kernels may become native. They work on WebAssembly's memory, so the two kinds can be mixed. */
  readonly changeover?: Changeover;
  /** The routine, and the module that other threads can build it from. */
  link(program: Program, callbacks: readonly Callback[]): { routine: Routine; bytes?: Uint8Array };
}

const pageBytes = 65536;

const javaScriptFor = cached(compileToJavaScript);
const ownModuleFor = cached((program: Program) => compileModule(program, false));
const sharedModuleFor = cached((program: Program) => compileModule(program, true));

function compileModule(program: Program, shared: boolean): { bytes: Uint8Array; module: WebAssembly.Module } {
  const bytes = assembleModule(program, shared);
  return { bytes, module: new WebAssembly.Module(bytes) };
}

function changeoverFor(wanted: BackendName, hasWasm: boolean): Changeover | undefined {
  if (wanted === 'native') return new ImmediateChangeover(hasWasm);
  return wanted === 'auto' ? new BackgroundChangeover() : undefined;
}

/** Whether any memory has been had, or not even one page could be. Each refusal costs three garbage collections. */
let memories: 'untried' | 'possible' | 'impossible' = 'untried';

/** The engine sets aside 10 GB of address space for a memory of any size, which `ulimit -v` may not allow. */
function tryMemory(pages: number, shared: boolean): WebAssembly.Memory | undefined {
  if (memories === 'impossible') return undefined;
  try {
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
    memories = 'possible';
    return memory;
  } catch {
    if (memories === 'untried' && (pages === 1 || !tryMemory(1, false))) memories = 'impossible';
    return undefined;
  }
}

/** Allocates the workspace. WebAssembly gives way to JavaScript where it, or a memory for it, cannot be had. */
export function createBackend(wanted: BackendName, workspace: Workspace, shared: boolean): Backend {
  const hasWasm = wanted !== 'js' && supportsWasm();
  let memory: WebAssembly.Memory | undefined;
  workspace.allocate((bytes) => {
    memory = hasWasm ? tryMemory(Math.ceil(bytes / pageBytes), shared) : undefined;
    return memory?.buffer ?? new ArrayBuffer(bytes);
  });
  const changeover = changeoverFor(wanted, memory !== undefined);
  if (!memory) {
    return {
      name: 'js',
      link: (program, callbacks) => ({ routine: javaScriptFor(program)(workspace.heap, callbacks) }),
    };
  }
  return {
    name: 'wasm',
    sharedMemory: shared ? memory : undefined,
    changeover,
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

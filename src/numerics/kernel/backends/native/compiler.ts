import { nodeModule } from '../../../../core/host.js';
import { attempt, node } from './node.js';

/** The machine's C compiler. */
export interface Compiler {
  /** The program and its options. The names of the files follow. */
  readonly command: readonly string[];
  /** Differs wherever the same source might compile to something else. */
  readonly identity: string;
}

function options(): string[] {
  return [
    '-O2',
    process.arch === 'arm64' ? '-mcpu=native' : '-march=native',
    // A fused multiply-add rounds once, where WebAssembly rounds twice.
    '-ffp-contract=off',
    '-fno-math-errno',
    '-fno-strict-aliasing',
    '-shared',
    '-fPIC',
    '-pipe',
    '-w',
    ...(process.platform === 'darwin' ? ['-undefined', 'dynamic_lookup'] : []),
  ];
}

let processor: string | undefined;

/** Virtual machines give one name to several generations, so the list of features counts too. */
function describeProcessor(): string {
  const fs = node('fs');
  const features = attempt(() => {
    // The first core's entry is enough, and reading them all is slow on a large machine.
    const file = fs.openSync('/proc/cpuinfo', 'r');
    const bytes = new Uint8Array(8192);
    const text = new TextDecoder().decode(bytes.subarray(0, fs.readSync(file, bytes)));
    fs.closeSync(file);
    return text.split('\n\n')[0].match(/^(vendor_id|cpu family|model|flags|Features|CPU \w+).*/gm);
  });
  return features?.join() ?? node('os').cpus()[0].model;
}

/** Relative entries of PATH are passed over, so that nothing is run for lying in the working folder. */
function locate(program: string): string | undefined {
  const fs = node('fs');
  const path = node('path');
  const folders = (process.env.PATH ?? '').split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  const places = program.includes('/')
    ? [path.resolve(program)]
    : folders.map((folder) => path.join(folder, program));
  return places.find((place) => fs.existsSync(place) && fs.statSync(place).isFile());
}

/** Without Apple's tools, /usr/bin/cc is a stub that opens a dialog. */
function isStub(program: string): boolean {
  const tools = ['/Library/Developer/CommandLineTools', '/Applications/Xcode.app'];
  return (
    process.platform === 'darwin' && program.startsWith('/usr/bin/') && !tools.some(node('fs').existsSync)
  );
}

function allowsAddons(): boolean {
  try {
    process.dlopen({ exports: {} }, '/dev/null/none.node');
  } catch (error) {
    return (error as { code?: string }).code === 'ERR_DLOPEN_FAILED';
  }
  return false;
}

/** The compiler that CC names, or else the first usual one. It throws the reason if native kernels cannot run here. */
export function findCompiler(): Compiler {
  const versions = globalThis.process?.versions;
  // Deno would stop to ask for each permission.
  if (!versions || versions.deno || versions.bun || !nodeModule('fs'))
    throw new Error('it needs Node 20.16 or later');
  if (!['linux', 'darwin'].includes(process.platform) || !['x64', 'arm64'].includes(process.arch))
    throw new Error('it needs Linux or macOS, on x64 or arm64');
  if (!allowsAddons()) throw new Error('this process may not load addons');
  const chosen = process.env.CC?.trim() ?? '';
  const [name, ...own] = chosen.includes('/') && locate(chosen) ? [chosen] : chosen.split(/\s+/);
  const [program] = (name ? [name] : ['cc', 'gcc', 'clang']).flatMap((each) => locate(each) ?? []);
  if (!program || isStub(program))
    throw new Error(
      name
        ? `the C compiler that CC names, ${name}, was not found`
        : 'no C compiler (cc, gcc or clang) was found',
    );
  const command = [program, ...own, ...options()];
  // The file stands for the compiler's version, since asking for that would take a process.
  const file = node('fs').realpathSync(program);
  const { size, mtimeMs } = node('fs').statSync(file);
  processor ??= describeProcessor();
  return { command, identity: JSON.stringify([command, file, size, mtimeMs, processor]) };
}

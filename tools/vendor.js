// Before Node 20.19, `require` cannot load an ES module. So the CommonJS build gets its own copy of each dependency
// that is one, or that requires one.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

export const modulesOnly = [
  '@observablehq/plot',
  'd3-contour',
  'fast-png',
  'geotiff',
  'linkedom',
  'robust-predicates',
  'shpjs',
];

const fileOf = (name) => name.replace('@', '').replace('/', '-');

function licenceOf(folder) {
  const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice)/i.test(file))
    .map((file) => readFileSync(`${folder}/${file}`, 'utf8').trim());
  return [`== ${name} (${license})`, ...texts].join('\n\n');
}

async function writeCopies(names, outdir) {
  const { metafile } = await build({
    entryPoints: names.map((name) => ({ in: name, out: fileOf(name) })),
    outdir,
    outExtension: { '.js': '.cjs' },
    bundle: true,
    platform: 'node',
    target: 'node20',
    // The first is an optional dependency of linkedom, and the second is one of ours.
    external: ['canvas', 'proj4'],
    metafile: true,
    logLevel: 'error',
  });
  const folders = Object.keys(metafile.inputs).map(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)[0],
  );
  writeFileSync(`${outdir}/LICENSES.txt`, `${[...new Set(folders)].sort().map(licenceOf).join('\n\n')}\n`);
}

/** An esbuild plugin: ES modules import those packages as they are, and CommonJS requires the copies. */
export const vendor = {
  name: 'vendor',
  setup({ initialOptions, onResolve, onEnd }) {
    const isCommonJs = initialOptions.outExtension['.js'] === '.cjs';
    const used = new Set();
    onResolve({ filter: new RegExp(`^(${modulesOnly.join('|')})$`) }, ({ path }) => {
      used.add(path);
      return { path: isCommonJs ? `./vendor/${fileOf(path)}.cjs` : path, external: true };
    });
    if (isCommonJs) onEnd(() => writeCopies([...used], `${initialOptions.outdir}/vendor`));
  },
};

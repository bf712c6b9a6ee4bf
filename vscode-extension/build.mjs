// Builds the extension and its panel, gathers what they carry from the rest of the checkout, and packs the .vsix.
// Given the folder of a bundled server, it packs one for this system alone, which carries that.
import { copyFileSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createVSIX } from '@vscode/vsce';
import { build } from 'esbuild';

const MANUAL = ['README.md', 'docs', 'examples'];

/** The licences of the packages from which esbuild took code. */
function licences(...results) {
  const inputs = results.flatMap((result) => Object.keys(result.metafile.inputs));
  const folders = new Set(inputs.map((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file)?.[0]).filter(Boolean));
  return [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const text = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    return `${name} ${version}: ${license}\n\n${readFileSync(`${folder}/${text}`, 'utf8').trim()}`;
  });
}

const server = process.argv[2];
const wheel = readdirSync('../dist').find((name) => name.endsWith('.whl'));
if (!wheel) {
  throw new Error('The server has no wheel in dist. Run `make vsix` at the top of the checkout.');
}
rmSync('dist', { recursive: true, force: true });
const shared = { bundle: true, outdir: 'dist', target: 'es2022', metafile: true };
const carried = licences(
  await build({ ...shared, entryPoints: ['src/extension.ts'], platform: 'node', external: ['vscode'] }),
  await build({ ...shared, entryPoints: ['src/webview/main.ts', 'src/webview/panel.css'] }),
);
const opening = `The extension carries the following software.${server ? ' What its server carries is in server/LICENCES.txt.' : ''}`;
writeFileSync('dist/LICENCES.txt', `${[opening, ...carried].join(`\n\n${'='.repeat(100)}\n`)}\n`);
MANUAL.forEach((name) => cpSync(`../${name}`, `dist/manual/${name}`, { recursive: true }));
copyFileSync('../grammar/faulttree.tmLanguage.json', 'dist/faulttree.tmLanguage.json');
copyFileSync('../LICENSE', 'dist/LICENSE');
copyFileSync(`../dist/${wheel}`, `dist/${wheel}`);
if (server) {
  cpSync(server, 'dist/server', { recursive: true });
  MANUAL.forEach((name) => rmSync(`dist/server/${name}`, { recursive: true }));
}
const target = server && `${process.platform}-${process.arch}`;
const packagePath = `../dist/${target ? `faultlens-${target}` : 'faultlens'}.vsix`;
await createVSIX({ packagePath, target, dependencies: false, allowMissingRepository: true, skipLicense: true });

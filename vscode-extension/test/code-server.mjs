// Real VS Code for the tests: code-server, which is the same editor, in Chromium.
import { execFileSync, spawn } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import path from 'node:path';
import { chromium } from 'playwright-core';

const VERSION = '4.139.1';
const NODE = `node-${process.platform}-${process.arch}`;
export const CHECKOUT = path.resolve(import.meta.dirname, '../..');
const CACHE = path.join(process.env.XDG_CACHE_HOME ?? path.join(homedir(), '.cache'), 'faultlens-tests');
export const PYTHON = path.join(process.env.FAULTLENS_BIN ?? path.join(CHECKOUT, '.venv/bin'), 'python');
// The parts that reach for the network.
const REMOVED = ['copilot', 'microsoft-authentication', 'github-authentication', 'github', 'tunnel-forwarding']
  .map((name) => `extensions/${name}`)
  .concat('node_modules/@github', 'node_modules/@vscode/sandbox-runtime');

export const browserPath = (process.env.PATH ?? '')
  .split(path.delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => path.join(folder, name)))
  .find(existsSync);

export function installEditor() {
  const folder = path.join(CACHE, `code-server-${VERSION}`);
  const bin = path.join(folder, 'node_modules', NODE, 'bin');
  if (!existsSync(path.join(folder, 'ready'))) {
    const env = { ...process.env, npm_config_prefix: undefined, npm_config_local_prefix: undefined };
    const npm = (cwd, ...words) => execFileSync('npm', ['install', '--ignore-scripts', '--no-audit', '--silent', ...words], { cwd, env });
    const editor = path.join(folder, 'node_modules/code-server/lib/vscode');
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    writeFileSync(path.join(folder, 'package.json'), '{}');
    npm(folder, `code-server@${VERSION}`, `${NODE}@24.24.0`);
    env.PATH = `${bin}${path.delimiter}${env.PATH}`;
    npm(editor, '--omit=dev');
    REMOVED.forEach((part) => rmSync(path.join(editor, part), { recursive: true, force: true }));
    writeFileSync(path.join(folder, 'ready'), '');
  }
  return [path.join(bin, 'node'), path.join(folder, 'node_modules/code-server/out/node/entry.js')];
}

/** A user's machine, with an empty home. */
function newMachine(root, PATH) {
  // The editor takes its PATH from a login shell.
  writeFileSync(path.join(root, '.profile'), `export PATH='${PATH}'\n`);
  return { HOME: root, PATH, EXTENSIONS_GALLERY: '{}' };
}

function withOnlyGit(root) {
  const bin = path.join(root, 'bin');
  mkdirSync(bin);
  symlinkSync(execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim(), path.join(bin, 'git'));
  return newMachine(root, bin);
}

/** It has no Faultlens, and its pip installs from a local folder. */
function withPython(root) {
  const [bin, wheels] = [path.join(root, 'bin'), path.join(CACHE, 'wheels')];
  const wheel = execFileSync('sh', ['-c', 'ls dist/*.whl'], { cwd: CHECKOUT, encoding: 'utf8' }).trim();
  // pip would take the dependencies from an earlier build of the same name.
  rmSync(path.join(wheels, path.basename(wheel)), { force: true });
  execFileSync(PYTHON, ['-m', 'pip', 'download', '--quiet', '--dest', wheels, wheel], { cwd: CHECKOUT, stdio: 'pipe' });
  mkdirSync(bin);
  symlinkSync(execFileSync(PYTHON, ['-c', 'import sys; print(sys._base_executable)'], { encoding: 'utf8' }).trim(), path.join(bin, 'python3'));
  return { ...newMachine(root, `/usr/bin:/bin:${bin}`), PIP_NO_INDEX: '1', PIP_FIND_LINKS: wheels };
}

export async function startEditor(settings, { bundled = false } = {}) {
  const [node, entry] = installEditor();
  const root = mkdtempSync(path.join(tmpdir(), 'faultlens-editor-'));
  const [data, workspace, config] = ['data', 'models', 'config.yaml'].map((name) => path.join(root, name));
  const env = bundled ? withOnlyGit(root) : withPython(root);
  const extension = bundled ? `faultlens-${process.platform}-${process.arch}` : 'faultlens';
  mkdirSync(path.join(data, 'User'), { recursive: true });
  mkdirSync(workspace);
  writeFileSync(path.join(data, 'User/settings.json'), JSON.stringify(settings));
  const switches = ['telemetry', 'update-check', 'proxy', 'workspace-trust', 'getting-started-override'];
  writeFileSync(config, ['auth: none', ...switches.map((name) => `disable-${name}: true`)].join('\n'));
  const words = [entry, '--config', config, '--user-data-dir', data, '--extensions-dir', path.join(root, 'extensions')];
  execFileSync(node, [...words, '--install-extension', path.join(CHECKOUT, `dist/${extension}.vsix`)], { env, stdio: 'pipe' });
  const server = spawn(node, [...words, '--bind-addr', '127.0.0.1:0'], { env, detached: true, stdio: ['ignore', 'pipe', 'ignore'] });
  const address = await new Promise((resolve, reject) => {
    server.on('exit', () => reject(new Error('code-server did not start')));
    server.stdout.on('data', (text) => /http:\/\/127\.0\.0\.1:\d+/.test(text) && resolve(/http:\/\/127\.0\.0\.1:\d+/.exec(text)[0]));
  });
  const offline = ['background-networking', 'component-update', 'sync', 'quic'].map((name) => `--disable-${name}`);
  const browser = await chromium.launch({
    executablePath: browserPath,
    args: [...offline, '--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1'],
  });
  const page = await browser.newPage({ viewport: { width: 1600, height: 900 } });
  page.setDefaultTimeout(Number(process.env.FAULTLENS_PATIENCE ?? 60) * 1000);
  const stop = async () => {
    await browser.close();
    process.kill(-server.pid, 'SIGKILL');
    rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  };
  return { page, workspace, data, stop, url: `${address}/?folder=${workspace}` };
}

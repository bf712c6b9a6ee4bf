// Which server is chosen, with stand-ins for the programs.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs, { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { after, describe, it } from 'node:test';
import { buildSync } from 'esbuild';

const root = mkdtempSync(path.join(tmpdir(), 'faultlens-lookup-'));
const bundle = path.join(root, 'lookup.mjs');
buildSync({ entryPoints: [path.join(import.meta.dirname, '../src/lookup.ts')], bundle: true, platform: 'node', format: 'esm', outfile: bundle });
const { chooseServer, NoPython } = await import(bundle);
const { PATH } = process.env;

function program(folder, name, script) {
  const file = path.join(root, folder, name);
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, `#!/bin/sh\n: > "$0.ran"\n${script}\n`, { mode: 0o755 });
  return file;
}

function search(folders, more) {
  const said = [];
  process.env.PATH = folders.map((each) => path.join(root, each)).join(path.delimiter);
  const say = (line) => said.push(line);
  return { home: root, untrusted: [], setting: '', wheel: bundle, log: say, warn: say, progress: (work) => work(say), said, ...more };
}

describe('choosing a server', { skip: process.platform === 'win32' && 'the stand-ins are shell scripts' }, () => {
  const onPath = program('path', 'faultlens', 'echo faultlens 1.0');
  after(() => rmSync(root, { recursive: true }));

  it('takes the setting before the PATH, and logs it', async () => {
    const setting = program('my tools', 'faultlens', 'echo faultlens 2.0');
    const asked = search(['path'], { setting });
    assert.equal((await chooseServer(asked)).command, setting);
    assert.match(asked.said[0], /Using faultlens 2.0 from the setting/);
  });

  it('warns of a setting that does not work, and passes over a broken program', async () => {
    program('broken', 'faultlens', 'exit 1');
    const asked = search(['broken', 'path'], { setting: path.join(root, 'nothing') });
    assert.equal((await chooseServer(asked)).command, onPath);
    assert.ok(asked.said.some((line) => line.includes('faultlens.server.path cannot be run')));
  });

  it('runs nothing from an untrusted workspace', async () => {
    const planted = program('workspace/bin', 'faultlens', 'echo faultlens 3.0');
    const workspace = path.join(root, 'workspace');
    const asked = search(['workspace/bin', 'path'], { setting: 'bin/faultlens', workspace, untrusted: [workspace] });
    assert.equal((await chooseServer(asked)).command, onPath);
    assert.ok(!existsSync(`${planted}.ran`));
    assert.equal((await chooseServer({ ...asked, untrusted: [] })).command, planted);
  });

  it('takes its own server after the PATH, and says so where that cannot be run', async () => {
    const carried = program('extension', 'faultlens', 'echo faultlens 4.0');
    assert.equal((await chooseServer(search(['path'], { carried }))).command, onPath);
    assert.equal((await chooseServer(search([], { carried }))).command, carried);
    const asked = search([], { carried: program('blocked', 'faultlens', 'exit 1') });
    await assert.rejects(chooseServer(asked), NoPython);
    assert.ok(asked.said.some((line) => line.includes('cannot be run on this computer')));
  });

  it('says that Python is missing when it is too old', async () => {
    program('old', 'python3', 'exit 1');
    await assert.rejects(chooseServer(search(['old'])), NoPython);
  });

  it("accepts the Store's aliases, on which stat fails", async (test) => {
    const alias = path.join(root, 'WindowsApps', 'python');
    mkdirSync(path.dirname(alias));
    symlinkSync(program('store', 'python', 'case $2 in -c) echo 3.12;; *) echo "reached venv" >&2; exit 1;; esac'), alias);
    const stat = test.mock.method(fs, 'statSync', () => {
      throw Object.assign(new Error('permission denied'), { code: 'EACCES' });
    });
    syncBuiltinESMExports();
    try {
      await assert.rejects(chooseServer(search(['WindowsApps'])), /reached venv/);
    } finally {
      stat.mock.restore();
      syncBuiltinESMExports();
    }
  });

  it('accepts a Python in a folder that the ANSI code page cannot spell', async () => {
    const real = execFileSync('python3', ['-c', 'import sys; print(sys.executable)'], { env: { PATH }, encoding: 'utf8' }).trim();
    const disguise = "import sys; sys.stdout.reconfigure(encoding='cp1252', errors='strict'); sys.base_prefix = 'C:/Users/Łukasz'; sys.version_info = (3, 12)";
    program('ansi', 'python3', `case $2 in -c) exec "${real}" -c "${disguise}; $3";; *) echo "reached venv" >&2; exit 1;; esac`);
    await assert.rejects(chooseServer(search(['ansi'])), /reached venv/);
  });

  it('prefers uv, and gives the cause when installing fails', async () => {
    const uv = program('uv', 'uv', 'echo "no route to the index" >&2; exit 1');
    await assert.rejects(chooseServer(search(['uv', 'old'])), /no route to the index/);
    assert.ok(existsSync(`${uv}.ran`));
  });
});

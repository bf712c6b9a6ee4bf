// The private Python environment that holds the server which the extension carries.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdtemp, readdir, readFile, rename, rm, stat } from 'node:fs/promises';
import * as path from 'node:path';
import { onPath, reason, run, type Surroundings, windows } from './programs';

const INSTALL_SECONDS = 900;
const STALE_MILLISECONDS = 7 * 24 * 3600 * 1000;
const PYTHONS = ['python3', 'python', 'py', 'python3.14', 'python3.13', 'python3.12', 'python3.11'];
const MODULES = 'faultlens pygls lsprotocol lark oxidd pysat z3 clingo psutil graphlay markupsafe numpy platformdirs wcwidth';
const HEALTH = `import faultlens.version, importlib.util as u; assert all(u.find_spec(m).origin for m in '${MODULES}'.split())`;
// On Windows a pipe has the ANSI code page, which may lack the letters of the user's folder.
const PROBE = 'import sys; assert sys.version_info >= (3, 11); print(ascii((sys.base_prefix, sys.version)))';

export class NoPython extends Error {}

export type Progress = <T>(work: (report: (step: string) => void) => Promise<T>) => Promise<T>;

function pythonIn(folder: string): string {
  return windows ? path.join(folder, 'Scripts', 'python.exe') : path.join(folder, 'bin', 'python');
}

async function isHealthy(folder: string, around: Surroundings): Promise<boolean> {
  try {
    await run(pythonIn(folder), ['-I', '-c', HEALTH], around);
    return true;
  } catch (error) {
    around.log(`The environment in ${folder} does not work: ${reason(error)}`);
    return false;
  }
}

/** The ways of building an environment that this machine offers, each as its two commands. */
async function* installers(folder: string, wheel: string, around: Surroundings): AsyncGenerator<[string, string[]][]> {
  for (const uv of onPath('uv', around).slice(0, 1)) {
    yield [
      [uv, ['venv', '--no-project', '--python', '>=3.11', folder]],
      [uv, ['pip', 'install', '--compile-bytecode', '--python', pythonIn(folder), wheel]],
    ];
  }
  const tried = new Set<string>();
  for (const python of PYTHONS.flatMap((name) => onPath(name, around))) {
    const identity = await run(python, ['-I', '-c', PROBE], around).catch(() => undefined);
    if (identity === undefined) {
      around.log(`${python} is not Python 3.11 or later.`);
    } else if (!tried.has(identity)) {
      tried.add(identity);
      yield [
        [python, ['-I', '-m', 'venv', folder]],
        [pythonIn(folder), ['-I', '-m', 'pip', 'install', '--disable-pip-version-check', '--no-input', wheel]],
      ];
    }
  }
}

async function build(target: string, wheel: string, around: Surroundings, report: (step: string) => void): Promise<void> {
  // Built aside and then moved, so that another window never sees half of it.
  const scratch = await mkdtemp(path.join(around.home, 'building-'));
  const draft = path.join(scratch, 'env');
  let failure: Error = new NoPython();
  try {
    for await (const commands of installers(draft, wheel, around)) {
      try {
        await rm(draft, { recursive: true, force: true });
        for (const [number, [program, words]] of commands.entries()) {
          report(number ? 'installing the server and its solvers' : 'creating a Python environment');
          around.log(`Running ${program} ${words.join(' ')}`);
          await run(program, words, around, INSTALL_SECONDS);
        }
        return await rename(draft, target);
      } catch (error) {
        if (existsSync(target) && (await isHealthy(target, around))) {
          return;
        }
        around.log(reason(error));
        failure = new Error(reason(error).split('\n').at(-1));
      }
    }
    throw failure;
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

/** Removes other environments, but only old ones, since another window may be using one of another version. */
async function removeStale(kept: string, { home }: Surroundings): Promise<void> {
  for (const folder of (await readdir(home)).map((name) => path.join(home, name))) {
    if (folder !== kept && Date.now() - (await stat(folder)).mtimeMs > STALE_MILLISECONDS) {
      await rm(folder, { recursive: true, force: true });
    }
  }
}

/** The Python of a working environment, which is built or rebuilt if need be. */
export async function privatePython(wheel: string, around: Surroundings, progress: Progress, rebuild: boolean): Promise<string> {
  const digest = createHash('sha256').update(await readFile(wheel)).digest('hex');
  const target = path.join(around.home, `env-${digest.slice(0, 10)}`);
  if (existsSync(target) && (rebuild || !(await isHealthy(target, around)))) {
    around.log('Repairing the private environment.');
    await rm(target, { recursive: true, force: true, maxRetries: 3 });
  }
  if (!existsSync(target)) {
    await progress((report) => build(target, wheel, around, report));
    await removeStale(target, around).catch((error) => around.log(reason(error)));
  }
  return pythonIn(target);
}

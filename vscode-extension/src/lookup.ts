// Chooses the server: the one in the setting, else the one on the PATH, else the one that the extension carries, else a
// private copy.
import { homedir } from 'node:os';
import * as path from 'node:path';
import { privatePython, type Progress } from './environment';
import { isInside, onPath, reason, run, type Surroundings } from './programs';

export { NoPython } from './environment';

export interface Search extends Surroundings {
  setting: string;
  /** What a relative path in the setting is relative to. */
  workspace: string | undefined;
  /** The bundled program, in an extension that carries one. */
  carried?: string;
  wheel: string;
  progress: Progress;
  warn: (message: string) => void;
}

export interface Choice {
  command: string;
  args: string[];
  isPrivate: boolean;
}

function fromSetting(search: Search): string | undefined {
  const given = search.setting.replace(/^~(?=[\\/])/, () => homedir());
  if (!/[\\/]/.test(given)) {
    return onPath(given, search)[0];
  }
  const file = path.resolve(search.workspace ?? search.home, given.replace('${workspaceFolder}', '.'));
  return isInside(file, search.untrusted) ? undefined : file;
}

async function tryProgram(command: string, origin: string, search: Search): Promise<Choice | undefined> {
  try {
    const version = await run(command, ['--version'], search);
    if (!version.startsWith('faultlens ')) {
      throw new Error('it is not Faultlens');
    }
    search.log(`Using ${version} from ${origin}: ${command}`);
    return { command, args: ['server'], isPrivate: false };
  } catch (error) {
    search.log(`Not using ${command} from ${origin}: ${reason(error)}`);
    return undefined;
  }
}

export async function chooseServer(search: Search, rebuild = false): Promise<Choice> {
  if (search.setting) {
    const program = fromSetting(search);
    const choice = program && (await tryProgram(program, 'the setting faultlens.server.path', search));
    if (choice) {
      return choice;
    }
    search.warn('The program in faultlens.server.path cannot be run or is in an untrusted folder. Another server is used.');
  }
  for (const program of onPath('faultlens', search)) {
    const choice = await tryProgram(program, 'the PATH', search);
    if (choice) {
      return choice;
    }
  }
  if (search.carried) {
    const choice = await tryProgram(search.carried, 'the extension', search);
    if (choice) {
      return choice;
    }
    search.warn('The server that comes with Faultlens cannot be run on this computer, and the log says why. Python is tried instead.');
  }
  const python = await privatePython(search.wheel, search, search.progress, rebuild);
  search.log(`Using the private environment: ${python}`);
  return { command: python, args: ['-I', '-m', 'faultlens', 'server'], isPrivate: true };
}

// Finds and runs programs. None goes through a shell, and none is looked for in the current folder.
import { execFile } from 'node:child_process';
import { accessSync, constants, lstatSync, realpathSync, statSync } from 'node:fs';
import * as path from 'node:path';

export const windows = process.platform === 'win32';

export interface Surroundings {
  /** The extension's own storage, where every program starts. */
  home: string;
  /** Folders whose programs must not be run. */
  untrusted: string[];
  log: (line: string) => void;
}

export function isInside(file: string, folders: string[]): boolean {
  const real = (each: string) => {
    try {
      return realpathSync(each);
    } catch {
      return each;
    }
  };
  return folders.some((folder) =>
    [path.relative(folder, file), path.relative(real(folder), real(file))].some(
      (relative) => relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative),
    ),
  );
}

function isFile(file: string): boolean {
  try {
    return statSync(file).isFile();
  } catch {
    // The Microsoft Store's aliases, python.exe among them, are links that can be run but not followed.
    return !lstatSync(file).isDirectory();
  }
}

function isProgram(file: string): boolean {
  try {
    if (!windows) {
      accessSync(file, constants.X_OK);
    }
    return isFile(file);
  } catch {
    return false;
  }
}

export function onPath(name: string, { untrusted }: Surroundings): string[] {
  return (process.env.PATH ?? '')
    .split(path.delimiter)
    .map((folder) => folder.replace(/^"|"$/g, ''))
    .filter((folder) => path.isAbsolute(folder))
    .map((folder) => path.join(folder, windows && !name.endsWith('.exe') ? `${name}.exe` : name))
    .filter((file) => isProgram(file) && !isInside(file, untrusted));
}

/** Runs a program and resolves to its output. If it fails, rejects with the end of its error output. */
export function run(program: string, words: string[], { home }: Surroundings, seconds = 30): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { cwd: home, timeout: seconds * 1000, windowsHide: true, maxBuffer: 1 << 24 };
    execFile(program, words, options, (error, output, complaints) => {
      if (error) {
        reject(new Error((complaints.trim() || output.trim() || error.message).slice(-1500)));
      } else {
        resolve(output.trim());
      }
    });
  });
}

export function reason(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

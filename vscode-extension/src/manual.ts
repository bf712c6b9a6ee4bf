// The manual and its examples, which the extension carries so that they need no network.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import * as path from 'node:path';
import * as vscode from 'vscode';

/** The `description` is the main file, within `examples`. */
interface Example extends vscode.QuickPickItem {
  description: string;
}

const SAFETY_FUNCTION: Example = { label: 'A safety function', description: 'hipps/hipps.ft' };
const EXAMPLES: Example[] = [
  SAFETY_FUNCTION,
  { label: 'Layers of protection', description: 'overfill/overfill.ft' },
  { label: 'An aircraft', description: 'aircraft/pitch.ft' },
  { label: 'A plant from another tool', description: 'feedwater.ftp' },
  { label: 'A cold standby', description: 'cold-standby.ft' },
  { label: 'An event tree', description: 'gas-leak.ft' },
];

const carried = (context: vscode.ExtensionContext, ...names: string[]) => vscode.Uri.joinPath(context.extensionUri, 'dist', 'manual', ...names);

export function openManual(context: vscode.ExtensionContext): Thenable<unknown> {
  return vscode.commands.executeCommand('markdown.showPreview', carried(context, 'README.md'));
}

export async function chooseExample(context: vscode.ExtensionContext): Promise<void> {
  const example = await vscode.window.showQuickPick(EXAMPLES, { title: 'Which example to copy' });
  if (example) {
    await openExample(context, example);
  }
}

/** Copies an example into a new folder, so that nothing is overwritten, and opens it. */
export async function openExample(context: vscode.ExtensionContext, example = SAFETY_FUNCTION): Promise<void> {
  const defaultUri = vscode.workspace.workspaceFolders?.[0]?.uri ?? vscode.Uri.file(homedir());
  const question = { defaultUri, canSelectFiles: false, canSelectFolders: true, title: 'Where to put the example', openLabel: 'Copy Here' };
  const parent = (await vscode.window.showOpenDialog(question))?.[0];
  if (!parent) {
    return;
  }
  const { dir, name, base } = path.posix.parse(example.description);
  let folder = vscode.Uri.joinPath(parent, dir || name);
  for (let number = 2; existsSync(folder.fsPath); number++) {
    folder = vscode.Uri.joinPath(parent, `${dir || name}-${number}`);
  }
  const main = vscode.Uri.joinPath(folder, base);
  await vscode.workspace.fs.copy(carried(context, 'examples', dir || base), dir ? folder : main);
  await vscode.window.showTextDocument(main, { preview: false });
}

// The commands that write a file, and so must first ask where.
import * as path from 'node:path';
import * as vscode from 'vscode';
import type { Connection } from './connection';

function askWhere(source: vscode.Uri, suffix: string, kind: string): Thenable<vscode.Uri | undefined> {
  const { dir, name } = path.parse(source.fsPath);
  const defaultUri = source.scheme === 'file' ? vscode.Uri.file(path.join(dir, name + suffix)) : undefined;
  return vscode.window.showSaveDialog({ defaultUri, filters: { [kind]: [path.extname(`x${suffix}`).slice(1)] } });
}

export function askForCsv(source: string): Thenable<vscode.Uri | undefined> {
  return askWhere(vscode.Uri.parse(source), '-cutsets.csv', 'CSV');
}

async function convert(connection: Connection, source: vscode.Uri, suffix: string, kind: string): Promise<void> {
  const target = await askWhere(source, suffix, kind);
  if (target) {
    const request = { command: 'faultlens.convert', arguments: [source.toString(), target.toString()] };
    await (await connection.client()).sendRequest('workspace/executeCommand', request);
    await vscode.window.showTextDocument(target, { preview: false });
  }
}

export async function toOpenPsa(connection: Connection): Promise<void> {
  const source = vscode.window.activeTextEditor?.document.uri;
  if (source) {
    await convert(connection, source, '.xml', 'Open-PSA');
  }
}

export async function toFaultTree(connection: Connection): Promise<void> {
  const open = vscode.window.activeTextEditor?.document;
  const active = open?.languageId === 'xml' ? open : undefined;
  // The server reads an XML file from the disk.
  if (active?.isDirty) {
    throw new Error('Save the Open-PSA file first.');
  }
  const source = active?.uri ?? (await vscode.window.showOpenDialog({ filters: { 'Open-PSA': ['xml'] } }))?.[0];
  if (source) {
    await convert(connection, source, '.ft', 'Fault tree');
  }
}

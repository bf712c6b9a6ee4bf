// The commands that write a file, and so must first ask where.
import * as path from 'node:path';
import * as vscode from 'vscode';
import type { Connection } from './connection';
import { formatOf, type Models } from './models';
import type { Measure } from './protocol';

/** An export on offer. `what` is the server's name for it. Without an `event`, it is of the top or the whole model. */
export interface Export extends vscode.QuickPickItem {
  what: string;
  suffix: string;
  event?: string;
}

export const REPORTS: Export[] = [
  { what: 'report', suffix: '-report.pdf', label: 'Report', description: 'PDF' },
  { what: 'report', suffix: '-report.html', label: 'Report as a web page', description: 'HTML' },
];
export const DIAGRAM: Export = { what: 'diagram', suffix: '.svg', label: 'Diagram', description: 'SVG' };
export const tables = (event?: string, affected?: string): Export[] => [
  { what: 'cutsets', label: 'Minimal cut sets', event },
  { what: 'importance', label: 'Importance', event },
  { what: 'effects', label: 'Failure modes and effects', event: affected },
  { what: 'events', label: 'Basic events and their data' },
  { what: 'requirements', label: 'Requirements and queries' },
  { what: 'curve', label: 'Curve through the mission', event },
  { what: 'sequences', label: 'Sequences of the event trees' },
].map((each) => ({ ...each, suffix: `-${each.what}.csv`, description: 'CSV' }));

function askWhere(source: vscode.Uri, suffix: string, kind: string): Thenable<vscode.Uri | undefined> {
  const { dir, name } = path.parse(source.fsPath);
  const defaultUri = source.scheme === 'file' ? vscode.Uri.file(path.join(dir, name + suffix)) : undefined;
  return vscode.window.showSaveDialog({ defaultUri, filters: { [kind]: [path.extname(`x${suffix}`).slice(1)] } });
}

export function askForCsv(source: string): Thenable<vscode.Uri | undefined> {
  return askWhere(vscode.Uri.parse(source), '-cutsets.csv', 'CSV');
}

/** Breaks up `[text](target)`, which a user's name may contain and a notification would make a link of. */
const withoutLinks = (message: string) => message.replaceAll('](', '] (');

/** Asks which export to make, if there are several, and where to save it, and then has the server write it. */
export async function exportFrom(source: vscode.Uri, choices: Export[], measure: Measure = 'own'): Promise<void> {
  const offered = choices.map((each) => (each.event ? { ...each, description: `${each.description}, of ${each.event}` } : each));
  const chosen = offered[1] ? await vscode.window.showQuickPick(offered, { placeHolder: 'What to export' }) : offered[0];
  const target = chosen && (await askWhere(source, chosen.suffix, chosen.label));
  if (!target) {
    return;
  }
  const words = [source.toString(), chosen.what, target.toString(), chosen.event ?? null, measure];
  // Without a result, the client has already shown the error.
  const saved = await vscode.commands.executeCommand<{ complete: boolean; notes: string[] } | undefined>('faultlens.export', ...words);
  if (saved) {
    const tell = saved.complete ? vscode.window.showInformationMessage : vscode.window.showWarningMessage;
    const message = withoutLinks([`Saved ${path.basename(target.fsPath)}.`, ...saved.notes].join(' '));
    void tell(message, 'Open').then((answer) => answer && vscode.env.openExternal(target));
  }
}

async function convert(connection: Connection, source: vscode.Uri, suffix: string, kind: string): Promise<void> {
  const target = await askWhere(source, suffix, kind);
  if (target) {
    const request = { command: 'faultlens.convert', arguments: [source.toString(), target.toString()] };
    await (await connection.client()).sendRequest('workspace/executeCommand', request);
    await vscode.window.showTextDocument(target, { preview: false });
  }
}

export async function toOpenPsa(connection: Connection, models: Models, uri: unknown): Promise<void> {
  await convert(connection, (await models.chosen(uri)).uri, '.xml', 'Open-PSA');
}

export async function toFaultTree(connection: Connection, models: Models, uri: unknown): Promise<void> {
  const active = vscode.window.activeTextEditor?.document;
  const filters = { 'Open-PSA, FTAP or MAR-D': ['xml', 'ftp', 'mard', 'ftl', 'FTP', 'MARD', 'FTL'] };
  const isOpen = uri instanceof vscode.Uri || (active && formatOf(active));
  const source = isOpen ? (await models.chosen(uri)).uri : (await vscode.window.showOpenDialog({ filters }))?.[0];
  if (source) {
    await convert(connection, source, '.ft', 'Fault tree');
  }
}

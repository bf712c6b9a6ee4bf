import * as vscode from 'vscode';
import type { Middleware } from 'vscode-languageclient/node';
import { Connection } from './connection';
import { askForCsv, toFaultTree, toOpenPsa } from './files';
import { Panel } from './panel';

let connection: Connection | undefined;

const middleware: Middleware = {
  async executeCommand(command, args: unknown[], next) {
    if (command !== 'faultlens.saveCutSets') {
      return next(command, args) as unknown;
    }
    const target = await askForCsv(String(args[0]));
    return target && (next(command, [args[0], args[1], target.toString()]) as unknown);
  },
  window: {
    // The only documents that the server shows are its result pages, which read better rendered.
    async showDocument({ uri }) {
      await vscode.commands.executeCommand('markdown.showPreviewToSide', vscode.Uri.parse(uri), undefined, { locked: true });
      return { success: true };
    },
  },
};

export function activate(context: vscode.ExtensionContext): void {
  const server = (connection = new Connection(context, middleware));
  context.subscriptions.push(
    server.log,
    vscode.commands.registerCommand('faultlens.showPanel', () => Panel.show(context, server)),
    vscode.commands.registerCommand('faultlens.toOpenPsa', () => toOpenPsa(server)),
    vscode.commands.registerCommand('faultlens.toFaultTree', () => toFaultTree(server)),
    vscode.commands.registerCommand('faultlens.restart', () => server.restart()),
    vscode.commands.registerCommand('faultlens.showLog', () => server.log.show()),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('faultlens.server') && server.restart()),
  );
  void server.restart();
}

export function deactivate(): Promise<void> | undefined {
  return connection?.stop();
}

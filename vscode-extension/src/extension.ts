import * as vscode from 'vscode';
import type { Middleware } from 'vscode-languageclient/node';
import { Connection } from './connection';
import { askForCsv, DIAGRAM, type Export, exportFrom, REPORTS, tables, toFaultTree, toOpenPsa } from './files';
import { chooseExample, openExample, openManual } from './manual';
import { Models } from './models';
import { Panel } from './panel';

let connection: Connection | undefined;

const middleware: Middleware = {
  async executeCommand(command, args: unknown[], next) {
    if (command !== 'faultlens.saveCutSets') {
      return next(command, args) as unknown;
    }
    const target = await askForCsv(String(args[0]));
    return target && (next(command, [args[0], args[1], target.toString(), args[3] ?? null]) as unknown);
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
  const models = new Models(server);
  const exporting = (choices: Export[]) => async (uri: unknown) => exportFrom((await models.chosen(uri)).uri, choices);
  const commands: Record<string, (uri: unknown) => unknown> = {
    showPanel: async (uri) => Panel.show(context, server, models, await models.chosen(uri)),
    exportReport: exporting(REPORTS),
    exportDiagram: exporting([DIAGRAM]),
    exportTable: exporting(tables()),
    reviewChanges: async (uri) => {
      const model = await models.chosen(uri);
      // The server registers its commands once it has started.
      await server.client();
      return vscode.commands.executeCommand('faultlens.review', model.uri.toString());
    },
    toOpenPsa: (uri) => toOpenPsa(server, models, uri),
    toFaultTree: (uri) => toFaultTree(server, models, uri),
    openExample: () => openExample(context),
    chooseExample: () => chooseExample(context),
    openManual: () => openManual(context),
    getStarted: () => vscode.commands.executeCommand('workbench.action.openWalkthrough', `${context.extension.id}#start`),
    restart: () => server.restart(),
    showLog: () => server.log.show(),
  };
  const renew = () => server.isStarted && server.restart();
  context.subscriptions.push(
    server.log,
    ...models.subscriptions,
    ...Object.entries(commands).map(([name, run]) => vscode.commands.registerCommand(`faultlens.${name}`, run)),
    vscode.workspace.onDidGrantWorkspaceTrust(renew),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('faultlens.server') && renew()),
  );
}

export function deactivate(): Promise<void> | undefined {
  return connection?.stop();
}

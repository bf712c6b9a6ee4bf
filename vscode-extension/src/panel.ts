// The panel's host: ties its page to a document and its cursor, and passes its questions to the server.
import { randomBytes } from 'node:crypto';
import * as path from 'node:path';
import * as vscode from 'vscode';
import { LSPErrorCodes, type Range, ResponseError } from 'vscode-languageclient/node';
import { type Connection, LANGUAGE } from './connection';
import { reason } from './programs';
import type { Focus, FromPage, PanelContent, PanelState, ToPage } from './protocol';

const CURSOR_DELAY = 120;

export class Panel {
  private static current: Panel | undefined;
  private readonly subscriptions: vscode.Disposable[];
  private pinned = false;
  private disposed = false;
  private cursorTimer: NodeJS.Timeout | undefined;

  static show(context: vscode.ExtensionContext, connection: Connection): void {
    const document = vscode.window.activeTextEditor?.document;
    if (document?.languageId !== LANGUAGE) {
      void vscode.window.showInformationMessage('Open a fault tree first.');
    } else if (Panel.current) {
      Panel.current.attach(document);
      Panel.current.view.reveal(undefined, true);
    } else {
      const assets = vscode.Uri.joinPath(context.extensionUri, 'dist');
      const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      const options = { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [assets] };
      const view = vscode.window.createWebviewPanel('faultlens.panel', 'Fault tree', place, options);
      Panel.current = new Panel(view, connection, document);
      view.webview.html = page(view.webview, assets);
    }
  }

  private constructor(
    private readonly view: vscode.WebviewPanel,
    private readonly connection: Connection,
    private document: vscode.TextDocument,
  ) {
    this.subscriptions = [
      view.webview.onDidReceiveMessage((message: FromPage) => this.guarded(this.receive(message))),
      view.onDidDispose(() => this.dispose()),
      connection.onAnalysed((uri) => uri === this.uri && this.post({ type: 'refresh' })),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document === this.document && contentChanges.length) {
          this.post({ type: 'outdated' });
        }
      }),
      vscode.workspace.onDidCloseTextDocument((closed) => closed === this.document && this.post({ type: 'refresh' })),
      vscode.window.onDidChangeActiveTextEditor(() => this.follow()),
      vscode.window.onDidChangeTextEditorSelection(() => this.follow()),
    ];
  }

  private get uri(): string {
    return this.document.uri.toString();
  }

  private dispose(): void {
    this.disposed = true;
    Panel.current = undefined;
    clearTimeout(this.cursorTimer);
    this.subscriptions.forEach((each) => void each.dispose());
  }

  private post(message: ToPage): void {
    if (!this.disposed) {
      void this.view.webview.postMessage(message);
    }
  }

  private guarded(work: Promise<void>): void {
    work.catch((error) => this.connection.log.warn(reason(error)));
  }

  private async request<T>(method: string, params: object): Promise<T> {
    return (await this.connection.client()).sendRequest<T>(`faultlens/${method}`, { uri: this.uri, ...params });
  }

  private attach(document: vscode.TextDocument): void {
    this.document = document;
    this.view.title = `Tree: ${path.posix.basename(document.uri.path)}`;
    this.post({ type: 'document', title: this.view.title });
  }

  private follow(): void {
    const editor = vscode.window.activeTextEditor;
    if (this.pinned || editor?.document.languageId !== LANGUAGE) {
      return;
    }
    if (editor.document !== this.document) {
      this.attach(editor.document);
    }
    const { line, character } = editor.selection.active;
    const send = async () => {
      const focus = await this.request<Focus>('focus', { position: { line, character } });
      if (editor.document === this.document) {
        this.post({ type: 'focus', focus });
      }
    };
    clearTimeout(this.cursorTimer);
    this.cursorTimer = setTimeout(() => this.guarded(send()), CURSOR_DELAY);
  }

  private async receive(message: FromPage): Promise<void> {
    switch (message.type) {
      case 'ready':
        this.attach(this.document);
        return this.follow();
      case 'ask':
        return this.post({ type: 'content', content: await this.content(message.state) });
      case 'pin':
        this.pinned = message.pinned;
        return this.follow();
      case 'save':
        return vscode.commands.executeCommand('faultlens.saveCutSets', this.uri, message.event);
      case 'source':
        return this.showSource(message.event);
    }
  }

  /** Null where the document changed meanwhile, so that the page never gets figures of an older text. */
  private async content(state: PanelState): Promise<PanelContent | null> {
    const document = this.document;
    try {
      const content = await this.request<PanelContent>('panel', state);
      return document === this.document && content.version === document.version ? content : null;
    } catch (error) {
      const changed = error instanceof ResponseError && error.code === LSPErrorCodes.ContentModified;
      return changed ? null : { version: document.version, problem: reason(error), queries: [] };
    }
  }

  private async showSource(event: string): Promise<void> {
    const range = await this.request<Range | null>('locate', { event });
    if (range) {
      const selection = new vscode.Range(range.start.line, range.start.character, range.end.line, range.end.character);
      const beside = vscode.window.visibleTextEditors.find((editor) => editor.document === this.document);
      await vscode.window.showTextDocument(this.document, { selection, viewColumn: beside?.viewColumn ?? vscode.ViewColumn.One });
    }
  }
}

function page(webview: vscode.Webview, assets: vscode.Uri): string {
  const nonce = randomBytes(16).toString('hex');
  const asset = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'">
  <link rel="stylesheet" nonce="${nonce}" href="${asset('panel.css')}">
  <title>Fault tree</title>
</head>
<body>
  <main>
    <div id="toolbar" role="toolbar" aria-label="Diagram">
      <span id="hint"></span>
      <button id="zoom-out" aria-label="Zoom out" title="Zoom out (-)">−</button>
      <button id="zoom-in" aria-label="Zoom in" title="Zoom in (+)">+</button>
      <button id="fit" title="Show it all (0)">Fit</button>
      <button id="pin" aria-pressed="false" title="Stop following the cursor">Pin</button>
    </div>
    <div id="canvas"><div id="sheet"></div></div>
    <div id="what-if" role="status" hidden></div>
  </main>
  <aside>
    <div role="tablist">
      <button role="tab" id="cutSets">Cut sets</button>
      <button role="tab" id="importance">Importance</button>
      <button role="tab" id="queries">Queries</button>
    </div>
    <div id="list" role="tabpanel"></div>
  </aside>
  <script nonce="${nonce}" src="${asset('main.js')}"></script>
</body>
</html>`;
}

// The panel's host: ties its page to a document and its cursor, and passes its questions to the server.
import * as path from 'node:path';
import * as vscode from 'vscode';
import { LSPErrorCodes, type Range, ResponseError } from 'vscode-languageclient/node';
import type { Connection } from './connection';
import { DIAGRAM, exportFrom, REPORTS, tables } from './files';
import type { Models } from './models';
import { page } from './page';
import { reason } from './programs';
import type { Focus, FromPage, PanelContent, PanelState, ToPage } from './protocol';

const CURSOR_DELAY = 120;

export class Panel {
  private static current: Panel | undefined;
  private readonly subscriptions: vscode.Disposable[];
  private pinned = false;
  private disposed = false;
  private cursorTimer: NodeJS.Timeout | undefined;
  private files: string[] = [];
  /** Counts the edits to any of the model's files, since the document's version misses those to its imports. */
  private edits = 0;
  /** All instances of a component share its lines, so the cursor alone cannot tell which one was clicked. */
  private clicked: { event: string; document: vscode.TextDocument; selection: vscode.Range } | undefined;

  static show(context: vscode.ExtensionContext, connection: Connection, models: Models, document: vscode.TextDocument): void {
    if (Panel.current) {
      Panel.current.attach(document);
      Panel.current.view.reveal(undefined, true);
    } else {
      const assets = vscode.Uri.joinPath(context.extensionUri, 'dist');
      const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      const options = { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [assets] };
      const view = vscode.window.createWebviewPanel('faultlens.panel', 'Fault tree', place, options);
      Panel.current = new Panel(view, connection, models, document);
      view.webview.html = page(view.webview, assets);
    }
  }

  private constructor(
    private readonly view: vscode.WebviewPanel,
    private readonly connection: Connection,
    private readonly models: Models,
    private document: vscode.TextDocument,
  ) {
    this.subscriptions = [
      view.webview.onDidReceiveMessage((message: FromPage) => this.guarded(this.receive(message))),
      view.onDidDispose(() => this.dispose()),
      connection.onAnalysed((uri) => uri === this.uri && this.post({ type: 'refresh' })),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length && this.holds(document)) {
          this.edits++;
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

  private holds(document: vscode.TextDocument): boolean {
    return document === this.document || (this.models.isShared(document) && this.files.includes(document.uri.toString()));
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
    [this.document, this.files] = [document, []];
    this.view.title = `Tree: ${path.posix.basename(document.uri.path)}`;
    this.post({ type: 'document', title: this.view.title });
  }

  private follow(): void {
    const editor = vscode.window.activeTextEditor;
    if (this.pinned || !editor || !this.models.isShared(editor.document)) {
      return;
    }
    const { line, character } = editor.selection.active;
    const send = async () => {
      const focus = await this.request<Focus>('focus', { uri: editor.document.uri.toString(), position: { line, character } });
      const model = vscode.workspace.textDocuments.find((each) => each.uri.toString() === focus.model);
      if (!model || this.disposed || editor.document !== (vscode.window.activeTextEditor ?? editor).document) {
        return;
      }
      if (model !== this.document) {
        this.attach(model);
      }
      const { clicked } = this;
      const isClicked = clicked?.document === editor.document && clicked.selection.isEqual(editor.selection);
      this.post({ type: 'focus', focus: isClicked ? { ...focus, event: clicked.event } : focus });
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
        return vscode.commands.executeCommand('faultlens.saveCutSets', this.uri, message.event, null, message.measure);
      case 'export': {
        // A model that names no failure condition is reported on what is chosen.
        const event = message.hasConditions ? undefined : message.event;
        const reports = REPORTS.map((each) => ({ ...each, event }));
        return exportFrom(this.document.uri, [...reports, { ...DIAGRAM, event: message.tree ?? message.event }, ...tables(message.event, event)], message.measure);
      }
      case 'source':
        return this.showSource(message.event);
    }
  }

  /** Asks the server what to show. Null if the document changed meanwhile, so that no older figures are shown. */
  private async content(state: PanelState): Promise<PanelContent | null> {
    const { document, edits } = this;
    try {
      const content = await this.request<PanelContent>('panel', state);
      if (document !== this.document || content.version !== document.version || edits !== this.edits) {
        return null;
      }
      this.files = (content.files ?? []).map((uri) => vscode.Uri.parse(uri).toString());
      return content;
    } catch (error) {
      const changed = error instanceof ResponseError && error.code === LSPErrorCodes.ContentModified;
      return changed ? null : { version: document.version, problem: reason(error), queries: [] };
    }
  }

  private async showSource(event: string): Promise<void> {
    const place = await this.request<(Range & { uri: string }) | null>('locate', { event });
    if (place) {
      const selection = new vscode.Range(place.start.line, place.start.character, place.end.line, place.end.character);
      const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(place.uri));
      const editors = vscode.window.visibleTextEditors;
      const beside = editors.find((each) => each.document === document) ?? editors.find((each) => this.files.includes(each.document.uri.toString()));
      this.clicked = { event, document, selection };
      // A preview would take the place of the model's own tab, and so close the model.
      await vscode.window.showTextDocument(document, { selection, preview: false, viewColumn: beside?.viewColumn ?? vscode.ViewColumn.One });
      this.follow();
    }
  }
}

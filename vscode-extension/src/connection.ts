// Starts, restarts and stops the language client.
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import * as path from 'node:path';
import * as vscode from 'vscode';
import { type LanguageClient, type Middleware, State } from 'vscode-languageclient/node';
import { Client } from './client';
import { type Choice, chooseServer, NoPython, type Search } from './lookup';
import { reason, windows } from './programs';

export const LANGUAGE = 'faulttree';

export class Connection {
  readonly log = vscode.window.createOutputChannel('Faultlens', { log: true });
  private readonly analysed = new vscode.EventEmitter<string>();
  /** Fires with a document's URI when the server knows more about it. */
  readonly onAnalysed = this.analysed.event;
  private readonly started = new vscode.EventEmitter<void>();
  readonly onStarted = this.started.event;
  private current: Promise<LanguageClient | undefined> | undefined;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly middleware: Middleware,
  ) {}

  get isStarted(): boolean {
    return this.current !== undefined;
  }

  /** Starts the server on first need, since the extension also wakes for files that may not be models. */
  ensureStarted(): void {
    this.current ??= this.start();
  }

  async client(): Promise<LanguageClient> {
    this.ensureStarted();
    const client = await this.current;
    if (!client) {
      throw new Error('The Faultlens server is not running. Its log says why.');
    }
    return client;
  }

  restart(): Promise<unknown> {
    this.current = this.stop().then(() => this.start());
    return this.current;
  }

  async stop(): Promise<void> {
    await (await this.current)?.dispose().catch((error) => this.log.warn(reason(error)));
  }

  private async start(): Promise<LanguageClient | undefined> {
    try {
      const choice = await chooseServer(this.search());
      return await this.launch(choice).catch(async (error) => {
        if (!choice.isPrivate) {
          throw error;
        }
        return this.launch(await chooseServer(this.search(), true));
      });
    } catch (error) {
      void this.explain(error);
      return undefined;
    }
  }

  private async launch({ command, args }: Choice): Promise<LanguageClient> {
    const client = new Client(
      'faultlens',
      'Faultlens',
      { command, args, options: { cwd: this.context.globalStorageUri.fsPath } },
      {
        documentSelector: [{ language: LANGUAGE }],
        outputChannel: this.log,
        initializationOptions: () => JSON.parse(JSON.stringify(vscode.workspace.getConfiguration('faultlens'))) as unknown,
        synchronize: { configurationSection: 'faultlens' },
        middleware: this.middleware,
      },
    );
    client.onNotification('faultlens/analysed', ({ uri }: { uri: string }) => this.analysed.fire(uri));
    client.onDidChangeState(({ newState }) => newState === State.Running && this.started.fire());
    await client.start();
    return client;
  }

  private search(): Search {
    const home = this.context.globalStorageUri.fsPath;
    const carried = this.context.asAbsolutePath('dist');
    const bundled = path.join(carried, 'server', windows ? 'faultlens.exe' : 'faultlens');
    const folders = (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
    const settings = vscode.workspace.getConfiguration('faultlens');
    const trusted = vscode.workspace.isTrusted;
    mkdirSync(home, { recursive: true });
    return {
      home,
      untrusted: trusted ? [] : folders,
      workspace: folders[0],
      setting: (trusted ? settings.get<string>('server.path') : settings.inspect<string>('server.path')?.globalValue) ?? '',
      carried: existsSync(bundled) ? bundled : undefined,
      wheel: path.join(carried, readdirSync(carried).find((name) => name.endsWith('.whl')) ?? 'missing.whl'),
      log: (line) => this.log.info(line),
      warn: (message) => void vscode.window.showWarningMessage(message),
      progress: async (work) =>
        vscode.window.withProgress({ location: vscode.ProgressLocation.Notification, title: 'Setting up Faultlens' }, (shown) =>
          work((message) => shown.report({ message })),
        ),
    };
  }

  private async explain(error: unknown): Promise<void> {
    const message =
      error instanceof NoPython
        ? 'Faultlens needs Python 3.11 or later, or uv, and found neither on the PATH. ' +
          'Install the .vsix that is bundled for this system, which needs neither. Or install Python, and restart VS Code.'
        : `Faultlens could not start its server: ${reason(error)} ` +
          'The first start needs the network, and on Debian or Ubuntu the package python3-venv.';
    this.log.error(message);
    const answer = await vscode.window.showErrorMessage(message, 'Try Again', 'Show Log');
    if (answer === 'Try Again') {
      await this.restart();
    } else if (answer) {
      this.log.show();
    }
  }
}

import * as vscode from 'vscode';
import { LanguageClient, LSPErrorCodes, type MessageSignature, ResponseError } from 'vscode-languageclient/node';

/** A language client that tells the user of a failed request only what they can act on. */
export class Client extends LanguageClient {
  private retired = false;

  override dispose(timeout?: number): Promise<void> {
    this.retired = true;
    return super.dispose(timeout);
  }

  override handleFailedRequest<T>(
    type: MessageSignature,
    token: vscode.CancellationToken | undefined,
    error: unknown,
    fallback: T,
    showNotification?: boolean,
  ): T {
    // The editor may still ask a server that is being replaced.
    if (this.retired) {
      return fallback;
    }
    if (type.method === 'workspace/executeCommand' && error instanceof ResponseError) {
      if (error.code !== LSPErrorCodes.RequestCancelled) {
        void vscode.window.showErrorMessage(error.message);
      }
      return fallback;
    }
    return super.handleFailedRequest(type, token, error, fallback, showNotification);
  }
}

import * as vscode from "vscode";

/** How long typing must pause before the server is asked again. */
const TYPING_PAUSE_MS = 200;

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Notifications turn `[a](b)` into a link, and messages quote the user's text. */
export function showError(message: string, ...buttons: string[]): Thenable<string | undefined> {
  return vscode.window.showErrorMessage(message.replaceAll("](", "] ("), ...buttons);
}

/** Runs an action once calls to `schedule` pause. */
export class Debounce {
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly action: () => unknown) {}

  schedule(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(this.action, TYPING_PAUSE_MS);
  }

  dispose(): void {
    clearTimeout(this.timer);
  }
}

/** Lets only the newest of a series of requests count. */
export class Latest {
  private source: vscode.CancellationTokenSource | undefined;

  /** Cancels the previous request, and gives the token of the next. */
  next(): vscode.CancellationToken {
    this.dispose();
    this.source = new vscode.CancellationTokenSource();
    return this.source.token;
  }

  dispose(): void {
    this.source?.cancel();
  }
}

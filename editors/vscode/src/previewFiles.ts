// Serves previews as read-only files. Unlike other virtual documents, those outlive a reload.

import * as vscode from "vscode";

function refuse(uri: vscode.Uri): never {
  throw vscode.FileSystemError.NoPermissions(uri);
}

export class PreviewFiles implements vscode.FileSystemProvider {
  private readonly changed = new vscode.EventEmitter<vscode.FileChangeEvent[]>();
  private mtime = 0;

  readonly onDidChangeFile = this.changed.event;
  readonly createDirectory = refuse;
  readonly writeFile = refuse;
  readonly delete = refuse;
  readonly rename = refuse;

  constructor(private readonly textOf: (uri: vscode.Uri) => Promise<string>) {}

  /** Has VS Code read the file again. */
  touch(uri: vscode.Uri): void {
    this.changed.fire([{ type: vscode.FileChangeType.Changed, uri }]);
  }

  /** VS Code reads only what seems newer, and a true size would take an expansion. */
  stat(): vscode.FileStat {
    this.mtime = Math.max(this.mtime + 1, Date.now());
    return { type: vscode.FileType.File, ctime: 0, mtime: this.mtime, size: 0 };
  }

  async readFile(uri: vscode.Uri): Promise<Uint8Array> {
    return Buffer.from(await this.textOf(uri));
  }

  readDirectory(): [] {
    return [];
  }

  watch(): vscode.Disposable {
    return vscode.Disposable.from();
  }

  dispose(): void {
    this.changed.dispose();
  }
}

// Go to Definition opens its target in the current editor group, where it would hide the preview.

import * as vscode from "vscode";
import { editorsOf, sameUri } from "./documents";

export class JumpBack {
  private expected: { target: vscode.Location; home: vscode.ViewColumn } | undefined;

  constructor(context: vscode.ExtensionContext) {
    context.subscriptions.push(
      vscode.window.onDidChangeActiveTextEditor((editor) => editor && this.redirect(editor)),
    );
  }

  /** If the next editor to become active is a second one for `target`, the first is used. */
  expect(target: vscode.Location): void {
    const home = editorsOf(target.uri)[0]?.viewColumn;
    this.expected = home && { target, home };
  }

  private async redirect(editor: vscode.TextEditor): Promise<void> {
    if (!this.expected) return;
    const { target, home } = this.expected;
    this.expected = undefined;
    if (!sameUri(editor.document.uri, target.uri) || editor.viewColumn === home) return;
    const group = vscode.window.tabGroups.all.find((each) => each.viewColumn === editor.viewColumn);
    const copy = group?.tabs.find(
      ({ input }) => input instanceof vscode.TabInputText && sameUri(input.uri, target.uri),
    );
    if (copy) await vscode.window.tabGroups.close(copy, true);
    const selection = new vscode.Range(target.range.start, target.range.start);
    await vscode.window.showTextDocument(target.uri, { viewColumn: home, selection });
  }
}

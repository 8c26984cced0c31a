// "Compare Meaning With...": whether a specification allows the same traces as another version.

import * as vscode from "vscode";
import { type Baseline, gitHead, otherFile, SAVED } from "./baseline";
import { nameOf, sameUri } from "./documents";
import { type PanelContent, RunPanel } from "./panel";
import { describeAll } from "./parameters";
import type { Server } from "./server";

export class ComparisonPanel extends RunPanel {
  /** Waiting for a save would leave nothing to compare with the saved file. */
  protected override readonly followsTyping = true;

  constructor(
    server: Server,
    source: vscode.Uri,
    private readonly baseline: Baseline,
    private readonly assets: vscode.Uri,
    column: vscode.ViewColumn,
  ) {
    const title = `${nameOf(source)} against ${baseline.describe}`;
    super(server, source, assets, { title, column });
    this.subscriptions.push(
      baseline.watch(source, () => {
        this.noteEdit();
      }),
    );
  }

  copyFor(source: vscode.Uri, column: vscode.ViewColumn): RunPanel {
    return new ComparisonPanel(this.server, source, this.baseline, this.assets, column);
  }

  protected async request(token: vscode.CancellationToken): Promise<PanelContent> {
    const uri = this.source.toString();
    const { old, uri: oldUri } = await this.baseline.read(this.source);
    const [parameters, { parts }] = await Promise.all([
      this.server.ask("tlsf/parameters", { uri }, token),
      this.server.ask("tlsf.showComparison", { uri, old }, token),
    ]);
    const documents = { old: oldUri, new: this.source };
    return {
      parameters: describeAll(parameters),
      parts: parts.map((part) => ({ ...part, about: part.linesOf && documents[part.linesOf] })),
    };
  }
}

export async function pickBaseline(source: vscode.Uri): Promise<Baseline | undefined> {
  const choices: (vscode.QuickPickItem & { baseline?: Baseline })[] = [];
  if (source.scheme === "file") choices.push({ label: "The saved file", baseline: SAVED });
  const head = await gitHead(source);
  if (head) choices.push({ label: "Git's HEAD", baseline: head });
  choices.push({ label: "Another file..." });
  const title = `Compare the meaning of ${nameOf(source)} with`;
  const picked = await vscode.window.showQuickPick(choices, { title });
  if (!picked || picked.baseline) return picked?.baseline;

  const defaultUri = source.scheme === "file" ? vscode.Uri.joinPath(source, "..") : undefined;
  const [file] =
    (await vscode.window.showOpenDialog({ title, defaultUri, openLabel: "Compare" })) ?? [];
  return file && (sameUri(file, source) ? SAVED : otherFile(file));
}

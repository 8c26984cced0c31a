// "Compare Meaning With...": whether a specification allows the same traces as another version.

import * as vscode from "vscode";
import type { Question } from "../webview/messages";
import { type Baseline, HEAD, isInRepository, otherFile, SAVED } from "./baseline";
import { nameOf, sameUri } from "./documents";
import { type PanelContent, type PanelPlace, RunPanel } from "./panel";
import { describeAll } from "./parameters";

export class ComparisonPanel extends RunPanel {
  /** Waiting for a save would leave nothing to compare with the saved file. */
  protected override readonly followsTyping = true;

  constructor(
    place: PanelPlace,
    question: Question,
    private readonly baseline: Baseline,
  ) {
    const title = `${nameOf(place.source)} against ${baseline.describe}`;
    super(place, question, { title, search: "logic" });
    this.subscriptions.push(
      baseline.watch(this.source, () => {
        this.noteEdit();
      }),
    );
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
      // Its traces may have signals that the source lacks, and so are not offered for keeping.
      parts: parts.map(({ text, svg, linesOf }) => ({
        text,
        svg,
        about: linesOf && documents[linesOf],
      })),
    };
  }
}

export async function pickBaseline(source: vscode.Uri): Promise<Baseline | undefined> {
  const choices: (vscode.QuickPickItem & { baseline?: Baseline })[] = [];
  if (source.scheme === "file") choices.push({ label: "The saved file", baseline: SAVED });
  if (await isInRepository(source)) choices.push({ label: "Git's HEAD", baseline: HEAD });
  choices.push({ label: "Another file..." });
  const title = `Compare the meaning of ${nameOf(source)} with`;
  const picked = await vscode.window.showQuickPick(choices, { title });
  if (!picked || picked.baseline) return picked?.baseline;

  const defaultUri = source.scheme === "file" ? vscode.Uri.joinPath(source, "..") : undefined;
  const [file] =
    (await vscode.window.showOpenDialog({ title, defaultUri, openLabel: "Compare" })) ?? [];
  return file && (sameUri(file, source) ? SAVED : otherFile(file));
}

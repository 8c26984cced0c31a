// The basic TLSF of one specification, and where its lines come from.

import * as vscode from "vscode";
import { describeGone } from "./documents";
import type { Server } from "./server";
import { View } from "./view";

export interface Link {
  /** A line of the preview. */
  line: number;
  item: vscode.Range;
  bindings: string;
}

interface Linked {
  text: string;
  truncated: boolean;
  links: Link[];
}

export class Preview extends View<Linked> {
  constructor(
    server: Server,
    source: vscode.Uri,
    protected readonly render: () => void,
  ) {
    super(server, source);
  }

  override get live(): boolean {
    const refresh = vscode.workspace.getConfiguration("tlsf").get("preview.refresh");
    return super.live || refresh === "onType";
  }

  get text(): string {
    if (this.answer) return this.answer.text;
    return (this.failure ?? "Expanding...").replace(/^/gm, "// ") + "\n";
  }

  get links(): Link[] {
    return this.answer?.links ?? [];
  }

  /** Those that lead to the right place in the source as it is now. */
  get currentLinks(): Link[] {
    return this.isSettled && this.failure === undefined ? this.links : [];
  }

  /** Why the text is not that of the source, if it is not. */
  get outOfDate(): string | undefined {
    if (!this.answer) return undefined;
    if (this.sourceIsGone) return describeGone(this.source);
    if (this.edited && !this.live) return "The source has changed. Save it to refresh.";
    return this.overdue ? "The source is being expanded again." : this.failure;
  }

  /** What the reader must know before trusting the text. */
  get caveat(): { state: string; reason: string } | undefined {
    if (this.outOfDate) return { state: "out of date", reason: this.outOfDate };
    if (!this.answer?.truncated) return undefined;
    return { state: "cut short", reason: "It is too large for the editor: see its last line." };
  }

  protected async request(token: vscode.CancellationToken): Promise<Linked> {
    const uri = this.source.toString();
    const { text, truncated, origins } = await this.server.ask("tlsf/preview", { uri }, token);
    const links = origins.map(({ line, range: { start, end }, bindings }) => ({
      line,
      item: new vscode.Range(start.line, start.character, end.line, end.character),
      bindings,
    }));
    return { text, truncated, links };
  }
}

// "Show a Run": a run of the specification, under a condition of the user's.

import type * as vscode from "vscode";
import type { Question } from "../webview/messages";
import { nameOf } from "./documents";
import { type PanelContent, type PanelPlace, RunPanel } from "./panel";
import { describeAll } from "./parameters";

const FORM = `<form id="question">
    <label for="such-that">Such that</label>
    <input id="such-that" spellcheck="false" autocomplete="off"
      placeholder="any formula over the names of the file">
    <button>Find a run</button>
  </form>`;

export class TracePanel extends RunPanel {
  constructor(place: PanelPlace, question: Question) {
    const title = `Run of ${nameOf(place.source)}`;
    super(place, question, { title, search: "logic", form: FORM });
  }

  protected async request(token: vscode.CancellationToken): Promise<PanelContent> {
    const uri = this.source.toString();
    const [parameters, { text, svg, formula }] = await Promise.all([
      this.server.ask("tlsf/parameters", { uri }, token),
      this.server.ask("tlsf.showTrace", { uri, suchThat: this.question.suchThat }, token),
    ]);
    return {
      parameters: describeAll(parameters),
      parts: [{ text, svg, formula, about: this.source }],
    };
  }
}

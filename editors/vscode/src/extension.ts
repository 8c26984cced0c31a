import * as vscode from "vscode";
import type { Question } from "../webview/messages";
import { SAVED } from "./baseline";
import { offerBudgetSettings } from "./budgets";
import { pickBaseline } from "./comparison";
import { isSource, onlyVisibleSource, openSource, sourceOf } from "./documents";
import { CONTROLLER, exportAs, exportWithPreferences, MONITOR, SPECIFICATION } from "./export";
import { watchMoves } from "./moves";
import { newSpecification } from "./newSpecification";
import { Panels } from "./panels";
import { changeParameters, showParametersInStatusBar } from "./parameters";
import { Previews } from "./previews";
import { isCancellation, Server } from "./server";
import { messageOf, showError } from "./support";
import { TestExplorer } from "./testExplorer";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const onDidMove = watchMoves(context);
  const server = (running = new Server(context, onDidMove));
  const previews = new Previews(context, server, onDidMove);
  const panels = new Panels(context, server, onDidMove);
  showParametersInStatusBar(context, server, panels);
  new TestExplorer(context, server);

  /** A command about the specification that a menu names, or else the active one. */
  const sourceCommand = (name: string, run: (source: vscode.Uri) => Promise<void>) =>
    vscode.commands.registerCommand(name, async (target: unknown) => {
      try {
        const source =
          target instanceof vscode.Uri
            ? sourceOf(target)
            : (panels.activeSource ?? onlyVisibleSource());
        if (!source || !isSource(await openSource(source))) {
          throw new Error("This command needs a TLSF file on disk, or an untitled one.");
        }
        await run(source);
      } catch (error) {
        if (!isCancellation(error)) void showError(messageOf(error));
      }
    });
  const opener = (kind: Question["kind"], baseline?: string) => (source: vscode.Uri) =>
    panels.show({ kind, source: source.toString(), baseline });
  const [trace, explain, play] = [opener("trace"), opener("explanation"), opener("play")];

  server.intercept("tlsf.openBasic", (source, section) => previews.show(source, section));
  server.intercept("tlsf.openTrace", trace);
  server.intercept("tlsf.openExplanation", explain);
  server.intercept("tlsf.openPlay", play);
  server.intercept("tlsf.openTests", opener("tests"));
  server.intercept("tlsf.openComparison", opener("comparison", SAVED.key));

  // The language client registers the server's commands under their own names, so these differ.
  context.subscriptions.push(
    offerBudgetSettings(),
    sourceCommand("tlsf.preview", (source) => previews.show(source)),
    sourceCommand("tlsf.refreshPreview", (source) => previews.refresh(source)),
    sourceCommand("tlsf.trace", trace),
    sourceCommand("tlsf.explain", explain),
    sourceCommand("tlsf.startPlay", play),
    sourceCommand("tlsf.test", opener("tests")),
    sourceCommand("tlsf.compare", async (source) => {
      const baseline = await pickBaseline(source);
      if (baseline) await opener("comparison", baseline.key)(source);
    }),
    sourceCommand("tlsf.changeParameters", (source) => changeParameters(server, source)),
    sourceCommand("tlsf.exportAs", (source) => exportAs(server, source, SPECIFICATION)),
    sourceCommand("tlsf.exportControllerAs", (source) => exportAs(server, source, CONTROLLER)),
    sourceCommand("tlsf.exportPreferringControllerAs", (source) =>
      exportWithPreferences(server, source),
    ),
    sourceCommand("tlsf.exportMonitorAs", (source) => exportAs(server, source, MONITOR)),
    vscode.commands.registerCommand("tlsf.new", () => newSpecification(server)),
    vscode.commands.registerCommand("tlsf.restartServer", () => server.restart()),
    vscode.commands.registerCommand("tlsf.showLog", () => {
      server.showLog();
    }),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

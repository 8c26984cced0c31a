import * as vscode from "vscode";
import { type Baseline, SAVED } from "./baseline";
import { ComparisonPanel, pickBaseline } from "./comparison";
import { activeSource, isSource, openSource, sourceOf } from "./documents";
import { ExplanationPanel } from "./explanation";
import { CONTROLLER, exportAs, SPECIFICATION } from "./export";
import { watchMoves } from "./moves";
import { RunPanels } from "./panel";
import { changeParameters, showParametersInStatusBar } from "./parameters";
import { PlayPanel } from "./play";
import { Previews } from "./previews";
import { Server } from "./server";
import { messageOf, showError } from "./support";
import { TracePanel } from "./trace";

let running: Server | undefined;

/** A command about the specification that a menu names, or else the active one. */
function sourceCommand(
  name: string,
  run: (source: vscode.Uri) => Promise<void>,
): vscode.Disposable {
  return vscode.commands.registerCommand(name, async (target: unknown) => {
    try {
      const source = target instanceof vscode.Uri ? sourceOf(target) : activeSource();
      if (!source || !isSource(await openSource(source))) {
        throw new Error("This command needs a TLSF file on disk, or an untitled one.");
      }
      await run(source);
    } catch (error) {
      void showError(messageOf(error));
    }
  });
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const onDidMove = watchMoves(context);
  const server = (running = new Server(context, onDidMove));
  const previews = new Previews(context, server, onDidMove);
  const assets = vscode.Uri.joinPath(context.extensionUri, "dist");
  const opener = (Panel: typeof TracePanel | typeof ExplanationPanel | typeof PlayPanel) => {
    const panels = new RunPanels(context, onDidMove);
    return (source: vscode.Uri): Promise<void> =>
      panels.show(source, (column) => new Panel(server, source, assets, column));
  };
  const [trace, explain, play] = [opener(TracePanel), opener(ExplanationPanel), opener(PlayPanel)];
  const comparisons = new RunPanels(context, onDidMove);
  const compare = (source: vscode.Uri, baseline: Baseline | undefined): void => {
    if (!baseline) return;
    const column = comparisons.find(source)?.panel.viewColumn ?? vscode.ViewColumn.Beside;
    comparisons.add(new ComparisonPanel(server, source, baseline, assets, column));
  };
  showParametersInStatusBar(context, server);

  server.intercept("tlsf.openBasic", (source, section) => previews.show(source, section));
  server.intercept("tlsf.openTrace", trace);
  server.intercept("tlsf.openExplanation", explain);
  server.intercept("tlsf.openPlay", play);
  server.intercept("tlsf.openComparison", (source) => {
    compare(source, SAVED);
  });

  // The language client registers the server's commands under their own names, so these differ.
  context.subscriptions.push(
    sourceCommand("tlsf.preview", (source) => previews.show(source)),
    sourceCommand("tlsf.refreshPreview", (source) => previews.refresh(source)),
    sourceCommand("tlsf.trace", trace),
    sourceCommand("tlsf.explain", explain),
    sourceCommand("tlsf.startPlay", play),
    sourceCommand("tlsf.compare", async (source) => {
      compare(source, await pickBaseline(source));
    }),
    sourceCommand("tlsf.changeParameters", (source) => changeParameters(server, source)),
    sourceCommand("tlsf.exportAs", (source) => exportAs(server, source, SPECIFICATION)),
    sourceCommand("tlsf.exportControllerAs", (source) => exportAs(server, source, CONTROLLER)),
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

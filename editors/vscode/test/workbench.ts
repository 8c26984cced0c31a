// Real VS Code (code-server in Chromium) with the packaged extension, on a scratch folder.

import assert from "node:assert/strict";
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";

const PATIENCE_MS = 60_000;
/** How long an action that can be repeated is given to take effect. */
const ATTEMPT_MS = 10_000;

const QUIET_SETTINGS = {
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "files.hotExit": "off",
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "workbench.colorTheme": "Default Dark Modern",
  // An editor or a webview that takes the focus late would close the palette or a list.
  "workbench.quickOpen.closeOnFocusLost": false,
  "workbench.startupEditor": "none",
};

export function fromEnvironment(name: string): string {
  return process.env[name] ?? assert.fail(`${name} is not set: run editors/test`);
}

/** Repeats a check until it passes. */
export async function eventually(check: () => unknown, timeout = PATIENCE_MS): Promise<void> {
  const deadline = Date.now() + timeout;
  for (;;) {
    try {
      await check();
      return;
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await sleep(200);
  }
}

export async function textOf(locator: Locator): Promise<string> {
  return (await locator.allTextContents()).join("\n").replaceAll("\u00a0", " ");
}

export function shows(locator: Locator, pattern: RegExp, timeout = PATIENCE_MS): Promise<void> {
  return eventually(async () => {
    assert.match(await textOf(locator), pattern);
  }, timeout);
}

export class Workbench {
  private readonly scratch = fs.mkdtempSync(path.join(os.tmpdir(), "tlsf-vscode-"));
  readonly folder = path.join(this.scratch, "specs");
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;
  page!: Page;

  constructor() {
    fs.mkdirSync(this.folder);
  }

  async start({ trusted = true, settings = {} } = {}): Promise<void> {
    const userData = path.join(this.scratch, "data/code-server/User");
    fs.mkdirSync(userData, { recursive: true });
    const allSettings = JSON.stringify({ ...QUIET_SETTINGS, ...settings });
    fs.writeFileSync(path.join(userData, "settings.json"), allSettings);

    const entry = fromEnvironment("CODE_SERVER");
    const env: NodeJS.ProcessEnv = { PATH: process.env.PATH, EXTENSIONS_GALLERY: "{}" };
    env.HOME = env.TMPDIR = this.scratch;
    for (const kind of ["CONFIG", "DATA", "CACHE", "STATE"]) {
      env[`XDG_${kind}_HOME`] = path.join(this.scratch, kind.toLowerCase());
    }
    execFileSync(process.execPath, [entry, "--install-extension", fromEnvironment("VSIX")], {
      env,
      stdio: "pipe",
    });

    const flags = ["--bind-addr=127.0.0.1:0", "--auth=none", "--disable-proxy"];
    flags.push("--disable-telemetry", "--disable-update-check");
    if (trusted) flags.push("--disable-workspace-trust");
    const server = spawn(process.execPath, [entry, ...flags], { env, detached: true });
    this.server = server;
    let log = "";
    for (const stream of [server.stdout, server.stderr]) {
      stream.on("data", (chunk: Buffer) => (log += chunk.toString()));
    }
    const address = /listening on (http:\/\/127\.0\.0\.1:\d+)/;
    await eventually(() => {
      assert.match(log, address);
    });

    this.browser = await chromium.launch({
      executablePath: fromEnvironment("CHROMIUM"),
      args: [
        ...["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"],
        ...["--disable-background-networking", "--disable-component-update"],
        // The page needs nothing but the local server.
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ],
    });
    this.page = await this.browser.newPage({ viewport: { width: 1400, height: 860 } });
    this.page.setDefaultTimeout(PATIENCE_MS);
    await this.page.goto(`${address.exec(log)?.[1] ?? ""}/?folder=${this.folder}`);
    await this.page.locator(".explorer-folders-view").waitFor();
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    if (this.server?.pid && this.server.exitCode === null) {
      const exited = once(this.server, "exit");
      process.kill(-this.server.pid, "SIGKILL");
      await exited;
    }
    fs.rmSync(this.scratch, { recursive: true, force: true, maxRetries: 5 });
  }

  /** Puts a copy of a file of editors/testing into the folder, before `start`. */
  addFile(name: string, sample = "arbiter.tlsf"): void {
    fs.copyFileSync(path.join(__dirname, "../../testing", sample), path.join(this.folder, name));
  }

  /** Opens a file as the only editor. */
  async open(name: string): Promise<void> {
    // The explorer's rows move when a file appears, so a click may land on another one.
    await eventually(async () => {
      await this.closeAll();
      await this.explorer(name).dblclick();
      await shows(this.lines(name), /INFO/, ATTEMPT_MS);
    });
  }

  private async closeAll(): Promise<void> {
    await this.page.keyboard.press("Escape");
    if (!(await this.page.locator(".tab").count())) return;
    await this.run("File: Save All Files");
    await this.page.locator(".tab.dirty").first().waitFor({ state: "detached" });
    await this.run("View: Close All Editors");
    await this.page.locator(".tab").first().waitFor({ state: "detached" });
  }

  async reload(): Promise<void> {
    const reloaded = this.page.waitForEvent("load");
    await this.run("Developer: Reload Window");
    await reloaded;
  }

  /** Shows a file in the tab that the next such file replaces. */
  async glance(name: string): Promise<void> {
    await eventually(async () => {
      await this.explorer(name).click();
      await shows(this.lines(name), /INFO/, ATTEMPT_MS);
    });
  }

  explorer(name: string): Locator {
    return this.page.getByRole("treeitem", { name, exact: true });
  }

  tab(name: string): Locator {
    return this.page.locator(".tab", { has: this.page.getByText(name, { exact: true }) });
  }

  async closeTab(name: string): Promise<void> {
    await this.tab(name).click({ button: "middle" });
  }

  write(name: string, text: string): void {
    fs.writeFileSync(path.join(this.folder, name), text);
  }

  read(name: string): string {
    return fs.readFileSync(path.join(this.folder, name), "utf8");
  }

  editor(name: string): Locator {
    return this.page
      .locator(
        `.editor-instance .monaco-editor:is([data-uri*="/${name}"], [data-uri$=":${name}"], [data-uri*=":${name}?"])`,
      )
      .first();
  }

  /** The lines of an editor that are on the screen. */
  lines(name: string): Locator {
    return this.editor(name).locator(".view-line");
  }

  /** The last code lens with that title. */
  lens(name: string, title: string | RegExp): Locator {
    const lenses = this.editor(name).locator(".codelens-decoration");
    return lenses.getByText(title, { exact: true }).last();
  }

  /** Clicks a code lens that opens an editor or a panel beside the file. */
  async followLens(name: string, title: string | RegExp): Promise<void> {
    const opened = this.page.locator(".tab").nth(await this.page.locator(".tab").count());
    // VS Code drops a click on a lens that it is replacing, as it does when a verdict arrives.
    await eventually(async () => {
      await this.lens(name, title).click();
      await opened.waitFor({ timeout: ATTEMPT_MS });
    });
  }

  async goTo(name: string, line: number, column: number): Promise<void> {
    await this.editor(name).locator("textarea, .native-edit-context").first().focus();
    await this.page.keyboard.press("Control+g");
    await this.answer(`:${line}:${column}`);
  }

  /** Runs a command from the palette. */
  async run(command: string): Promise<void> {
    // An editor that takes the focus late closes the palette, so it may need opening again.
    await eventually(async () => {
      await this.page.keyboard.press("F1");
      await this.choose(command, ">", ATTEMPT_MS);
    });
  }

  /** Takes an entry of the open list. */
  async choose(label: string, prefix = "", timeout = PATIENCE_MS): Promise<void> {
    await this.page.locator(".quick-input-box input").fill(prefix + label, { timeout });
    await this.page
      .locator(".quick-input-list .label-name")
      .getByText(label, { exact: true })
      .first()
      .click({ timeout });
  }

  /** Fills in the open input box. */
  async answer(text: string): Promise<void> {
    const input = this.page.locator(".quick-input-box input");
    await input.fill(text);
    await input.press("Enter");
    await input.waitFor({ state: "hidden" });
  }

  /** Keeps a picture, if SCREENSHOTS names a folder. */
  async photograph(name: string): Promise<void> {
    const folder = process.env.SCREENSHOTS;
    if (folder) await this.page.screenshot({ path: path.join(folder, `${name}.png`) });
  }

  get statusBar(): Locator {
    return this.page.locator(".statusbar");
  }

  get notifications(): Locator {
    return this.page.locator(".notification-list-item-message");
  }
}

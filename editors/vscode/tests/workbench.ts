// The workbench is VS Code with the .vsix installed. It is code-server on the loopback address,
// shown in a headless Chromium.

import assert from "node:assert/strict";
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";

import {
  type Browser,
  chromium,
  type FrameLocator,
  type Locator,
  type Page,
} from "playwright-core";

const PATIENCE_MS = 90_000;
const RETRY_MS = 4000;
const KEYSTROKE_MS = 15;
const LINE_END_MS = 350;

const USER_SETTINGS = {
  "security.workspace.trust.startupPrompt": "never",
  "security.workspace.trust.banner": "never",
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.reduceMotion": "on",
  "workbench.editor.enablePreview": false,
  "files.autoSave": "off",
  "editor.minimap.enabled": false,
  "chat.commandCenter.enabled": false,
  "git.enabled": false,
  "workbench.welcomePage.walkthroughs.openOnInstall": false,
};

/** This stands for an extension that owns one of the formats. */
const OTHER_EXTENSION = {
  name: "other",
  publisher: "other",
  version: "1.0.0",
  engines: { vscode: "*" },
  contributes: { languages: [{ id: "other", aliases: ["Other Yacc"], extensions: [".yy"] }] },
};

export class Workbench {
  private readonly home = fs.mkdtempSync(path.join(os.tmpdir(), "cfg-lsp-vscode-"));
  readonly folder = path.join(this.home, "grammars");
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;
  page!: Page;

  /** Opens a folder of these files. It is not trusted. */
  async start(files: Record<string, string>): Promise<void> {
    for (const [name, text] of Object.entries(files)) {
      this.write(name, text);
    }
    const manifest = path.join(this.home, "extensions/other.other-1.0.0/package.json");
    write(manifest, JSON.stringify(OTHER_EXTENSION));
    write(path.join(this.home, "data/User/settings.json"), JSON.stringify(USER_SETTINGS));
    const address = await this.serve();
    this.browser = await chromium.launch({
      executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
      args: [
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ],
    });
    this.page = await this.browser.newPage({ viewport: { width: 1200, height: 860 } });
    this.page.setDefaultTimeout(PATIENCE_MS);
    await this.page.goto(`${address}?folder=${encodeURIComponent(this.folder)}`);
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    if (this.server?.pid !== undefined && this.server.exitCode === null) {
      const exited = once(this.server, "exit");
      // This ends the whole group, since the extension host and the language server are in it.
      process.kill(-this.server.pid, "SIGKILL");
      await exited;
    }
    fs.rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  write(name: string, text: string): void {
    write(path.join(this.folder, name), text);
  }

  read(name: string): string {
    const file = path.join(this.folder, name);
    return fs.existsSync(file) ? fs.readFileSync(file, "utf8") : "";
  }

  /** Finds the page of the panel that was opened last. */
  panel(): FrameLocator {
    return this.page.locator("iframe.webview").last().contentFrame().frameLocator("#active-frame");
  }

  /** Finds the editor of a file, while it is on the screen. */
  editor(name: string): Locator {
    return this.page.locator(`.monaco-editor[data-uri$="/${name}"]`);
  }

  async open(name: string): Promise<Locator> {
    const editor = this.editor(name);
    const firstLine = editor.locator(".view-line").first();
    // The Explorer drops a click while it takes in a new file.
    await this.repeatUntil(firstLine, () =>
      this.page.getByRole("treeitem", { name, exact: true }).click(),
    );
    await firstLine.click();
    // Over a symbol, the pointer would bring up hovers and links.
    await this.page.mouse.move(0, 0);
    await this.press("Control+Home");
    return editor;
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) {
      await this.page.keyboard.press(key);
    }
  }

  /** Pauses before each Enter, as a person does, so that a list of suggestions has time to open. */
  async type(text: string): Promise<void> {
    for (const line of text.split(/(?<=\n)/)) {
      await this.page.keyboard.type(line.replace("\n", ""), { delay: KEYSTROKE_MS });
      if (line.endsWith("\n")) {
        await this.page.waitForTimeout(LINE_END_MS);
        await this.press("Enter");
      }
    }
  }

  /** Saves the active editor, and returns the text of its file. */
  async save(name: string): Promise<string> {
    // The pane's tab has the file's name in its title too.
    const tab = (state: string) =>
      this.page.locator(`.tab.active[data-resource-name="${name}"]${state}`);
    await tab(".dirty").waitFor();
    // A panel that is closing may still hold the keyboard.
    await this.repeatUntil(tab(":not(.dirty)"), async () => {
      await tab("").click();
      await this.press("Control+S");
    });
    return this.read(name);
  }

  /** Finds the rows of the list of suggestions. */
  suggestions(): Locator {
    return this.page.locator(".suggest-widget.visible .monaco-list-row");
  }

  /** Opens the list of suggestions, and waits for a row with this text. */
  async suggest(text: string): Promise<void> {
    const row = this.suggestions().filter({ hasText: text }).first();
    await this.repeatUntil(row, () => this.press("Escape", "Control+Space"));
  }

  async command(title: string): Promise<void> {
    const input = this.page.locator(".quick-input-box input");
    const row = this.page.locator(".quick-input-list-entry", { hasText: title }).first();
    // The palette lists only what was on offer when it opened, and closes if a panel takes the focus.
    await this.retry(async () => {
      if (await input.isVisible()) {
        await this.press("Escape");
      }
      await this.press("F1");
      await input.fill(`>${title}`, { timeout: RETRY_MS });
      await row.click({ timeout: RETRY_MS });
    });
  }

  /** The browser's own reload would not wait for the workbench to store its state. */
  async reload(): Promise<void> {
    const loaded = this.page.waitForEvent("load");
    await this.command("Developer: Reload Window");
    await loaded;
  }

  cursorAt(line: number): Locator {
    return this.page.locator('[id="status.editor.selection"]', { hasText: `Ln ${String(line)},` });
  }

  async pick(label: string): Promise<void> {
    await this.page.locator(".quick-input-list-entry", { hasText: label }).first().click();
  }

  async expectLanguage(name: string): Promise<void> {
    await this.page.locator('[id="status.editor.mode"]', { hasText: name }).waitFor();
  }

  notification(text: string): Locator {
    return this.page.locator(".notification-toast", { hasText: text });
  }

  /** VS Code drops some actions that come too early, such as a request for a hover. */
  async repeatUntil(outcome: Locator, act: () => Promise<void>): Promise<void> {
    await this.retry(async () => {
      await act();
      await outcome.waitFor({ timeout: RETRY_MS });
    });
  }

  async until(what: string, holds: () => Promise<boolean> | boolean): Promise<void> {
    for (const deadline = Date.now() + PATIENCE_MS; !(await holds());) {
      assert.ok(Date.now() < deadline, `waited in vain until ${what}`);
      await this.page.waitForTimeout(100);
    }
  }

  /** Waits until the extension's output channel holds the text. */
  async expectLog(text: string): Promise<void> {
    await this.until(`the log holds “${text}”`, () => this.log().includes(text));
  }

  log(): string {
    const logs = path.join(this.home, "data/logs");
    return fs
      .readdirSync(logs, { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith("-cfg-lsp.log"))
      .map((name) => fs.readFileSync(path.join(logs, name), "utf8"))
      .join("");
  }

  async screenshot(name: string): Promise<void> {
    const directory = process.env.SCREENSHOTS;
    if (directory) {
      await this.page.screenshot({ path: path.join(directory, `${name}.png`) });
    }
  }

  private async retry(attempt: () => Promise<void>): Promise<void> {
    for (const deadline = Date.now() + PATIENCE_MS; ;) {
      try {
        await attempt();
        return;
      } catch (failure) {
        assert.ok(Date.now() < deadline, String(failure));
      }
    }
  }

  private async serve(): Promise<string> {
    const config = path.join(this.home, "config.yaml");
    write(config, "auth: none\n");
    const command = [
      path.join(process.env.CODE_SERVER ?? "", "node_modules/code-server/out/node/entry.js"),
      `--config=${config}`,
      `--user-data-dir=${path.join(this.home, "data")}`,
      `--extensions-dir=${path.join(this.home, "extensions")}`,
      "--disable-telemetry",
      "--disable-update-check",
    ];
    const env = {
      PATH: process.env.PATH,
      HOME: this.home,
      TMPDIR: this.home,
      EXTENSIONS_GALLERY: "{}",
      CFG_LSP_LOG: "info",
    };
    const install = ["--install-extension", path.resolve("cfg-lsp.vsix")];
    execFileSync(process.execPath, [...command, ...install], { env });

    const listen = ["--bind-addr=127.0.0.1:0", "--disable-proxy"];
    const server = (this.server = spawn(process.execPath, [...command, ...listen], {
      env,
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    }));
    for (const signal of ["SIGINT", "SIGTERM"]) {
      process.once(signal, () => void this.stop().finally(() => process.exit(1)));
    }
    for await (const line of createInterface(server.stdout)) {
      const address = /HTTP server listening on (\S+)/.exec(line)?.[1];
      if (address) {
        server.stdout.resume();
        return address;
      }
    }
    throw new Error("code-server ended before it listened");
  }
}

function write(file: string, text: string): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}

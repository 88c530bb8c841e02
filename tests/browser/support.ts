import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { test as base, expect, type Page } from "@playwright/test";
import { host } from "./host";

export interface Options { transport: "server" | "site" }

export interface Served { address: string; stop(): Promise<void> }

/** Starts the command that KERMACK names, or else the Release build. */
export async function serve(port = "0", ...args: string[]): Promise<Served> {
  const command = process.env.KERMACK ?? "artifacts/bin/Kermack.Cli/release/Kermack.Cli";
  const child = spawn(command, ["serve", ...args, "--port", port, "--no-open"], { stdio: ["ignore", "pipe", "inherit"] });
  const ended = once(child, "exit");
  const [said] = await Promise.race([once(child.stdout, "data"), ended]) as unknown[];
  const address = /http:\S+/.exec(String(said))?.[0];
  if (!address) throw new Error(`The server did not start: ${String(said)}`);
  return {
    address,
    async stop() {
      child.kill("SIGTERM");
      expect(await ended).toEqual([0, null]);
    },
  };
}

/** The folder that scripts/site.sh has written. */
export const siteFolder = process.env.KERMACK_SITE ?? "artifacts/site";

/** Every test also fails on a script error, a breach of the content policy, or a request that leaves the page's own folder. */
export const test = base.extend<{ opens: boolean }, Options & { served: Served }>({
  opens: [true, { option: true }],
  transport: ["server", { option: true, scope: "worker" }],
  served: [async ({ transport }, use) => {
    const served = transport === "site" ? await host(siteFolder) : await serve();
    await use(served);
    await served.stop();
  }, { scope: "worker" }],
  page: async ({ page, served, transport, opens }, use) => {
    base.skip(transport === "site" && !existsSync(join(siteFolder, "index.html")), "The site has not been built.");
    const faults: string[] = [];
    page.on("pageerror", error => faults.push(String(error.stack)));

    // Where coloured text is typed over, Chromium's own editing tries a style attribute. The policy stops it, and the editor needs none.
    page.on("console", message => /Content Security Policy(?!.*style attributes)/.test(message.text()) && faults.push(message.text()));
    // Some tests start a host of their own, on another port.
    const own = new RegExp(`^(http://127\\.0\\.0\\.1:\\d+${new URL(served.address).pathname}|data:|blob:)`);
    page.context().on("request", request => own.test(request.url()) || faults.push(request.url()));
    if (opens) {
      await page.goto(served.address);
      await expect(tile(page, "R₀")).toHaveText("2");
    }

    await use(page);
    expect(faults).toEqual([]);
  },
});

export const editor = (page: Page) => page.getByRole("textbox", { name: "Model text" });
export const result = (page: Page) => page.locator("#result");
export const tile = (page: Page, label: string) => page.locator(".tiles div").filter({ has: page.getByText(label, { exact: true }) }).locator("dd");
export const plot = (page: Page) => page.locator(".plot.main .u-over");

export async function upload(page: Page, name: string, text: string): Promise<void> {
  await page.locator("#chooser").setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
}

/** Keeps back the readings of the text, as a slow machine does, until what it returns is called. */
export async function holdReadings(page: Page): Promise<() => void> {
  let release: (() => void) | undefined;
  const released = new Promise<void>(resolve => (release = resolve));
  await page.route("**/api/show", route => released.then(() => route.continue()));

  // On the site, a question goes to a worker.
  const gate = await page.evaluateHandle(() => {
    const post = Worker.prototype.postMessage, held: (() => void)[] = [];
    Worker.prototype.postMessage = function (this: Worker, question: { route: string }) {
      const send = () => post.call(this, question);
      if (question.route === "show") held.push(send);
      else send();
    };
    return () => {
      Worker.prototype.postMessage = post;
      for (const send of held) send();
    };
  });
  void released.then(() => gate.evaluate(open => open()));
  return () => release?.();
}

export async function openView(page: Page, name: string): Promise<void> {
  await page.getByRole("tab", { name }).click();
  await expect(result(page)).toHaveAttribute("aria-busy", "false");
}

export async function openExample(page: Page, title: string): Promise<void> {
  await page.getByRole("button", { name: "Examples" }).click();
  await page.getByRole("button", { name: title }).first().click();
  await expect(page.getByRole("heading", { level: 1 })).toContainText(title);
}

export async function enter(page: Page, label: string, text: string): Promise<void> {
  const box = page.getByRole("textbox", { name: label, exact: true });
  await box.fill(text);
  await box.press("Enter");
}

export async function download(page: Page, item: string): Promise<Buffer> {
  await page.getByRole("button", { name: "Download" }).click();
  const [file] = await Promise.all([page.waitForEvent("download"), page.locator("#downloads").getByRole("button", { name: item }).click()]);
  return readFile(await file.path());
}

/** How many of the main plot's pixels have a colour. */
export function inked(page: Page): Promise<number> {
  return page.locator(".plot.main canvas").evaluate((canvas: HTMLCanvasElement) => {
    const pixels = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
    let count = 0;
    for (let at = 0; at < pixels.length; at += 4) if (Math.abs((pixels[at] ?? 0) - (pixels[at + 2] ?? 0)) > 35) count++;
    return count;
  });
}

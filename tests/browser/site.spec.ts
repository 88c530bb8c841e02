// What only the static site has to do. The other files run against it too.
import { cp, mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, type Page } from "@playwright/test";
import { type Host, host } from "./host";
import { test as base, download, editor, enter, openView, result, serve, siteFolder, tile, upload } from "./support";

/** A host of the test's own, which the browser has never visited. */
const test = base.extend<{ own: Host }>({
  // oxlint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  own: async ({}, use) => {
    const own = await host(siteFolder);
    await use(own);
    await own.stop();
  },
});

test.use({ opens: false });

async function visit(page: Page, address: string): Promise<void> {
  await page.goto(address);
  await expect(tile(page, "R₀")).toHaveText("2");
}

const versionOf = (page: Page) => page.locator("meta[name=kermack-site]").getAttribute("content");
const keptVersions = (page: Page) => page.evaluate(async () => (await caches.keys()).map(name => name.split(" ").at(-1)).toSorted());
const untilKept = (page: Page) => expect.poll(() => page.evaluate(() => navigator.serviceWorker.controller?.state)).toBe("activated");

test("The first curve takes at most 5 MB, and Word's library is not among them", async ({ page, own }) => {
  await visit(page, own.address);
  const later = own.sent.findIndex(file => file.path === "service-worker.js"), first = later < 0 ? own.sent : own.sent.slice(0, later);
  const bytes = first.reduce((sum, file) => sum + file.bytes, 0), paths = first.map(file => file.path).join();
  console.log(`Before the first curve: ${bytes} bytes in ${first.length} files.`);
  expect(paths).toContain("Kermack.wasm.gz");
  expect(paths).not.toContain("OpenXml");
  expect(bytes).toBeLessThanOrEqual(5e6);
});

test("After one visit it works offline, with the parts that the visit did not use", async ({ page, own, context }) => {
  await visit(page, own.address);
  await untilKept(page);
  await own.stop();
  await (await context.newCDPSession(page)).send("Network.clearBrowserCache");
  await visit(page, `${own.address}index.html?from=course`);
  expect(String(await download(page, "Report for Word"))).toContain("media/image.png");
  await upload(page, "decay.xml", String(await download(page, "SBML")));
  await expect(page.getByRole("button", { name: "Edit as equations" })).toBeVisible();
  expect(page.url()).toBe(`${own.address}index.html?from=course`);
});

test("A new version replaces the kept one, once no page needs that", async ({ page, own, context }, info) => {
  await visit(page, own.address);
  await untilKept(page);
  const old = await versionOf(page) ?? "", next = "v-0123456789ab", folder = info.outputPath("next");
  await mkdir(folder, { recursive: true });
  await cp(join(siteFolder, old), join(folder, next), { recursive: true });
  await Promise.all(["index.html", "service-worker.js"].map(async name =>
    writeFile(join(folder, name), (await readFile(join(siteFolder, name), "utf8")).replaceAll(old, next))));
  [own.folder, own.sent] = [folder, []];

  const other = await context.newPage(), asked: string[] = [];
  other.on("request", request => asked.push(request.url()));
  await other.addInitScript(() => navigator.serviceWorker.addEventListener("controllerchange", () => (document.body.dataset.replaced = "yes")));
  await visit(other, own.address);
  await expect(other.locator("body")).toHaveAttribute("data-replaced", "yes");
  expect(await versionOf(other)).toBe(next);
  expect(asked.join()).not.toContain(old);

  // The host no longer has the files of the page that is still open.
  await (await context.newCDPSession(page)).send("Network.clearBrowserCache");
  expect(String(await download(page, "Report for Word"))).toContain("word/document.xml");
  await page.close();
  await own.stop();
  await visit(other, own.address);
  expect(await versionOf(other)).toBe(next);

  // Versions are forgotten at a visit, and the closed page's lock may outlast the first.
  await expect.poll(() => visit(other, own.address).then(() => keptVersions(other))).toEqual([next]);
});

test("A part that cannot be fetched is told of, and is fetched at the next try", async ({ page, own }) => {
  [own.lacks, own.declaresGzip] = [/OpenXml/, true];
  await visit(page, own.address);
  await page.getByRole("button", { name: "Download" }).click();
  await page.getByRole("button", { name: "Report for Word" }).click();
  await expect(page.locator("#notices")).toContainText("could not be loaded");
  own.lacks = null;
  expect(String(await download(page, "Report for Word"))).toContain("word/document.xml");
});

test("An engine that cannot be fetched is told of, and the page carries on when it can", async ({ page, own }) => {
  own.lacks = /Kermack\.wasm/;
  await page.goto(own.address);
  await expect(page.locator("#notices")).toContainText("could not be loaded");
  own.lacks = null;
  await expect(tile(page, "R₀")).toHaveText("2");
});

test("Long work shows its progress, lets the text be read meanwhile, and Stop ends its worker", async ({ page, served }) => {
  await visit(page, served.address);
  await openView(page, "Chance");
  await enter(page, "Runs", "100000000");
  await expect(page.locator("#stage")).toContainText("of 100,000,000 runs");
  await editor(page).press("Control+End");
  await page.keyboard.insertText("\nZ' = k, Z(0) = 0\n");
  await expect(page.getByRole("slider", { name: "Z(0) slider" })).toBeVisible();
  await editor(page).press("Control+z");
  await expect(page.getByRole("slider", { name: "Z(0) slider" })).toBeHidden();
  await expect(page.locator("#stage")).toContainText("of 100,000,000 runs");
  await page.getByRole("button", { name: "Stop" }).click();
  await expect(page.locator("#notices")).toContainText("Stopped");

  // A worker that still computes cannot answer.
  const answer = () => Promise.all(page.workers().map(worker => worker.evaluate(() => true).catch(() => true)));
  await answer();
  await openView(page, "Time");
  await enter(page, "k", "0.25");
  await expect(tile(page, "R₀")).toHaveText("4");
});

test("A slider's superseded requests end no worker", async ({ page, served }) => {
  await visit(page, served.address);
  await expect.poll(() => page.workers().length).toBe(2);
  const [first] = page.workers();

  // So many steps take longer than the page waits before it gives a request up.
  await openView(page, "Euler");
  await enter(page, "Step", "0.02");
  await expect(result(page)).toContainText("S(0.02)");
  await page.getByRole("slider", { name: "k slider" }).evaluate((slider: HTMLInputElement) => Promise.all(
    ["0.45", "0.4", "0.35", "0.3", "0.25"].map((value, move) => new Promise(done =>
      setTimeout(() => done(Object.assign(slider, { value }).dispatchEvent(new Event("input"))), 100 * move)))));
  await expect(result(page)).toContainText("0.25 × 0.02");
  expect(page.workers()).toContain(first);
});

test("Its numbers are the server's, to the last digit", async ({ page: own, browser, served }) => {
  async function tables(page: Page, address: string): Promise<string[]> {
    await visit(page, address);
    const run = String(await download(page, "Table .csv"));
    await openView(page, "Chance");
    return [run, String(await download(page, "Table .csv"))];
  }

  const server = await serve(), other = await browser.newPage();
  const expected = await tables(other, server.address).finally(() => other.close()).finally(() => server.stop());
  expect(await tables(own, served.address)).toEqual(expected);
});

test("Without HTTPS it works online", async ({ page, served }) => {
  await page.addInitScript(() => {
    for (const [owner, name] of [[Navigator, "serviceWorker"], [Navigator, "locks"], [Crypto, "randomUUID"]] as const) Reflect.deleteProperty(owner.prototype, name);
  });
  await visit(page, served.address);
  await expect.poll(() => page.workers().length).toBe(2);
});

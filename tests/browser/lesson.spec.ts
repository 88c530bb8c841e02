import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { deflateRawSync } from "node:zlib";
import { expect } from "@playwright/test";
import { openExample, test } from "./support";

const task = "Lower <b>b</b>.\n<img src=x onerror=alert(1)>";

function fragment(work: object): string {
  return `#v1.${deflateRawSync(JSON.stringify({ model: "I' = -k I\nk = 0.25\nI(0) = 1000\nuntil 4", ...work })).toString("base64url")}`;
}

test("A teacher's link carries a task as text, and only the chosen tabs", async ({ page, browser }) => {
  await page.getByRole("button", { name: "Share" }).click();
  await page.getByRole("textbox", { name: "Task" }).fill(task);
  for (const label of await page.locator("#link .check").all()) {
    if (!["Analysis", "Euler"].includes(await label.innerText())) await label.getByRole("checkbox").uncheck();
  }

  await expect(page.locator("#tabs button:visible")).toHaveCount(2);
  await page.keyboard.press("Escape");
  await page.reload();
  await page.getByRole("button", { name: "Share" }).click();
  const other = await browser.newPage();
  await other.goto(await page.getByRole("textbox", { name: "Link" }).inputValue());
  await expect(other.locator("#task-text")).toHaveText(task);
  await expect(other.getByRole("tab")).toHaveText(["Analysis", "Euler"]);
  await other.getByRole("tab", { selected: true }).press("ArrowLeft");
  await expect(other.getByRole("tab", { selected: true })).toHaveText("Euler");

  await openExample(other, "Measles");
  await expect(other.locator("#task")).toBeHidden();
  await expect(other.getByRole("tab", { name: "Time" })).toBeVisible();
  await other.close();
});

test("A tab that does not exist is named", async ({ page, served }) => {
  await page.goto(served.address + fragment({ tabs: ["euler", "weather"] }));
  await expect(page.locator("#notices")).toContainText("does not have: weather");
  await expect(page.getByRole("tab")).toHaveText(["Euler"]);
});

test("The page works from a subfolder, in a frame without storage", async ({ page, served }) => {
  // This stands for a course's host: it has the course page, and passes the workbench on under a folder, without its headers.
  const course = new URL(served.address).pathname, folder = `${course}course/kermack/`;
  const host = createServer((request, response) => void (async () => {
    const { url = "", method = "GET" } = request;
    if (!url.startsWith(folder)) {
      return response.setHeader("Content-Type", "text/html").end(`<iframe src="${folder}${fragment({ task })}" width="1200" height="700"></iframe>`);
    }

    const headers = { "Content-Type": "application/json", Accept: request.headers.accept ?? "*/*" };
    const reply = await fetch(served.address + url.slice(folder.length), { method, headers, body: method === "POST" ? String(await buffer(request)) : null });
    return response.writeHead(reply.status, { "Content-Type": reply.headers.get("Content-Type") ?? "" }).end(Buffer.from(await reply.arrayBuffer()));
  })().catch(() => response.destroy()));
  await once(host.listen(0, "127.0.0.1"), "listening");
  try {
    await page.addInitScript(() => {
      for (const name of ["localStorage", "sessionStorage"]) {
        Object.defineProperty(window, name, { get: () => { throw new DOMException("Denied", "SecurityError"); } });
      }
    });
    const origin = `http://127.0.0.1:${(host.address() as AddressInfo).port}`, frame = page.frameLocator("iframe");
    await page.goto(origin + course);
    await frame.getByRole("slider", { name: "k slider" }).fill("0.5");

    // 1000 exp(-2)
    await expect(frame.locator("#result")).toContainText("135.335");
    await expect(frame.locator("#task-text")).toHaveText(task);
    await frame.getByRole("button", { name: "Share" }).click();
    const link = await frame.getByRole("textbox", { name: "Link" }).inputValue();
    expect(link).toContain(`${origin}${folder}#v1.`);
    expect(await frame.getByRole("textbox", { name: "Code to embed" }).inputValue()).toContain(`<iframe src="${link}"`);
  } finally {
    host.close().closeAllConnections();
  }
});

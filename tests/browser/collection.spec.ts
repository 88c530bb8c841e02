import { readFile } from "node:fs/promises";
import { AxeBuilder } from "@axe-core/playwright";
import { expect, type Page } from "@playwright/test";
import { download, enter, openView, test, tile } from "./support";

async function choose(page: Page, item: string): Promise<void> {
  await page.getByRole("button", { name: "Download" }).click();
  await page.getByRole("button", { name: item }).click();
}

async function saved(page: Page, name: string): Promise<Buffer> {
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name }).click()]);
  return readFile(await file.path());
}

test("A picture has its title, its values and its pins", async ({ page }) => {
  await page.getByRole("button", { name: "Pin", exact: true }).click();
  await enter(page, "b", "0.002");
  await expect(tile(page, "R₀")).toHaveText("4");
  await page.getByRole("button", { name: "Download" }).click();
  await enter(page, "Title of the picture", "Twice <b>");
  await page.keyboard.press("Escape");
  const picture = String(await download(page, "Picture .svg"));
  for (const words of ["Twice &lt;b&gt;", "pinned: b = 0.001", "With b = 0.002, k = 0.5"]) expect(picture).toContain(words);
});

test("A collection keeps each view as it was, outlasts a reload, and becomes one file", async ({ page }) => {
  await enter(page, "Measure", "equilibrium(S)");
  await expect(tile(page, "equilibrium(S)")).toHaveText("500");
  await choose(page, "Collect this view");
  await page.getByLabel("Title of item 1").fill("Before");
  await page.getByLabel("Note of item 1").fill("S settles at <i>k/b</i>.");
  await page.getByRole("button", { name: "Close" }).click();
  await enter(page, "b", "0.002");
  await expect(tile(page, "equilibrium(S)")).toHaveText("250");
  await choose(page, "Collect this view");
  await page.getByLabel("Title of item 2").fill("After");
  await page.getByRole("button", { name: "Move item 2 up" }).click();
  await page.reload();
  await expect(tile(page, "R₀")).toHaveText("4");
  await openView(page, "Analysis");
  await choose(page, "Collect this view");
  await expect(page.getByLabel("Title of item 3")).toBeFocused();
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().include("#collection").analyze();
  expect(violations.map(found => found.id)).toEqual([]);

  const html = String(await saved(page, "Save as HTML"));
  expect(html).toMatch(/<h2>After<[^]*equilibrium\(S\)<\/td><td>250<[^]*<h2>Before<[^]*equilibrium\(S\)<\/td><td>500<[^]*&lt;i&gt;k\/b[^]*Verdict/);
  expect(html.match(/<img/g)).toHaveLength(2);
  expect((await saved(page, "Save for Word")).subarray(0, 2).toString()).toBe("PK");
});

import { AxeBuilder } from "@axe-core/playwright";
import { expect, type Page } from "@playwright/test";
import { editor, openExample, openView, result, test } from "./support";

async function audit(page: Page, what: string): Promise<void> {
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ["violations"], preload: false }).analyze();
  const serious = violations.filter(found => found.impact === "serious" || found.impact === "critical");
  expect.soft(serious.flatMap(found => found.nodes.map(node => `${found.id}: ${node.html} ${node.failureSummary}`)), what).toEqual([]);
  expect.soft(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth), `${what} overflows`).toBeLessThanOrEqual(0);
}

for (const [colorScheme, width] of [["light", 1366], ["dark", 360]] as const) {
  test(`No view has a serious axe finding, ${colorScheme} at ${width} pixels`, async ({ page }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 768 });
    await openExample(page, "Influenza in a boarding school");
    await page.getByRole("button", { name: "Fit", exact: true }).click();
    await expect(result(page)).toContainText("Log-likelihood");
    await audit(page, "Fit");
    for (const name of ["Phase plane", "Analysis", "Bifurcation", "Euler", "Chance", "Scenarios", "Sweep", "Sensitivity", "Find", "Rescale", "Time"]) {
      await openView(page, name);
      await audit(page, name);
    }

    await editor(page).fill("S' = -b S I # well\nI' = b S I - k I");
    await expect(page.locator("#symbolic")).toContainText("reproduction number");
    await audit(page, "the offer");
    await editor(page).fill("S' = -b S +");
    await expect(page.locator("#notices")).toContainText("Stale");
    await audit(page, "an error");
    for (const name of ["Examples", "Help", "Enlarge", "Share"]) {
      await page.getByRole("button", { name }).click();
      await audit(page, name);
      await page.keyboard.press("Escape");
    }
  });
}

test("A phone shows the sliders with the plot, and an error wherever the page is scrolled to", async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 640 });
  const plot = page.locator(".plot.main"), error = page.locator("#problems .error");
  async function expectBoth(): Promise<void> {
    await expect(page.getByRole("slider", { name: "b slider" })).toBeInViewport({ ratio: 1 });
    await expect(plot).toBeInViewport({ ratio: 1 });
    const [above, below] = [await plot.boundingBox(), await page.locator("#values").boundingBox()];
    expect(above && below && below.y - above.y - above.height).toBeGreaterThanOrEqual(0);
  }

  await expectBoth();
  expect(await page.evaluate(() => scrollY)).toBe(0);

  // On a lower screen the plot comes up when a slider moves.
  await page.setViewportSize({ width: 360, height: 480 });
  await page.getByRole("slider", { name: "b slider" }).dispatchEvent("input");
  await expectBoth();

  await editor(page).fill("S' = -(S");
  await expect(error).toBeInViewport({ ratio: 1 });
  await plot.evaluate(element => element.scrollIntoView());
  await expect(error).toBeInViewport({ ratio: 1 });
});

test("The keyboard leaves the editor, changes the view and reads a curve", async ({ page }) => {
  await editor(page).focus();
  await page.keyboard.press("Tab");
  await expect(page.getByRole("button", { name: "Enlarge" })).toBeFocused();
  await page.keyboard.press("Tab");
  await page.keyboard.press("Tab");
  await expect(page.getByRole("tab", { name: "Time" })).toBeFocused();
  await page.keyboard.press("ArrowLeft");
  await expect(page.getByRole("tab", { name: "Fit" })).toHaveAttribute("aria-selected", "true");
  await page.keyboard.press("Home");
  await page.getByRole("application").first().press("ArrowRight");
  await expect(page.locator(".main .tip")).toContainText(/days\)18[56]/);
});

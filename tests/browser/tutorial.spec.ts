import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { editor, enter, openExample, openView, result, test, tile } from "./support";

const tutorial = readFileSync("docs/tutorial.md", "utf8");
const [school = "", fading = "", births = ""] = [...tutorial.matchAll(/```epi .*\n([^`]*)```/g)].map(found => found[1]);

test("The tutorial can be followed in the page", async ({ page }) => {
  await editor(page).fill(school);
  await expect(tile(page, "Time of the peak")).toHaveText("13.81 days");
  await openView(page, "Analysis");
  await expect(result(page)).toContainText("60.8%");
  await openView(page, "Time");
  await enter(page, "Until", "200");
  await enter(page, "Measure", "S(peak_time(I)), final(S), Reff(0)");
  await expect(tile(page, "S(peak_time(I))")).toHaveText("200");
  await expect(tile(page, "final(S)")).toHaveText("50.1727");
  await expect(tile(page, "Reff(0)")).toHaveText("2.5");
  await page.getByRole("button", { name: "Pin", exact: true }).click();
  await enter(page, "a", "a/3");
  await expect(tile(page, "R₀")).toHaveText("0.85");

  await page.getByRole("button", { name: "Clear pins" }).click();
  await enter(page, "Until", "");
  await enter(page, "Measure", "");
  await editor(page).fill(fading);
  await enter(page, "Measure", "equilibrium(I)");
  await expect(tile(page, "equilibrium(I)")).toHaveText("16.129");
  await enter(page, "r", "1");
  await expect(tile(page, "equilibrium(I)")).toHaveText("333.333");

  await editor(page).fill(births);
  await expect(page.locator("#symbolic")).toContainText("It is stable wherever it exists.");
  await expect(page.getByRole("button", { name: "Use these values" })).toBeVisible();
  await openExample(page, "SIR with births and deaths");
  await enter(page, "S(0)", "49");
  await openView(page, "Analysis");
  await expect(result(page)).toContainText("the infection dies out");
  await enter(page, "I(0)", "20");
  await expect(result(page)).toContainText(/the infection persists.*62\.5.*1\.625/);
});

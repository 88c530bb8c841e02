// The page opens on SIRS, with b = 0.001, k = 0.5 and 1,000 people: R0 = 1000 b/k.
import { expect } from "@playwright/test";
import { download, editor, enter, openView, result, test } from "./support";

test("Find solves for the threshold", async ({ page }) => {
  await openView(page, "Find");
  await page.getByRole("button", { name: "Try R0() = 1" }).click();
  await expect(page.locator(".answer b")).toHaveText(/^b = (0\.0005|5e-0?4)$/);
  await page.getByLabel("Solve for").selectOption("k");
  await expect(page.locator(".answer b")).toHaveText("k = 1");
  await enter(page, "From", "0.1");
  await expect(page.locator("#notices")).toContainText("only one end");
});

test("Sweep lists one value, and maps two", async ({ page }) => {
  await openView(page, "Sweep");
  await enter(page, "Measure", "R0()");
  await expect(result(page).getByRole("row", { name: "0.0015 3", exact: true })).toBeVisible();
  await page.getByRole("combobox", { name: "And" }).selectOption("k");
  await expect(result(page).getByRole("img", { name: /over b and k/ })).toBeVisible();
  expect(String(await download(page, "Table .csv")).trimEnd().split("\n")).toHaveLength(1 + 21 * 21);
});

test("Sensitivity gives elasticities, and Sobol indices for ranges", async ({ page }) => {
  await openView(page, "Sensitivity");
  await enter(page, "Measure", "R0()");
  await expect(result(page).getByRole("row", { name: "k -1", exact: true })).toBeVisible();

  // Two equal uniform terms have half of the variance each.
  await enter(page, "Measure", "1000*b + k");
  await enter(page, "Vary", "b=0.001..0.002; k=1..2");
  await expect(page.locator(".ranked .numeric")).toHaveText([/^0\.(49|5)/, /^0\.(49|5)/]);
});

test("Rescale leaves SIR one parameter at most", async ({ page }) => {
  await editor(page).fill("S' = -a S I\nI' = a S I - b I\nR' = b I\na = 0.001, b = 0.2\nS(0) = 500, I(0) = 10, R(0) = 0\n");
  await expect(page.getByRole("textbox", { name: "S(0)" })).toHaveValue("500");
  await openView(page, "Rescale");
  await expect(result(page).locator("pre")).toContainText("one unit is 5");
  await expect(result(page).locator("math").first()).toBeVisible();
});

test("The phase plane of fractions has its triangle, and takes one end of a range", async ({ page }) => {
  await editor(page).fill("s' = -3 s i\ni' = 3 s i - i\ns(0) = 0.99, i(0) = 0.01\nuntil 20\n");
  await openView(page, "Phase plane");
  await expect(page.getByRole("button", { name: "feasible region, s + i ≤ 1" })).toBeVisible();
  await enter(page, "Up to", "0.25");
  await expect(result(page)).toHaveAttribute("aria-busy", "false");
  expect(String(await download(page, "Picture .svg"))).toMatch(/>0\.05</);
});

test("Euler compares steps on a measure", async ({ page }) => {
  await editor(page).fill("x' = x\nx(0) = 1\nuntil 1\n");
  await openView(page, "Euler");
  await enter(page, "Step", "1");
  await enter(page, "Measure", "final(x)");
  await expect(result(page).getByRole("row", { name: "1 2 -0.718", exact: true })).toBeVisible();
  await enter(page, "Compare with", "1/2");
  await expect(result(page).getByRole("row", { name: "0.5 2.25 -0.468 0.617", exact: true })).toBeVisible();
});

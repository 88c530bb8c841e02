// The page opens on SIRS, with b = 0.001, k = 0.5, r = 1/60 and 1,000 people: R0 = 1000 b/k = 2, and the threshold is k/b = 500.
import { expect } from "@playwright/test";
import { download, editor, enter, holdReadings, inked, openExample, openView, plot, result, test, tile, upload } from "./support";

test("Time tells values, zooms, pins and takes a log axis", async ({ page }) => {
  await expect(tile(page, "Herd immunity")).toHaveText("50%");
  await enter(page, "Measure", "equilibrium(S)");
  await expect(tile(page, "equilibrium(S)")).toHaveText("500");
  const { x = 0, y = 0, width = 0 } = await plot(page).boundingBox() ?? {};
  await page.mouse.move(x + width - 2, y + 50);
  await expect(page.locator(".main .tip")).toContainText(/S500\.\d/);

  await page.mouse.move(x + 1, y + 50);
  await page.mouse.down();
  await page.mouse.move(x + width / 10, y + 50, { steps: 3 });
  await page.mouse.up();
  await page.mouse.move(x + width - 2, y + 50);
  await expect(page.locator(".main .tip")).toContainText(/days\)3[56]/);
  await page.getByRole("button", { name: "Reset zoom" }).click();

  await page.getByRole("button", { name: "Pin", exact: true }).click();
  await enter(page, "b", "0.002");
  await expect(tile(page, "R₀")).toHaveText("4");
  const pinned = await inked(page);
  await page.getByRole("button", { name: "Clear pins" }).click();
  await expect.poll(() => inked(page)).toBeLessThan(0.8 * pinned);

  const linear = await inked(page);
  await page.getByLabel("Log axis").check();
  await expect.poll(() => inked(page)).not.toBe(linear);
});

test("Phase plane starts a trajectory at a click, and at a key", async ({ page }) => {
  await openView(page, "Phase plane");
  await expect(result(page).getByRole("row", { name: /S = 500, I = 16\.129 stable spiral/ })).toBeVisible();
  const runs = result(page).getByRole("cell", { name: /^from S/ });
  await expect(runs).toHaveCount(1);
  await plot(page).click({ position: { x: 100, y: 200 } });
  await expect(runs).toHaveCount(2);
  await page.locator(".plot.main").press("ArrowRight");
  await page.keyboard.press("Enter");
  await expect(runs).toHaveCount(3);
});

test("Analysis typesets R0, and its verdict follows the values", async ({ page }) => {
  await openView(page, "Analysis");
  await expect(result(page).locator("math mfrac").first()).toBeVisible();
  const verdict = result(page).locator("section").first();
  await expect(verdict).toContainText("Verdict");
  await expect(verdict).toContainText("16.129");
  await expect(verdict.locator(".equation")).toHaveText("R0=bNk=2");
  await enter(page, "k", "2");
  await expect(verdict).toContainText(/dies out|no outbreak/i);
});

test("Bifurcation finds R0 = 1 for each parameter", async ({ page }) => {
  await openView(page, "Bifurcation");
  await expect(result(page).getByRole("row", { name: /transcritical (0\.0005|5e-0?4) / })).toBeVisible();
  expect(await inked(page)).toBeGreaterThan(500);
  await page.getByLabel("Vary").selectOption("k");
  await expect(page.getByRole("textbox", { name: "To" })).toHaveAttribute("name", "high.k");
  await enter(page, "To", "3");
  await expect(result(page).getByRole("row", { name: /transcritical 1 / })).toBeVisible();
});

test("Euler works the steps out as its slider moves", async ({ page }) => {
  await openView(page, "Euler");
  await enter(page, "Step", "2");
  await expect(result(page)).toContainText("S(2) = 999 + (-0.999) × 2 = 997.002");
  await expect(page.getByLabel("Step size")).toHaveAttribute("aria-valuetext", "2");
  await page.getByLabel("Step size").press("ArrowLeft");
  await expect(result(page)).toContainText("S(1.5) = 999 + (-0.999) × 1.5 = 997.5015");
  await expect(result(page)).toContainText("faint curves are the accurate solution");
});

test("Chance draws bands, shows its progress and can be stopped", async ({ page }) => {
  await openView(page, "Chance");
  await expect(result(page)).toContainText(/branching process gives 50(\.\d+)?%/);
  expect(await inked(page)).toBeGreaterThan(500);
  await enter(page, "Runs", "100000000");
  await expect(page.locator("#stage")).toContainText("of 100,000,000 runs");
  await Promise.all([page.waitForEvent("requestfailed"), page.getByRole("button", { name: "Stop" }).click()]);
  await expect(page.locator("#notices")).toContainText("Stopped");
  await expect(page.locator("#work")).toBeHidden();
});

test("Chance leaps in a large population, unless it is told not to", async ({ page }) => {
  await editor(page).fill("I -> R @ 0.001*I\nI(0) = 1000000, R(0) = 0\nuntil 1");
  await expect(page.getByRole("textbox", { name: "I(0)" })).toHaveValue("1000000");
  await openView(page, "Chance");
  await expect(result(page)).toContainText("in leaps of");
  await page.getByLabel("Method").selectOption("Exact");
  await expect(result(page)).toContainText("seed 1, exact");
});

test("Scenarios offers a first one, and compares it", async ({ page }) => {
  await openView(page, "Scenarios");
  await page.getByRole("button", { name: "Add this scenario" }).click();
  await expect(editor(page)).toContainText("scenario lower: b = 0.75*b");
  await expect(result(page).getByRole("row", { name: /^lower [\d.]+ -[\d.]+/ })).toBeVisible();
});

test("Fit reads a dropped file, and finds the rate that made it", async ({ page }) => {
  await editor(page).fill("I' = -k I\nk = 0.1\nI(0) = 1000\n");
  await openView(page, "Fit");
  const rows = Array.from({ length: 12 }, (_, day) => `${day};${(1000 * Math.exp(-0.3 * day) + (day % 2 ? 0.01 : -0.01)).toFixed(2).replace(".", ",")}`);
  const dataTransfer = await page.evaluateHandle(text => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "ill.csv"));
    return transfer;
  }, `day;<b>still ill</b>\n${rows.join("\n")}\n`);
  await page.getByText("Drop a data file here").dispatchEvent("drop", { dataTransfer });
  await expect(result(page)).toContainText("12 rows, from 0 to 11");
  await page.getByLabel("Add a column").selectOption("<b>still ill</b>");
  await page.getByLabel("What does it count?").selectOption("I");
  await expect(page.getByLabel("Meaning of")).toHaveValue("I");
  await page.getByRole("checkbox", { name: "k", exact: true }).check();
  await enter(page, "Forecast for", "5");
  await page.getByRole("button", { name: "Fit", exact: true }).click();
  await expect(result(page).getByRole("row", { name: /^k 0\.3 / })).toBeVisible();
  await expect(result(page).getByRole("row", { name: /^16 8\.2[23]/ })).toBeVisible();
  await page.getByRole("button", { name: "Put these values in the model" }).click();
  await expect(editor(page)).toContainText(/k = 0\.(3000|2999)/);
});

test("Fit loses no quick choice, takes a filter as its advice writes it, and goes into the report", async ({ page }) => {
  await editor(page).fill("x' = a\na = 1\nx(0) = 1\n");
  await expect(page.getByRole("textbox", { name: "x(0)" })).toBeVisible();

  // The errors sum to zero and are orthogonal to the time, so least squares give 5 + 2t exactly.
  const rows = [1, -1, -1, 1].flatMap((error, day) => [`${day},north,${5 + 2 * day + error / 10}`, `${day},south,0`]);
  await upload(page, "two.csv", `day,place,seen\n${rows.join("\n")}\n`);
  await expect(page.locator("#notices")).toContainText("“Filter”");
  await enter(page, "Filter", '"place=north"');
  await expect(result(page)).toContainText("4 rows");

  await page.getByLabel("Running totals").selectOption("seen");
  await expect(result(page).getByRole("row", { name: /^seen .* 1\.8 2\.2$/ })).toBeVisible();
  await page.getByRole("checkbox", { name: "seen is a running total" }).click();
  await expect(result(page).getByRole("row", { name: /^seen .* 5\.1 11\.1$/ })).toBeVisible();

  const release = await holdReadings(page);
  await page.getByLabel("Add a column").selectOption("seen");
  await page.getByLabel("What does it count?").selectOption("x");
  await page.getByRole("checkbox", { name: "a", exact: true }).check();
  await page.getByRole("checkbox", { name: "x(0)" }).check();
  release();
  await expect(editor(page)).toContainText("observe seen ~ normal(x)fit afit x(0)");
  await expect(page.getByRole("button", { name: "first guess" })).toBeVisible();
  expect(String(await download(page, "Report .html"))).toContain("Fitted to two.csv");
  await page.getByRole("button", { name: "Fit", exact: true }).click();
  await expect(result(page).getByRole("row", { name: /^a 2 / })).toBeInViewport();
  await expect(result(page).getByRole("row", { name: /^x\(0\) 5 / })).toBeVisible();
});

test("Fit groups rows, adds days up, and takes priors and particles", async ({ page, transport }) => {
  test.skip(transport === "site", "Three fits take too long where the engine is interpreted.");
  await editor(page).fill(`index i in north, south
arrive[i]: -> X[i] @ a
X[i](0) = 0, a = 2
fit a ~ gamma(29, 28)
observe seen[i] ~ poisson(new(arrive[i])) # Cases
`);
  await expect(page.getByRole("textbox", { name: "a", exact: true })).toBeVisible();
  const rows = Array.from({ length: 14 }, (_, day) => ["north,2", "south,4"].map(row => `2021-03-${String(day + 1).padStart(2, "0")},${row}`));
  await upload(page, "long.csv", `date,place,seen\n${rows.flat().join("\n")}\n`);
  await expect(page.locator("#notices")).toContainText("“Group by”");
  await enter(page, "Group by", "place");
  await page.getByLabel("Add days up").selectOption("week");
  await expect(result(page)).toContainText("2 rows");

  // There are 84 cases in 28 days. With the prior, the peak is at (84 + 28)/(28 + 28).
  const fit = page.getByRole("button", { name: "Fit", exact: true });
  await fit.click();
  await expect(result(page).getByRole("row", { name: /^a 3 / })).toBeVisible();
  await expect(page.locator(".facets .name").first()).toHaveText(/^Cases \(north\), per week/);
  await page.getByLabel("Use priors").check();
  await fit.click();
  await expect(result(page).getByRole("row", { name: /^a 2 / })).toBeVisible();
  await page.getByLabel("Use priors").uncheck();
  await page.locator("select[name=chance]").selectOption("exact");
  await enter(page, "Particles", "123");
  await fit.click();
  await expect(result(page)).toContainText("123 particles");
});

test("Fit gives each curve a panel with its name and its band", async ({ page }) => {
  await openExample(page, "Influenza in a boarding school");
  await enter(page, "Curves", "Reff");
  await page.getByRole("button", { name: "Fit", exact: true }).click();
  await expect(page.locator(".facets .name")).toHaveText([/^in_bed/, /^Effective reproduction number \(Reff\)On 4 Feb 1978: 0\.11/]);
  await expect(page.locator(".facets canvas")).toHaveCount(2);
  await expect(page.locator(".fit .plot.main")).toBeHidden();
  expect(String(await download(page, "Table .csv"))).toMatch(/^t,date,Reff_mean/);
});

test("The boarding school gives the published fit", async ({ page }) => {
  await openExample(page, "Influenza in a boarding school");
  await page.getByRole("button", { name: "Fit", exact: true }).click();
  await expect(result(page).getByRole("row", { name: /^beta 1\.669/ })).toBeVisible();
});

import { expect } from "@playwright/test";
import { editor, openView, result, test, upload } from "./support";

// Without recovery I is logistic, so the cases of each day have a closed form.
const infected = (day: number) => 1000 / (1 + 999 * Math.exp(-0.5 * day));
const days = Array.from({ length: 30 }, (_, at) => at + 1);
const rows = days.map(day => `${day},${(infected(day) - infected(day - 1)).toFixed(3)},${infected(day).toFixed(3)}`);

for (const [column, meaning] of [["New cases", "new S → I"], ["Total", "all so far: S → I"]] as const) {
  test(`Fit asks what the column ${column} counts`, async ({ page }) => {
    await editor(page).fill("S -> I @ beta*S*I/1000\nbeta = 0.4\nS(0) = 999, I(0) = 1\nfit beta\n");
    await expect(page.getByRole("textbox", { name: "S(0)" })).toHaveValue("999");
    await upload(page, "cases.csv", `day,New cases,Total\n${rows.join("\n")}\n`);
    await page.getByLabel("Add a column").selectOption(column);
    const fit = page.locator("#controls").getByRole("button", { name: "Fit", exact: true });
    await expect(page.getByLabel("What does it count?")).toHaveValue("");
    await expect(fit).toBeDisabled();
    await page.getByLabel("What does it count?").selectOption({ label: meaning });
    await fit.click();
    await expect(result(page).getByRole("row", { name: /^beta 0\.(5|49999\d*|50000\d*) / })).toBeVisible();
    await expect(result(page)).not.toContainText("K623");

    await page.getByLabel("Meaning of").selectOption("I");
    await expect(editor(page)).toContainText("normal(I)");
    await fit.click();
    await expect(result(page)).toContainText("seems to count new cases");
  });
}

test("Chance shows the runs that took off beside the equations, or all runs", async ({ page }) => {
  await openView(page, "Chance");
  await expect(page.getByRole("button", { name: "I, where it took off" })).toBeVisible();
  await expect(page.getByRole("button", { name: "the equations" })).toBeVisible();
  await page.getByLabel("Include runs that fizzled").check();
  await expect(result(page).locator("figcaption")).not.toContainText("took off");
});

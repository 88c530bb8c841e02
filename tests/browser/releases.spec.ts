import { readFile } from "node:fs/promises";
import { expect } from "@playwright/test";
import { result, test } from "./support";

test("A link of format 1 opens with its model, table, view and step", async ({ page, served }) => {
  await page.goto(served.address + (await readFile("tests/releases/0.1/link.txt", "utf8")).trim());
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Stored decay");
  await expect(result(page)).toContainText("8 + (-2) × 2 = 4");
});

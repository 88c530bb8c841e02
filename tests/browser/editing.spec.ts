import { deflateRawSync } from "node:zlib";
import { expect } from "@playwright/test";
import { download, editor, enter, inked, openExample, openView, result, serve, test, tile } from "./support";

const decay = "I' = -k I\nk = 0.25\nI(0) = 1000\n";
const file = (name: string, text: string) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });

test("An error is underlined, the result stays as stale, and completion mends it", async ({ page }) => {
  const text = "S' = -beta S I\nI' = beta S I - gamma I\nbeta = 0.003, gamma = 1\nS(0) = 999, I(0) = 1, R(0) = 0\nR' = I*gamma";
  await editor(page).fill(text);
  await expect(tile(page, "R₀")).toHaveText("3");
  await page.keyboard.press("Backspace");
  await page.keyboard.press("Backspace");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("gam");
  await expect(page.locator("#problems")).toContainText("Line 5");
  await expect(page.locator("#notices")).toContainText("Stale");
  await expect(tile(page, "R₀")).toHaveText("3");
  expect(await inked(page)).toBeGreaterThan(500);

  await page.keyboard.type("m");
  await page.getByRole("option", { name: /^gamma/ }).click();
  await expect(page.locator("#problems")).toBeEmpty();
  await expect(page.locator("#notices")).toBeEmpty();
  await expect(page.locator("#equations .equation").first()).toHaveText(/dSdt=−βSI/);
  await expect(page.getByRole("img", { name: "Flow diagram: S to I, I to R" })).toBeVisible();
});

test("Sliders, boxes and the text keep in step", async ({ page }) => {
  await page.getByRole("slider", { name: "k slider" }).fill("0.25");
  await page.getByRole("slider", { name: "b slider" }).press("ArrowRight");
  await expect(tile(page, "R₀")).toHaveText("4.04");
  await expect(editor(page)).toContainText("b = 0.00101   # transmission");
  await expect(editor(page)).toContainText("k = 0.25     # recovery");

  await editor(page).fill("A' = -k A\nB' = k A\nk = 7\nA(0) = B(0) = 5");
  await expect(page.getByRole("slider", { name: "k slider" })).toHaveValue("7");
  await enter(page, "A(0)", "8");
  await expect(editor(page)).toHaveText(/k = 7B\(0\) = 5A\(0\) = 8$/);
  await expect(result(page).getByRole("row", { name: /^B 5 13 / })).toBeVisible();

  await openExample(page, "An outbreak across age groups");
  await enter(page, "N[old]", "30000");
  await expect(page.getByRole("textbox", { name: "S[old](0)" })).toHaveValue("30000");
});

test("A link opens the same model and view in another browser", async ({ page, browser }) => {
  await enter(page, "k", "0.2");
  await openView(page, "Euler");
  await enter(page, "Step", "2");
  await page.getByRole("button", { name: "Share" }).click();
  const other = await browser.newPage();
  await other.goto(await page.getByRole("textbox", { name: "Link" }).inputValue());
  await expect(result(other)).toContainText("R(2) = 0 + 0.2 × 2 = 0.4");
  await other.close();
});

test("A link of version 1 stays text and spares the draft, and a cut one says so", async ({ page, served }) => {
  await enter(page, "k", "0.2");
  const title = "<img src=x onerror=alert(1)>", packed = deflateRawSync(JSON.stringify({ model: `title "${title}"\n${decay}` })).toString("base64url");
  await page.goto(`${served.address}#v1.${packed}`);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(title);
  await page.goto(`${served.address}#v1.${packed.slice(0, 30)}`);
  await expect(page.locator("#notices")).toContainText("K810");
  await page.getByRole("button", { name: "Examples" }).click();
  await page.getByRole("button", { name: /SIRS.*Changed/ }).click();
  await expect(tile(page, "R₀")).toHaveText("5");
});

test("Neither a stopped server nor a reload loses typing", async ({ page }) => {
  const first = await serve("0", "sir");
  await page.goto(first.address);
  await expect(tile(page, "R₀")).toBeVisible();
  await first.stop();
  await editor(page).fill(decay);
  await expect(page.locator("#notices")).toContainText("K809");
  expect(String(await download(page, "Model .epi"))).toBe(decay);

  const second = await serve(new URL(first.address).port, "sir");
  try {
    await expect(page.getByRole("slider", { name: "k slider" })).toHaveValue("0.25");
    await page.reload();
    await expect(editor(page)).toContainText("k = 0.25");
  } finally {
    await second.stop();
  }
});

test("An uploaded model asks for its table, and runs once that is uploaded", async ({ page }) => {
  await page.locator("#chooser").setInputFiles(file("mine.epi", 'X\' = series("data/rate.csv", "rate")\r\nX(0) = 0\r\nuntil 10\r\n'));
  await expect(page.locator("#problems")).toContainText("not been uploaded");
  await page.locator("#chooser").setInputFiles(file("rate.csv", "time,rate\n0,1\n5,3\n10,3\n"));
  await expect(result(page).getByRole("row", { name: "X 0 20 10 20" })).toBeVisible();
});

test("The picture, the table and the reports download", async ({ page }) => {
  expect((await download(page, "Picture .png")).subarray(1, 4).toString()).toBe("PNG");
  expect(String(await download(page, "Picture .svg"))).toContain("threshold S = 500");
  expect(String(await download(page, "Table .csv"))).toMatch(/^t,S,I,R\n0,999,1,0\n/);
  expect(String(await download(page, "Report .html"))).toMatch(/SIRS: waning immunity[^]*<math/);
  expect(String(await download(page, "Report for Word"))).toContain("word/document.xml");
});

import { deflateRawSync } from "node:zlib";
import { expect, type Page } from "@playwright/test";
import { download, editor, enter, holdReadings, inked, openExample, openView, result, serve, test, tile, upload } from "./support";

const decay = "I' = -k I\nk = 0.25\nI(0) = 1000\n";
const endOfK = (page: Page, name: string) => page.getByRole("group", { name: "Range of k" }).getByRole("textbox", { name });

async function enterEnd(page: Page, name: string, text: string): Promise<void> {
  await endOfK(page, name).fill(text);
  await endOfK(page, name).press("Enter");
}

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

  await editor(page).fill("S' = -I, I' = I\nS(0) = 60000000, I(0) = 500");
  await expect(page.getByRole("slider", { name: "I(0) slider" })).toHaveValue("500");

  await openExample(page, "An outbreak across age groups");
  await enter(page, "N[old]", "30000");
  await expect(page.getByRole("textbox", { name: "S[old](0)" })).toHaveValue("30000");
});

test("Comments label sliders and compartments, as text", async ({ page }) => {
  await editor(page).fill("I' = -k I # ill\nk = 0.25 # <b>recovery</b>\nI(0) = 1000");
  await expect(page.getByRole("slider", { name: "k slider" })).toHaveAccessibleDescription("<b>recovery</b>");
  await expect(page.locator(".slider .comment")).toHaveText(["<b>recovery</b>", "ill"]);
  await expect(page.locator("#key")).toHaveText("I ill");
});

test("A box takes a formula, which follows another value or changes its own", async ({ page }) => {
  await enter(page, "k", "k/2");
  await expect(editor(page)).toContainText("k = 0.25 ");
  await expect(tile(page, "R₀")).toHaveText("4");
  await expect(page.getByRole("textbox", { name: "k", exact: true })).toHaveValue("0.25");
  await enter(page, "b", "k/200");
  await expect(editor(page)).toContainText("b = k/200 ");
  await expect(tile(page, "R₀")).toHaveText("5");
  for (const [text, reason] of [["q/2", "q is not defined"], ["0,5", /0\.5/]] as const) {
    await enter(page, "r", text);
    await expect(page.locator(".slider .refusal").nth(2)).toContainText(reason);
  }

  await expect(editor(page)).toContainText("r = 1/60");
});

test("The ends of a slider can be typed, and last through a reload and a link", async ({ page, browser }) => {
  const slider = page.getByRole("slider", { name: "k slider" });
  await enterEnd(page, "Upper end", "0.6");
  await enterEnd(page, "Lower end", "0.7");
  await expect(page.locator("#values")).toContainText("must be the smaller");
  await enterEnd(page, "Lower end", "1/10");
  await slider.press("Home");
  await expect(tile(page, "R₀")).toHaveText("10");
  await page.reload();
  await expect(slider).toHaveAttribute("max", "0.6");
  await page.getByRole("button", { name: "Share" }).click();
  const other = await browser.newPage();
  await other.goto(await page.getByRole("textbox", { name: "Link" }).inputValue());
  await expect(endOfK(other, "Lower end")).toHaveValue("0.1");
  await enterEnd(other, "Lower end", "");
  await expect(other.getByRole("slider", { name: "k slider" })).toHaveAttribute("min", "0");
  await other.close();
});

test("One undo takes back a whole drag", async ({ page }) => {
  await page.getByRole("slider", { name: "k slider" }).evaluate((slider: HTMLInputElement) => {
    for (const value of ["0.4", "0.3", "0.25"]) Object.assign(slider, { value }).dispatchEvent(new Event("input"));
  });
  await expect(tile(page, "R₀")).toHaveText("4");
  await editor(page).press("Control+z");
  await expect(tile(page, "R₀")).toHaveText("2");
});

test("Values that are set before the text has been read all arrive, and a slider finds a far smaller one", async ({ page }) => {
  const release = await holdReadings(page);
  await editor(page).press("Enter");
  await enter(page, "b", "0.00003");
  await enter(page, "k", "0.01");
  release();
  await expect(tile(page, "R₀")).toHaveText("3");
  await expect(page.getByRole("slider", { name: "b slider" })).toHaveAttribute("max", "0.0001");
});

test("Equations without values get them at a click", async ({ page }) => {
  await editor(page).fill("dx/dt = -κx\nuntil 2");
  await page.getByRole("button", { name: "Add kappa" }).click();
  await expect(editor(page)).toBeFocused();
  await page.keyboard.type("0.25");
  await expect(page.getByRole("textbox", { name: "κ", exact: true })).toHaveValue("0.25");
  await page.getByRole("button", { name: "Add x(0)" }).click();
  await page.keyboard.type("100");

  // 100 exp(-0.5)
  await expect(result(page).getByRole("row", { name: "x 100 100 0 60.6531" })).toBeVisible();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Untitled model");
});

test("Pasted equations are analysed at once, and the offered values make an outbreak", async ({ page }) => {
  await editor(page).fill("dS/dt = -βSI/N\ndI/dt = βSI/N - γI\ndR/dt = γI\nγ = 0.25");
  await expect(page.locator("#symbolic")).toContainText("reproduction number");
  await expect(result(page)).toBeHidden();
  await expect(page.locator("#problems")).toBeEmpty();
  await page.getByRole("button", { name: "Use these values" }).click();
  await expect(tile(page, "R₀")).toHaveText(/^2\.[45]\d?$/);
  await expect(page.getByRole("textbox", { name: "γ", exact: true })).toHaveValue("0.25");
  await expect(page.locator("#offer")).toBeHidden();

  await editor(page).fill("ds/dt = -b s i + g r\ndi/dt = b s i - k i\ndR/dt = k i - g r");
  await expect(page.locator("#problems")).toContainText("r and R are read as two names");
});

test("A whole name is not completed to a longer one", async ({ page }) => {
  await editor(page).fill("k_1 = 1, k_12 = 2, x(0) = 1\ny' = k_12, y(0) = 0\nx' = k_1");
  await expect(page.getByRole("slider", { name: "y(0) slider" })).toBeVisible();
  await page.keyboard.type(" + k_");
  await expect(page.getByRole("option")).toHaveCount(2);
  await page.keyboard.type("1");
  await expect(page.getByRole("option")).toHaveCount(0);
});

test("The help's lines make a model, and its measures have values", async ({ page }) => {
  await page.getByRole("button", { name: "Help" }).click();
  const topics = await page.locator(".topics dl").evaluateAll(lists => lists.map(list => [...list.querySelectorAll("code")].map(code => code.textContent)));
  await page.keyboard.press("Escape");
  await editor(page).fill(topics.slice(0, 4).flat().join("\n"));
  await expect(tile(page, "R₀ at first")).toHaveText("2.8");
  await enter(page, "Measure", topics[4]?.join(", ") ?? "");
  await expect(tile(page, "R0()")).toHaveText("2.8");
});

test("An XPPAUT model follows its sliders, then its text, and becomes equations", async ({ page }) => {
  const text = "par k=0.5\ninit x=100\nx'=-k*x\n@ total=1\ndone\n";
  const end = (value: string) => expect(result(page).getByRole("row", { name: `x 100 100 0 ${value}` })).toBeVisible();
  await upload(page, "decay.ode", text);
  await end("60.6531");
  await enter(page, "k", "1");
  await end("36.7879");
  await editor(page).fill(text.replace("0.5", "2"));
  await end("13.5335");
  await enter(page, "k", "3");
  await page.getByRole("button", { name: "Edit as equations" }).click();
  await expect(editor(page)).toContainText("k = 3");
  await end("4.97871");
});

test("A view does not offer another model's result as its last good one", async ({ page }) => {
  await openView(page, "Euler");
  await expect(result(page)).toContainText("S(1) = 999");
  await openView(page, "Time");
  await editor(page).fill("x' = x^2\nx(0) = 1\nuntil 2");
  await expect(page.locator("#notices")).toContainText("grows without bound near t = 1");
  await enter(page, "Until", "0.5");
  await expect(result(page).getByRole("row", { name: "x 1 2 0.5 2" })).toBeVisible();
  await openView(page, "Euler");
  await expect(page.locator("#notices")).toContainText("K202");
  await expect(page.locator("#notices")).not.toContainText("--");
  await expect(result(page)).not.toContainText("S(1) = 999");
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
  await upload(page, "mine.epi", 'X\' = series("data/rate.csv", "rate")\r\nX(0) = 0\r\nuntil 10\r\n');
  await expect(page.locator("#problems")).toContainText("not been uploaded");
  await upload(page, "rate.csv", "time,rate\n0,1\n5,3\n10,3\n");
  await expect(result(page).getByRole("row", { name: "X 0 20 10 20" })).toBeVisible();
});

test("The picture, the table and the reports download", async ({ page }) => {
  expect((await download(page, "Picture .png")).subarray(1, 4).toString()).toBe("PNG");
  expect(String(await download(page, "Picture .svg"))).toContain("threshold S = 500");
  expect(String(await download(page, "Table .csv"))).toMatch(/^t,S,I,R\n0,999,1,0\n/);
  expect(String(await download(page, "Report .html"))).toMatch(/SIRS: waning immunity[^]*<math/);
  expect(String(await download(page, "Report for Word"))).toContain("word/document.xml");
  expect(String(await download(page, "Python"))).toContain("solve_ivp");
});

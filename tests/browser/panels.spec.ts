import { expect } from "@playwright/test";
import { editor, test, upload } from "./support";

const hospital = `until 100
S -> I @ 0.5*S*I/1000
I -> R @ 0.2*I
I -> H @ 0.002*I
H -> R @ 0.1*H
H -> D @ 0.01*H
S(0) = 999, I(0) = 1, R(0) = H(0) = D(0) = 0`;

test("Low curves have panels that tell their values and can be hidden", async ({ page }) => {
  await upload(page, "hospital.epi", hospital);
  await expect(page.locator(".panels .name")).toHaveText(["I", "H", "D"]);
  const dead = page.getByRole("application", { name: "Plot of D against" });
  await dead.press("ArrowRight");
  await expect(dead.locator(".tip")).toContainText(/D0\.\d/);
  await page.getByRole("button", { name: "Panels" }).click();
  await expect(dead).toBeHidden();
});

test("A pasted model has its comments in the legend, and sliders that suit its population", async ({ page }) => {
  const upper = page.getByRole("group", { name: "Range of R(0)" }).getByRole("textbox", { name: "Upper end" });
  await expect(upper).toHaveValue("1000");
  await editor(page).fill("S' = -2SI # well <b>\nI' = 2SI - I\nR' = I\nS(0) = 0.99, I(0) = 0.01, R(0) = 0 # at first");
  await expect(page.locator(".legend button")).toHaveText(["S well <b>", "I", "R"]);
  await expect(upper).toHaveValue("1");
});

test("A wide diagram that is shown small has large boxes in place of its rates", async ({ page, browser }) => {
  await upload(page, "hospital.epi", hospital);
  const diagram = page.getByRole("img", { name: /H to D/ });
  await expect(diagram).toBeVisible();
  const svg = decodeURIComponent((await diagram.getAttribute("src") ?? "").split(",")[1] ?? "");
  const viewer = await browser.newPage();
  await viewer.setContent(svg);
  await expect(viewer.locator(".miniature")).toBeHidden();
  await viewer.setViewportSize({ width: 200, height: 200 });
  await expect(viewer.locator(".miniature text")).toHaveText(["S", "I", "R", "H", "D"]);
  await expect(viewer.locator(".miniature")).toBeVisible();
  await viewer.close();
});

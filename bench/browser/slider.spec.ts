// From a slider's input event to the end of the frame that shows the new curves, on the SIRS example.
import { expect, type Page } from "@playwright/test";
import { host } from "../../tests/browser/host";
import { siteFolder, test, tile } from "../../tests/browser/support";

function measure(page: Page): Promise<{ moves: number[]; bare: number[] }> {
  return page.getByRole("slider", { name: "b slider" }).evaluate(async (slider: HTMLInputElement) => {
    const painted = () => new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    const times = { moves: [] as number[], bare: [] as number[] }, icon = document.querySelector<HTMLLinkElement>("link[rel=icon]")?.href ?? "";
    for (let move = 0; move < 200; move++) {
      const drawn = new Promise(done => document.getElementById("result")?.addEventListener("drawn", done, { once: true }));
      let began = performance.now();
      slider.valueAsNumber = 0.0006 + move * 0.00001;
      slider.dispatchEvent(new Event("input"));
      await drawn.then(painted);
      times.moves.push(performance.now() - began);

      // The peer: what any page pays for one request and one frame.
      began = performance.now();
      await fetch(icon).then(response => response.text()).then(painted);
      times.bare.push(performance.now() - began);
    }

    return times;
  });
}

test("slider", async ({ page }) => {
  const { moves, bare } = await measure(page), site = await host(siteFolder);
  await page.goto(site.address);
  await expect(tile(page, "R₀")).toHaveText("2");
  const onSite = (await measure(page)).moves;
  await site.stop();

  const at = (times: number[], share: number) => times.toSorted((one, other) => one - other)[Math.floor(share * times.length)] ?? NaN;
  const row = (name: string, times: number[]) =>
    `| ${name} | ${at(times, 0.5).toFixed(1)} | ${at(times, 0.95).toFixed(1)} | ${(at(times, 0.5) / at(bare, 0.5)).toFixed(1)} |`;
  console.log(["| In Chromium | Median, ms | 95th percentile, ms | Median ÷ peer's |", "|---|---|---|---|",
    row("A slider's move, until it is drawn", moves), row("The same on the static site", onSite), row("An empty request and one frame", bare)].join("\n"));
  expect(at(moves, 0.5), "the target").toBeLessThan(50);
  expect(at(onSite, 0.5), "the site's target").toBeLessThanOrEqual(2 * at(moves, 0.5));
});

// What the one-column layout needs beyond its styles.
import { part } from "./dom";

const phone = matchMedia("(max-width: 760px)");

/** The text is screens away from the plot, so its problems go where they can stay in view of both. */
function placeProblems(): void {
  if (phone.matches) document.querySelector("main")?.prepend(part("problems"));
  else part("editor").after(part("problems"));
}

/** The sliders may lie over the plot. They keep their place on the screen while it comes up, so a drag is not disturbed. */
function uncoverPlot(): void {
  const plot = part("result").querySelector(".plot")?.getBoundingClientRect();
  if (!phone.matches || !plot) return;
  const covered = plot.bottom - part("values").getBoundingClientRect().top;
  scrollBy(0, Math.max(0, Math.min(Math.ceil(covered), plot.top)));
}

export function suitPhones(): void {
  placeProblems();
  phone.addEventListener("change", placeProblems);
  part("values").addEventListener("input", event => (event.target as HTMLInputElement).type === "range" && uncoverPlot());
}

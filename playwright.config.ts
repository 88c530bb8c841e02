import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

const onPath = (process.env.PATH ?? "").split(delimiter).map(folder => join(folder, "chromium")).find(existsSync);

export default defineConfig({
  outputDir: "artifacts/browser",
  reporter: "list",
  workers: 2,
  fullyParallel: true,
  forbidOnly: true,

  // These only end a test that has failed. They are long so that a loaded machine fails none.
  timeout: 300_000,
  expect: { timeout: 60_000 },
  use: { viewport: { width: 1366, height: 768 }, launchOptions: { executablePath: process.env.CHROMIUM ?? onPath ?? "chromium" } },
  projects: [{ name: "tests", testDir: "tests/browser" }, { name: "bench", testDir: "bench/browser" }],
});

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";
import type { Options } from "./tests/browser/support";

const onPath = (process.env.PATH ?? "").split(delimiter).map(folder => join(folder, "chromium")).find(existsSync);

// These stop the server, or watch a request to it being cut off. site.spec.ts has their counterparts.
const aboutTheServer = [/stopped server/, /shows its progress and can be stopped/];

export default defineConfig<object, Options>({
  outputDir: "artifacts/browser",
  reporter: "list",
  workers: 2,
  fullyParallel: true,
  forbidOnly: true,

  // These only end a test that has failed. They are long so that a loaded machine fails none.
  timeout: 300_000,
  expect: { timeout: 60_000 },
  use: { viewport: { width: 1366, height: 768 }, launchOptions: { executablePath: process.env.CHROMIUM ?? onPath ?? "chromium" } },
  projects: [
    { name: "server", testDir: "tests/browser", testIgnore: "site.spec.ts" },

    // The engine is interpreted there, and a fit takes tens of times as long.
    { name: "site", testDir: "tests/browser", grepInvert: aboutTheServer, use: { transport: "site" }, expect: { timeout: 180_000 } },
    { name: "bench", testDir: "bench/browser" },
  ],
});

// Lays the site out from the published engine and the bundled page. scripts/site.sh runs it as: RUNTIME PAGE FOLDER.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { sitePage } from "./page";
import { tryEngine } from "./trial";

const [runtime = "", bundled = "", folder = ""] = process.argv.slice(2).map(path => resolve(path));
const pageSources = "src/Kermack.Web/Page";
const packed = (content: Uint8Array) => gzipSync(content, { level: 9 });

function script(name: string, format: "esm" | "iife", constants: Record<string, unknown>): string {
  const define = Object.fromEntries(Object.entries(constants).map(([key, value]) => [key, JSON.stringify(value)]));
  const entryPoints = [`src/Kermack.Browser/${name}.ts`];
  return buildSync({ entryPoints, define, format, bundle: true, minify: true, target: "es2022", write: false }).outputFiles.map(file => file.text).join("");
}

function write(path: string, content: Uint8Array | string): void {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), content);
}

const { start, lateFiles } = await tryEngine(runtime), html = readFileSync(`${pageSources}/index.html`, "utf8");
const fontFiles = readdirSync(bundled).filter(name => name.startsWith("inter-"));
const files = new Map<string, Uint8Array | string>([
  ["start.json", start],
  ["engine.js", script("Workers/engine", "esm", { lateFiles, fontFiles })],
  ["icon.svg", readFileSync(`${pageSources}/icon.svg`)],
]);
for (const name of readdirSync(bundled)) files.set(name, readFileSync(join(bundled, name)));
files.set("page.js.gz", packed(readFileSync(join(bundled, "main.js")))).set("main.js", script("loader", "esm", {}));

// The runtime finds its other files from the address of dotnet.js, so that one is not unpacked into a blob.
for (const name of readdirSync(runtime)) {
  const content = readFileSync(join(runtime, name));
  if (name === "dotnet.js") files.set(`runtime/${name}`, content);
  else files.set(`runtime/${name}.gz`, packed(content));
}

const names = [...files.keys()].toSorted(), hash = createHash("sha256").update(html);
for (const name of names) hash.update(name).update(files.get(name) ?? "");
const version = `v-${hash.digest("hex").slice(0, 12)}`, page = sitePage(html, version, names);

// The page is written after what it names, in case the folder is being served.
for (const [name, content] of files) write(`${version}/${name}`, content);
write("NOTICE.txt", [readFileSync("NOTICE.md", "utf8"), "This site also holds the .NET runtime, under the MIT licence.\n", readFileSync("LICENSE", "utf8")].join("\n"));
write("service-worker.js", script("Workers/service-worker", "iife", { release: { version, files: names, page } }));
write("index.html", page);
for (const name of readdirSync(folder)) if (/^v-[0-9a-f]{12}$/.test(name) && name !== version) rmSync(join(folder, name), { recursive: true });

const megabytes = [...files.values()].reduce((sum, content) => sum + content.length, 0) / 1e6;
console.log(`The site is in ${folder}: ${megabytes.toFixed(1)} MB, version ${version}.`);

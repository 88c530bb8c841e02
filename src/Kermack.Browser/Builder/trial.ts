import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Builder, type Bytes, startEngine, without } from "../Workers/runtime";

/** These start the engine and unpack the others. */
const essential = /^(dotnet\.native|Kermack(\.\w+)?|System\.(Private\.CoreLib|Runtime\.InteropServices\.JavaScript|IO\.Compression|Collections|Memory))\.wasm$/;

/** Runs the published engine as a first visit would, to learn which assemblies that visit can do without. */
export async function tryEngine(runtime: string): Promise<{ start: Uint8Array; lateFiles: string[] }> {
  const late = new Set(readdirSync(runtime).filter(name => name.endsWith(".wasm") && !essential.test(name)));
  const { dotnet } = await import(pathToFileURL(join(runtime, "dotnet.js")).href) as { dotnet: Builder };
  const refusals: string[] = [];
  const engine = await startEngine(without(dotnet, [...late]), {
    fetchAssembly: (name: string) => (late.delete(`${name}.wasm`) ? readFileSync(join(runtime, `${name}.wasm`)) : null),
    tell: () => undefined,
    send: (_: string, reply: Bytes, isRefusal: boolean) => void (isRefusal && refusals.push(new TextDecoder().decode(reply.slice()))),
  });
  const start = engine.Start(), body = new TextEncoder().encode(JSON.stringify({ model: readFileSync("examples/sirs.epi", "utf8") }));
  for (const route of ["show", "run"]) engine.Answer(`/api/${route}`, body);
  if (refusals.length > 0) throw new Error(`The engine refused its first example: ${refusals.join("")}`);
  return { start, lateFiles: [...late].toSorted() };
}

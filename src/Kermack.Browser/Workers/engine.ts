// The Web Worker that holds the engine. It answers one question at a time.
import type { Message, Question } from "../../Kermack.Web/Page/transport/messages";
import { loadTypeface, rasterise } from "./raster";
import { type Builder, type Bytes, startEngine, without } from "./runtime";

declare const self: DedicatedWorkerGlobalScope;

/** The assemblies that are fetched when they are needed. The site's builder fills this in. */
declare const lateFiles: string[];

/** The files of the typeface in pictures, likewise. */
declare const fontFiles: string[];

const address = (name: string) => new URL(`runtime/${name}`, import.meta.url).href;
const post = (message: Message, ...moved: Transferable[]) => self.postMessage(message, moved);

async function unpacked(name: string): Promise<Response> {
  // A version's files never change, so any copy that the browser has will do.
  const response = await fetch(address(`${name}.gz`), { cache: "force-cache" });
  if (!response.ok) throw new Error(`${name} is missing.`);

  // Some hosts declare a .gz file as an encoding, and then the browser has unpacked it.
  const file = await response.blob(), isPacked = new DataView(await file.slice(0, 2).arrayBuffer()).getUint16(0) === 0x1f8b;
  return new Response(isPacked ? file.stream().pipeThrough(new DecompressionStream("gzip")) : file, { headers: { "Content-Type": "application/wasm" } });
}

/** The runtime waits for this in the middle of a computation, so it cannot be asynchronous. */
function fetchAssembly(name: string): Uint8Array | null {
  if (!lateFiles.includes(`${name}.wasm`)) return null;
  const request = new XMLHttpRequest();
  request.open("GET", address(`${name}.wasm.gz`), false);
  request.responseType = "arraybuffer";
  try {
    request.send();
    if (request.status === 200) return new Uint8Array(request.response as ArrayBuffer);
  } catch {
    // A lost connection is told as a missing file is.
  }

  // The runtime remembers a failure and would not ask again, so the page must replace this worker.
  post({ kind: "unreachable" });
  return null;
}

const host = {
  fetchAssembly,
  rasterise,
  tell: (progress: Bytes) => post({ kind: "progress", json: new TextDecoder().decode(progress.slice()) }),
  send(type: string, reply: Bytes, isRefusal: boolean) {
    const bytes = reply.slice();
    post({ kind: "reply", type, bytes, isRefusal }, bytes.buffer);
  },
};

async function main(): Promise<void> {
  const { dotnet } = await import(address("dotnet.js")) as { dotnet: Builder };
  const builder = without(dotnet, lateFiles).withResourceLoader((_, name) => (name.endsWith(".wasm") ? unpacked(name) : undefined));
  const [engine] = await Promise.all([startEngine(builder, host), loadTypeface(fontFiles, self.fonts)]);
  self.addEventListener("message", ({ data: { route, body } }: MessageEvent<Question>) => {
    try {
      engine.Answer(`/api/${route}`, new TextEncoder().encode(body));
    } catch (fault) {
      post({ kind: "crashed", cause: fault instanceof Error ? fault.message : "the engine ended" });
    }
  });
  post({ kind: "ready" });
}

main().catch(() => post({ kind: "unreachable" }));

// The Web Worker that holds the engine. It answers one question at a time.
import type { Message, Question } from "../../Kermack.Web/Page/transport/messages";
import { loadTypeface, rasterise } from "./raster";
import { type Builder, type Bytes, startEngine, without } from "./runtime";
import { unpacked, unpackedScript } from "./unpack";

declare const self: DedicatedWorkerGlobalScope;

/** The assemblies that are fetched when they are needed. The site's builder fills this in. */
declare const lateFiles: string[];

/** The files of the typeface in pictures, likewise. */
declare const fontFiles: string[];

const address = (name: string) => new URL(`runtime/${name}`, import.meta.url).href;
const post = (message: Message, ...moved: Transferable[]) => self.postMessage(message, moved);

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
  const [{ dotnet }, ...scripts] = await Promise.all([
    import(address("dotnet.js")) as Promise<{ dotnet: Builder }>,
    ...["dotnet.runtime.js", "dotnet.native.js"].map(async name => [name, await unpackedScript(address(name))] as const),
  ]);

  // A script in a blob cannot find its files from its own address.
  const builder = without(dotnet, lateFiles)
    .withModuleConfig({ locateFile: address })
    .withResourceLoader((_, name) => (name.endsWith(".wasm") ? unpacked(address(name), "application/wasm") : new Map(scripts).get(name)));

  // The types for workers leave out that the fonts are a set.
  const fonts = self.fonts as FontFaceSet & Set<FontFace>;
  const [engine] = await Promise.all([startEngine(builder, host), loadTypeface(fontFiles, fonts)]);
  self.addEventListener("message", ({ data: { route, body } }: MessageEvent<Question>) => {
    try {
      engine.Answer(`/api/${route}`, new TextEncoder().encode(body));
    } catch (fault) {
      post({ kind: "crashed", cause: fault instanceof Error ? fault.message : "the engine ended" });
    }
  });
  post({ kind: "ready" });
}

// Some failures to start reach no caller, and the page would wait for ever.
self.addEventListener("unhandledrejection", event => {
  event.preventDefault();
  post({ kind: "unreachable" });
});
main().catch((fault: unknown) => {
  console.error(fault);
  post({ kind: "unreachable" });
});

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

const subfolder = "/courses/week-3/";
const types: Record<string, string> = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

export interface Host {
  address: string;
  /** Changing it puts another version on the host. */
  folder: string;
  /** Files that it pretends not to have. */
  lacks: RegExp | null;
  /** Whether it declares a .gz file as an encoding, as some hosts do. */
  declaresGzip: boolean;
  /** Each file that it has sent, in order. */
  sent: { path: string; bytes: number }[];
  stop(): Promise<void>;
}

/** The plainest of file hosts: it serves a folder below its root, compresses nothing, and says nothing of caching. */
export async function host(folder: string): Promise<Host> {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url ?? "", own.address), path = pathname.slice(subfolder.length) || "index.html";
    const content = pathname.startsWith(subfolder) && !own.lacks?.test(path) && await readFile(join(own.folder, path)).catch(() => null);
    if (!content) return void response.writeHead(404).end();
    own.sent.push({ path, bytes: content.length });
    if (own.declaresGzip && path.endsWith(".gz")) response.setHeader("Content-Encoding", "gzip");
    response.writeHead(200, { "Content-Type": types[extname(path)] ?? "application/octet-stream" }).end(content);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const own: Host = {
    address: `http://127.0.0.1:${(server.address() as AddressInfo).port}${subfolder}`,
    folder,
    lacks: null,
    declaresGzip: false,
    sent: [],
    async stop() {
      const closed = new Promise(resolve => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
  return own;
}

import { fetchLasting } from "./lasting";

/** A file that the site ships as NAME.gz, since its host may not compress. */
export async function unpacked(address: string, type: string): Promise<Response> {
  const response = await fetchLasting(`${address}.gz`);

  // Some hosts declare a .gz file as an encoding, and then the browser has unpacked it.
  const file = await response.blob(), isPacked = new DataView(await file.slice(0, 2).arrayBuffer()).getUint16(0) === 0x1f8b;
  return new Response(isPacked ? file.stream().pipeThrough(new DecompressionStream("gzip")) : file, { headers: { "Content-Type": type } });
}

/** An address from which such a script can be imported. */
export async function unpackedScript(address: string): Promise<string> {
  return URL.createObjectURL(await (await unpacked(address, "text/javascript")).blob());
}

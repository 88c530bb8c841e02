/** A version's files never change, so any copy that the browser has will do, unless what it has kept is a failure. */
export async function fetchLasting(address: string): Promise<Response> {
  const kept = await fetch(address, { cache: "force-cache" }), response = kept.ok ? kept : await fetch(address, { cache: "reload" });
  if (!response.ok) throw new Error(`${address} is missing.`);
  return response;
}

import type { Problem } from "../problem";

export interface Progress { stage: string; share: number | null }

/** Carries questions to the engine, wherever that runs. A promise fails with a Refusal, or at once when the signal is aborted. */
export interface Transport {
  /** The address of what the page asks for once. */
  readonly start: string;
  /** What to say of a request that failed without a refusal. */
  readonly silence: Problem;
  /** The JSON of the reply, or of the refusal. */
  json(route: string, question: object, signal: AbortSignal, onProgress?: (progress: Progress) => void): Promise<string>;
  file(route: string, question: object, signal: AbortSignal): Promise<Blob>;
}

import { Refusal } from "../problem";
import type { Message, Question, Reply } from "./messages";
import type { Progress } from "./transport";

/** How long work may last that nobody waits for. A slider's request ends sooner, and starting a worker would cost more. */
const grace = 3000;

/** Work that has lasted this long no longer counts as about to end, so another worker is started for what comes next. */
const held = 400;

/** After this long without work, the spare is started and any further workers are ended. */
const rest = 700;

const workersAtRest = 2, mostWorkers = 4;

/** The first run in a worker is many times slower than the next, so a spare makes one before it is needed. */
const exercise = JSON.stringify({ model: "S' = -b S I\nI' = b S I - k I\nb = 0.002, k = 1\nS(0) = 999, I(0) = 1\nuntil 30" });

interface Job extends Question {
  signal: AbortSignal;
  onProgress: ((progress: Progress) => void) | undefined;
  resolve(reply: Reply): void;
  reject(failure: unknown): void;
}

interface Member { worker: Worker; state: "starting" | "exercising" | "ready"; job: Job | null; since: number }

function crash(cause: string): Refusal {
  return new Refusal([{
    code: "K807",
    message: `This needs more memory than the browser gives, or has met a fault, and was stopped (${cause}).`,
    mend: "Use fewer groups or steps, or download the model and use the command.",
  }]);
}

/**
 * The workers that hold the engine, each with one job at a time. Without shared memory, which needs special headers, a page cannot
 * interrupt a worker. It can only end it, and have another ready.
 */
export class Pool {
  private members: Member[] = [];
  private queue: Job[] = [];
  private timer = 0;
  private hasAnswered = false;

  /** `onRest` is called whenever work has been done and there is no more. */
  constructor(private readonly script: string, private readonly onRest: () => void) {
    this.add();
  }

  run(question: Question, signal: AbortSignal, onProgress?: (progress: Progress) => void): Promise<Reply> {
    signal.throwIfAborted();
    const over = new AbortController();
    return new Promise<Reply>((resolve, reject) => {
      signal.addEventListener("abort", () => {
        reject(signal.reason);
        this.tend();
      }, { signal: over.signal });
      this.queue.push({ ...question, signal, onProgress, resolve, reject });
      this.tend();
    }).finally(() => over.abort());
  }

  private add(): void {
    const member: Member = { worker: new Worker(this.script, { type: "module" }), state: "starting", job: null, since: 0 };
    member.worker.addEventListener("message", ({ data }: MessageEvent<Message>) => this.hear(member, data));

    // A script that cannot be fetched gives a bare event.
    member.worker.addEventListener("error", event =>
      this.hear(member, event instanceof ErrorEvent ? { kind: "crashed", cause: event.message } : { kind: "unreachable" }));
    this.members.push(member);
  }

  private end(member: Member): void {
    member.worker.terminate();
    this.members = this.members.filter(each => each !== member);
  }

  private hear(member: Member, message: Message): void {
    const { job } = member;
    if (!this.members.includes(member)) return;
    switch (message.kind) {
      case "progress":
        if (!job?.signal.aborted) job?.onProgress?.((JSON.parse(message.json) as { progress: Progress }).progress);
        return;
      case "ready":
        member.state = this.queue.length > 0 ? "ready" : "exercising";
        if (member.state === "exercising") member.worker.postMessage({ route: "run", body: exercise } satisfies Question, []);
        break;
      case "reply":
        [member.state, member.job] = ["ready", null];

        // A model that has been read is about to be run, and its first curve comes before any spare.
        this.hasAnswered ||= job !== null && (job.route !== "show" || message.isRefusal);
        job?.resolve(message);
        break;
      default: {
        const failure = message.kind === "crashed" && job ? crash(message.cause) : new Error("The engine cannot be loaded.");
        this.end(member);
        job?.reject(failure);
        if (job) break;

        // Another is not started until there is a new question, or a lost connection would be tried without end.
        if (this.members.length === 0) for (const waiting of this.queue.splice(0)) waiting.reject(failure);
        return;
      }
    }

    this.tend();
  }

  private tend(): void {
    const now = performance.now(), lasted = (member: Member) => (member.job ? now - member.since : 0);
    clearTimeout(this.timer);
    this.queue = this.queue.filter(job => !job.signal.aborted);
    for (const member of this.members) if (member.job?.signal.aborted && lasted(member) > grace) this.end(member);

    // The oldest worker comes first, since its code is the fastest by now.
    for (const member of this.members) {
      const job = member.state === "ready" && !member.job && this.queue.shift();
      if (!job) continue;
      [member.job, member.since] = [job, now];
      member.worker.postMessage({ route: job.route, body: job.body } satisfies Question, []);
    }

    // The first answers are slow on any machine, and a second worker would only take the processor from them.
    const patience = this.hasAnswered ? held : grace;
    if (this.members.length < mostWorkers && this.members.every(member => lasted(member) > patience)) this.add();
    const isBusy = this.queue.length > 0 || this.members.some(member => member.job);
    this.timer = isBusy ? window.setTimeout(() => this.tend(), held / 2) : window.setTimeout(() => this.settle(), rest);
  }

  private settle(): void {
    if (!this.hasAnswered) return;
    for (const member of this.members.slice(workersAtRest)) this.end(member);
    if (this.members.length < workersAtRest) this.add();
    this.onRest();
  }
}

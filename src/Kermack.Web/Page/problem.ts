export interface Problem {
  code: string;
  message: string;
  mend: string | null;
  options?: string[];
  file?: string;
  line?: number;
  column?: number;
  length?: number;
}

export class Refusal extends Error {
  constructor(readonly problems: Problem[]) {
    super(problems[0]?.message);
  }

  static of(json: string): Refusal {
    return new Refusal((JSON.parse(json) as { errors: Problem[] }).errors);
  }
}

/** The engine cannot be reached, on the server or on the site. The page goes on trying. */
export const serverGone = "K809";

// Finds which of two tests is faster, by timing both on the texts that come. They must give the same answers.

export type TextTest = (text: Buffer, start: number, end: number) => boolean;

/** The challenger's first texts are not timed, since it may have tables to fill. */
const WARM_UP_SECONDS = 0.01;
const TRIAL_SECONDS = 0.05;
/** Timing is rough, so the challenger must win by this much. */
const MARGIN = 0.8;

export class Trial {
  /** Undefined until the trial is over. */
  hasChallengerWon?: boolean;
  private readonly seconds = { warmUp: 0, holder: 0, challenger: 0 };

  constructor(
    private readonly holder: TextTest,
    private readonly challenger: TextTest,
    private readonly now = (): number => process.uptime(),
  ) {}

  test(text: Buffer, start: number, end: number): boolean {
    const { holder, challenger, seconds, now } = this;
    if (this.hasChallengerWon !== undefined) return (this.hasChallengerWon ? challenger : holder)(text, start, end);
    const began = now();
    const verdict = challenger(text, start, end);
    const between = now();
    if (seconds.warmUp < WARM_UP_SECONDS) seconds.warmUp += between - began;
    else {
      holder(text, start, end);
      seconds.challenger += between - began;
      seconds.holder += now() - between;
    }
    if (seconds.holder + seconds.challenger >= TRIAL_SECONDS)
      this.hasChallengerWon = seconds.challenger < MARGIN * seconds.holder;
    return verdict;
  }
}

/** A chunk that another core searches must leave this one's cache, which slows decoding by about this share. */
const HANDOVER_COST = 0.25;
/** The first chunks are not timed, since their times include compiling and choosing a prefilter. */
const IGNORED_CHUNKS = 4;
const TIMED_CHUNKS = 12;

/** Times the chunks that one thread both decodes and searches, to learn whether handing the searching over would pay. */
export class Handover {
  private readonly seconds = { decode: 0, search: 0 };
  private chunks = 0;

  /** `pays` says whether to hand the searching over. Once true, it stays so. */
  constructor(public pays: boolean) {}

  /** `started` is a reading of process.uptime(). */
  spent(stage: 'decode' | 'search', started: number): void {
    if (stage === 'decode') this.chunks++;
    if (this.chunks > IGNORED_CHUNKS) this.seconds[stage] += process.uptime() - started;
    if (this.chunks > IGNORED_CHUNKS + TIMED_CHUNKS)
      this.pays ||= this.seconds.search > HANDOVER_COST * this.seconds.decode;
  }
}

interface Holder {
  held: number;
  wanted: number;
  wake?: () => void;
}

/**
 * Shares memory out among batches, in the order in which they join. The oldest batch never waits, even if that exceeds
 * the budget, because under merged output the younger batches may be waiting for the oldest to finish.
 */
export class Budget {
  private readonly holders = new Set<Holder>();
  private borrowed = 0;

  constructor(private readonly total: number) {}

  /** Adds a share of no bytes. Its `grow` resolves once the share is at least the given size. */
  join() {
    const holder: Holder = { held: 0, wanted: 0 };
    this.holders.add(holder);
    return {
      grow: (bytes: number): Promise<void> =>
        new Promise((resolve) => {
          holder.wanted = Math.max(holder.held, bytes);
          holder.wake = resolve;
          this.grant();
        }),
      release: () => {
        this.holders.delete(holder);
        this.grant();
      },
    };
  }

  /** Takes memory if it is free at this moment, and returns a function that gives it back. A borrower never waits. */
  borrow(bytes: number): (() => void) | undefined {
    if (bytes > this.free()) return undefined;
    this.borrowed += bytes;
    return () => {
      this.borrowed -= bytes;
      this.grant();
    };
  }

  private free(): number {
    return [...this.holders].reduce((left, { held }) => left - held, this.total - this.borrowed);
  }

  /** Grows the shares that wait, oldest first. When a share does not fit, no younger share may grow. */
  private grant(): void {
    let free = this.free();
    let isOldest = true;
    let isBlocked = false;
    for (const holder of this.holders) {
      const more = holder.wanted - holder.held;
      if (more === 0 || isOldest || (more <= free && !isBlocked)) {
        free -= more;
        holder.held = holder.wanted;
        holder.wake?.();
      } else isBlocked = true;
      isOldest = false;
    }
  }
}

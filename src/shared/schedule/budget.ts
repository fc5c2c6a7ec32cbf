/** One job's part of a budget. */
export interface Share {
  /** Resolves once the share is at least this large. */
  grow(bytes: number): Promise<void>;
  release(): void;
}

interface Holder {
  held: number;
  wanted: number;
  wake?: () => void;
}

/**
 * Shares memory out in the order in which jobs ask. The oldest job never waits, so the run always moves on:
 * under merged output, the younger ones may be waiting for it.
 */
export class Budget {
  private readonly holders = new Set<Holder>();

  constructor(private readonly total: number) {}

  join(): Share {
    const holder: Holder = { held: 0, wanted: 0 };
    this.holders.add(holder);
    return {
      grow: (bytes) =>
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

  private grant(): void {
    let free = [...this.holders].reduce((left, { held }) => left - held, this.total);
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

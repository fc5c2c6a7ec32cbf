// Notices that a search runs without the kernels, which is several times slower and changes nothing else.
import { freeAddressSpace, type Warning } from '../../base';
import { overflows, runtime } from '../../simd';

/** Less than this is searched in about a second on any path. */
const NOTABLE_BYTES = 64 * 2 ** 20;

/** Each thread has one for a whole run, from before it compiles the query. */
export class SlowPath {
  private readonly overflowsBefore = overflows();
  private searchedBytes = 0;
  private hasWarned = false;

  /** Counts bytes that the thread has searched. Returns a warning the first time that there is cause for one. */
  warningAfter(bytes: number): Warning | undefined {
    this.searchedBytes += bytes;
    const cause = this.hasWarned ? undefined : this.cause();
    if (!cause) return undefined;
    this.hasWarned = true;
    return { topic: 'slow path', text: `the search is several times slower than it could be, since ${cause}` };
  }

  private cause(): string | undefined {
    if (overflows() > this.overflowsBefore) return "WebAssembly's memory is full; lower --threads";
    if (runtime() || process.env.ZJTOOLS_NO_WASM || this.searchedBytes < NOTABLE_BYTES) return undefined;
    return freeAddressSpace() < Infinity
      ? 'WebAssembly has no room; raise ulimit -v to 16 GiB or more'
      : 'this Node or this processor has no WebAssembly SIMD';
  }
}

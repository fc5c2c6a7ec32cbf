// Ends the reading behind an iteration or a reader, which has open files and may have threads.

type Release = () => Promise<unknown>;

/** Releases an iteration or a reader that the program has dropped unfinished, as after a look at the first line. */
const dropped = new FinalizationRegistry<Release>((release) => release().catch(() => {}));

/**
 * Returns a function that ends `generator`, and has it called once `owner` has been collected. `stop` must end any wait
 * of the generator for its source. If either referred to `owner`, that would never be collected.
 */
export function releaserFor(owner: object, generator: AsyncGenerator<unknown, void>, stop: () => void): Release {
  const release: Release = () => {
    dropped.unregister(release);
    stop();
    return generator.return();
  };
  dropped.register(owner, release, release);
  return release;
}

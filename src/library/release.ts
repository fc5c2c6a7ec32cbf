// Ends the reading behind an iteration or a reader, which has open files and may have threads.

type Release = () => Promise<unknown>;

/** Does it for one that the program has dropped without leaving it, as after a look at the first line. */
const dropped = new FinalizationRegistry<Release>((release) => release().catch(() => {}));

/**
 * Returns a function that ends `generator`, which is also called once `owner` has been collected. `stop` must end any
 * wait of the generator for its source. Neither may refer to `owner`.
 */
export function releaserFor(owner: object, generator: AsyncGenerator<unknown, void>, stop: () => void): Release {
  const release = releaser(generator, stop);
  dropped.register(owner, release, release);
  return release;
}

/** This is a function of its own so that the closure cannot hold the owner. */
function releaser(generator: AsyncGenerator<unknown, void>, stop: () => void): Release {
  return function release() {
    dropped.unregister(release);
    stop();
    return generator.return();
  };
}

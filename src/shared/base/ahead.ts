/** Maps items with up to `count` calls under way, and yields the results in order. An error keeps its place among them. */
export async function* mapAhead<Item, Result>(
  items: AsyncIterable<Item>,
  count: number,
  map: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const started: Promise<IteratorResult<Result>>[] = [];
  const iterator = items[Symbol.asyncIterator]();
  for (;;) {
    while (started.length < count) {
      const next = iterator.next().then(async (step) => (step.done ? step : { value: await map(step.value) }));
      // The caller may leave before it comes to this one.
      next.catch(() => {});
      started.push(next);
    }
    const { done, value } = await (started.shift() as (typeof started)[0]);
    if (done) return;
    yield value;
  }
}

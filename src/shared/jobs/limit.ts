// p-limit is an ES module, and stored bytecode cannot `import()`. So this module is never part of the bundle.

/** Visits the items in order, at most `concurrency` at a time. */
export async function forEachLimited<Item>(
  items: Item[],
  concurrency: number,
  visit: (item: Item) => Promise<void>,
): Promise<void> {
  const { default: pLimit } = await import('p-limit');
  await pLimit(concurrency).map(items, visit);
}

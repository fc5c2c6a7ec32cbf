import type { LimitFunction } from 'p-limit' with { 'resolution-mode': 'import' };

/** Runs no more than `concurrency` actions at once. p-limit is an ES module, which Node 20 cannot `require`. */
export async function limiter(concurrency: number): Promise<LimitFunction> {
  return (await import('p-limit')).default(concurrency);
}

// Makes the plan of a call that reads. A program often makes the same call for each of many small files, and making a
// plan and compiling its query take longer than such a file does. So the last plan is used again while it lives.

import type { Plan } from '../shared/engine';
import { type PlanValues, planFrom } from '../shared/options';
import type { Style } from '../shared/output';
import { warn } from './messages';

let last: { key: string; plan: WeakRef<Plan> } | undefined;

export function planFor(values: PlanValues, style: Style | undefined): Plan {
  const key = JSON.stringify([values, style]);
  const kept = last?.key === key ? last.plan.deref() : undefined;
  if (kept) return kept;
  // The files that options name may change between calls, and each call gives its own warnings.
  let isReusable = (values.dict ?? values.httpHeader) === undefined;
  const plan = planFrom(values, {
    style,
    output: { toTerminal: false },
    onList() {
      isReusable = false;
    },
    warn(message) {
      isReusable = false;
      warn(message);
    },
  });
  last = isReusable ? { key, plan: new WeakRef(plan) } : undefined;
  return plan;
}

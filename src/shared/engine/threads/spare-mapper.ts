// A thread keeps its last mapper for a short while. A caller of the library may run the same plan for each of many small
// files, and compiling a query takes longer than such a file does.
import type { Plan } from '../plan';
import { Mapper } from '../stages/task';

const KEPT_MS = 1000;

let spare: Mapper | undefined;
let timer: NodeJS.Timeout | undefined;

export function takeMapper(plan: Plan): Mapper {
  if (spare?.plan !== plan) closeSpare();
  const mapper = spare ?? new Mapper(plan);
  spare = undefined;
  return mapper;
}

export function keepMapper(mapper: Mapper): void {
  closeSpare();
  spare = mapper;
  timer = timer?.refresh() ?? setTimeout(closeSpare, KEPT_MS).unref();
}

function closeSpare(): void {
  spare?.close();
  spare = undefined;
}

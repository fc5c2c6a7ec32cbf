import { plural } from '../wording';

export function guardedCellsNotice(count: number): string {
  return `put ' before ${plural(count, 'CSV cell')} that a spreadsheet would run as a formula; --raw-cells turns this off`;
}

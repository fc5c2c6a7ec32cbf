// Turns --cluster-by into the settings of a sink, and refuses the options that it cannot go with.

import { concerning, excerpt, usageError } from '../base';
import type { SinkSettings } from '../output';
import { columnNameOf, type Key, parseKeys, parseNamedKeys } from '../record';
import type { Values } from './option';
import type { QueryValues } from './query';
import type { outputOptions } from './tables';

type ClusterValues = Values<typeof outputOptions> & QueryValues;

const MAX_BATCH_BYTES = 2 ** 28;
const MIN_BATCH_BYTES = 2 ** 18;

export function clusteringFrom(values: ClusterValues, memory: number): SinkSettings['cluster'] {
  const { clusterBy } = values;
  if (clusterBy === undefined) return undefined;
  const [key, second] = concerning('--cluster-by', () => parseKeys([clusterBy]));
  if (second) throw usageError('--cluster-by takes one key; index the others with --index-field');
  if ((key.derived ?? key).steps.some(({ type }) => type === 'each'))
    throw usageError(
      '--cluster-by needs one value for each record, and [] gives many; name one element, as in [0], or use --index-field',
    );
  if (values.lineBuffered)
    throw usageError('--cluster-by holds lines back, so it cannot be --line-buffered; leave one out');
  refuseOtherRecords(values, key);
  // A power of two keeps the order the same where the free memory varies a little.
  const share = 2 ** Math.floor(Math.log2(memory / 4));
  return { key, batchBytes: Math.max(MIN_BATCH_BYTES, Math.min(MAX_BATCH_BYTES, share)) };
}

/** The output is clustered, and not the input. So the output must be JSON, and --fields must keep the key. */
function refuseOtherRecords(values: ClusterValues, key: Key): void {
  const {
    fields,
    countBy,
    format = 'jsonl',
    inputFormat = 'json',
    lineFormat,
    recordStart,
    delimiter,
    columns,
  } = values;
  if (format !== 'jsonl') throw usageError(`--cluster-by needs JSON records; leave out --format ${format}`);
  const written = fields ?? countBy;
  if (!written && (inputFormat !== 'json' || (lineFormat ?? recordStart ?? delimiter ?? columns) !== undefined))
    throw usageError('--cluster-by needs JSON records; convert them with --fields, or use --index alone');
  const names = [key.steps[0], key.derived?.steps[0]].flatMap((step) =>
    step?.type === 'key' ? [step, ...step.dotted].map((name) => name.key) : [],
  );
  if (fields && !parseNamedKeys(fields).some((field) => names.includes(columnNameOf(field))))
    throw usageError(
      `--cluster-by reads the records as they are written, and those have no ${excerpt(names.at(-1) ?? key.text)}; add it to --fields`,
    );
}

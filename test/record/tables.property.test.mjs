// Tables are read as csv-parse reads them, wherever chunks and frames end, on any thread and under any prefilter.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { seeded, zst } from '../support/data.mjs';
import { indexed } from '../support/indexed.mjs';
import { grep } from '../support/pipeline.mjs';

const NAMES = ['a', 'the b', 'c.d'];
const PIECES = [
  'x',
  'xy',
  '7',
  '007',
  ' ',
  ',',
  ';',
  '\t',
  '|',
  '"',
  '""',
  '\n',
  '\r\n',
  '\\',
  'é',
  '😀',
  'null',
  'y'.repeat(70),
];
const cell = fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }).map((pieces) => pieces.join(''));
const table = fc.record({
  // The first cell is never blank, since an empty row is no record.
  rows: fc.array(
    fc.tuple(
      cell.map((text) => `${text}x`),
      cell,
      cell,
    ),
    { minLength: 1, maxLength: 25 },
  ),
  delimiter: fc.constantFrom(...',;|\t'),
  end: fc.constantFrom('\n', '\r\n'),
  quotesAll: fc.boolean(),
  lead: fc.constantFrom('', '', '\ufeff', 'A title\n\n'),
  lacksLastEnd: fc.boolean(),
});

/** The header and each row, as they are written. */
function written({ rows, delimiter, end, quotesAll }) {
  const spell = (text) =>
    quotesAll || text.includes(delimiter) || /["\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  return [NAMES, ...rows].map((row) => row.map(spell).join(delimiter) + end);
}

/** Each query, with what it says of a record. */
const QUERIES = [
  [{ where: ['a exists'] }, () => true],
  [{ where: ['the b=x'] }, (row) => row['the b'] === 'x'],
  [{ where: ['c.d='] }, (row) => row['c.d'] === ''],
  [{ where: ['c.d=null'] }, (row) => ['', 'null'].includes(row['c.d'])],
  [{ where: ['c.d!=null'] }, (row) => !['', 'null'].includes(row['c.d'])],
  [{ where: ['the b in 007,"\\"",é'] }, (row) => ['007', '"', 'é'].includes(row['the b'])],
  [{ where: ['a~y"|\\n7'] }, (row) => /y"|\n7/.test(row.a)],
  [{ whereAny: ['a~xy', 'c.d~é'] }, (row) => row.a.includes('xy') || row['c.d'].includes('é')],
  [{ pattern: ['xy'], inField: ['c.d'], invertMatch: true }, (row) => !row['c.d'].includes('xy')],
  [{ where: ['length(a)>3'] }, (row) => [...row.a].length > 3],
  [{ pattern: ['007'], inputFormat: 'csv' }, (row) => Object.values(row).some((text) => text.includes('007'))],
];

const PACKINGS = {
  plain: (text) => text,
  frames(text, size) {
    const count = Math.ceil(text.length / size);
    return Buffer.concat(Array.from({ length: count }, (_, at) => zst(text.subarray(at * size, (at + 1) * size))));
  },
  index: (text, size) => indexed(text, { frameSize: size }),
};

function check(helpers, runs) {
  const setting = fc.record({
    query: fc.constantFrom(...QUERIES),
    packing: fc.constantFrom(...Object.keys(PACKINGS)),
    chunkBytes: fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 60, max: 400 })),
    prefilter: fc.nat(50),
    // Enough rows to get past those from which the layout is found, or past the head, which no task searches.
    repeats: helpers > 0 ? fc.constant(1010) : fc.constantFrom(1, 210, 1010),
  });
  const property = fc.asyncProperty(
    table,
    setting,
    async (given, { query: [values, holds], packing, repeats, ...sizes }) => {
      const { delimiter, lead, end, lacksLastEnd } = given;
      const [header, ...some] = written(given);
      const lines = [...Array(repeats - 1).fill(`x${delimiter}${delimiter}${end}`), ...some];
      const body = header + lines.join('');
      const records = parse(body, { delimiter, columns: true, record_delimiter: end });
      const text = Buffer.from(lead + (lacksLastEnd && end === '\n' ? body.slice(0, -1) : body));
      const input = PACKINGS[packing](text, sizes.chunkBytes + 8);
      // Only a name says that quoting may begin late in tab-separated text, and a query of no field has no other clue.
      // Nor can anything else settle a row of several lines, each of which would be a whole row without its quotes.
      const mayBeRows = (parts) => parts.length > 1 && parts.every((part) => part.split(delimiter).length === 3);
      const isAmbiguous = some.some((row) => mayBeRows(row.slice(0, -1).split('\n')));
      const named = delimiter === '\t' || values.inputFormat || isAmbiguous ? { inputFormat: 'csv', delimiter } : {};
      const run = async (more) => {
        const result = await grep(input, { ...values, ...named, ...more }, { ...sizes, helpers, seekable: true });
        assert.ifError(result.error);
        assert.equal(result.badLines, 0);
        return result.text;
      };
      assert.equal(await run(), header + lines.filter((_, index) => holds(records[index])).join(''));
      assert.equal(
        await run({ fields: NAMES }),
        records
          .filter(holds)
          .map((row) => `${JSON.stringify(row)}\n`)
          .join(''),
      );
    },
  );
  return fc.assert(property, seeded(runs));
}

test('rows and cells are those of csv-parse', () => check(0, 250));
test('the same with helpers, which must guess whether their chunk begins inside quotes', () => check(1, 8));

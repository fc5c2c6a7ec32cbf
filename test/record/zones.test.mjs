// --timezone, against GNU date and the system's own tables of zones.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { jsonLines, seeded } from '../support/data.mjs';
import { grep } from '../support/pipeline.mjs';
import { needs, Sandbox } from '../support/shell.mjs';

const box = new Sandbox();
/** Each zone, with a second at which its clocks changed. */
const CHANGES = {
  'Asia/Tokyo': -672310800,
  'Europe/Berlin': 1698541200,
  'America/New_York': 1710054000,
  'America/Sao_Paulo': 1541300400,
  'Australia/Lord_Howe': 1712415600,
  'Asia/Kathmandu': 504901800,
  'Pacific/Apia': 1325239200,
};

for (const [timezone, change] of Object.entries(CHANGES)) {
  test(`keys, values and bounds in ${timezone} are as date has them`, needs('/usr/share/zoneinfo/Asia'), async () => {
    const anyTime = fc.integer({ min: 4e8, max: 1.7e9 });
    const near = Array.from({ length: 200 }, (_, at) => change + (at - 100) * 900);
    const epochs = [change - 1, ...near, ...fc.sample(anyTime, seeded(300))];
    const input = epochs.map((t) => `@${t}\n`).join('');
    const { stdout } = box.expect(`TZ=${timezone} date -f - '+%F\t%FT%H\t%FT%T%:z'`, { input });
    const records = jsonLines(...epochs.map((t) => ({ t })));
    const fields = ['day(t),hour(t),time(t)'];
    assert.equal((await grep(records, { fields, format: 'text', timezone })).text, stdout);

    const rows = stdout
      .trimEnd()
      .split('\n')
      .map((row) => row.split('\t'));
    const clocks = jsonLines(...rows.map(([, , time]) => ({ t: time.slice(0, 19) })));
    for (const day of new Set(rows.slice(0, 200).map(([each]) => each)))
      for (const lines of [records, clocks]) {
        const { selected, error } = await grep(lines, { where: [`t=${day}`], timezone });
        assert.deepEqual([selected, error], [rows.filter(([each]) => each === day).length, undefined], day);
      }
    // A clock time is read back as its instant, or is unread if the clocks showed it twice.
    const readBack = await grep(clocks, { fields: ['time(t)'], format: 'text', timezone });
    const read = readBack.text.split('\n').slice(0, -1);
    const shownTwice = ([, , time]) => rows.some((row) => row[2] !== time && row[2].startsWith(time.slice(0, 19)));
    for (let at = 1; at <= near.length; at++) assert.equal(read[at], shownTwice(rows[at]) ? '' : rows[at][2]);
  });
}

test('UTC is the default whatever TZ says, and a value that names a zone keeps it', () => {
  const input = jsonLines({ t: '2024-06-01T20:00:00Z' }, { t: '2024-06-01 20:00' }, { t: 1717272000 });
  const days = "--fields 'day(t)' --format text";
  box.expect(`TZ=Asia/Tokyo zjgrep ${days}`, { input, stdout: '2024-06-01\n'.repeat(3) });
  for (const zone of ['Asia/Tokyo', 'asia/tokyo', '+09:00', '+0900', '+09'])
    box.expect(`zjgrep --timezone ${zone} ${days}`, { input, stdout: '2024-06-02\n2024-06-01\n2024-06-02\n' });
  box.expect("zjgrep -c --timezone -03:30 --where 't>=2024-06-01T16:30' --where 't<=2024-06-01T20:00Z'", {
    input,
    stdout: '2\n',
  });
  box.expect('zjgrep --help=all', { stdout: /--timezone.*The\s+default\s+is\s+UTC/s });
});

test('an unknown zone, an abbreviation and a bound that the clocks show twice are refused', () => {
  for (const zone of ['Asia/Tokio', 'BST', 'est', '9', '+25:00', ''])
    box.refuses(['zjgrep', '--timezone', zone, 'x'], /name a place such as/);
  box.refuses("zjgrep --timezone Europe/Berlin --where 't>2023-10-29T02:30'", /add its offset/);
});

test("an index's days are in UTC, so a search in another zone does not go by them", () => {
  const input = jsonLines(...Array.from({ length: 3000 }, (_, at) => ({ t: 1717200000 + 600 * at })));
  box.expect("zjcat --cluster-by 'day(t)' --frame-size 1K > days.zst", { input });
  for (const condition of ['day(t)=2024-06-05', 't=2024-06-05'])
    box.expect(`zjgrep -c --timezone Asia/Tokyo --where '${condition}' days.zst`, { stdout: '144\n' });
});

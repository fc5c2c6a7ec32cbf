// Games of PGN, as people save and join them.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { World } from '../../bench/shapes.mjs';
import { jsonLines, seeded } from '../support/data.mjs';
import { grep } from '../support/pipeline.mjs';
import { Sandbox } from '../support/shell.mjs';

const box = new Sandbox();
const sizes = fc.record({ chunkBytes: fc.integer({ min: 1, max: 300 }), prefilter: fc.nat(50) });
const BOM = '\ufeff';

test('games of PGN are whole, with their tags and moves as fields', () => {
  const world = new World(5);
  const games = Array.from({ length: 30 }, () => `${world.chess()}\n`);
  const tag = (game, name) => new RegExp(`\\[${name} "(.*)"`).exec(game)[1];
  const saved = fc.record({
    wraps: fc.boolean(),
    end: fc.constantFrom('\n', '\r\n'),
    helpers: fc.constantFrom(0, 0, 0, 0, 0, 0, 0, 1),
  });
  const property = fc.asyncProperty(saved, sizes, async ({ wraps, end, helpers }, { chunkBytes, prefilter }) => {
    const texts = games.map((game) => (wraps ? game.replaceAll('{ [', '{\n[') : game).replaceAll('\n', end));
    const run = async (values) =>
      (await grep(texts.join(''), values, { chunkBytes: 29 * chunkBytes, prefilter, helpers })).text;
    const strong = texts.filter((game) => tag(game, 'WhiteElo') >= 1800 && tag(game, 'BlackElo') >= 1800);
    assert.ok(strong.length > 2);
    assert.equal(await run({ where: ['WhiteElo>=1800', 'BlackElo>=1800'] }), strong.join(''));
    const wanted = games.map((game) => ({
      White: tag(game, 'White'),
      'day(Date)': tag(game, 'Date').replaceAll('.', '-'),
      moves: game.split('\n\n')[1],
    }));
    assert.equal(await run({ where: ['moves~\\{ \\[%clk'], fields: ['White,day(Date),moves'] }), jsonLines(...wanted));
  });
  return fc.assert(property, seeded(40));
});

test('PGN with no moves, no blank lines or quotes in a tag is read', () => {
  const input = '[White "A \\"x\\""]\n\n[White "B "y" z"]\n1. e4 *\n[Black "C"]\n[White ""]\n\n*';
  box.expect('zjgrep --fields White,moves --format text', { input, stdout: 'A "x"\t\nB "y" z\t1. e4 *\n\t*\n' });
  box.expect('zjgrep --input-format pgn -n e4', { input, stdout: '3:[White "B "y" z"]\n1. e4 *\n' });
});

test('a blank line among the tags does not end a game, and a repeated tag does', () => {
  const names = 'zjgrep --fields Event,White,moves --format text';
  box.expect(names, { input: '[Event "A"]\n\n[White "Ann"]\n\n1. e4 *\n', stdout: 'A\tAnn\t1. e4 *\n' });
  box.expect(names, { input: '[Event "A"]\n[White "Ann"]\n[Event "B"]\n\n*\n', stdout: 'A\tAnn\t\nB\t\t*\n' });
});

test('files joined by cat keep their games, with a byte order mark or with no last newline', () => {
  const game = (name) => `[Event "${name}"]\n[White "Ann"]\n\n1. e4 1-0`;
  for (const [lead, end] of [
    [BOM, '\n\n'],
    ['', ''],
    [BOM, ''],
  ]) {
    const input = ['A', 'B'].map((name) => lead + game(name) + end).join('');
    box.expect('zjgrep --fields Event,moves --format text', { input, stdout: 'A\t1. e4 1-0\nB\t1. e4 1-0\n' });
    box.expect('zjgrep -c --where Event=B', { input, stdout: '1\n' });
  }
});

test('untidy files that were joined give the games that were written, in blocks of any size', () => {
  const game = fc.record({
    hasEvent: fc.boolean(),
    gap: fc.constantFrom('', '', '\n', '% a remark\n', '\n; a remark\n'),
    moves: fc.constantFrom('1. e4 *', '1. d4 { a\n[%clk 0:01] } 1-0', '1. c4 {[Note "x"]} 1/2-1/2', ''),
    after: fc.constantFrom('\n', '\n\n'),
  });
  const file = fc.record({
    games: fc.array(game, { minLength: 1, maxLength: 5 }),
    lead: fc.constantFrom('', BOM),
    lacksNewline: fc.boolean(),
    end: fc.constantFrom('\n', '\r\n'),
  });
  const helpers = fc.constantFrom(0, 0, 0, 0, 0, 0, 0, 0, 0, 1);
  const files = fc.array(file, { minLength: 1, maxLength: 6 });
  const property = fc.asyncProperty(files, sizes, helpers, async (saved, size, helpers) => {
    // These games take the sample, so that the rest is searched in place.
    let input = '[Event "-"]\n[Site "-"]\n\n*\n\n'.repeat(size.chunkBytes % 2 ? 1 : 3000);
    const written = [];
    for (const { games, lead, lacksNewline, end } of saved) {
      games.forEach(({ hasEvent, gap, moves, after }, index) => {
        const Site = `s${written.length}`;
        // A game that follows one with no moves can be told from it only by a tag that both have.
        const event = hasEvent && written.at(-1)?.moves !== '' ? '[Event "e"]\n' : '';
        const tags = `${event}[Site "${Site}"]\n${gap}[Round "${written.length % 3}"]\n\n`;
        const ending = index === games.length - 1 && lacksNewline ? '' : after;
        const line = input.split('\n').length;
        written.push({ Site, moves, line, offset: Buffer.byteLength(input), isWanted: written.length % 3 === 1 });
        input += (index === 0 ? lead : '') + (tags + (moves && moves + ending)).replaceAll('\n', end);
      });
    }
    const chunkBytes = input.length > 50_000 ? 1000 + size.chunkBytes : size.chunkBytes;
    const run = async (values) => (await grep(input, values, { ...size, chunkBytes, helpers })).text;
    const sites = (games) => jsonLines(...games.map(({ Site }) => ({ Site })));
    const wanted = written.filter(({ isWanted }) => isWanted);
    assert.equal(await run({ where: ['Site~s'], fields: ['Site'] }), sites(written));
    assert.equal(await run({ where: ['Round=1'], fields: ['Site'] }), sites(wanted));
    const withD4 = written.filter(({ moves }) => moves.includes('d4'));
    assert.equal(await run({ pattern: ['d4'], fields: ['Site'] }), sites(withD4));
    const placed = await run({ where: ['Round=1'], lineNumber: true, byteOffset: true });
    assert.deepEqual(
      placed.match(/^\d+:\d+:/gm) ?? [],
      wanted.map(({ line, offset }) => `${line}:${offset}:`),
    );
  });
  return fc.assert(property, seeded(120));
});

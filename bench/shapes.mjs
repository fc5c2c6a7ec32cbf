// Seeded generators of records, nearly all ASCII: games as JSON and as PGN, forum comments, packages and service logs.

const SYLLABLES = 'ba be co da di en er fa go ha in ki la li mo ne on pa qu ra re sa si st ta th to un ve wo'.split(
  ' ',
);
const COMMON_WORDS = 'the to a and of is you that it in for this not with but'.split(' ');
/** Words that the workloads look for or that JSON must escape, by their rank in the vocabulary. */
const PLANTED = {
  400: '\n\n',
  900: 'café',
  1500: '日本語',
  2000: '"quoted"',
  3000: 'bitcoin',
  5000: 'Bitcoin',
  7000: 'ethereum',
  9000: 'dogecoin',
};
const MODES = [3, 4, 6, 10, 12, 19, 37, 43, 46, 48, 63, 70, 73, 82, 84];
/** N stands for a version. */
const AGENTS = [
  'Mozilla/5.0 (Windows; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/N.0.0.0 Safari/537.36',
  'Mozilla/5.0 (X11; Linux x86_64; rv:N.0) Gecko/20100101 Firefox/N.0',
  'Mozilla/5.0 (iPhone; CPU iPhone OS 17_1 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Mobile/15EN',
  'curl/7.N.1',
];
const STATS =
  'assists completed deaths kills opponentsDefeated playerCount completionReason teamScore startSeconds'.split(' ');

/** Marsaglia's 32-bit xorshift, with the draws that the generators need. */
export class Dice {
  constructor(seed) {
    this.bits = Math.imul(seed, 2654435761) || 1;
  }

  fraction() {
    let { bits } = this;
    bits ^= bits << 13;
    bits ^= bits >>> 17;
    this.bits = bits ^ (bits << 5);
    return (this.bits >>> 0) / 2 ** 32;
  }

  under(limit) {
    return Math.floor(this.fraction() * limit);
  }

  chance(probability) {
    return this.fraction() < probability;
  }

  oneOf(items) {
    return items[this.under(items.length)];
  }

  /** From 1 to `limit`, spread evenly on a log scale. */
  logUniform(limit) {
    return Math.floor(limit ** this.fraction());
  }

  /** Early items come up far more often, as words and authors do. */
  popular(items) {
    return items[this.logUniform(items.length) - 1];
  }
}

export const many = (length, make) => Array.from({ length }, (_, index) => make(index));

export class World {
  constructor(seed) {
    const dice = new Dice(seed);
    const name = (syllables) => many(syllables, () => dice.oneOf(SYLLABLES)).join('');
    this.dice = dice;
    this.words = Object.assign([...COMMON_WORDS, ...many(20_000, () => name(1 + dice.under(4)))], PLANTED);
    this.authors = many(200_000, () => name(2 + dice.under(3)) + dice.under(1000));
    this.forums = Object.assign(
      many(5000, () => name(2 + dice.under(3))),
      { 40: 'science' },
    );
    this.serial = 0;
  }

  /** 2 to 8 KB, mostly repeated keys. One in a hundred has mode 62. */
  games() {
    const { dice } = this;
    const mode = dice.chance(0.01) ? 62 : dice.oneOf(MODES);
    const stat = (name, index) => {
      const value = index % 2 ? 1 : dice.under(12);
      return [name, { basic: { value, displayValue: `${value}` } }];
    };
    const entry = () => ({
      standing: dice.under(2),
      player: {
        name: dice.popular(this.authors),
        membershipType: 1 + dice.under(3),
        characterClass: dice.oneOf(['Titan', 'Hunter', 'Warlock']),
        lightLevel: 1580 + dice.under(20),
      },
      values: Object.fromEntries(STATS.map(stat)),
    });
    return JSON.stringify({
      id: 12e9 + this.serial++,
      period: new Date(1.67e12 + 40 * this.serial).toISOString(),
      activity: { referenceId: 1000003 * dice.under(300), mode, modes: [5, mode], isPrivate: false },
      entries: many(3 + dice.under(10), entry),
      teams: ['Alpha', 'Bravo'].map((teamName, standing) => ({
        teamId: 17 + standing,
        standing,
        score: dice.under(70),
        teamName,
      })),
    });
  }

  /** About 800 bytes, with free text. */
  comments() {
    const { dice } = this;
    const author = dice.popular(this.authors);
    const subreddit = dice.popular(this.forums);
    const thread = (9e8 + (this.serial >> 6) - dice.under(2000)).toString(36);
    const id = (3e10 + this.serial++).toString(36);
    return JSON.stringify({
      archived: false,
      author,
      author_flair_css_class: null,
      author_flair_text: null,
      author_premium: dice.chance(0.05),
      body: many(3 + dice.logUniform(120), () => dice.popular(this.words)).join(' '),
      can_gild: true,
      collapsed: false,
      collapsed_reason: null,
      controversiality: Number(dice.chance(0.03)),
      created_utc: 1672531200 + (this.serial >> 3),
      distinguished: null,
      edited: false,
      gilded: 0,
      gildings: {},
      id,
      is_submitter: dice.chance(0.1),
      link_id: `t3_${thread}`,
      locked: false,
      no_follow: true,
      parent_id: `t3_${thread}`,
      permalink: `/r/${subreddit}/comments/${thread}/${id}/`,
      score: Math.floor(2000 ** (dice.fraction() ** 3)) - 1,
      send_replies: true,
      stickied: false,
      subreddit,
      subreddit_type: 'public',
      total_awards_received: 0,
    });
  }

  /** About 600 bytes, with arrays. A few dependencies are very common, and most are rare. */
  packages() {
    const { dice } = this;
    const name = () =>
      `${dice.chance(0.5) ? 'lib' : ''}${dice.popular(this.forums)}${dice.oneOf(['', '', '-dev', '1'])}`;
    return JSON.stringify({
      name: name(),
      version: `${dice.under(9)}.${dice.under(30)}-${1 + dice.under(4)}`,
      maintainer: { name: dice.popular(this.authors), email: `${dice.popular(this.authors)}@example.org` },
      size: dice.logUniform(1e8),
      depends: many(dice.logUniform(24) - 1, name),
      tags: many(dice.under(5), () => `${dice.oneOf(STATS)}::${dice.popular(this.words)}`),
      description: many(10 + dice.under(40), () => dice.popular(this.words)).join(' '),
      sha256: many(8, () => dice.under(2 ** 32).toString(16)).join(''),
    });
  }

  /** About 110 bytes. One in a hundred is an error. */
  logs() {
    const { dice } = this;
    const failed = dice.chance(0.01);
    const level = failed ? 'ERROR' : dice.oneOf(['INFO', 'INFO', 'INFO', 'DEBUG', 'WARN']);
    const status = dice.oneOf(failed ? [500, 502, 503] : [200, 200, 200, 204, 304, 404]);
    return [
      new Date(1.7e12 + 3 * this.serial++).toISOString(),
      level,
      `web-${dice.under(12)}`,
      [10, dice.under(4), dice.under(16), dice.under(256)].join('.'),
      dice.oneOf(['GET', 'GET', 'POST']),
      `/api/v1/${dice.popular(this.forums)}`,
      `status=${status}`,
      `took=${dice.logUniform(3000)}ms`,
      `user=${dice.popular(this.authors)}`,
    ].join(' ');
  }

  /** A web server's log in the combined format, about 200 bytes. One status in a hundred is 500 or more. */
  requests(time = new Date(1.7e12 + 30 * this.serial++)) {
    const { dice } = this;
    const [, day, month, year, clock] = time.toUTCString().split(' ');
    const client = dice.logUniform(1e6);
    const address = [1 + (client % 223), (client * 7) % 256, (client >> 8) % 256, (client * 31) % 251].join('.');
    const page = () => `/${dice.popular(this.forums)}/${dice.logUniform(1e5)}`;
    const path = dice.chance(0.2) ? `/search?q=${encodeURIComponent(dice.popular(this.words))}` : page();
    const status = dice.oneOf(dice.chance(0.01) ? [500, 502, 503] : [200, 200, 200, 200, 301, 304, 404]);
    const referer = dice.chance(0.5) ? '-' : `https://example.org${page()}`;
    const agent = AGENTS[client % AGENTS.length].replaceAll('N', 100 + (client % 23));
    return `${address} - - [${day}/${month}/${year}:${clock} +0000] "${dice.oneOf(['GET', 'GET', 'GET', 'POST'])} ${path} HTTP/1.1" ${status} ${dice.logUniform(2e5)} "${referer}" "${agent}"`;
  }

  /** A service's log as JSON, about 170 bytes. */
  events() {
    return JSON.stringify(this.event(new Date(1.7e12 + 30 * this.serial++)));
  }

  event(time) {
    const { dice } = this;
    return {
      ts: time.toISOString(),
      level: dice.chance(0.01) ? 'error' : dice.oneOf(['info', 'info', 'info', 'debug', 'warn']),
      host: `web-${dice.under(12)}`,
      req: {
        method: dice.oneOf(['GET', 'GET', 'POST']),
        path: `/api/v1/${dice.popular(this.forums)}`,
        ip: [10, dice.under(4), dice.under(16), dice.under(256)].join('.'),
      },
      status: dice.oneOf([200, 200, 200, 204, 304, 404]),
      user: dice.popular(this.authors),
    };
  }

  /** Any time of three years. */
  anyTime() {
    return new Date(1.65e12 + this.dice.under(1e8) * 1000);
  }

  /** A few words with quotes, a backslash and accents. */
  remark() {
    const word = () => this.dice.popular(this.words);
    return `${word()} "${word()}" C:\\${word()}, ${this.dice.oneOf(['café', 'größer', 'жизнь'])}`;
  }

  /** Events out of order, with a remark, a key that comes and goes, and an object that is used as a map. */
  untidyEvents() {
    const { dice } = this;
    const { ts, ...others } = this.event(this.anyTime());
    const labels = Object.fromEntries(many(dice.under(5), () => [dice.popular(this.authors), dice.under(100)]));
    return JSON.stringify({ ts, retry: dice.chance(0.3) || undefined, msg: this.remark(), labels, ...others });
  }

  untidyLogs() {
    return `${this.logs()} msg=${JSON.stringify(this.remark())}`;
  }

  /** Requests out of order, whose agents have a remark, escaped as nginx does. */
  untidyRequests() {
    const hex = (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0').toUpperCase()}`;
    const remark = Buffer.from(this.remark()).toString('latin1');
    return `${this.requests(this.anyTime()).slice(0, -1)} ${remark.replace(/[^ !#-[\]-~]/g, hex)}"`;
  }

  /** A log's line, and after each error a stack trace. */
  traces() {
    const { dice } = this;
    const line = this.logs();
    if (!line.includes('ERROR')) return line;
    const frame = () =>
      `\tat org.example.${dice.popular(this.forums)}.${dice.oneOf(STATS)}(Main.java:${dice.under(900)})`;
    const kind = dice.oneOf(['NullPointer', 'IllegalState', 'IllegalArgument', 'Timeout']);
    return [line, `java.lang.${kind}Exception`, ...many(3 + dice.under(20), frame)].join('\n');
  }

  /** About 2 KB, with the tags and clock times that Lichess writes. The moves are not legal. */
  chess() {
    const { dice } = this;
    const rating = 800 + dice.under(900) + dice.under(900);
    const result = dice.oneOf(['1-0', '0-1', '1-0', '0-1', '1/2-1/2']);
    const [date, time] = new Date(1.7093e12 + 30 * this.serial++).toISOString().split(/[T.]/);
    const tags = {
      Event: `Rated ${dice.oneOf(['Blitz', 'Bullet', 'Rapid'])} game`,
      Site: `https://example.org/${dice.under(2 ** 32).toString(36)}`,
      Date: date.replaceAll('-', '.'),
      Round: '-',
      White: dice.popular(this.authors),
      Black: dice.popular(this.authors),
      Result: result,
      UTCTime: time,
      WhiteElo: rating,
      BlackElo: rating - 100 + dice.under(200),
      WhiteRatingDiff: `+${dice.under(12)}`,
      BlackRatingDiff: `-${dice.under(12)}`,
      ECO: `${dice.oneOf('ABCDE')}${10 + dice.under(90)}`,
      Opening: `${dice.popular(this.forums)} Defense`,
      TimeControl: dice.oneOf(['60+0', '180+0', '300+3', '600+0']),
      Termination: dice.oneOf(['Normal', 'Normal', 'Time forfeit']),
    };
    const move = (ply) => {
      const left = 300 - 2 * ply + dice.under(3);
      const played = `${dice.oneOf(['', '', 'N', 'B', 'R', 'Q', 'K', 'Nx'])}${dice.oneOf('abcdefgh')}${1 + dice.under(8)}`;
      const clock = `0:0${Math.floor(left / 60)}:${`${left % 60}`.padStart(2, '0')}`;
      return `${(ply >> 1) + 1}${ply % 2 ? '...' : '.'} ${played} { [%clk ${clock}] }`;
    };
    const head = Object.entries(tags).map(([name, value]) => `[${name} "${value}"]\n`);
    return `${head.join('')}\n${many(20 + dice.under(90), move).join(' ')} ${result}\n`;
  }
}

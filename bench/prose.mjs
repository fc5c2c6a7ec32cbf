// A seeded generator of English: as lines of text, and as the bodies of records as wide as a real forum dump's.
// Each word follows the one before it as often as it does in Debian's `fortunes`, so words, names and marks are real.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { many, World } from './shapes.mjs';

const FORTUNES = '/usr/share/games/fortunes';
const FORUMS = 100_000;
/** The fields of a comment that mostly have one value, by that value. */
const QUIET_FIELDS = new Map([
  [
    null,
    `approved_at_utc approved_by associated_award author_flair_background_color author_flair_css_class
    author_flair_template_id author_flair_text author_flair_text_color banned_at_utc banned_by
    collapsed_because_crowd_control collapsed_reason collapsed_reason_code comment_type distinguished likes mod_note
    mod_reason_by mod_reason_title num_reports removal_reason report_reasons top_awarded_type unrepliable_reason`,
  ],
  [
    false,
    `archived author_is_blocked author_patreon_flair can_gild can_mod_post collapsed edited locked saved
    score_hidden stickied`,
  ],
  [[], 'all_awardings author_flair_richtext awarders mod_reports treatment_tags user_reports'],
  [0, 'downs gilded total_awards_received'],
]);
const QUIET = [...QUIET_FIELDS].flatMap(([value, names]) => names.split(/\s+/).map((name) => [name, value]));

/** It goes through JSON, since V8 writes such an object faster than one from `fromEntries`. */
const inOrderOfNames = (fields) =>
  JSON.parse(JSON.stringify(Object.fromEntries(fields.toSorted(([a], [b]) => (a < b ? -1 : 1)))));

export class Prose {
  constructor(seed) {
    if (!existsSync(FORTUNES)) throw new Error(`the benchmark needs Debian's package fortunes, in ${FORTUNES}`);
    // The packages for other languages add folders.
    const files = readdirSync(FORTUNES, { withFileTypes: true })
      .filter((entry) => entry.isFile() && !entry.name.includes('.') && !entry.name.endsWith('art'))
      .map(({ name }) => name);
    const text = files.toSorted().map((name) => readFileSync(join(FORTUNES, name), 'utf8'));
    this.tokens = text.join(' ').match(/(?<!\S)[!-$&-~]{1,20}(?!\S)/g);
    const places = new Map();
    for (const [place, token] of this.tokens.slice(0, -1).entries())
      (places.get(token) ?? places.set(token, []).get(token)).push(place);
    /** For each token, all the places where it stands. */
    this.places = this.tokens.map((token) => places.get(token) ?? [0]);
    /** The words in lower case, the commoner first. */
    this.words = [...places.keys()]
      .filter((token) => /^[a-z]{3,}$/.test(token))
      .sort((a, b) => places.get(b).length - places.get(a).length);
    const { dice, authors } = new World(seed);
    Object.assign(this, { dice, authors, serial: 0 });
    // One forum in ten is named by a word, and the others by two.
    const word = (rank) => this.words[100 + rank / 10];
    const compound = () => dice.popular(this.words) + dice.oneOf(this.words);
    this.forums = many(FORUMS, (rank) => (rank % 10 === 0 ? word(rank) : compound()));
    this.forums[40] = 'people';
  }

  /** About 230 bytes. One in a hundred ends in an emoji. */
  prose() {
    const { dice, tokens, places } = this;
    let place = dice.under(tokens.length);
    const next = () => {
      place = dice.oneOf(places[place]) + 1;
      return tokens[place];
    };
    const text = many(3 + dice.logUniform(200), next).join(' ');
    return dice.chance(0.01) ? `${text} ${String.fromCodePoint(0x1f600 + dice.under(0x50))}` : text;
  }

  /** About 5 KB. */
  pages() {
    return many(22, () => this.prose()).join(' ');
  }

  /** A page as a message in JSON, wrapped at 72 characters. */
  mail() {
    const body = this.pages().replace(/(.{1,72})(?: |$)/gu, '$1\n');
    const head = `From: ${this.dice.popular(this.authors)}\nSubject: ${this.dice.popular(this.words)}`;
    return JSON.stringify({ id: this.serial++, text: `${head}\n\n${body}` });
  }

  /** About 1.8 KB in 70 fields, which are in the order of their names. */
  wide() {
    const { dice } = this;
    const author = dice.popular(this.authors);
    const forum = dice.logUniform(FORUMS) - 1;
    const subreddit = this.forums[forum];
    const thread = (9e8 + (this.serial >> 6) - dice.under(2000)).toString(36);
    const id = (3e10 + this.serial++).toString(36);
    const created = 1672531200 + (this.serial >> 3);
    const score = Math.floor(2000 ** (dice.fraction() ** 3)) - 1;
    const title = many(5, () => dice.popular(this.words)).join('_');
    const own = {
      _meta: { retrieved_2nd_on: created + 129_600 + dice.under(30) },
      author,
      author_flair_type: 'text',
      author_fullname: `t2_${Buffer.from(author).toString('base64url').slice(-8).toLowerCase()}`,
      author_premium: dice.chance(0.05),
      body: this.prose(),
      controversiality: Number(dice.chance(0.03)),
      created,
      created_utc: created,
      gildings: {},
      id,
      is_submitter: dice.chance(0.1),
      link_id: `t3_${thread}`,
      name: `t1_${id}`,
      no_follow: score < 3,
      parent_id: dice.chance(0.4) ? `t3_${thread}` : `t1_${(3e10 + this.serial - dice.logUniform(1e5)).toString(36)}`,
      permalink: `/r/${subreddit}/comments/${thread}/${title}/${id}/`,
      replies: '',
      retrieved_on: created + 10 + dice.under(20),
      score,
      send_replies: !dice.chance(0.02),
      subreddit,
      subreddit_id: `t5_${(4e6 + 37 * forum).toString(36)}`,
      subreddit_name_prefixed: `r/${subreddit}`,
      subreddit_type: 'public',
      ups: score,
    };
    this.template ??= inOrderOfNames([...QUIET, ...Object.entries(own)]);
    return JSON.stringify(Object.assign(this.template, own));
  }
}

// Plain logs whose fields --line-format names, as a record format.

import type { Speller } from '../../pattern';
import { parseTemplate, SPACES, TemplateRecord } from '../../record';
import type { Layout } from '../query';
import { escapeRegex, flatFrames, flatPrefilters, type Surroundings } from './flat-prefilters';
import type { RecordFormat } from './format';
import { spellUnescaped } from './json-escapes';

/** Unlike JSON, these logs never escape a slash. */
export const spellInTemplate: Speller = (code) => (code === 0x2f ? '/' : spellUnescaped(code));

/** Returns a function that says what stands around a field, if that is known. */
export function surroundingsIn(template: string): (name: string) => Surroundings[] {
  const { names, texts } = parseTemplate(template);
  return (name) => {
    const field = names.indexOf(name);
    const [before, after] = [texts[field], texts[field + 1]];
    // The regex for a number would take a digit of the next text for a part of the value.
    if (!before || /^\d/.test(after) || field !== names.lastIndexOf(name)) return [];
    return [{ before: escapeRegex(before).replaceAll(SPACES, ' +'), after: after.replaceAll(SPACES, ' ') }];
  };
}

/** Beside a letter, as in <took>ms, a value is only a part of one of the index's words. */
function splitsWords({ template }: Layout): boolean {
  const { names, texts } = parseTemplate(template as string);
  return names.some((_, field) => /[\w\P{ASCII}]/u.test(texts[field].slice(-1) + texts[field + 1].slice(0, 1)));
}

export const templateFormat: RecordFormat = {
  noun: 'a log with a template',
  reader: ({ layout }, scope) => new TemplateRecord(parseTemplate(layout.template as string), scope),
  prefilters: (demands, scope, { layout }) =>
    flatPrefilters(demands, { spell: spellInTemplate, around: surroundingsIn(layout.template as string) }, scope),
  frames: flatFrames,
  splitsWords,
  bad: {
    noun: 'line',
    lack: 'text that does not fit --line-format',
    remedy: 'mend the template or, if those continue the line before, name first lines with --record-start',
    isQuoted: true,
  },
};

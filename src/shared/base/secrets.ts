// Keeps the secrets of a URL out of messages and reports.
import { existsSync } from 'node:fs';

/** What shows that a text with no scheme was meant as a URL: a user with a password, or a query string. */
const LOGIN = /^\/*[^\s/:]*:[^\s/]*@/;
const QUERY = /^[^\s?]+\?([\w.%-]+=|[\w%-]{6,}$)/;

/** Text with a URL of any scheme in it, less that URL's user and password, and less all from its query string on. */
export function withoutSecrets(text: string): string {
  const [, start, rest] = /^([^?]*?:\/\/)(.*)/s.exec(text) ?? [];
  if (!start) {
    const isUrl = (LOGIN.test(text) || QUERY.test(text)) && !existsSync(text);
    // It may be a mistyped path after all, so the cut is marked.
    return isUrl ? text.replace(LOGIN, '').replace(/\?.*/s, '?...') : text;
  }
  // Where a URL is not valid, there is no telling whether an @ ends a password or lies in a query string.
  if (rest.includes('@') && !URL.canParse(`http://${rest}`)) return `${start}...`;
  return start + rest.replace(/^\/*[^/?#]*@/, '').replace(/([?#]|\s\w+:\/\/).*/s, '');
}

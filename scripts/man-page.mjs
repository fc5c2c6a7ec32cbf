import { synopsis } from '../dist/shared/cli/help.js';

const roff = (text) =>
  text.replaceAll('\\', '\\e').replaceAll('-', '\\-').replaceAll("'", '\\(aq').replace(/^\./, '\\&.');
/** Breaks a paragraph into source lines of under 80 bytes. */
const paragraph = (text) => text.match(/\S.{0,62}(?=\s|$)/g).map(roff);

const SECTIONS = {
  NAME: ({ name, summary }) => [`${name} \\- ${roff(summary)}`],
  SYNOPSIS: ({ usage }) => ['.nf', ...usage.map((line) => roff(line).replace(/^\w+/, '\\fB$&\\fR')), '.fi'],
  OPTIONS: ({ sections }) =>
    Object.entries(sections).flatMap(([heading, table]) => [
      `.SS ${heading}`,
      ...Object.entries(table).flatMap(([key, option]) => {
        const names = [synopsis(key, option), ...(option.aliases ?? []).map((alias) => `--${alias}`)];
        return ['.TP', `\\fB${roff(names.join(', '))}\\fR`, ...paragraph(option.help)];
      }),
    ]),
  'EXIT STATUS': ({ name, statuses }) =>
    paragraph(
      `${statuses} A closed stdout ends the run with status 0, or with 2 if an input has failed${name === 'zfan' ? ' or files remain to be written' : ''}. SIGINT and SIGTERM kill it, which a shell reports as 130 and 143.`,
    ),
  EXAMPLES: ({ examples }) =>
    examples.flatMap(([purpose, line]) => ['.TP', ...paragraph(`${purpose}:`), '.nf', roff(line), '.fi']),
};

/** Replaces the sections that come from the command's description, and keeps those that are written in the page. */
export function fillManPage(page, command) {
  return page.replace(/^\.SH (.*)\n(?:(?!\.SH ).*\n)*/gm, (section, heading) =>
    heading in SECTIONS
      ? [`.SH ${heading}`, '.\\" Written by npm run manual.', ...SECTIONS[heading](command), ''].join('\n')
      : section,
  );
}

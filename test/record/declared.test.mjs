// Tables that declare their columns in a comment: Zeek's logs, the W3C log format and VCF.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { zst } from '../support/data.mjs';
import { grep } from '../support/pipeline.mjs';
import { Sandbox } from '../support/shell.mjs';

const box = new Sandbox();
const zeek = (time) =>
  `#separator \\x09\n#set_separator\t,\n#path\tconn\n#open\t${time}\n#fields\tid.orig_h\tport\n#types\taddr\tport\n`;
const w3c = (time) => `#Software: IIS 10.0\r\n#Version: 1.0\r\n#Date: ${time}\r\n#Fields: id.orig_h port\r\n`;

/** Each has its comments, what stands between cells, and the comments that end it. */
const LOGS = {
  Zeek: [zeek, '\t', '#close\t2024-01-02\n'],
  IIS: [w3c, ' ', '#Remark: stopped\r\n'],
  CloudFront: [() => '#Version: 1.0\n#Fields: id.orig_h port\n', '\t', ''],
  Exchange: [(time) => `#Log-type: Tracking\n#Date: ${time}\n#Fields: id.orig_h,port\n`, ',', ''],
  'the Windows firewall': [() => '#Time Format: Local\n#Fields: id.orig_h port\n\n', ' ', ''],
};
for (const [maker, [comments, delimiter, closing]] of Object.entries(LOGS)) {
  test(`a log of ${maker} is read by its declared columns, and written under its comments`, async () => {
    const row = (host, port) => `${host}${delimiter}${port}\n`;
    const log = (time) => comments(time) + row('#1', 80) + row('a', 22) + row('#b', 80) + closing;
    const selected = row('#1', 80) + row('#b', 80);
    const files = new Sandbox({ 'a.zst': zst(log(1)), 'b.zst': zst(log(2)) });
    files.expect('zjgrep -h --where port=80 a.zst b.zst', { stdout: comments(1) + selected + selected });
    files.expect('zfan -q a.zst --split-by port -o out; zjgrep --count-by id.orig_h --format text "" out/port=22/*', {
      stdout: 'a\t1\n',
    });
    for (const chunkBytes of [7, 50, undefined]) {
      const search = (values) => grep(log(1) + log(2), values, { chunkBytes });
      const { text, warnings, error } = await search({ fields: ['id.orig_h'], format: 'text', strict: true });
      assert.deepEqual([text, warnings, error], ['#1\na\n#b\n'.repeat(2), [], undefined]);
      assert.equal((await search({ whereNot: ['port=80'] })).selected, 2);
      assert.equal((await search({ pattern: ['80'], invertMatch: true, delimiter })).selected, 2);
    }
  });
}

test('a log that declares other columns further on fails there, after the rows before', () => {
  for (const other of ['port id.orig_h', 'port']) {
    box.expect('zjgrep --fields port --format text', {
      input: `${w3c(1)}a 80\n#Fields: ${other}\n22 b\n`,
      status: 2,
      stdout: '80\n',
      stderr: /line 6 declares other columns/,
    });
  }
});

test('a VCF is read by its #CHROM line however many comments it has, and its output is a VCF', () => {
  const variant = (position, filter) => `1\t${position}\t.\tA\tG\t50\t${filter}\tDP=14;AF=0.5\n`;
  for (const count of [1, 100, 3000, 30_000]) {
    const contigs = Array.from({ length: count }, (_, n) => `##contig=<ID=scaffold${n},length=${n},note="a, b c=1">\n`);
    const header = `##fileformat=VCFv4.2\n${contigs.join('')}#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n`;
    box.write('a.vcf', header + variant(1, 'PASS') + variant(2, 'q10') + variant(3, 'PASS'));
    box.same('cat a.vcf | zjgrep --where FILTER=PASS', `awk -F'\\t' '/^#/ || $7 == "PASS"' a.vcf`);
    box.expect("zjgrep --where POS=2 --fields 'CHROM,#CHROM' a.vcf", { stdout: '{"CHROM":"1","#CHROM":"1"}\n' });
  }
});

test('in any other table, comments above the header are a title, and a line with # is a row', () => {
  for (const count of [0, 3, 300]) {
    const input = `${'# made, by hand\n'.repeat(count)}tag,n\n#close,1\n#fields,2\n`;
    box.expect('zjgrep --fields tag,n --format text', { input, stdout: '#close\t1\n#fields\t2\n' });
  }
  box.expect('zjgrep --fields n', { input: '#fields,n\na,1\n', stdout: '{"n":"1"}\n' });
  box.expect('zjgrep --where chrom=2', { input: '# chrom\tn\n1\t1\n2\t2\n', stdout: '# chrom\tn\n2\t2\n' });
});

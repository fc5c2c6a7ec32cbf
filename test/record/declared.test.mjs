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

const ZEEK = `#separator \\x09\n#set_separator\t,\n#empty_field\t(empty)\n#unset_field\t-\n#fields\tid\tuser\tanswers\tports\n#types\tcount\tstring\tvector[string]\tset[count]\n`;
const VCF = '##fileformat=VCFv4.2\n#CHROM\tid\tID\tALT\tQUAL\tFILTER\n';
const W3C = '#Version: 1.0\n#Fields: id date time cs(User-Agent) cs-uri-query\n';
/** For each format: its header, its rows, and the ids of the rows that each condition selects. */
const CONVENTIONS = {
  Zeek: [
    ZEEK,
    [
      '1\t-\t(empty)\t1,250',
      '2\tCORP\\\\tom\ta.org,b.org\t80',
      '3\tcaf\\xc3\\xa9\\x09x\ta\\x2cb\t-',
      '4\t\\x2d\tb.org\t7,443',
    ],
    {
      'user=null': '1',
      'user=-': '4',
      'user=CORP\\tom': '2',
      'user="café\\tx"': '3',
      'answers=null': '1',
      'answers=b.org': '24',
      'answers=a.org,b.org': '2',
      'answers=a,b': '3',
      'answers=a': '',
      'answers!=b.org': '13',
      'ports>100': '14',
      'ports>1000': '',
      'ports=443': '4',
    },
  ],
  VCF: [
    VCF,
    ['1\t1\t.\tG,T\t.\tq10;s50', '1\t2\trs1;rs2\tT\t50\tPASS', '1\t3\trs3\tTA\t9\t.'],
    {
      'ALT=T': '12',
      'ALT=G,T': '1',
      'ALT~^T$': '12',
      'ID=null': '1',
      'ID=rs2': '2',
      'FILTER=q10': '1',
      'QUAL!=null': '23',
    },
  ],
  IIS: [
    W3C,
    [
      '1 2015-01-13 00:10:00 Mozilla/5.0+(Windows+NT) -',
      '2 2015-01-13 00:30:00 - a=1+2',
      '3 2015-01-14 07:00:00 curl a',
    ],
    {
      'cs(User-Agent)~Windows NT': '1',
      'cs(User-Agent)=null': '2',
      'cs-uri-query=a=1+2': '2',
      'date>=2015-01-13T00:30': '23',
      'date=2015-01-13': '12',
      'date~^2015-01-14$': '3',
      'hour(date)=2015-01-14T07': '3',
    },
  ],
  CloudFront: [
    W3C,
    [
      '1\t2015-01-13\t00:10:00\tMozilla/5.0%20(X11)\t-',
      '2\t2015-01-13\t00:30:00\tMozilla/5.0%2520(X11)\ta%20b',
      '3\t2015-01-13\t01:00:00\tg++\t-',
    ],
    { 'cs(User-Agent)=Mozilla/5.0 (X11)': '12', 'cs(User-Agent)=g++': '3', 'cs-uri-query=a%20b': '2' },
  ],
};
for (const [format, [header, rows, selections]] of Object.entries(CONVENTIONS)) {
  test(`the nulls, lists, escapes and times of ${format} are read as it defines them`, async () => {
    for (const [condition, ids] of Object.entries(selections))
      for (const prefilter of [0, 1]) {
        const values = { where: [condition], fields: ['id'], format: 'text' };
        const { text, error } = await grep(`${header}${rows.join('\n')}\n`, values, { prefilter });
        assert.deepEqual([text.replaceAll('\n', ''), error], [ids, undefined], condition);
      }
  });
}

test("a W3C log's date is written as it stands, and its time is in UTC", () => {
  box.expect("zjgrep --fields 'date,day(date),cs-uri-query' --timezone Asia/Tokyo", {
    input: `${W3C}1 2015-01-13 20:00:00 curl -\n`,
    stdout: '{"date":"2015-01-13","day(date)":"2015-01-14","cs-uri-query":null}\n',
  });
});

test('a second Zeek log with other columns fails the input, however early it is joined', () => {
  for (const count of [1, 300]) {
    const other = `${zeek(2).replace('port\n', 'proto\tport\n')}${'b\ttcp\t22\n'.repeat(150)}`;
    box.refuses('zjgrep --fields port --format text', new RegExp(`line ${11 + count} declares other columns`), {
      input: zeek(1) + 'a\t80\n'.repeat(count) + other,
      stdout: '80\n'.repeat(count),
    });
  }
});

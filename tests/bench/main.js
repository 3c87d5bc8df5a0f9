/** `npm run bench`. A wrong verdict fails the run; a missed target is only reported, since machines differ. */

import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { installTestTools } from '../../web/tools/install.js';
import { buildProduct } from '../../web/tools/product.js';
import { Failure, findOnPath, main, root, say, write } from '../../web/tools/shell.js';
import { bestOf, describeCheckout, inTurns, least, printComparisons } from './against.js';
import { corpusRows, withFiles } from './designs.js';
import { median } from './measure.js';
import { scalingPlot } from './plot.js';
import { timeProcesses, typicalRun } from './processes.js';
import * as report from './report.js';
import { FIRST_VISIT_TARGET, PROCESS_ROWS, ROWS } from './rows.js';

const HELP = `npm run bench -- [OPTION]...

  --only NAME      only the rows whose name matches this pattern, such as 64 or ^array; may be repeated
  --host NAME      node or chromium, instead of both
  --design FILE    measure this design instead of the generator's; may be repeated for its further files
  --top NAME, --spec TEXT, --expect VERDICT
                   for that design; it is expected to be proved
  --corpus FOLDER  measure the cases of each cases.jsonl in this folder instead
  --against PATH   also measure this built checkout, in turns with ours, and print the ratios
  --rounds N       measure each row this many times, and keep the best (1, or 3 with --against)
  --peer PATH      compare whole processes on AIGER designs with this AMulet 2 binary
  --solver PATH    the SAT solver for the peer's miter (cadical)
  --timeout N      seconds for one run (120)
  --plot           write the scaling plot to docs/images/scaling.svg
  --json FILE      write all figures here
  --no-build       measure what was last built`;

const LEGEND = `Times run from source text in memory to the verdict.
Cold is the first run in a new process; "with start" adds compiling the engine, starting its worker and sending the text.
Warm is the median of the runs that follow. Stages are of that run, if there is one. Memory is the wasm memory's peak.`;

const HOST_NAMES = ['node', 'chromium'];
const FIRST_VISITS = 5;

function readOptions() {
  const [text, list, flag] = [{ type: 'string' }, { type: 'string', multiple: true }, { type: 'boolean' }];
  const texts = ['host', 'top', 'spec', 'expect', 'corpus', 'against', 'rounds', 'peer', 'solver', 'timeout', 'json'];
  const options = { only: list, design: list, plot: flag, 'no-build': flag, help: flag };
  texts.forEach((name) => (options[name] = text));
  try {
    const { values } = parseArgs({ options });
    // npm runs a script in the project's root, and says where it was called.
    const located = (path) => path && resolve(process.env.INIT_CWD ?? '.', path);
    const program = (name) => name && ((basename(name) === name && findOnPath(name)) || located(name));
    const timeout = Number(values.timeout ?? 120);
    if (!(timeout > 0)) throw new Error('--timeout needs a number of seconds');
    const rounds = Number(values.rounds ?? (values.against ? 3 : 1));
    if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds needs a whole number above 0');
    if (values.host && !HOST_NAMES.includes(values.host)) throw new Error('--host is node or chromium');
    return {
      ...values,
      timeout,
      rounds,
      against: located(values.against),
      checkouts: values.against ? [root, located(values.against)] : [root],
      hosts: values.host ? [values.host] : HOST_NAMES,
      only: values.only?.map((pattern) => new RegExp(pattern)),
      design: values.design?.map(located),
      corpus: located(values.corpus),
      json: located(values.json),
      peer: program(values.peer),
      solver: program(values.solver ?? 'cadical'),
    };
  } catch (error) {
    throw new Failure(`${error.message}\n\n${HELP}`);
  }
}

function chooseRows({ design, top, spec, expect = 'proved', corpus, only, peer, hosts }) {
  const outside = corpus ? corpusRows(corpus) : [];
  if (design) outside.push({ name: basename(design[0]), paths: design, top, spec, expect });
  const isChosen = ({ name }) => !only || only.some((pattern) => pattern.test(name));
  const isComparable = (row) => peer && row.expect === 'proved' && /\.aig(\.xz)?$/.test(row.paths[0]);
  const isOwn = outside.length === 0;
  const rows = {
    designs: (isOwn ? ROWS : outside).filter(isChosen),
    processes: (isOwn ? PROCESS_ROWS : outside.filter(isComparable)).filter(isChosen),
    visit: isOwn && hosts.includes('chromium') && isChosen({ name: 'first-visit' }),
  };
  if (rows.designs.length + rows.processes.length === 0 && !rows.visit) throw new Failure('no row matches');
  return rows;
}

function isExpected(verdict, expect) {
  return expect === 'not-proved' ? ['refuted', 'unknown', 'error'].includes(verdict) : verdict === expect;
}

async function measureDesigns(rows, options, scratch, figures) {
  const { HOSTS } = await import('./hosts.js');
  const print = report.table(report.DESIGN_COLUMNS);
  for (const chosen of rows) {
    const row = await withFiles(chosen, scratch);
    const { name, family, width, target } = row;
    const bytes = row.paths.reduce((sum, path) => sum + statSync(path).size, 0);
    const isRight = (verdict) => isExpected(verdict, row.expect);
    for (const host of options.hosts) {
      const measure = (checkout) => HOSTS[host](row, options.timeout, checkout);
      const [ours, theirs] = (await inTurns(options.checkouts, options.rounds, measure)).map((all) =>
        bestOf(all, isRight),
      );
      const result = { name, family, width, bytes, host, ...ours };
      if (isRight(result.verdict)) result.target = target;
      else figures.wrong.push(`${name} in ${host} is ${result.verdict}, not ${row.expect}`);
      figures.designs.push(result);
      print(report.designCells(result));
      for (const measure of theirs ? ['cold', 'warm'] : []) {
        const time = (best) => (isRight(best.verdict) ? best[measure]?.total : undefined);
        figures.against.push({ name, host, measure, ours: time(ours), theirs: time(theirs) });
      }
    }
  }
  options.hosts.forEach((host) => report.printGrowth(report.scaling(figures.designs, host), host));
}

async function measureProcesses(rows, options, scratch, figures) {
  const print = report.table(report.PROCESS_COLUMNS);
  for (const { name, ...row } of rows) {
    const runs = await timeProcesses(await withFiles(row, scratch), options, scratch);
    const result = { name, ours: typicalRun(runs[0]), theirs: options.peer && typicalRun(runs.at(-1)) };
    if (result.ours.failure) figures.wrong.push(`${name}: ${result.ours.failure}`);
    figures.processes.push(result);
    print(report.processCells(result));
    const [ours, theirs] = runs.map((all) => least(all.map((run) => run.milliseconds)));
    if (options.against) figures.against.push({ name, host: 'node', measure: 'whole process', ours, theirs });
  }
}

async function measureFirstVisit(options, figures) {
  const { firstVisit } = await import('./hosts.js');
  const visits = await inTurns(options.checkouts, FIRST_VISITS * options.rounds, firstVisit);
  const time = (figures.firstVisit = visits[0].includes(undefined) ? undefined : median(visits[0]));
  if (time === undefined) figures.wrong.push('the page did not show its first example as proved');
  const standing = time === undefined ? '-' : report.standing({ milliseconds: FIRST_VISIT_TARGET }, time);
  report.table({ page: 28, time: 7, target: 14 })(['first visit to first verdict', report.duration(time), standing]);
  const [ours, theirs] = visits.map(least);
  if (options.against) figures.against.push({ name: 'first-visit', host: 'chromium', measure: 'cold', ours, theirs });
}

async function benchmark(options, rows, scratch) {
  // This imports packages that the build may only just have installed.
  const { chromiumVersion } = await import('./hosts.js');
  const machine = [`${cpus().length} x ${cpus()[0].model}`, `${Math.round(totalmem() / 2 ** 30)} GiB`];
  machine.push(`Node ${process.versions.node}`);
  if (options.hosts.includes('chromium')) machine.push(`Chromium ${await chromiumVersion()}`);
  console.log(`${machine.join(', ')}\n${LEGEND}`);
  if (options.rounds > 1) console.log(`Each cold or warm time is the best of ${options.rounds} rounds.`);
  const figures = { machine, designs: [], processes: [], against: [], wrong: [] };
  if (rows.designs.length > 0) await measureDesigns(rows.designs, options, scratch, figures);
  if (rows.processes.length > 0) await measureProcesses(rows.processes, options, scratch, figures);
  if (rows.visit) await measureFirstVisit(options, figures);
  return figures;
}

function writePlot(figures, host) {
  const series = report.scaling(figures.designs, host);
  if (series.length === 0) throw new Failure('a plot needs at least two widths of one family');
  const title = `From Verilog to proof, in ${host === 'node' ? 'Node' : 'Chromium'}`;
  write(join(root, 'docs/images/scaling.svg'), scalingPlot(series, title));
  say('wrote docs/images/scaling.svg');
}

main(async () => {
  const options = readOptions();
  if (options.help) return console.log(HELP);
  const rows = chooseRows(options);
  const commit = options.against && describeCheckout(options.against, rows.visit);
  if (!options['no-build']) {
    if (options.hosts.includes('chromium')) await installTestTools();
    await buildProduct(rows.visit ? 'all' : 'cli');
  }
  const scratch = mkdtempSync(join(tmpdir(), 'sumcarry-bench-'));
  const figures = await benchmark(options, rows, scratch).finally(() => rmSync(scratch, { recursive: true }));
  if (commit) printComparisons(figures.against, commit);
  if (options.json) write(options.json, `${JSON.stringify(figures, undefined, 2)}\n`);
  if (options.plot) writePlot(figures, options.hosts.at(-1));
  if (figures.wrong.length > 0) throw new Failure(`wrong verdicts:\n  ${figures.wrong.join('\n  ')}`);
});

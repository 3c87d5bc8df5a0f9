/**
 * Random use of several tabs, against the real saving logic in a browser that fails at random.
 *
 * The model knows nothing of records. It keeps the *owed* designs: those that the user was led to believe are kept,
 * because the tab said that it was safe to close. A design stops being owed when the user edits or deletes it. After every
 * few steps a new visitor exports all work, which must hold each owed design, whole.
 */

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { importSource } from '../support/source.js';
import { Profile } from './fake-browser.js';

const { Desk } = await importSource('web/page/desk.ts');

const SEEDS = Number(process.env.SUMCARRY_CASES ?? 150);
const STEPS = 120;
const workspaceOf = (files) => ({ files, top: '', spec: '', params: {}, step: 0 });
const EXAMPLE = workspaceOf([{ name: 'example.v', content: 'example' }]);
const LINKS = ['first', 'second'].map((content) => workspaceOf([{ name: 'link.v', content }]));
const PADDING = ' '.repeat(600_000);

/** Each edit gives the specification a new number, so that no two versions are alike. */
function identity({ files, spec }) {
  const short = (content) =>
    typeof content === 'string' ? `${content.slice(0, 12)}/${content.length}` : content.join('.');
  return `${spec} ${files.map(({ name, content }) => `${name}=${short(content)}`).join(' ')}`;
}

class Run {
  profile = new Profile();
  tabs = [];
  owed = new Set();
  /** Versions that the user has gone on from or deleted, and so are never owed again. */
  released = new Set();
  count = 0;
  checked = 0;

  constructor(seed) {
    this.state = seed;
    this.log = [`seed ${seed}`];
  }

  below(limit) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  newFile(name) {
    const number = ++this.count;
    const binary = new Uint8Array([number & 255, number >> 8]);
    return { name, content: this.pick([`text ${number}`, `text ${number}`, `large ${number}${PADDING}`, binary]) };
  }

  openTab(session) {
    const tab = this.profile.openTab(session);
    // `unsaved` maps each design that this tab has made to the versions that it is to take the place of.
    Object.assign(tab, { unsaved: new Map(), undo: [], isReady: false });
    const opened = () => Object.assign(tab, { undo: [], isReady: true });
    tab.desk = new Desk(tab.browser, EXAMPLE, { opened, damaged: () => {}, refused: (reason) => (tab.told = reason) });
    void tab.desk.resume();
    this.tabs.push(tab);
  }

  /** As the page does: it saves, and asks the user first unless that was all there was to do. */
  closeTab(tab, isCrash) {
    if (!isCrash) void tab.desk.flush();
    this.collect(tab);
    tab.isOpen = false;
    this.tabs.splice(this.tabs.indexOf(tab), 1);
  }

  edit(tab, files, { isCopy = false } = {}) {
    const before = identity(tab.desk.workspace);
    const replaced = isCopy ? [] : [...(tab.unsaved.get(before) ?? []), before];
    if (isCopy) tab.desk.keepCopy();
    else tab.unsaved.delete(before);
    tab.undo.push(tab.desk.workspace.files);
    tab.desk.edit({ files, spec: String(++this.count) });
    tab.unsaved.set(identity(tab.desk.workspace), replaced);
  }

  collect(tab) {
    if (!tab.desk.isSafe) return;
    for (const [design, replaced] of tab.unsaved) {
      this.release(replaced);
      if (!this.released.has(design)) this.owed.add(design);
    }
    tab.unsaved.clear();
  }

  release(designs) {
    for (const design of designs) {
      this.owed.delete(design);
      this.released.add(design);
    }
  }

  /** What a new visitor finds. */
  async stored(profile = this.profile.copy()) {
    const desk = new Desk(profile.openTab().browser, EXAMPLE, { opened() {}, damaged() {}, refused() {} });
    const exporting = desk.export();
    await profile.settle();
    return (await exporting).designs.map(identity);
  }

  /** While an edit is being saved, the version before may give way to it, or to a later one in its line. */
  async check() {
    const stored = new Set(await this.stored());
    const lines = [...this.tabs, ...this.closedUnsafe].flatMap((tab) => [...tab.unsaved]);
    const holds = (design, seen = new Set()) => {
      if (stored.has(design)) return true;
      if (seen.has(design)) return false;
      seen.add(design);
      const later = lines.flatMap(([last, line]) =>
        line.includes(design) ? [...line.slice(line.indexOf(design) + 1), last] : [],
      );
      return later.some((next) => this.released.has(next) || holds(next, seen));
    };
    for (const design of this.owed) assert.ok(holds(design), `lost: ${design}\n${this.log.join('\n')}`);
    this.checked += this.owed.size;
  }

  closedUnsafe = [];

  actions(tab) {
    const { desk } = tab;
    const { files } = desk.workspace;
    const leave = (isCrash) => {
      this.closeTab(tab, isCrash);
      this.closedUnsafe.push(tab);
    };
    return {
      type: () =>
        this.edit(
          tab,
          files.map((file, at) => (at === 0 ? this.newFile(file.name) : file)),
        ),
      typeSpecification: () => this.edit(tab, files),
      addFile: () => this.edit(tab, [...files.slice(0, 2), this.newFile(`${this.count}.v`)]),
      replaceFile: () => this.edit(tab, [...files.slice(0, -1), this.newFile(files.at(-1).name)], { isCopy: true }),
      undo: () => tab.undo.length > 0 && this.edit(tab, tab.undo.pop()),
      step: () => desk.setStep(this.below(9)),
      openExample: () => desk.open(EXAMPLE, false),
      openFiles: () => {
        desk.open({ ...workspaceOf([this.newFile('a.v'), this.newFile('b.v')]), spec: String(++this.count) }, true);
        tab.unsaved.set(identity(desk.workspace), []);
      },
      visit: () => void desk.visit(this.pick(LINKS), this.below(3) === 0),
      goBack: () => desk.visiting && void desk.resume(),
      restore: () => desk.earlier().length > 0 && void desk.restore(this.pick(desk.earlier())),
      delete: async () => {
        const earlier = this.pick(desk.earlier());
        if (!earlier) return;
        const { spec } = earlier.source.design?.workspace ?? earlier.source.stored;
        const all = [
          ...this.owed,
          ...this.tabs.concat(this.closedUnsafe).flatMap(({ unsaved }) => [...unsaved].flat(2)),
        ];
        const deleted = all.filter((design) => design.startsWith(`${spec} `));
        this.release(deleted.flatMap((design) => [design, ...(tab.unsaved.get(design) ?? [])]));
        this.log.push(`  it deletes ${spec}`);
        desk.delete(earlier);
      },
      hide: () => void desk.flush(),
      reload: () => (leave(false), this.openTab(tab.session)),
      close: () => leave(false),
      crash: () => leave(true),
    };
  }

  async step() {
    const { profile } = this;
    if (this.tabs.length === 0 || (this.tabs.length < 3 && this.below(12) === 0)) this.openTab();
    if (this.below(15) === 0) profile.quota = this.pick([Infinity, Infinity, 0, 1500, 4000]);
    if (this.below(15) === 0) profile.areBlobsFailing = this.below(3) === 0;
    const tab = this.pick(this.tabs);
    const [name, act] = this.pick([
      ...Object.entries(this.actions(tab)),
      ...Object.entries(this.actions(tab)).slice(0, 5),
    ]);
    this.log.push(`tab ${this.tabs.indexOf(tab)}: ${name} on ${identity(tab.desk.workspace)}`);
    if (tab.isReady) await act();
    if (this.below(4) === 0) await profile.settle();
    for (let left = this.below(4); left > 0; left--)
      await profile.runOne(this.pick([profile.timers, profile.transactions]));
    for (const each of this.tabs) this.collect(each);
  }
}

test('no random sequence of edits, tabs and failures loses work', async (t) => {
  let [checked, told, time] = [0, 0, 1];
  // Records are ordered by time, and a seed must always have one outcome.
  const { now } = Date;
  Date.now = () => time++;
  t.after(() => (Date.now = now));
  for (let seed = 1; seed <= SEEDS; seed++) {
    const run = new Run(seed * 7919);
    for (let step = 0; step < STEPS; step++) {
      await run.step();
      if (step % 3 === 0) await run.check();
    }
    await run.profile.settle();
    for (const tab of run.tabs) {
      assert.ok(tab.desk.isSafe || tab.told, `unsaved work, and no word of it\n${run.log.join('\n')}`);
      told += Number(!tab.desk.isSafe);
    }
    // Once the browser works again, all that is still in memory is saved.
    Object.assign(run.profile, { quota: Infinity, areBlobsFailing: false });
    for (const tab of run.tabs) void tab.desk.flush();
    await run.profile.settle();
    for (const tab of run.tabs) {
      assert.deepEqual([tab.desk.isSafe, tab.told], [true, undefined], run.log.join('\n'));
      run.collect(tab);
    }
    await run.check();
    checked += run.checked;
  }
  t.diagnostic(
    `${SEEDS * STEPS} steps; an owed design was looked for ${checked} times; ${told} tabs ended with a refusal`,
  );
  assert.ok(checked > 20 * SEEDS && told > 0);
});

test('editing leaves one record and one blob, and clearing leaves none', async () => {
  const run = new Run(1);
  run.openTab();
  await run.profile.settle();
  const [tab] = run.tabs;
  for (let edit = 0; edit < 20; edit++) {
    run.edit(tab, [{ name: 'large.v', content: `${edit}${PADDING}` }]);
    await (edit % 3 ? run.profile.runOne(run.profile.timers) : run.profile.settle());
  }
  await run.profile.settle();
  assert.deepEqual(await run.stored(), [identity(tab.desk.workspace)]);
  assert.deepEqual([run.profile.blobs.size, run.profile.wasAskedToPersist], [1, true]);
  void tab.desk.clear();
  await run.profile.settle();
  assert.deepEqual([run.profile.local.size, run.profile.blobs.size, tab.session.size], [0, 0, 0]);
});

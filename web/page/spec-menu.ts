/** The usual specifications, by kind, signedness and latency. The engine writes each out for the design's ports. */

import type { MenuEntry } from '../api';
import { field, select, setOptions } from '../view/dom';
import { counted } from '../view/words';

const KINDS: Record<MenuEntry['kind'], string> = {
  product: 'Product',
  'multiply-add': 'Multiply-add',
  'dot-product': 'Dot product',
  'high-half': 'High half',
  round: 'Round',
  saturate: 'Saturate',
  square: 'Square',
  sum: 'Sum',
  handshake: 'Handshake',
};
const SIGNEDNESS: Record<MenuEntry['signedness'], string> = {
  unsigned: 'Unsigned',
  signed: 'Signed',
  mixed: 'Signed × unsigned',
};

export class SpecMenu {
  private readonly kind = select({}, []);
  private readonly signedness = select({}, []);
  private readonly latency = select({}, []);
  readonly fields = [field('Kind', this.kind), field('Signedness', this.signedness), field('Latency', this.latency)];
  private entries: MenuEntry[] = [];
  private spec = '';

  constructor(choose: (spec: string) => void) {
    for (const control of [this.kind, this.signedness, this.latency]) {
      control.addEventListener('change', () => {
        const entry = this.nearest();
        if (entry) choose(entry.spec);
      });
    }
    this.draw();
  }

  setEntries(entries: MenuEntry[]): void {
    this.entries = entries;
    this.draw();
  }

  /** The menus show the entry that this text is, if it is one. */
  setSpec(spec: string): void {
    this.spec = spec;
    this.draw();
  }

  private nearest(): MenuEntry | undefined {
    const score = ({ kind, signedness, latency }: MenuEntry): number =>
      4 * Number(kind === this.kind.value) +
      2 * Number(signedness === this.signedness.value) +
      Number(String(latency) === this.latency.value);
    return this.entries.toSorted((a, b) => score(b) - score(a))[0];
  }

  private draw(): void {
    const squeezed = (text: string): string => text.replace(/[\s;]+/g, '');
    const matches = this.entries.filter((entry) => squeezed(entry.spec) === squeezed(this.spec));
    const current = matches.find(({ kind }) => kind === this.kind.value) ?? matches.at(0);
    const offer = <Key extends 'kind' | 'signedness' | 'latency'>(
      key: Key,
      label: (value: MenuEntry[Key]) => string,
      none: string,
      entries = this.entries,
    ): void => {
      const control = this[key as keyof Omit<MenuEntry, 'spec'>];
      const values = [...new Set(entries.map((entry) => entry[key]))];
      const options = values.map((value): [string, string] => [String(value), label(value)]);
      setOptions(control, current ? options : [['', none], ...options], String(current?.[key] ?? ''));
      control.disabled = values.length === 0;
    };
    offer('kind', (kind) => KINDS[kind], this.spec ? 'Custom' : 'Choose…');
    offer('signedness', (signedness) => SIGNEDNESS[signedness], 'As written');
    // The latency of a handshake is a bound, and has values of its own.
    const waits = current?.kind === 'handshake';
    const alike = this.entries.filter(({ kind }) => (kind === 'handshake') === waits);
    offer('latency', (cycles) => `${waits ? '≤ ' : ''}${counted(cycles, 'cycle')}`, 'As written', alike);
    this.fields[2].hidden = this.entries.every(({ latency }) => latency === 0);
  }
}

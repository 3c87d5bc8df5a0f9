/** One design that this tab has in memory, and the records that hold it. */

import { type Design, type Entry, hasBlobs, type Store } from './store';

export class Keeper {
  /** The record whose blobs are still being written, or could not be. */
  private partial?: Entry;
  /** Whether `design` has changed since the last save began, or that save failed. */
  private isStale: boolean;
  private saving: Promise<void> = Promise.resolve();

  /** `whole` is the record that holds all of `design`, if one does. Edits take its place. */
  constructor(
    private readonly store: Store,
    public design: Design,
    private whole?: Entry,
  ) {
    this.isStale = whole === undefined;
  }

  /** Whether closing the tab now would lose none of the user's work. */
  get isSafe(): boolean {
    return !this.design.edited || (!this.isStale && !this.partial);
  }

  /** Its records, the newest first. */
  get keys(): string[] {
    return [this.partial, this.whole].flatMap((entry) => entry?.key ?? []);
  }

  change(design: Design): void {
    this.design = design;
    this.isStale = true;
  }

  /** The record is written before this returns. The promise is for the blobs, and rejects if any part was not saved. */
  async save(): Promise<void> {
    if (!this.isStale) return this.saving;
    const entry = this.store.write(this.design, this.whole);
    if (this.partial) this.store.remove(this.partial);
    this.partial = entry;
    this.isStale = false;
    if (!hasBlobs(entry)) return this.complete(entry);
    this.saving = this.store.writeBlobs(entry, this.design.workspace).then(
      () => this.complete(entry),
      (error: unknown) => {
        if (this.partial !== entry) return;
        this.isStale = true;
        throw error;
      },
    );
    return this.saving;
  }

  /** The user has deleted the design, or it is an example that is no longer on show. */
  discard(): void {
    const entries = [this.partial, this.whole].flatMap((entry) => entry ?? []);
    for (const entry of entries) this.store.remove(entry);
    [this.partial, this.whole, this.isStale] = [undefined, undefined, false];
    if (entries.some(hasBlobs)) void this.store.sweep();
  }

  private complete(entry: Entry): void {
    if (this.partial !== entry) return;
    const before = this.whole;
    [this.whole, this.partial, this.saving] = [entry, undefined, Promise.resolve()];
    if (before) this.store.remove(before);
    if (hasBlobs(entry) || (before && hasBlobs(before))) void this.store.sweep();
  }
}

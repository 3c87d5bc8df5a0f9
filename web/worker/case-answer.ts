// Written from crate/engine by `SUMCARRY_WRITE_TYPES=1 cargo test -p sumcarry-engine --lib`.

import type { TacticRun } from '../api/types';

export type CaseAnswer = {
  outcome: CaseOutcome;
  tactics: Array<TacticRun>;
};

/** What a worker found in one case. */
export type CaseOutcome = {
  'proved': {
    method: string;
    fingerprint: string;
    case: Array<number>;
  }
} | {
  'violated': {
    method: string;
    inputs: Array<boolean>;
  }
} | 'outOfTime' | 'outOfMemory' | 'undecided';

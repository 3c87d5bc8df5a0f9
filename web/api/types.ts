/** The data that the engine takes and gives. */

export type * from './engine-types';

export interface Progress {
  stage: string;
  /** The part of this stage that is done, from 0 to 1. */
  fraction: number;
}

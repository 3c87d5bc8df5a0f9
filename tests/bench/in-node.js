/** Measures one job in a process of its own, so that no compiled code is left from another. */

import { readFile } from 'node:fs/promises';
import { measure } from './measure.js';

const { job, paths, api } = JSON.parse(process.argv[2]);
const { Verifier } = await import(api);
console.log(JSON.stringify(await measure(Verifier, job, (index) => readFile(paths[index]))));

/** The gallery's designs. Each states its specification in a `// spec:` comment, so pasting over it leaves none behind. */

import array from '../../static/examples/array.v';
import booth from '../../static/examples/booth.v';
import dadda from '../../static/examples/dadda.v';
import dotProduct from '../../static/examples/dot_product.v';
import faultyAdder from '../../static/examples/faulty_adder.v';
import faultyNeedle from '../../static/examples/faulty_needle.v';
import faultyRestart from '../../static/examples/faulty_restart.v';
import faultySign from '../../static/examples/faulty_sign.v';
import faultyWire from '../../static/examples/faulty_wire.v';
import fullAdder from '../../static/examples/full_adder.v';
import handshake from '../../static/examples/handshake.v';
import multiplyAdd from '../../static/examples/multiply_add.v';
import pipeline from '../../static/examples/pipeline.v';
import saturation from '../../static/examples/saturation.v';
import wallace from '../../static/examples/wallace.v';
import { type Workspace, workspaceOf } from './workspace';

export interface Example {
  title: string;
  shows: string;
  group: 'Multipliers' | 'Datapaths' | 'Faulty designs to repair';
  workspace: Workspace;
}

function example(group: Example['group'], name: string, content: string, title: string, shows: string): Example {
  return { title, shows, group, workspace: workspaceOf([{ name, content }]) };
}

const FAULTY = 'Faulty designs to repair';

export const EXAMPLES = {
  fullAdder: example(
    'Multipliers',
    'full_adder.v',
    fullAdder,
    'Full adder',
    'The building block: its outputs are s and c of the sum of its inputs.',
  ),
  array: example('Multipliers', 'array.v', array, '4×4 array', 'Long multiplication, one row of adders at a time.'),
  wallace: example(
    'Multipliers',
    'wallace.v',
    wallace,
    '5×5 Wallace tree',
    'Lemma 9 at work: carries are borrowed, and cancel a stage later.',
  ),
  dadda: example(
    'Multipliers',
    'dadda.v',
    dadda,
    '6×6 Dadda tree',
    'Another tree and a prefix adder, and the same canonical form.',
  ),
  booth: example(
    'Multipliers',
    'booth.v',
    booth,
    'Signed Booth radix-4',
    'Lemmas 1 to 3 turn the recoding gates into polynomials.',
  ),
  multiplyAdd: example(
    'Datapaths',
    'multiply_add.v',
    multiplyAdd,
    'Multiply-add',
    'The addend is just one more row of the tree.',
  ),
  dotProduct: example(
    'Datapaths',
    'dot_product.v',
    dotProduct,
    'Dot product',
    'Two products share one chain of carry-save adders.',
  ),
  saturation: example(
    'Datapaths',
    'saturation.v',
    saturation,
    'Saturation',
    'A Q7 product that is rounded and clamped: arithmetic with logic around it.',
  ),
  pipeline: example(
    'Datapaths',
    'pipeline.v',
    pipeline,
    'Pipeline',
    'Two clock cycles, with a specification that names them.',
  ),
  handshake: example(
    'Datapaths',
    'handshake.v',
    handshake,
    'Start and done',
    'Shift and add with an early exit, proved for all time.',
  ),
  faultyWire: example(
    FAULTY,
    'faulty_wire.v',
    faultyWire,
    'A wrong wire',
    'One adder of an array takes its neighbour’s partial product.',
  ),
  faultyAdder: example(
    FAULTY,
    'faulty_adder.v',
    faultyAdder,
    'Nearly an adder',
    'A cell that is right on seven rows of its truth table.',
  ),
  faultySign: example(
    FAULTY,
    'faulty_sign.v',
    faultySign,
    'A lost sign',
    'Right for small numbers, and wrong for negative ones.',
  ),
  faultyRestart: example(
    FAULTY,
    'faulty_restart.v',
    faultyRestart,
    'Right only once',
    'The first product after a reset is right, and the next is not.',
  ),
  faultyNeedle: example(
    FAULTY,
    'faulty_needle.v',
    faultyNeedle,
    'A needle in a haystack',
    'Wrong on one input pair in 2⁶⁴, which no random test will find.',
  ),
};

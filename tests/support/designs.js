/** Small designs with a known answer. */

const TWO_BY_TWO = (carry) => `module half (input x, y, output s, c);
  assign s = x ^ y;
  assign c = x & y;
endmodule

module mul (input [1:0] a, b, output [3:0] p);
  wire carry;
  assign p[0] = a[0] & b[0];
  half first (a[1] & b[0], a[0] & b[1], p[1], carry);
  half second (a[1] & b[1], ${carry}, p[2], p[3]);
endmodule
`;

export const RIGHT = TWO_BY_TWO('carry');
/** It loses a carry, so it fails on 3 * 3 alone, where it gives 5. */
export const WRONG = TWO_BY_TWO("1'b0");
export const SPEC = 'p = a * b';

/** Proved as synthesis reads it, with a warning on line 5: a simulator may run the two blocks in either order. */
export const RACING = `// spec: p@2 = a@0 * b@0
module mul #(parameter N = 4) (input clk, input [N-1:0] a, b, output reg [2*N-1:0] p, output busy);
  reg [2*N-1:0] product;
  assign busy = 0;
  always @(posedge clk) product = a * b;
  always @(posedge clk) p <= product;
endmodule
`;

/** True, since the number is prime, but it takes factoring to show it. No run of a test's length ends. */
export const ENDLESS = {
  verilog:
    "module hard (input [63:0] a, b, output y);\n  wire [127:0] p = a * b;\n  assign y = p == 128'h7fffffffffffffffffffffffffffffff;\nendmodule\n",
  spec: 'y = 0',
};

export function requestFor(content, rest = {}) {
  return { files: [{ name: 'mul.v', content }], spec: SPEC, ...rest };
}

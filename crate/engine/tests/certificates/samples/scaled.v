// A small operand is shifted up, and its product down again. That is right only under the condition.
// spec: p = a * b
module top(input [15:0] a, b, output [31:0] p);
  wire low = a < 200;
  wire [15:0] x = low ? a << 8 : a;
  wire [31:0] q = x * b;
  assign p = low ? q >> 8 : q;
endmodule

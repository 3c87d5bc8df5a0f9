// Facts about words: the estimate of the quotient is at most one too small.
// spec: r = a * b % 29
module top(input [4:0] a, b, output [4:0] r);
  wire [9:0] p = a * b;
  wire [15:0] scaled = p * 6'd35;
  wire [5:0] rest = p - scaled[15:10] * 5'd29;
  assign r = rest >= 29 ? rest - 29 : rest;
endmodule

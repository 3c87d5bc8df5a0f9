// spec: assertions
module top(input clk, input [2:0] a, b, output reg [5:0] p);
  always @(posedge clk) p <= a * b;
  assert property (@(posedge clk) ##1 p == $past(a) * $past(b[2:1]) * 6'd2 + $past(a) * $past(b[0]));
endmodule

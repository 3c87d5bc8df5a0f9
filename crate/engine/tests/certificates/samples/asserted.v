// spec: assertions
module top(input clk, input [2:0] a, b, output reg [5:0] p);
  always @(posedge clk) p <= a * b;
  assert property (@(posedge clk) ##1 p == $past(b) * $past(a));
endmodule

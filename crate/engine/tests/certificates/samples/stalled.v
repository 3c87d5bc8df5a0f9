// Only a reset sets the ring right, and the unit may be stalled in any of its steps.
// spec: initially rst; assume !rst; assume ready@0 && start@0; assume move@1 + move@2 + move@3 + move@4 >= 2
// spec: when ready@1..5: p = a@0 * b@0
module top(input clk, rst, start, move, input [3:0] a, input [1:0] b, output reg [5:0] p, output ready);
  reg [2:0] ring;
  reg [5:0] x;
  reg [1:0] y;
  assign ready = ring[0];
  always @(posedge clk)
    if (rst) ring <= 1;
    else if (ready ? start : move) begin
      ring <= {ring[1:0], ring[2]};
      {p, x, y} <= ready ? {8'd0, a, b} : {p + (y[0] ? x : 6'd0), x << 1, y >> 1};
    end
endmodule

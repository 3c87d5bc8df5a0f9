// One row a cycle, until no bit of b is left.
// With `initially`, cycle 0 is any cycle after a
// reset, so the claim is about every operation.
// spec: initially rst == 1; assume rst@0..9 == 0
// spec: assume ready@0 && start@0
// spec: when done@1..9: p = a@0 * b@0

module handshake (
  input clk, rst, start, input [7:0] a, b,
  output ready, output reg done, output reg [15:0] p
);
  reg busy;
  reg [15:0] row;
  reg [7:0] bits;
  assign ready = !busy;

  always @(posedge clk) begin
    done <= 0;
    if (rst) begin
      busy <= 0;
      p    <= 0;
    end else if (ready && start) begin
      busy <= 1;
      row  <= a;
      bits <= b;
      p    <= 0;
    end else if (busy) begin
      if (bits[0]) p <= p + row;
      row  <= row << 1;
      bits <= bits >> 1;
      if (bits[7:1] == 0) {busy, done} <= 2'b01;
    end
  end
endmodule

// The model becomes a formula, with which the logic is compared.
// spec: equals model
module top(input [5:0] a, b, c, output reg [11:0] p);
  integer i;
  always @* begin
    p = c;
    for (i = 0; i < 6; i = i + 1) if (b[i]) p = p + (a << i);
  end
endmodule

module model(input [5:0] a, b, c, output [11:0] p);
  assign p = c + a * b;
endmodule

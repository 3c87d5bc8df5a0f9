// spec: lemma leaf { p = a * b }
// spec: lemma most { assume a < 6; p = a * b + c }
// spec: assume x < 3; z = (x + y) * k + 5
module top(input [1:0] x, y, input [2:0] k, output [5:0] z);
  wire [2:0] sum = x + y;
  most m(sum, k, 3'd5, z);
endmodule

module most(input [2:0] a, b, c, output [5:0] p);
  wire [5:0] q;
  leaf l(a, b, q);
  assign p = a == 7 ? 0 : q + c;
endmodule

module leaf(input [2:0] a, b, output [5:0] p);
  assign p = a * b;
endmodule

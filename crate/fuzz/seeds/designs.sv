// Seeds of the fuzzer. Each part between the rules is one valid design, and together they use the whole language.
module top(input [7:0] a, b, input signed [3:0] s, output [15:0] y, output [7:0] z, w);
  wire [0:7] up = a;
  assign y = a * b + (s <<< 2) - {2{a[3:0]}} + (a / b) % 5;
  assign z = a > b ? a[s +: 4] : up[b -: 2] ^ (s ** 2) | a >> b;
  assign {w[7:4], w[3:0]} = {&a, ~|b, a === 8'bx1z0, a inside {1, [2:5]}, 4'(a + b)} + signed'(s);
endmodule
// ----
module add(p, q, c, s);
  parameter N = 4;
  input [N-1:0] p, q;
  input c;
  output [N:0] s;
  reg [N:0] s;
  always @(p or q or c) s = p + q + c;
endmodule
module top #(parameter W = 8, localparam H = W / 2) (input [W-1:0] a, b, input c, output [W:0] y, output [9:0] z);
  add #(.N(W)) u(.p(a), .q(b), .s(y), .*);
  add v[1:0](a, b, 1'b0, z);
  add #(2) k(a[H-1:0], , c, implicit);
  defparam k.N = 3;
endmodule
// ----
module top #(N = 4) (input [N-1:0] a, b, output [2*N-1:0] y);
  wire [2*N-1:0] sum [0:N];
  assign sum[0] = 0;
  for (genvar i = 0; i < N; i++) begin : row
    localparam K = i * 2;
    wire [2*N-1:0] t;
    if (i == 0) assign t = a & {N{b[0]}};
    else begin : later
      assign t = (a & {N{b[i]}}) << i | row[i-1].t & 0;
    end
    case (K) 0, 2: assign sum[i+1] = sum[i] + t; default: assign sum[i+1] = t + sum[i]; endcase
  end
  assign y = sum[N];
endmodule
// ----
module top(input [7:0] a, input [2:0] b, output logic [7:0] y, z);
  integer i;
  reg [3:0] m [1:0][0:2];
  always_comb begin : named
    y = 0;
    for (i = 0; i < 8; i = i + 1) begin
      if (a[i]) continue;
      if (i == b) break;
      y += i;
    end
    foreach (m[j, k]) m[j][k] = j + k;
    m[b[0]][b][1 +: 2] = a;
    repeat (b) y--;
    if (a == 3) disable named;
    do y[b] = m[1][b][2]; while (0);
  end
  always @*
    unique casez (b)
      3'b1??: z = 1;
      3'b01?, 0: z <= 'z;
    endcase
endmodule
// ----
package p;
  localparam int W = 4, T [2] = '{1, 2};
  typedef enum logic [1:0] {A, B = 2, C} kind;
  typedef struct packed { kind k; logic signed [W-1:0] v; } pair;
  typedef union packed { pair q; bit [5:0] r; } both;
  function automatic integer log(input integer n);
    return n < 2 ? 0 : 1 + log(n / 2);
  endfunction
endpackage
module top import p::*; #(parameter type E = logic [2:0], parameter real R = 1.5) (input pair a, output both y, output E z);
  localparam N = $clog2(W) + $bits(E) + $rtoi($ceil(R * 2)) + p::log(9) + $size(T, 1);
  assign y.q = '{k: C, default: a.v + T[a.k]};
  assign z = E'({<<2{a[2:0]}}) + N + $countones(a) + $onehot(a.v) + "ab";
endmodule
// ----
module top(input clk, rst_n, en, input [3:0] a, output reg [7:0] q = 3, output reg [3:0] r);
  reg [3:0] rom [0:3];
  integer n;
  task step(input [3:0] by, inout [7:0] value);
    value = value + by;
  endtask
  function [3:0] flip;
    input [3:0] v;
    for (n = 0; n < 4; n = n + 1) flip[n] = v[3-n];
  endfunction
  initial for (int i = 0; i < 4; i++) rom[i] = i * 3;
  always @(posedge clk or negedge rst_n)
    if (!rst_n) r <= 0;
    else if (en) r <= #1 flip(rom[a]);
  always_ff @(negedge clk) begin : b
    reg [7:0] t;
    t = q;
    step(.by(a), .value(t));
    q <= t;
  end
endmodule
// ----
`timescale 1ns / 1ps
`default_nettype none
`define W 4
`define MAJ(x, y, z = 1'b0) ((x) & (y) | \
  (z))
`define NAME(n) n``_q
`ifndef W
`include "top.sv"
`elsif OTHER
`else
// spec: y = a
(* keep = "yes" *) module top(input wire [`W-1:0] a, output wire [`W-1:0] y);
  wire `NAME(t) = `MAJ(a[0], `MAJ(a[1], a[2], a[3]));
  assign #(1:2:3) y = `W'd3 & {4{t_q}};
  specify (a => y) = 1; endspecify
  check: assert property (@(posedge a[0]) a |-> ##1 y) else $error("no");
endmodule
`endif
`undef W
// ----
primitive pick(o, s, p, q);
  output o;
  input s, p, q;
  table
    0 1 ? : 1;
    00b : 0;
    1 ? 1 : 1;
  endtable
endprimitive
module top(\a[0] , \a[1] , e, y, z);
  input \a[0] , \a[1] , e;
  inout [3:0] y;
  output z;
  tri1 t;
  wor w;
  supply0 zero;
  pick (z, e, \a[0] , \a[1] );
  bufif1 (strong0, weak1) #1 g[3:0](y, {t, w, zero, e}, e);
  assign y = e ? 4'bz : 5, w = e, w = t;
  nmos (t, zero, e);
  nand (n, e, t, w), (m, n, e);
  sky130_fd_sc_hd__a21oi_1 c(.A1(n), .A2(m), .B1(e), .Y(k), .VPWR(t));
  \$_DFFE_PN0P_ f(.C(e), .D(k), .R(n), .E(m), .Q(w));
endmodule
// ----
class c; int n; endclass
module tree #(N = 8) (input [N-1:0] a, output [7:0] y);
  if (N < 2) assign y = a;
  else begin
    wire [7:0] l, r;
    tree #(N / 2) u(a[N/2-1:0], l);
    tree #(N - N / 2) v(a[N-1:N/2], r);
    assign y = l + r;
  end
endmodule
module bench;
  initial begin fork #1 $display("%d", 1); @(x) -> e; join end
endmodule
// ----
// files
`ifndef HEADER
`define HEADER
`define FAST
`define W 4
`endif
%
module unused; `ifdef DUMP initial $dumpvars; `endif wire [`N:0] t; endmodule
%
`include "0.sv"
`ifndef K
`define K 1
`endif
module top(input clk, input [`W-1:0] a, b, output reg [7:0] y, output [7:0] z);
`ifdef SLOW
  always @(a) y = a + `K;
`elsif FAST
  `include "./x/../3.sv"
`endif
  // synthesis translate_off
  integer n = `__LINE__;
  always @(posedge clk) begin n <= $past(n); `ifdef SHOW if (`SHOW) `endif $display(`__FILE__); end
  // synthesis translate_on
endmodule
%
always @* y = a * b;
assign z = `N;
%
`undef FAST
`define N 3
// ----
package k; const logic [3:0] ONE = 1; endpackage
`unconnected_drive pull1
module part(input tri0 p, input r, output q); assign #1 q = p & r; endmodule
`nounconnected_drive
bind top part probe(.p(clk));
config setup; design top; cell part use work.other; endconfig
module top(input clk, input [3:0] a, b, output bit [7:0] y, output reg [3:0] z, v);
  function [3:0] sum(input integer n); reg [3:0] t; begin if (n) t = sum(n - 1) + b; sum = t; end endfunction
  task twice; input signed [3:0] p; reg [3:0] p; output [3:0] q; reg [3:0] q; q = p + b; endtask
  wire [3:0] #2 s = sum(2), w = y + k::ONE;
  part u(.q());
  always @(a[1:0] or s) (* parallel_case *) casez (a) // synopsys full_case
    4'b1???, 4'b0011: z = {<<2{s}};
    4'b??1?: twice(a, z);
  endcase
  always @(posedge clk) begin y = y + a; v <= #1 w; #2 unique if (a[0]) v <= 0; else if (b[0]) v <= s; end
endmodule
// ----
module watch #(N = 2) (input clk, rst, go, done, input [3:0] a, b, input [7:0] p);
  default clocking @(posedge clk); endclocking
  default disable iff (rst);
  sequence soon(x, int n = N); ##[1:n] x; endsequence
  property right; go |-> ##N done && p == $past(a, N) * $past(b, N); endproperty
  product: assert property (right) else $error("wrong");
  assume property (@(posedge clk) disable iff (0) $rose(go) ##1 !go[*1:3] |=> (!rst throughout soon(done)) or not (go and $stable(a)));
  cover property (go ##[1:$] done);
endmodule
bind top watch #(.N(2)) w(.*);
module top(input clk, rst, go, input [3:0] a, b, output logic [7:0] p, output logic done);
  logic [7:0] q; logic busy;
  always_ff @(posedge clk) {q, p, busy, done} <= {8'(a) * b, q, go && !rst, busy};
endmodule
// ----
module top(input clk, rst, input [3:0] a, output reg [3:0] q);
  function automatic f(input [3:0] x); if (x == 0) return 0; assert (x > 0); return 1; endfunction
  always @(posedge clk or posedge rst) if (rst) q <= 0; else begin q <= a; if ($fell(a[0])) assert (q -> f(q)); end
`ifdef FORMAL
  reg valid = 0;
  initial assume (rst);
  always @(posedge clk) begin valid <= 1; for (int i = 0; i < 4; i++) if (valid) assert property (q[i] == $past(a[i])); end
  for (genvar i = 0; i < 2; i++) begin : g always_comb case (a) 1: assert #0 (q != i); default: ; endcase end
  settled: assert final ($countones(q) < 5);
`endif
endmodule

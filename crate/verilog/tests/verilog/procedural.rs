//! Blocks, loops, functions, latches and registers.

use crate::support::{Read, check_items, module};

#[test]
fn case_statements() {
    let priority = "always @* casez (a[1:0]) default: y = 0; 2'b1?: y = 1; 2'b?1: y = 2; endcase";
    check_items(priority, &["a=3 -> y=1", "a=1 -> y=2", "a=0 -> y=0"]);
    check_items("always @* case (a[1:0]) 2'b1?: y = 1; default: y = 0; endcase", &["a=2 -> y=0"]);
    check_items("always @* casex (a[1:0]) 2'b1x: y = 1; default: y = 0; endcase", &["a=2 -> y=1"]);
    check_items("always_comb case (a) inside [1:3], 9: y = 1; default: y = 0; endcase", &["a=2 -> y=1", "a=4 -> y=0"]);
    check_items("always @* case (s) -1: y = 1; 8'd5: y = 2; default: y = 0; endcase", &["s=-1 -> y=0"]);
}

#[test]
fn a_complete_case_is_no_latch() {
    for items in [
        "always @* case (a[1:0]) 0: y = 4; 1: y = 5; 2: y = 6; 3: y = 7; endcase",
        "wire p = a[0] & a[1], q = !a[0] | !a[1]; always @* begin case (1'b1) p: y = 7; q: y = 4; endcase y[7] = y[6]; end",
        "always @* begin if (a[0]) y = 7; if (!a[0]) y = 4; end",
        "integer i; always @* begin y = 4; if (a[0]) for (i = 0; i < 2; i++) y[i] = 1; end",
    ] {
        let read = Read::text(&module(items));
        assert!(read.design().top().latches.is_empty() && read.diagnostics.is_empty(), "{items}");
        check_items(items, &["a=3 -> y=7", "a=0 -> y=4"]);
    }
}

#[test]
fn what_is_left_over_from_an_earlier_run_is_undefined() {
    check_items("always @* if (c) y = a;", &["c=1 a=3 -> y=3", "c=0 -> y=x"]);
    check_items("always @* begin y = z; z = a; end", &["a=3 -> y=x z=3"]);
    check_items("always @* begin if (c) z = a; y = z; end", &["c=1 a=3 -> y=3", "c=0 -> y=x"]);
    check_items("always @* begin z <= a; y <= z; end", &["a=3 -> y=3"]);
    check_items("assign y[0] = c; for (genvar i = 1; i < 8; i++) always @* y[i] = !y[i-1];", &["c=1 -> y=0x55"]);
    check_items("always @* case (1'bx) 0: y = 1; 1: y = 1; endcase", &["-> y=x"]);
    check_items("logic [7:0] once = a; assign y = once;", &["a=1 -> y=x"]);
}

#[test]
fn jumps_on_signals() {
    let first_one = "always_comb begin y = 9; for (int i = 0; i < 8; i++) if (a[i]) begin y = i; break; end end";
    check_items(first_one, &["a=0x28 -> y=3", "a=0 -> y=9"]);
    let mixed = "function automatic [7:0] f(input [7:0] p, q);
                   f = 0;
                   for (int i = 0; i < 8; i++) begin
                     if (p[i]) continue;
                     if (q[i]) return f + 100;
                     f++;
                   end
                 endfunction
                 assign y = f(a, b);";
    check_items(mixed, &["a=3 b=0x12 -> y=102", "a=3 b=2 -> y=6"]);
    check_items("always @* begin : all y = 1; if (c) disable all; y = 2; end", &["c=1 -> y=1", "c=0 -> y=2"]);
}

#[test]
fn loops() {
    check_items(
        "always @* begin y = 0; z = a; while (z != 0) begin y += z[0]; z >>= 1; end end",
        &["a=0x93 -> y=4 z=0"],
    );
    check_items("always @* begin y = 0; for (int i = 0; i < b[2:0]; i++) y += a; end", &["a=3 b=5 -> y=15"]);
    check_items("always @* begin y = 1; repeat (b[1:0]) y = y * 3; end", &["b=3 -> y=27", "b=0 -> y=1"]);
    check_items("always @* begin y = 0; do y++; while (y < 0); end", &["-> y=1"]);
    check_items("always @* begin y = 0; foreach (a[i]) y = {y, a[i]}; end", &["a=0x35 -> y=0x35"]);
}

#[test]
fn writes_at_a_moving_index() {
    check_items("always @* begin y = 0; y[b] = 1; end", &["b=3 -> y=8", "b=8 -> y=0"]);
    check_items("always @* begin y = 0; y[s +: 3] = 7; end", &["s=-1 -> y=3", "s=6 -> y=0xc0"]);
    check_items(
        "reg [7:0] m [1:2]; always @* begin m[1] = 1; m[2] = 2; m[b][7:4] = a; y = m[2]; end",
        &["a=3 b=2 -> y=0x32"],
    );
}

#[test]
fn functions_and_tasks() {
    let factorial = "function automatic integer f(input integer n); f = n < 2 ? 1 : n * f(n - 1); endfunction";
    check_items(&format!("localparam N = f(5); assign y = N; {factorial}"), &["-> y=120"]);
    check_items(
        "task t(input [3:0] p, output signed [3:0] q); q = -p; endtask always @* t(a, y);",
        &["a=0x11 -> y=-1"],
    );
    check_items(
        "function [7:0] f(input [7:0] p, q = 3); return p - q; endfunction assign y = f(a), z = f(.q(a), .p(b));",
        &["a=5 b=9 -> y=2 z=4"],
    );
    let shared_counter = "integer i;
                          function [7:0] f; input [7:0] p; for (i = 0; i < 8; i = i + 1) f[i] = p[7-i]; endfunction
                          assign y = f(a), z = f(b);";
    check_items(shared_counter, &["a=1 b=2 -> y=128 z=64"]);
    let guarded = "function f(input p); z = 5; f = p; endfunction always @* begin z = 1; y = c && f(1); end";
    check_items(guarded, &["c=0 -> y=0 z=b00000x01"]);
}

#[test]
fn registers() {
    check_items("always @(posedge clk) begin z <= a; y <= z; end", &["a=1,2,3 -> y=1 z=2"]);
    check_items("always @(posedge clk) begin z = a; y <= z; end", &["a=1,2,3 -> y=2 z=2"]);
    check_items("initial y = 7; always_ff @(posedge clk) if (c) y <= y + 1;", &["c=1,0,1,1 -> y=9"]);
    check_items("always @(posedge clk) begin : b reg [7:0] t; t <= a; y <= t; end", &["a=1,2,3 -> y=1"]);
    check_items(
        "reg [7:0] rom [0:3]; initial for (int i = 0; i < 4; i++) rom[i] = i * i; assign y = rom[a];",
        &["a=3 -> y=9"],
    );
    let temporary = Read::text(&module("reg [7:0] t; always @(posedge clk) begin t = a; y <= t; end"));
    assert_eq!(temporary.design().top().registers.len(), 8);
}

#[test]
fn asynchronous_resets() {
    let items = "always @(negedge c or posedge clk) begin if (c == 0) y <= 5; else begin y <= a; z <= a; end end";
    check_items(items, &["c=1,1 a=3 -> y=3", "c=1,0 a=3 -> y=5 z=3", "c=1,0,1 a=3,4 -> y=5 z=3"]);
    let two_ifs =
        "always @(posedge clk, posedge c) begin if (c) y <= 1; else y <= a; if (c) z <= 2; else if (clk) z <= a; end";
    check_items(two_ifs, &["a=9 c=0,1 -> y=1 z=2", "a=9 c=1,0,0 -> y=9 z=9"]);
    check_items(
        "always @(posedge clk, posedge c) begin y <= a; if (c) y <= 1; end",
        &["a=9 c=0,1 -> y=1", "a=9 c=0,0 -> y=9"],
    );
    let loaded = "always @(posedge clk or negedge c) if (c) y <= 0; else y <= a;";
    check_items(loaded, &["a=1,2 c=1,0 -> y=2", "a=1,2,2 c=1,0,0 -> y=2", "a=1,2,3 c=1,0,0 -> y=b0000001x"]);
    let both =
        "always @(posedge clk, posedge b[0], posedge c) if (c || b[1]) y <= 1; else if (b[0]) y <= 2; else y <= a;";
    check_items(both, &["a=9 b=0,1 -> y=2", "a=9 b=0,1 c=0,1 -> y=1", "a=9 b=0,2 -> y=9", "a=9 b=2,0 -> y=1"]);
}

//! Text that a simulator and synthesis may read differently. Either Icarus agrees with us, or there is a warning.

use crate::simulator::{agrees, icarus};
use crate::support::{Read, check_items, module};

const TIMES_B: &str = "function [7:0] f(input [7:0] p); f = p * b; endfunction\n";
const TASK_B: &str = "task t(input [7:0] p, output [7:0] q); q = p * b; endtask\n";

#[track_caller]
fn same(text: &str) {
    let read = Read::text(text);
    assert_eq!(read.places(), [""; 0], "{text}");
    assert!(agrees(&read, &icarus(&[("top.sv", text)], &[])), "{text}");
}

#[track_caller]
fn differs(items: &str, place: &str) {
    let (text, read) = (module(items), Read::text(&module(items)));
    assert_eq!(read.places(), [place], "{items}");
    assert!(!agrees(&read, &icarus(&[("top.sv", &text)], &[])), "Icarus agrees on {items}");
}

/// For what Icarus does not take, or reads as we do while synthesis does not.
#[track_caller]
fn says(items: &str, places: &[&str]) {
    assert_eq!(Read::text(&module(items)).places(), places, "{items}");
}

#[test]
fn sensitivity_lists() {
    differs("always @(a or b[4]) y = a + b;", "sensitivity 2:21");
    differs("always @(a || b) y = a + b;", "sensitivity 2:18");
    differs("always @* y = 3;", "sensitivity 2:11");
    for items in [
        "always @(a or b[7:4] or b[3:0]) y = a + b;",
        "always @({a, b[0]}) y = a + b[0];",
        "reg [7:0] t; integer i; always @(a) begin t = 0; for (i = 0; i < 8; i++) t = t + a[i]; y = t; end",
        "wire [7:0] j = 2; wire [7:0] k; reg [7:0] r = 5; always @(a) y = a + k + r; assign k = j + 1;",
        "reg [7:0] m [0:1]; initial begin m[0] = 3; m[1] = 4; end always @(c) y = m[c];",
    ] {
        same(&module(items));
    }
    let message = |items| Read::text(&module(items)).diagnostics[0].message.clone();
    assert!(message("always @(a, b[0]) y = a + b;").contains("`b[1]`"));
    says("logic [7:0] t; always_comb begin t <= a; y = t; end", &["sensitivity 2:28"]);
}

#[test]
fn hidden_reads() {
    differs(&format!("{TIMES_B}assign y = f(a);"), "sensitivity 3:12");
    differs(&format!("{TIMES_B}wire [7:0] t = f(a) + b; assign y = t;"), "sensitivity 3:16");
    differs(&format!("{TIMES_B}always @* y = f(a);"), "sensitivity 3:11");
    differs(&format!("{TIMES_B}always @(a) y = f(a);"), "sensitivity 3:13");
    differs(&format!("{TASK_B}always @* t(a, y);"), "sensitivity 3:11");
    says(&format!("{TASK_B}always_comb t(a, y);"), &["sensitivity 3:13"]);
    for items in [
        "assign y = f(b);",
        "always @* y = f(a) + b;",
        "always @(a, b) y = f(a);",
        "always_comb y = f(a);",
        "always @(posedge clk) y <= f(a);",
    ] {
        same(&module(&format!("{TIMES_B}{items}")));
    }
    same(&module(
        "integer i; function [7:0] g(input [7:0] p); for (i = 0; i < 8; i++) g[i] = p[7 - i]; endfunction assign y = g(a);",
    ));
    same(&module("function [7:0] g(input [7:0] p, q); g = p - q; endfunction always @* y = g(a, g(b, s));"));
}

#[test]
fn static_state() {
    let sum = |lifetime: &str| {
        format!(
            "function {lifetime} [7:0] f(input [7:0] p, input integer n);\nif (n == 0) f = 0; else begin\n\
             f = f(p, n - 1); f = f + n * p; end endfunction assign y = f(a, 3);"
        )
    };
    differs(&sum(""), "static-state 4:5");
    same(&module(&sum("automatic")));
    same(&module(
        "function integer f(input integer n); f = n < 2 ? 1 : n * f(n - 1); endfunction localparam K = f(4); assign y = a + K;",
    ));
    differs(
        "function [7:0] f(input [7:0] p, input e); reg [7:0] t; begin if (e) t = p;\nf = t; end endfunction assign y = f(a, c);",
        "static-state 3:1",
    );
    says(
        "function automatic f(input p); static logic t; t = p; f = t; endfunction assign y = f(c);",
        &["static-state 2:45"],
    );
    says("always @(posedge clk) begin logic [7:0] t = 0; t = t + a; y <= t; end", &["initialiser 2:41"]);
    let text = module("always @(posedge clk) begin logic [7:0] t = 0; t = t + a; y <= t; end");
    crate::support::check(&text.replace("module top", "module automatic top"), &["a=1,2,3 -> y=2"]);
}

#[test]
fn delays() {
    differs("reg [7:0] t; always @(posedge clk) t <= a; always @(posedge clk) #1 y <= t;", "delay 2:66");
    differs("always @(posedge clk) begin y <= #1 0; if (c) y <= a; end", "delay 2:47");
    differs("wire [7:0] t; assign #1 t = a; always @(a, t) y = #2 a + t;", "delay 2:47");
    says("initial y <= #5 1;", &["delay 2:9"]);
    for items in [
        "always @(posedge clk) begin y <= #1 0; if (c) y <= #1 a; end",
        "always @(posedge clk) if (c) y <= #1 0; else y <= a;",
        "always @(posedge clk) if (c) #1 y = 0; else y = #1 a;",
        "always @(a, b) #1 y = a + b;",
        "always @(a, b) y <= #1 a + b;",
        "wire [7:0] #2 t = a + b; assign #(1, 2) y = t;",
    ] {
        same(&module(items));
    }
}

#[test]
fn a_net_that_follows_a_blocking_assignment() {
    differs("reg [7:0] t; wire [7:0] w = t + 8'd1; always @(posedge clk) begin t = a; y <= w; end", "race 2:79");
    same(&module("wire [7:0] w = y + a; always @(posedge clk) if (!c) y = 0; else y = w;"));
}

#[test]
fn case_pragmas() {
    let overlapping = "(b[1:0]) /* HERE */ 2'b1?: y = a; 2'b?1: y = s; default: y = 0; endcase";
    for (before, comment) in [
        ("(* parallel_case *)", ""),
        ("", "synopsys parallel_case"),
        ("", "synthesis full_case, parallel_case"),
        ("unique", ""),
        ("unique0", ""),
    ] {
        let items = format!("always @* {before} casez {}", overlapping.replace("HERE", comment));
        assert_eq!(Read::text(&module(&items)).codes(), ["case-pragma"], "{items}");
    }
    for items in [
        "always @* begin y = 0; case (b[1:0]) // synopsys full_case\n 0: y = a; 1: y = s; endcase end",
        "always_comb begin y = 0; priority if (c) y = a; end",
        "always_comb unique if (c) y = a; else if (b[0]) y = s; else y = 0;",
        "always_comb unique case (1'b1) 1'b1: y = a; c: y = s; endcase",
    ] {
        assert_eq!(Read::text(&module(items)).codes(), ["case-pragma"], "{items}");
    }
    for items in [
        format!("always @* priority casez {}", overlapping.replace("HERE", "not a parallel_case")),
        "always @* (* full_case, parallel_case *) case (b[1:0]) 0, 1: y = a; 2: y = s; 3: y = 0; endcase".into(),
        "always @* unique casez ({a, b, s}) 24'h1?????, 24'h2: y = a; 24'h3?????: y = s; default: y = 0; endcase".into(),
        "wire p, q; always @* unique case (1'b1) p: y = a; q: y = s; default: y = 0; endcase assign p = c & b[0], q = !c;".into(),
    ] {
        same(&module(&items));
    }
}

#[test]
fn strengths_and_pulls() {
    says("wire t; pullup (supply1) (t); assign t = 0;", &["unsupported 2:17"]);
    says("wire t; pulldown (strong0) (t);", &["unsupported 2:19"]);
    says("wire t; assign (weak0, weak1) t = c;", &["unsupported 2:17"]);
    says("wire t; buf (supply0, supply1) (t, c);", &["strength 2:13"]);
    same(&module("wire t; pullup (weak1) (t); assign (strong0, strong1) t = c ? 1'b0 : 1'bz; assign y = t;"));
    let child = |kind: &str| format!("module m(input {kind} p, output q); assign q = p; endmodule\n");
    let top = module("wire t; m u(.p(), .q(t)); assign y = a + t;");
    same(&(child("tri1") + &top));
    same(&format!("`unconnected_drive pull1\n{}`nounconnected_drive\n{top}", child("")));
    assert_eq!(Read::text(&format!("`unconnected_drive pull1\n`resetall\n{}{top}", child(""))).codes(), ["open-input"]);
    assert_eq!(Read::text(&(child("supply0") + &module("m u(c, y[0]);"))).codes(), ["strength"]);
    assert_eq!(Read::text(&(child("tri1") + &module("tri0 t; m u(t, y[0]);"))).codes(), ["strength"]);
}

#[test]
fn streams() {
    for (items, place) in [
        ("assign {y, z} = {>>{a}};", "unsupported 2:17"),
        ("assign {y[0], z[0]} = {<<{a}};", "unsupported 2:23"),
        ("assign y = c ? {<<{a[3:0]}} : b;", "unsupported 2:16"),
        ("assign {<<{y}} = a;", "unsupported 2:8"),
        ("assign y = {<<0{a}};", "bad-select 2:12"),
    ] {
        says(items, &[place]);
    }
    // The example of IEEE 1800, 11.4.14.2.
    check_items("assign {y[2:0], z[2:0]} = {<<4{a[5:0]}};", &["a=0x35 -> y=bxxxxx010 z=bxxxxx111"]);
}

#[test]
fn two_state_variables_start_at_zero() {
    same(&module("bit [7:0] t; always @(posedge clk) t <= t + a; assign y = t;"));
    same(&module("int t = 3; byte u; always @(posedge clk) begin t <= t + u; u <= a; end assign y = t;"));
    same(&module("bit [7:0] t; assign y = a + t;"));
    same(&module("bit [7:0] t; always @* t = {4'b1xz0, a[3:0]}; assign y = t;"));
}

#[test]
fn declarations() {
    same(&module(
        "task t; input [3:0] p; reg signed [3:0] p; output [7:0] q; reg [7:0] q; q = p; endtask always @* t(a[3:0], y);",
    ));
    says("task t; input signed [3:0] p; reg [3:0] p; y = p; endtask always_comb t(a[3:0]);", &["near-miss 2:41"]);
    says("task t; output [7:0] q; reg [3:0] q; q = 0; endtask always_comb t(y);", &["duplicate 2:35"]);
    let text =
        format!("package p; const logic [3:0] K = 20; endpackage const int L = 1;\n{}", module("assign y = p::K + L;"));
    crate::support::check(&text, &["-> y=5"]);
    same(&module("\nassign y = a + `__LINE__;"));
}

#[test]
fn what_is_not_read_says_so() {
    for (items, place) in [
        ("always @(posedge clk iff c) y <= a;", "unsupported 2:22"),
        ("always @(edge clk) y <= a;", "unsupported 2:10"),
        ("always @* assert ($cast(y, a));", "unsupported 2:11"),
        ("always @(posedge clk) $display(y++);", "unsupported 2:23"),
        ("// synthesis read_comments_as_HDL on", "translate-off 2:1"),
        ("always @* $my_task(y);", "ignored 2:11"),
        ("initial if (1) $fatal(1, \"too wide\");", "elaboration-task 2:16"),
        ("endmodule module m(output q); endmodule bind top m u(y[0]); module n;", "ignored 2:41"),
        ("endmodule config k; design top; cell m use work.n; endconfig module n;", "ignored 2:11"),
        ("parameter K = 1; endmodule module settings; defparam top.K = 2;", "ignored 2:54"),
    ] {
        says(items, &[place]);
    }
    says("endmodule module m(input q); endmodule bind top m u(y[0]); module n;", &[]);
    says("initial begin $display(\"%d\", a); if (c) $error; #100 $finish; end", &[]);
}

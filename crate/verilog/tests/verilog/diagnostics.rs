//! Each diagnostic, with its place. The items of a case begin on line 2.

use crate::support::{Read, module};

const CHILD: &str = "module m #(parameter K = 1) (input [1:0] p, output q); assign q = ^p; endmodule";

#[track_caller]
fn check(items: &str, is_usable: bool, places: &[&str]) {
    let read = Read::text(&format!("{}{CHILD}", module(items)));
    assert_eq!(read.places(), places, "{items}");
    assert_eq!(read.design.is_some(), is_usable, "{items}");
}

#[test]
fn errors() {
    for (items, place) in [
        ("assign y = (a * b;", "syntax 2:18"),
        ("assign y = a\nassign z = b;", "syntax 2:12"),
        ("always @* begin y = a;", "syntax 3:1"),
        ("always @* begin m u(a, y); end", "misplaced 2:17"),
        ("y = a;", "misplaced 2:1"),
        ("always @* break;", "misplaced 2:11"),
        ("assign y = 8'b102;", "bad-number 2:12"),
        ("assign y = `WIDTH;", "unknown-macro 2:12"),
        ("`define F(p) p\nassign y = `F(a, b);", "bad-macro 3:12"),
        ("assign y = d;", "unknown-name 2:12"),
        ("absent u(a);", "unknown-module 2:1"),
        ("m u(.r(a));", "unknown-port 2:5"),
        ("m u(a[1:0], y[0], z);", "unknown-port 2:19"),
        ("m #(.L(1)) u(a[1:0], y[0]);", "unknown-parameter 2:5"),
        ("defparam nobody.K = 1;", "unknown-parameter 2:10"),
        ("wire t; reg [1:0] t;", "duplicate 2:19"),
        ("reg [8:0] y;", "duplicate 2:11"),
        ("assign y = a[b:0];", "not-constant 2:14"),
        ("assign y[b] = 1;", "not-constant 2:8"),
        ("parameter P = Q, Q = P; assign y = P;", "not-constant 2:22"),
        ("assign y = a[0:3];", "bad-select 2:12"),
        ("assign a = b;", "bad-target 2:8"),
        ("m u(a[1:0], 1'b0);", "bad-target 2:13"),
        ("wire [7:0] t [2]; assign t = a;", "type-mismatch 2:30"),
        ("function f(input p); f = p; endfunction assign y = f(a, b);", "bad-call 2:52"),
        ("always @(posedge clk or negedge c) y <= a;", "bad-clock 2:36"),
        ("always @(posedge clk, negedge clk) y <= a;", "bad-clock 2:36"),
        ("always @* assert (c) else y = 0;", "unsupported 2:11"),
        ("wire t; pullup (t); pulldown (t);", "unsupported 2:31"),
        ("if (1) $error(\"no\");", "elaboration-task 2:8"),
        ("initial begin y = 0; #5 y = 1; end", "unsupported 2:25"),
        ("always @* force y = a;", "unsupported 2:11"),
        ("assign y = $random;", "unsupported 2:12"),
        ("initial $readmemh(\"t.hex\", y);", "unsupported 2:9"),
        ("m u(a[1:0], y[0]); assign z = u.q;", "unsupported 2:31"),
    ] {
        check(items, false, &[place]);
    }
}

#[test]
fn warnings() {
    for (items, place) in [
        ("m u(a, y[0]);", "port-width 2:5"),
        ("m u(.q(y[0]));", "open-input 2:1"),
        ("m u(a[1:0], t); assign y = t;", "implicit-net 2:13"),
        ("assign y = a[8];", "out-of-range 2:12"),
        ("assign y = a, y = b;", "multiple-drivers 2:15"),
        ("always @* if (c) y = a;", "latch 2:11"),
        ("always @* begin y = z; z = a; end", "read-before-write 2:11"),
        ("always @(a) y = a + b;", "sensitivity 2:13"),
        ("reg t = c;", "initialiser 2:5"),
        ("assign y = 2'd5;", "number-size 2:12"),
        ("assign y = {c, 0};", "number-size 2:16"),
        ("wire t; always @* t = c;", "near-miss 2:19"),
        ("`default_nettype None", "near-miss 2:1"),
    ] {
        check(items, true, &[place]);
    }
}

#[test]
fn ordinary_code_has_none() {
    check("m u(0, y[0]), v('1, ); wire [7:0] t = a + 1; always @(t or b) z = t ^ b;", true, &[]);
}

#[test]
fn several_at_once() {
    check(
        "assign y = d;\nabsent u(a);\nassign z = e;",
        false,
        &["unknown-name 2:12", "unknown-module 3:1", "unknown-name 4:12"],
    );
    check("assign y = a +;\nassign z = (b;", false, &["syntax 2:15", "syntax 3:14"]);
}

#[test]
fn whole_files() {
    let places = |text: &str| Read::text(text).places();
    assert_eq!(places(""), ["unknown-module"]);
    assert_eq!(places("module top #(N) (input [N:0] a); endmodule"), ["missing-parameter 1:14"]);
    assert_eq!(places("`default_nettype none\nmodule top(input wire a); not (t, a); endmodule"), ["unknown-name 2:32"]);
    assert_eq!(places("module top; endmodule\nmodule top ; // again\nendmodule"), [""; 0]);
    assert_eq!(places("module top; endmodule\nmodule top; wire t; endmodule"), ["duplicate 2:8"]);
    assert_eq!(places("module top; endmodule\nmodule endmodule"), ["near-miss 2:8"]);
    assert_eq!(places("module top; endmodule\nmodule 4bit; endmodule"), ["syntax 2:8"]);
    assert_eq!(places("module top; endmodule\nassign y = 1;"), ["syntax 2:1"]);
    assert_eq!(places("-- adder\nLIBRARY ieee;")[0], "unsupported 1:1");
    let shared = "module m(input p, output q, r); assign q = p, r = q; endmodule
                  module top(input a, b, output y, z); m u(a, y, z); assign y = b; endmodule";
    assert_eq!(places(shared), ["multiple-drivers 2:77"]);
}

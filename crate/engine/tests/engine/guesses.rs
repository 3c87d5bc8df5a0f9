//! The specification that is worked out where none is given, and the menu.

use crate::{Stopped, module, request, verdict, verify};
use sumcarry_engine::report::Provenance;

/// A guess must be proved, and a nearest one refuted.
#[track_caller]
fn check(ports: &str, body: &str, expect: &str) {
    let report = verify(&module(ports, body), "");
    let (provenance, outcome, spec) = match expect.strip_prefix("nearest: ") {
        Some(spec) => (Provenance::Nearest, "refuted", spec),
        None => (Provenance::Guessed, "proved", expect),
    };
    let found = (report.spec.as_deref(), report.chosen.map(|chosen| chosen.spec), verdict(&report));
    assert_eq!(found, (Some(spec), Some(provenance), outcome.to_owned()), "{:#?}", report.diagnostics);
}

const PRODUCT: &str = "input [5:0] a, b, output [11:0] p";
const SIGNED: &str = "input signed [5:0] a, b, output signed [5:0] y";

#[test]
fn products_of_each_signedness() {
    check(PRODUCT, "assign p = a * b;", "p = a * b");
    check(PRODUCT, "assign p = $signed(a) * $signed(b);", "p = signed(a) * signed(b)");
    check(PRODUCT, "assign p = $signed({1'b0, a}) * $signed(b);", "p = a * signed(b)");
    check(SIGNED, "assign y = a * b;", "y = a * b");
    check("input signed [3:0] a, b, output [7:0] p", "assign p = {a} * {b};", "p = unsigned(a) * unsigned(b)");
    check("input [1:0] a, b, output [3:0] p", "assign p = a * b;", "p = a * b");
}

#[test]
fn sums_of_products() {
    check("input [7:0] c, input [3:0] a, b, output [8:0] y", "assign y = a * b + c;", "y = a * b + c");
    check("input [3:0] a, b, c, output [8:0] y", "assign y = c - a * b;", "y = c - a * b");
    check(
        "input [1:0][2:0] a, b, input [3:0] c, output [6:0] y",
        "assign y = $signed(a[0]) * $signed(b[0]) + $signed(a[1]) * $signed(b[1]) + $signed(c);",
        "y = signed(a[0]) * signed(b[0]) + signed(a[1]) * signed(b[1]) + signed(c)",
    );
    check(
        "input [5:0] a, b, output [6:0] y",
        "assign y = a[2:0] * b[2:0] + a[5:3] * b[5:3];",
        "y = a[2:0] * b[2:0] + a[5:3] * b[5:3]",
    );
    check(
        "input signed [3:0] ar, ai, br, bi, output signed [8:0] re, im",
        "assign re = ar * br - ai * bi, im = ar * bi + ai * br;",
        "re = ar * br - ai * bi; im = ar * bi + ai * br",
    );
}

#[test]
fn scaled_results() {
    check(SIGNED, "wire signed [11:0] p = a * b; assign y = p[11:6];", "y = (a * b) >> 6");
    check(SIGNED, "wire signed [11:0] p = a * b + 16; assign y = p[10:5];", "y = (a * b + 2**4) >> 5");
    check(
        SIGNED,
        "wire signed [11:0] p = a * b; assign y = p > 31 ? 31 : p < -32 ? -32 : p;",
        "y = clamp(a * b, -(2**5), 2**5 - 1)",
    );
    check(
        SIGNED,
        "wire signed [11:0] p = a * b + 16; assign y = p[11:10] == 1 ? 31 : p[10:5];",
        "y = clamp((a * b + 2**4) >> 5, -(2**5), 2**5 - 1)",
    );
    check(
        "input [5:0] a, b, output [7:0] y",
        "wire [11:0] p = a * b; assign y = p > 255 ? 255 : p;",
        "y = min(a * b, 2**8 - 1)",
    );
}

#[test]
fn other_arithmetic() {
    check("input [6:0] x, output [13:0] y", "assign y = x * x;", "y = x * x");
    check("input [6:0] x, output [13:0] y", "assign y = x * 93;", "y = x * 93");
    check("input [7:0] in, output [7:0] out", "assign out = in[3:0] * in[7:4];", "out = in[3:0] * in[7:4]");
    check(
        "input [5:0] a, b, input ci, output [5:0] s, output co",
        "assign {co, s} = a + b + ci;",
        "{co, s} = a + b + ci",
    );
    check("input x, y, z, output s, c", "assign s = x ^ y ^ z, c = x & y | z & (x | y);", "{c, s} = x + y + z");
    check("input [3:0] a, b, output [3:0] hi, lo", "assign {hi, lo} = a * b;", "{hi, lo} = a * b");
    check("input [3:0] a, b, output [7:0] s, c", "assign s = a * b[1:0], c = a * b[3:2] << 2;", "s + c = a * b");
    check(
        "input a0, a1, b0, b1, output p0, p1, p2, p3",
        "assign {p3, p2, p1, p0} = {a1, a0} * {b1, b0};",
        "{p3, p2, p1, p0} = {a1, a0} * {b1, b0}",
    );
    check("input [3:0] a, b, output same", "assign same = a * b == b * a;", "same = 1");
}

#[test]
fn modes() {
    let ports = "input [4:0] a, b, input tc, spare, output [9:0] p";
    check(ports, "assign p = a * b;", "p = a * b");
    check(
        ports,
        "assign p = {{5{tc & a[4]}}, a} * {{5{tc & b[4]}}, b};",
        "p = tc == 0 ? a * b : signed(a) * signed(b)",
    );
    check(ports, "assign p = tc ? a * b : 0;", "assume tc == 1; p = a * b");
    let says_so =
        |body: &str| verify(&module(ports, body), "").diagnostics.iter().any(|found| found.message.contains("modes"));
    assert!(says_so("assign p = tc ? a * b : 0;") && !says_so("assign p = tc ? a * b : a + b;"));
}

#[test]
fn pipelines_and_iterations() {
    let ports = "input clk, rst, go, input [2:0] a, b, output reg [5:0] p";
    check(ports, "reg [5:0] r; always @(posedge clk) begin r <= a * b; p <= r; end", "p@2 = a@0 * b@0");
    check(
        ports,
        "always @(posedge clk) if (rst) p <= 0; else if (go) p <= a * b;",
        "assume rst == 0; assume go == 1; p@1 = a@0 * b@0",
    );
    check(
        ports,
        "reg [5:0] m; reg [2:0] q;
         always @(posedge clk) if (go) begin p <= 0; m <= a; q <= b; end else begin p <= p + (q[0] ? m : 0); m <= m << 1; q <= q >> 1; end",
        "assume go@0 == 1; assume go@1..4 == 0; p@4 = a@0 * b@0",
    );
}

#[test]
fn unusual_products() {
    let lanes = "y = {(a[5:3] * b[5:3])[5:0], (a[2:0] * b[2:0])[5:0]}";
    let body = "wire [5:0] high = a[5:3] * b[5:3], low = a[2:0] * b[2:0];";
    check("input [5:0] a, b, output [11:0] y", &format!("{body} assign y = {{high, low}};"), lanes);
    check(
        "input [5:0] a, b, input split, output [11:0] y",
        &format!("{body} assign y = split ? {{high, low}} : a * b;"),
        &lanes.replace("y = ", "y = split == 0 ? a * b : "),
    );
    check(
        "input [3:0] a, b, input [7:0] c, output [7:0] y",
        "assign y[7:4] = a[3:2] * b[3:2] + c[7:4], y[3:0] = a[1:0] * b[1:0] + c[3:0];",
        "y = {(a[3:2] * b[3:2] + c[7:4])[3:0], (a[1:0] * b[1:0] + c[3:0])[3:0]}",
    );
    check(
        "input [5:0] a, b, output [5:0] y",
        "wire [9:0] m = a[4:0] * b[4:0]; assign y = {a[5] != b[5], m[7:3]};",
        "y = {(a[5] ^ b[5])[0], (a[4:0] * b[4:0])[7:3]}",
    );
    check(PRODUCT, "assign p = a * {~b};", "p = a * (~b)[5:0]");
    check(PRODUCT, "assign p = ~$signed(a) * $signed(b);", "p = ~signed(a) * signed(b)");
    check(PRODUCT, "assign p = ~(a * b);", "p = ~(a * b)");
    check("input [7:0] m, input [3:0] a, b, output [7:0] y", "assign y = a * b & m;", "y = (a * b) & m");
    check(
        "input [3:0] a, b, input [7:0] r, m, output [7:0] y",
        "assign y = r ^ (a * b ^ r) & m;",
        "y = ((a * b) & m) | (r & ~m)",
    );
    check("input signed [5:0] a, b, output [11:0] p", "assign p = -(a * b);", "nearest: p = a * b");
}

/// A controller that spends two cycles on a bit, and two more if it is 1. `load` is what it does in its first states.
fn slow_controller(reset: &str, load: &str) -> String {
    format!(
        "reg [2:0] state; reg [1:0] left; reg [2:0] q; reg [5:0] m;
         always @(posedge clk) {reset} case (state)
           0: if (go) state <= 1;
           {load}
           3: state <= q[0] ? 4 : 6;
           4: state <= 5;
           5: begin p <= p + m; state <= 6; end
           6: begin m <= m << 1; q <= q >> 1; left <= left - 1; state <= left == 1 ? 0 : 3; end
           default: state <= 0;
         endcase"
    )
}

#[test]
fn slow_controllers() {
    let reset = "if (rst) state <= 0; else";
    let load = "1: begin m <= a; q <= b; state <= 2; end 2: begin p <= 0; left <= 3; state <= 3; end";
    let ports = "input clk, rst, go, input [2:0] a, b, output reg [5:0] p";
    let start = "assume rst@0 == 1; assume rst@1..15 == 0; assume go@0 == 0; assume go@1 == 1; assume go@2..15 == 0";
    check(ports, &slow_controller(reset, load), &format!("{start}; p@15 = a * b"));
    check(
        &ports.replace("a, b", "bus"),
        &slow_controller(reset, &load.replace("m <= a; q <= b;", "m <= bus;").replace("p <= 0;", "p <= 0; q <= bus;")),
        &format!("{start}; p@15 = bus@2 * bus@3"),
    );
    let (ports, body) = (ports.replace("rst, ", ""), slow_controller("", load));
    check(&ports, &body, "assume go@0..32 == 0; assume go@33 == 1; assume go@34..47 == 0; p@47 = a * b");
    assert!(verify(&module(&ports, &body), "").diagnostics.iter().any(|found| found.message.contains("power-up")));
}

#[test]
fn a_reset_that_takes_two_cycles() {
    check(
        "input clk, rst, input [2:0] a, b, output reg [5:0] p",
        "reg [5:0] m, zero; reg [2:0] q;
         always @(posedge clk)
           if (rst) begin zero <= 0; p <= zero; m <= a; q <= b; end
           else begin p <= p + (q[0] ? m : 0); m <= m << 1; q <= q >> 1; zero <= p; end",
        "assume rst@0..1 == 1; assume rst@2..5 == 0; p@5 = a * b",
    );
}

#[test]
fn no_refutation_of_what_is_no_multiplier() {
    for (ports, body) in [
        ("input clk, en, input [7:0] d, output reg [7:0] q", "always @(posedge clk) if (en) q <= {d[3:0], d[7:4]};"),
        ("input clk, input [3:0] a, b, output reg [7:0] q", "always @(posedge clk) q <= {q[6:0], q[7]} ^ {a, b};"),
        ("input [7:0] x, output [7:0] y", "assign y = x ^ x >> 1 ^ x >> 4;"),
    ] {
        let report = verify(&module(ports, body), "");
        assert_eq!((verdict(&report), report.diagnostics[0].code), ("error".into(), "no-spec"), "{:?}", report.spec);
    }
}

#[test]
fn accumulators() {
    let ports = "input clk, rst, input [3:0] a, b, output reg [9:0] acc = 0";
    let spec = "assume rst == 0; acc@2 = acc@1 + a@1 * b@1";
    check(ports, "always @(posedge clk) acc <= rst ? 0 : acc + a * b;", spec);
    check(
        &ports.replace("9:0", "31:0"),
        "always @(posedge clk) acc <= rst ? a * b : 0;",
        "assume rst == 1; acc@1 = a@0 * b@0",
    );
    check(
        ports,
        "always @(posedge clk) acc <= rst ? 0 : acc + a * b + (acc[0] & acc[3]);",
        &format!("nearest: {spec}"),
    );
}

#[test]
fn a_faulty_design_is_held_to_the_nearest() {
    check(PRODUCT, "assign p = a * b - ((a[3] & b[5]) << 8);", "nearest: p = a * b");
    check(
        PRODUCT,
        "assign p = $signed(a) * $signed(b) + $signed({1'b0, a[1] & b[2], 4'b0});",
        "nearest: p = signed(a) * signed(b)",
    );
    check(PRODUCT, "assign p = a * b[0];", "nearest: p = a * b");
    check("input signed [5:0] a, b, output [11:0] p", "assign p = {a} * {b} ^ &a;", "nearest: p = a * b");
    check(PRODUCT, "assign p = {a, b};", "nearest: p = a * b");
    check("input [6:0] x, output [13:0] y", "assign y = x * 93 ^ (x[2] & x[5]) << 4;", "nearest: y = x * 93");
    check(PRODUCT, "assign p = 0;", "nearest: p = a * b");
    check(
        "input clk, input [5:0] a, b, output reg [11:0] p",
        "reg [5:0] late; always @(posedge clk) begin late <= b; p <= a * late; end",
        "nearest: p@1 = a@0 * b@0",
    );
    check(
        "input [3:0] a, b, output [3:0] s, output co",
        "assign s = a + b, co = a[3] & b[3] | (a[3] | b[3]) & a[2] & b[2];",
        "nearest: {co, s} = a + b",
    );
    check(
        "input clk, input [3:0] a, b, output reg [7:0] p",
        "always @(posedge clk) p <= a * b & 127;",
        "nearest: p@1 = a@0 * b@0",
    );
}

#[test]
fn every_entry_of_the_menu_is_a_specification() {
    let design = module(
        "input clk, input signed [2:0] a, b, input [1:0] c, output reg [2:0] y",
        "always @(posedge clk) y <= a * b;",
    );
    let menu = sumcarry_engine::menu(request(&design, "ignored"), &Stopped);
    assert_eq!((menu.top.as_deref(), menu.ports[0].clock, menu.ports[1].clock), (Some("top"), true, false));
    let entries = menu.entries.iter().filter(|entry| entry.latency == 1);
    assert!(entries.clone().all(|entry| verify(&design, &entry.spec).diagnostics.is_empty()));
    let signed: Vec<(&str, &str)> =
        entries.filter(|entry| entry.signedness == "signed").map(|entry| (entry.kind, &entry.spec[..])).collect();
    let expect = [
        ("product", "y@1 = a@0 * b@0"),
        ("multiply-add", "y@1 = a@0 * b@0 + signed(c@0)"),
        ("high-half", "y@1 = (a@0 * b@0) >> 3"),
        ("round", "y@1 = (a@0 * b@0 + 2**2) >> 3"),
        ("saturate", "y@1 = clamp(a@0 * b@0, -(2**2), 2**2 - 1)"),
        ("sum", "y@1 = a@0 + b@0 + signed(c@0)"),
    ];
    assert_eq!(signed, expect);
}

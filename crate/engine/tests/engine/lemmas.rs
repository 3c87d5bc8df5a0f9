//! Lemmas about modules, stated and found.

use crate::{Stopped, outcome, request};
use sumcarry_engine::{Report, Request};

/// A multiplier in which rewriting finds no partial products: `4ab = (a + b)^2 - (a - b)^2`. It is
/// wrong for `a = 9, b = 5` if `FAULT` is set.
const BLOCK: &str = "module block #(parameter W = 4, FAULT = 0) (input [W-1:0] a, b, output [2*W-1:0] p);
    wire [W:0] sum = a + b, gap = a > b ? a - b : b - a;
    wire [2*W+1:0] four = sum * sum - gap * gap;
    assign p = four[2*W+1:2] ^ (FAULT && a == 9 && b == 5);
  endmodule\n";

/// Checks the certificate of a proof too.
#[track_caller]
fn check(verilog: &str, spec: &str, expect: &str, fates: &str) -> Report {
    let asked = || Request { top: Some("top".into()), ..request(verilog, spec) };
    let report = sumcarry_engine::verify(Request { certificate: Some(true), ..asked() }, &Stopped);
    let fate = |lemma: &sumcarry_engine::report::LemmaResult| {
        format!("{} {:?}{}", lemma.module, lemma.fate, if lemma.used { " used" } else { "" })
    };
    let found = report.lemmas.iter().map(fate).collect::<Vec<_>>().join(", ");
    assert_eq!((&outcome(&report)[..], &found[..]), (expect, fates), "{spec}\n{:#?}", report.diagnostics);
    assert_eq!(report.certificate.is_some(), expect.starts_with("proved"));
    if let Some(certificate) = &report.certificate {
        assert_eq!(sumcarry_engine::check(asked(), certificate, &Stopped).reason, None, "{spec}");
    }
    report
}

fn around_block(body: &str) -> String {
    format!("module top(input [3:0] x, y, output [7:0] z);\n{body}\nendmodule\n{BLOCK}")
}

fn steps(report: &Report, keyword: &str) -> usize {
    report.certificate.iter().flat_map(|text| text.lines()).filter(|line| line.starts_with(keyword)).count()
}

#[test]
fn a_lemma_is_proved_once_for_each_set_of_parameters() {
    let design = format!(
        "module top(input [3:0] x, y, output [7:0] z, w, output [5:0] v);
           pair two(x, y, z); block one(y, y, w); block #(3) small_one(x[2:0], y[2:0], v);
         endmodule
         module pair(input [3:0] a, b, output [7:0] p);
           wire [7:0] q, r; block first(a, b, q), second(a, a, r); assign p = q ^ r;
         endmodule\n{BLOCK}"
    );
    let spec = "lemma pair { p = (a * b) ^ (a * a) }\nlemma block\n{\n  p = a * b // the whole of it\n}
        z = (x * y) ^ (x * x); w = y * y; v = x[2:0] * y[2:0]";
    let report = check(&design, spec, "proved", "pair Proved used, block Proved used, block Proved used");
    assert_eq!((steps(&report, "prove "), steps(&report, "apply ")), (3, 5));
    assert_eq!(report.lemmas[1].spec, "p = a * b");
    assert!(report.lemmas.iter().any(|lemma| lemma.parameters.0 == [("W".into(), "3".into())]));
}

#[test]
fn a_false_lemma_is_reported_on_the_ports_of_its_module() {
    let spec = |claim| format!("lemma block {{ p = a * b }}; {claim}");
    let report =
        check(&around_block("block #(4, 1) m(y, x, z);"), &spec("z = x * y"), "refuted lemma-false", "block False");
    let failure = report.lemmas[0].failure.as_ref().unwrap();
    assert_eq!(failure.inputs.0, [("a".into(), "0x9".into()), ("b".into(), "0x5".into())]);
    assert_eq!((&failure.actual.0[0].1, &failure.expected.0[0].1), (&format!("{:#x}", 45 ^ 1), &format!("{:#x}", 45)));
    assert_eq!(report.counterexample.unwrap().inputs.0, [("x".into(), "0x5".into()), ("y".into(), "0x9".into())]);

    // This instance never gets that input, so the design is right and the specification is not.
    let design = around_block("block #(4, 1) m(x & 4'd7, y, z);");
    let report = check(&design, &spec("z = (x & 7) * y"), "error lemma-false", "block False");
    assert_eq!((report.counterexample.is_none(), report.diagnostics[0].column), (true, Some(7)));
    check(&design, "lemma block { assume a != 9; p = a * b }; z = (x & 7) * y", "proved", "block Proved used");
    check(
        &around_block("wire [7:0] q; block #(4, 1) m(x, y, q); assign z = x;"),
        &spec("z = x"),
        "error lemma-false",
        "block False",
    );
}

#[test]
fn an_undefined_output_makes_a_lemma_false() {
    let design = "module top(input [3:0] x, y, output [7:0] z); part m(x | 4'd1, y, z); endmodule
        module part(input [3:0] a, b, output [7:0] p); assign p = a == 0 ? 'x : a * b; endmodule";
    let report = check(design, "lemma part { p = a * b }; z = (x | 1) * y", "error lemma-false", "part False");
    assert!(report.diagnostics[0].message.contains("`x` or `z`"));
    check(design, "lemma part { assume a > 0; p = a * b }; z = (x | 1) * y", "proved", "part Proved used");
}

#[test]
fn a_lemma_is_used_only_where_its_assumptions_hold() {
    let (design, lemma) = (around_block("block #(4, 1) m(x, y, z);"), "lemma block { assume a + b < 14; p = a * b }");
    check(&design, &format!("{lemma}; assume x < 7 && y < 8; z = x * y"), "proved", "block Proved used");
    let report = check(&design, &format!("{lemma}; z = x * y"), "refuted lemma-unused", "block Proved");
    assert_eq!(report.lemmas[0].unmet, ["top.m"]);
    check(&design, &format!("{lemma}; assume x != 9; z = x * y"), "proved lemma-unused", "block Proved");
}

#[test]
fn a_lemma_is_used_in_each_cycle_but_is_about_no_register() {
    let design = format!(
        "module top(input clk, input [3:0] x, y, output [7:0] z); stage s(clk, x, y, z); endmodule
         module stage(input clk, input [3:0] a, b, output reg [7:0] p);
           wire [7:0] q; block m(a, b, q); always @(posedge clk) p <= q;
         endmodule\n{BLOCK}"
    );
    let claims = "z@1..2 = x@0..1 * y@0..1";
    let report = check(&design, &format!("lemma block {{ p = a * b }}; {claims}"), "proved", "block Proved used");
    assert_eq!(steps(&report, "apply "), 2);
    check(&design, &format!("lemma stage {{ p@1 = a@0 * b@0 }}; {claims}"), "proved lemma-unused", "stage Unsupported");
}

#[test]
fn a_lemma_may_give_one_output_by_another() {
    let design =
        "module top(input [3:0] x, y, output [7:0] z); wire [7:0] s, c; save m(x, y, s, c); assign z = s + c; endmodule
        module save(input [3:0] a, b, output [7:0] s, c); assign s = a[1:0] * b, c = a[3:2] * b * 4; endmodule";
    check(design, "lemma save { s = a * b - c }; z = x * y", "proved", "save Proved used");
    check(
        design,
        "lemma save { assert s + c == a * b; (c / 3)[7:0] = 4 * a[3:2] * b / 3 }; z = x * y",
        "proved",
        "save Proved used",
    );
}

#[test]
fn a_bad_lemma_is_marked_where_it_stands() {
    let design = around_block("block m(x, y, z);") + "module spare(input a, output p); assign p = a; endmodule";
    for (lemma, expect, culprit) in [
        ("lemma blok { p = a * b }", "error lemma-module", "blok"),
        ("lemma spare { p = a }", "proved lemma-unused", "spare"),
        ("lemma top { z = x * y }", "proved lemma-unused", "top"),
        ("lemma block { p = x * b }", "error spec-unknown-name", "x * b"),
        ("lemma block { }", "error spec-vacuous", " }"),
        ("lemma block p = a * b", "error spec-syntax", "p = a"),
        ("lemma block { p = {a, b}", "error spec-syntax", "{ p"),
        ("lemma block { lemma spare { p = a } }", "error spec-syntax", "lemma spare"),
        ("lemma block { equals spare }", "error lemma-form", "spare"),
        ("lemma block { p@1 = a@0 * b@0 }", "error lemma-form", "block"),
        ("lemma block { p = a * b * b / b }", "error lemma-form", "block"),
    ] {
        let report = sumcarry_engine::verify(request(&design, &format!("{lemma}; z = x * y")), &Stopped);
        let found = report.diagnostics.iter().find(|found| expect.ends_with(found.code));
        let column = lemma.find(culprit).map(|at| at as u32 + 1);
        assert_eq!((outcome(&report), found.and_then(|found| found.column)), (expect.into(), column), "{lemma}");
    }
}

#[test]
fn a_port_may_be_named_lemma() {
    let design = "module top(input [3:0] a, b, output [7:0] lemma); assign lemma = a * b; endmodule";
    check(design, "lemma = a * b\nlemma[3:0] = a * b; let lemma2 = lemma\nlemma2[7:0] = a * b", "proved", "");
}

/// A multiplier that sorts its operands, and shifts the trailing zeros out of one.
const TIMES: &str = "module times #(parameter FAULT = 0) (input [7:0] a, b, output [15:0] p);
    wire [7:0] more = a > b ? a : b, less = a ^ b ^ more;
    wire [1:0] zeros = less[0] ? 0 : less[1] ? 1 : less[2] ? 2 : 3;
    assign p = (more * (less >> zeros) << zeros) ^ (FAULT && a == 181 && b == 43);
  endmodule\n";

#[test]
fn modules_that_multiply_are_found_and_proved_from_the_bottom_up() {
    let design = "module top(input [23:0] x, y, u, v, output [17:0] z, output [23:0] w);
          wire [47:0] p;
          signs first [2:0] (1'b1, x, y, p);
          high second [2:0] (u, v, w);
          assign z = $signed(p[15:0]) + $signed(p[31:16]) + $signed(p[47:32]);
        endmodule
        module signs(input mode, input [7:0] a, b, output [15:0] p);
          wire [15:0] q; times m(a, b, q); assign p = mode && a[7] ? q - {b, 8'd0} : q;
        endmodule
        module high(input [7:0] a, b, output [7:0] p);
          wire [15:0] q; times m(a, b, q); assign p = q[15:8] ^ {8{q[0] & ~a[0]}};
        endmodule\n";
    let sum = [0, 8, 16].map(|at| format!("signed(x[{at}+:8]) * y[{at}+:8]")).join(" + ");
    let highs = [0, 8, 16].map(|at| format!("w[{at}+:8] = (u[{at}+:8] * v[{at}+:8]) >> 8")).join("; ");
    let fates = "times Proved, signs Proved used, high Proved used";
    let report = check(&format!("{design}{TIMES}"), &format!("z = {sum}; {highs}"), "proved", fates);
    let found: Vec<&str> = report.lemmas.iter().map(|lemma| &lemma.spec[..]).collect();
    assert_eq!(found, ["p = a * b", "assume mode == 1; p = signed(a) * b", "p = (a * b) >> 8"]);
}

/// Random inputs do not bring 181 to an instance.
#[test]
fn the_failing_input_of_a_module_is_brought_to_the_top() {
    let design = "module top(input [31:0] key, input [6:0] x, input [23:0] y, output [17:0] z);
          wire [47:0] p;
          times #(1) each [2:0] ({key * 3 == 32'hc0ffee11, x}, y, p);
          assign z = p[15:0] + p[31:16] + p[47:32];
        endmodule\n";
    let spec = "lemma times { p = a * b }
        z = {((key * 3)[31:0] == 0xc0ffee11)[0], x} * (y[7:0] + y[15:8] + y[23:16])";
    let report = check(&format!("{design}{TIMES}"), spec, "refuted lemma-false", "times False");
    assert_eq!(report.method, Some("sat"));
    assert_eq!(report.counterexample.unwrap().inputs.0[1], ("x".into(), format!("{:#x}", 181 - 128)));
}

//! What the text around the top module says about a guess: testbenches that add to it, and parameters.

use crate::{Stopped, outcome, request, verify};

/// `expect` is the outcome, and `says` a part of the first message.
#[track_caller]
fn check(parts: &[&str], expect: &str, says: &str) {
    let report = verify(&parts.join("\n"), "");
    assert_eq!(outcome(&report), expect, "{:#?}", report.diagnostics);
    assert!(says.is_empty() || report.diagnostics[0].message.contains(says), "{:#?}", report.diagnostics);
}

fn bench(items: &str) -> String {
    format!(
        "module bench; reg [3:0] a, b; wire [7:0] p, q; wire [3:0] r; wire ok;\n{items}\ninitial #1 $finish; endmodule"
    )
}

const CORE: &str = "module core #(parameter N = 4, SPARE = 0) (input [N-1:0] a, b, output [2*N-1:0] p);
  // The longest module of the text, and so the one that is taken for the top.
  assign p = a * b; endmodule";
const AFTER: &str = "module after(input [7:0] p, output [7:0] q); assign q = -p; endmodule";
const BEFORE: &str = "module ahead(input [3:0] a, output [3:0] r); assign r = -a; endmodule";

#[test]
fn a_module_that_only_the_testbench_connects() {
    let left_out = "proved module-left-out";
    check(&[CORE, AFTER, &bench("core u(a, b, p); after v(p, q);")], left_out, "not `after`");
    check(&[CORE, AFTER, &bench("core u(.*); after v(.q, .p);")], left_out, "not `after`");
    check(&[CORE, AFTER, &bench("core u(a, b, p); wire [7:0] w = p; after v(.p(w), .q(q));")], left_out, "not `after`");
    check(&[CORE, &AFTER.replace("-p", "-"), &bench("core u(a, b, p); after v(p, q);")], left_out, "not `after`");
    check(&[CORE, BEFORE, &bench("ahead v(a, r); core u(.p(p), .a(r[3:0]), .b(b));")], left_out, "not `ahead`");
}

#[test]
fn a_multiplier_beside_the_top() {
    let small = "module small_one(input [3:0] a, b, output [7:0] p); assign p = a * b; endmodule";
    let adder = CORE.replace("a * b", "a + b").replace("2*N-1", "N");
    check(&[&adder, small], "proved module-left-out", "`small_one`");
    check(&[CORE, small, &bench("small_one u(a, b, p);")], "proved module-left-out", "`small_one`");
    check(&[CORE, small], "proved", "");
}

#[test]
fn a_reference_or_a_monitor_is_no_part_of_the_design() {
    let model = "module model(input [3:0] a, b, output [7:0] q); assign q = a * b; endmodule";
    let monitor = "module monitor(input [7:0] p, q, output ok); assign ok = p == q; endmodule";
    check(&[CORE, model, monitor, &bench("core u(a, b, p); model v(a, b, q); monitor w(p, q, ok);")], "proved", "");
    check(&[CORE, AFTER, &bench("core u(a, b, p); // after v(p, q);")], "proved", "");
}

#[test]
fn a_parameter_that_the_testbench_sets() {
    for items in [
        "core #(6) u(a, b, p);",
        "core #6 u(a, b, p);",
        "localparam HALF = 3, W = 2 * HALF; core #(.SPARE(0), .N(W)) u(a, b, p);",
        "\n`define W 6\ncore #(.N(`W)) u(a, b, p);",
        "core u(a, b, p); defparam u.N = 6;",
    ] {
        check(&[CORE, &bench(items)], "proved default-parameter", "sets `N` to 6");
    }
    check(&[CORE, &bench("parameter W = 8 / 2; core #(W, 0) u(a, b, p);")], "proved", "");
}

#[test]
fn a_default_that_is_a_placeholder() {
    let narrow = |width: &str| CORE.replace("N = 4", &format!("N = {width}"));
    check(&[&narrow("1")], "proved default-parameter", "`N = 1`");
    check(&[&narrow("2")], "proved default-parameter", "`N = 2`");
    check(&[&narrow("3")], "proved", "");
    check(&[&CORE.replace("N-1:0] a", "1:0] a").replace("2*N-1", "3")], "proved", "");
}

#[test]
fn a_given_parameter_is_no_default() {
    let mut request = request(&[&CORE.replace("N = 4", "N = 1")[..], &bench("core #(6) u(a, b, p);")].join("\n"), "");
    request.params.push(("N".into(), "2".into()));
    assert_eq!(outcome(&sumcarry_engine::verify(request, &Stopped)), "proved");
}

//! Designs that say when their result is there. Icarus Verilog, driving each as its user would, tells which are right.

use crate::{module, outcome, verify};
use std::process::Command;

/// Whether every product is right when `is_there` first holds. One follows another with no reset between.
fn works(design: &str, is_there: &str) -> bool {
    let bench = format!(
        "module bench;
           reg clk = 0, rst = 1, start = 0; reg [3:0] a, b; integer pair, waited;
           top dut(.clk(clk), .rst(rst), .start(start), .a(a), .b(b));
           task tick; begin #1 clk = 1; #1 clk = 0; end endtask
           initial begin
             tick; rst = 0;
             for (pair = 255; pair >= 0; pair = pair - 1) begin
               {{a, b}} = pair; start = 1; tick; start = 0; {{a, b}} = ~pair; #1;
               for (waited = 0; waited < 40 && ({is_there}) !== 1; waited = waited + 1) tick;
               if (waited == 40 || dut.p !== pair / 16 * (pair % 16)) $fatal;
               tick; tick;
             end
           end
         endmodule"
    );
    let name = format!("handshake-{}-{:?}", std::process::id(), std::thread::current().id());
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("all.sv"), format!("{design}{bench}")).unwrap();
    let run = |program: &str, arguments: &[&str]| {
        Command::new(program).args(arguments).current_dir(&folder).output().expect("Icarus Verilog is installed")
    };
    let built = run("iverilog", &["-g2012", "all.sv"]);
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    let passed = run("vvp", &["a.out"]).status.success();
    std::fs::remove_dir_all(&folder).unwrap();
    passed
}

/// `flag` is the name of the output, after a `!` if it announces the result by being 0.
#[track_caller]
fn check(flag: &str, body: &str, expect: &str) -> String {
    let name = flag.trim_start_matches('!');
    let ports = format!("input clk, rst, start, input [3:0] a, b, output reg [7:0] p, output {name}");
    let design = module(&ports, &body.replace("FLAG", name));
    let report = verify(&design, "");
    assert_eq!(outcome(&report), expect, "{design}{:?}\n{:#?}", report.spec, report.diagnostics);
    assert_eq!(works(&design, &flag.replace(name, &format!("dut.{name}"))), expect == "proved", "{design}");
    let spec = report.spec.unwrap();
    assert!(expect != "proved" || spec.contains(&format!("{name}@")), "{spec}");
    spec
}

/// Shifts to the right, so that a step too many spoils the result. `n` counts the steps from 1, and is 0 after a reset.
fn stepping(steps: u32, flag: &str) -> String {
    format!(
        "reg [3:0] m, q, n; wire [4:0] sum = p[7:4] + (q[0] ? m : 4'd0); assign FLAG = {flag};
         always @(posedge clk)
           if (rst) {{n, p}} <= 0;
           else if (start) begin m <= a; q <= b; p <= 0; n <= 1; end
           else if (n > 0 && n <= {steps}) begin p <= {{sum, p[3:1]}}; q <= q >> 1; n <= n + 1; end"
    )
}

#[test]
fn the_result_is_read_when_the_flag_says_so() {
    let spec = check("done", &stepping(4, "n == 5"), "proved");
    assert_eq!(
        spec,
        "assume rst == 0; assume start@0 == 1; assume start@1..5 == 0; p@5 = a@0 * b@0; done@2..4 = 0; done@5 = 1"
    );
    for (flag, test) in [
        ("done", "n >= AT"),
        ("o_resultValid", "n >= AT"),
        ("!done_n", "n < AT"),
        ("ready", "n == 0 || n >= AT"),
        ("!busy", "n > 0 && n < AT"),
    ] {
        let at = |step: &str| test.replace("AT", step);
        check(flag, &stepping(4, &at("5")), "proved");
        check(flag, &stepping(4, &at("4")), "refuted");
        check(flag, &stepping(5, &at("6")), "refuted");
        check(flag, &stepping(3, &at("4")), "refuted");
        check(flag, &stepping(4, &at("7")), "refuted");
    }
}

#[test]
fn a_flag_of_any_name() {
    check("fertig", &stepping(4, "n == 5"), "proved");
    check("fertig", &stepping(5, "n == 6"), "proved guess-handshake guess-protocol");
}

#[test]
fn a_flag_that_tells_nothing() {
    check("done", &stepping(4, "1"), "proved guess-handshake");
    check("!busy", &stepping(4, "0"), "proved guess-handshake");
    check("done", &stepping(4, "n == 2 || n == 5"), "refuted");
}

/// Takes as long as its operands need. `start`, `last` and `after` are what it does first, its test for the end, and
/// what it does when that is over.
fn early_exit(start: &str, last: &str, after: &str) -> String {
    format!(
        "reg [7:0] m; reg [3:0] q; reg [1:0] state; assign FLAG = state == 2;
         always @(posedge clk)
           if (rst) {{state, p}} <= 0;
           else if (state == 0) begin if (start) begin m <= a; q <= b; state <= 1; {start} end end
           else if (state == 1) begin
             if (q[0]) p <= p + m;
             m <= m << 1; q <= q >> 1;
             if ({last}) state <= 2;
           end else begin state <= 0; {after} end"
    )
}

#[test]
fn a_latency_that_depends_on_the_operands() {
    check("done", &early_exit("p <= 0;", "q <= 1", ""), "proved");
    check("done", &early_exit("", "q <= 1", "p <= 0;"), "proved");
    check("done", &early_exit("p <= 0;", "q <= 2", ""), "refuted");
    check("done", &early_exit("p <= 0;", "q == 1", ""), "refuted");
}

#[test]
fn the_second_product() {
    check("done", &early_exit("", "q <= 1", ""), "proved guess-protocol");
    let sticky = "reg seen; always @(posedge clk) if (rst) seen <= 0; else if (n == 4) seen <= 1; assign FLAG = seen;";
    check("done", &stepping(4, "0").replace("assign FLAG = 0;", sticky), "proved guess-protocol");
}

#[test]
fn a_valid_bit_beside_a_pipeline() {
    let pipeline = |valid: &str| {
        format!(
            "reg [7:0] r; reg [3:1] v; assign FLAG = {valid};
             always @(posedge clk) begin r <= a * b; p <= r; v <= rst ? 0 : {{v, start}}; end"
        )
    };
    check("valid", &pipeline("v[2]"), "proved");
    check("en_out", &pipeline("v[2]"), "proved");
    check("en_out", &pipeline("v[1]"), "refuted");
    for wrong in ["start", "v[1]", "v[3]"] {
        check("valid", &pipeline(wrong), "refuted");
    }
}

//! Failing inputs: their values, and their testbenches in Icarus Verilog.

use crate::{module, verify};
use std::process::Command;
use sumcarry_engine::report::{Counterexample, Keyed};

fn listed(values: &Keyed<String>) -> String {
    values.0.iter().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(" ")
}

/// Whether the testbench passes on the design.
pub fn passes(design: &str, testbench: &str) -> bool {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!(
        "bench-{}-{:?}",
        std::process::id(),
        std::thread::current().id()
    ));
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("all.sv"), format!("{design}{testbench}")).unwrap();
    let run = |program: &str, arguments: &[&str]| {
        Command::new(program).args(arguments).current_dir(&folder).output().expect("Icarus Verilog is installed")
    };
    let built = run("iverilog", &["-g2012", "-s", "sumcarry_testbench", "all.sv"]);
    assert!(built.status.success(), "{}{testbench}", String::from_utf8_lossy(&built.stderr));
    let ran = run("vvp", &["a.out"]);
    std::fs::remove_dir_all(&folder).unwrap();
    assert!(String::from_utf8_lossy(&ran.stdout).contains(if ran.status.success() { "PASSED" } else { "FAILED" }));
    ran.status.success()
}

/// The body has `FAULT` where the faulty design has the first text and the mended one the second.
#[track_caller]
fn check(ports: &str, body: &str, [fault, mend]: [&str; 2], spec: &str) -> Counterexample {
    let [faulty, mended] = [fault, mend].map(|text| module(ports, &body.replace("FAULT", text)));
    let report = verify(&faulty, spec);
    let example = report.counterexample.unwrap_or_else(|| panic!("{:?} {:#?}", report.verdict, report.diagnostics));
    assert!(!passes(&faulty, &example.testbench) && passes(&mended, &example.testbench), "{}", example.testbench);
    example
}

#[test]
fn the_input_is_made_simple() {
    let example = check(
        "input [31:0] a, b, input idle, output [63:0] p",
        "assign p = a * b FAULT;",
        ["- ((a[3] & b[21]) << 24)", ""],
        "p = a * b",
    );
    let found = [&example.inputs, &example.actual, &example.expected].map(listed);
    assert_eq!(found, ["a=0x8 b=0x200000 idle=0x0", "p=0x0", "p=0x1000000"]);
    assert!(example.state.is_none());
}

#[test]
fn the_difference_names_the_terms() {
    let text = |row: &str| {
        let body = format!("assign p = (a & {{4{{b[0]}}}}) + {{{row} & {{4{{b[1]}}}}, 1'b0}};");
        verify(&module("input [3:0] a, input [1:0] b, output [5:0] p", &body), "p = a * b").difference.unwrap().text
    };
    assert_eq!(text("{1'b0, a[2:0]}"), "a[3]&b[1] is missing from column 4.");
    assert_eq!(text("{a[3], a[0], a[1:0]}"), "a[0]&b[1] stands in column 3 in place of a[2]&b[1].");
}

#[test]
fn left_sides_of_every_shape() {
    let (ports, body) =
        ("input [3:0] a, b, output signed [0:5] s, output [7:0] c", "assign s = -a, c = a * b + a FAULT;");
    for spec in ["s + c = a * b", "{s[4:5], c} = {(-a)[1:0], (a * b + a)[7:0]}", "(s * 2 + c)[7:0] = a * b - a"] {
        check(ports, body, ["+ (a[1] & b[0])", ""], spec);
    }
}

#[test]
fn assertions_of_every_shape() {
    let (ports, body) = (
        "input signed [3:0] a, b, input c, output signed [7:0] p, output [7:0] q",
        "assign p = a * b FAULT, q = a * b;",
    );
    let shown = |spec: &str| {
        let example = check(ports, body, ["- (a == -3 && b == 2 && c ? 1 : 0)", ""], &format!("assert {spec}"));
        [&example.actual, &example.expected, &example.values.unwrap_or_default()].map(listed).join(", ")
    };
    assert_eq!(shown("a * b == p"), "p=0xf9, p=0xfa, a * b=0xfa");
    assert_eq!(shown("!c || p == a * b"), "p where c=0xf9, p where c=0xfa, p=0xf9 a * b=0xfa");
    assert_eq!(shown("(p - a * b) % 4 == 0"), "(p)[1:0]=0x1, (p)[1:0]=0x2, p=0xf9 (p - a * b) % 4=0x7");
    assert_eq!(shown("p >= a * b"), "p >= a * b=0x0, p >= a * b=0x1, p=0xf9 a * b=0xfa");
    for spec in [
        "signed(q) == p",
        "(p - a * b) % 7 == 0",
        "b == 0 || p % b == 0 && p / b == a",
        "abs(p) == abs(a) * abs(b)",
        "{p[3:0], q[1:0]} >> c == (a * b)[3:0] * 4 + q[1:0] >> c",
        "(~p << c | 1) == (-1 - signed(q) << c | 1) && (p ^ q & 3) == (a * b ^ q & 3)",
    ] {
        shown(spec);
    }
}

#[test]
fn signals_inside_the_design() {
    let body = r"wire [3:0] half [0:1]; assign half[0] = a >> 1, half[1] = b;
        for (genvar i = 0; i < 1; i++) begin : row wire [7:0] \t+ = half[0] * half[1] FAULT; end
        always @(posedge clk) p <= (a >> 1) * b;";
    let ports = "input clk, input [3:0] a, b, output reg [7:0] p";
    let fault = ["+ (a == 2)", ""];
    let example = check(ports, body, fault, r"top.row[0].\t+ @0 = top.half[0]@0 * top.half[1]@0");
    assert_eq!(listed(&example.values.unwrap()), r"top.row[0].\t+@0=0x1 top.half@0=0x10");
    assert!(example.vcd.contains(" top.half [7:0] $end"), "{}", example.vcd);
    check(ports, body, fault, r"p@1 = top.row[0].\t+ @0");
}

#[test]
fn ports_of_every_shape() {
    check(
        "input \\a[0] , \\a[1] , failed, output [1:0] \\p%d ",
        "assign \\p%d = {\\a[1] , \\a[0] } FAULT;",
        ["| failed", ""],
        "\\p%d = a",
    );
    check(
        "input [2:0] list [0:1], output [5:0] dut",
        "assign dut = list[0] * list[FAULT];",
        ["0", "1"],
        "dut = list[0] * list[1]",
    );
}

#[test]
fn every_input_in_every_cycle() {
    let body = "reg [1:0] x, y; always @(posedge clk) begin x <= a; y <= b; p <= x * FAULT; end";
    let example = check("input clk, input [1:0] a, b, output reg [3:0] p", body, ["0", "y"], "p@2 = a@0 * b");
    let keys: Vec<&str> = example.inputs.0.iter().map(|entry| &entry.0[..]).collect();
    assert_eq!(keys, ["a@0", "b@0", "a@1", "b@1", "a@2", "b@2"]);
    assert!(
        example.inputs.0[1].1 != "0x0" && example.inputs.0[1].1 == example.inputs.0[5].1 && example.state.is_none()
    );
    assert!(
        example.vcd.contains("$var wire 4 D p [3:0] $end") && example.vcd.contains("#10\n1A\nb00 B\n"),
        "{}",
        example.vcd
    );
}

#[test]
fn first_values_of_registers_where_they_matter() {
    let body = "always @(posedge clk) acc <= rst ? acc & FAULT : acc + a;";
    let example =
        check("input clk, rst, input [3:0] a, output reg [3:0] acc", body, ["4", "0"], "assume rst@0; acc@1 = 0");
    assert_eq!(listed(&example.state.unwrap()), "top.acc=0x4");
}

#[test]
fn another_specification_is_offered_only_if_it_holds() {
    let alternative = |ports, body, spec| verify(&module(ports, body), spec).alternative_spec;
    let ports = "input [7:0] a, b, output [15:0] p";
    assert_eq!(
        alternative(ports, "assign p = $signed(a) * $signed(b);", "p = a * b").unwrap(),
        "p = signed(a) * signed(b)"
    );
    assert_eq!(alternative(ports, "assign p = a * b + (a == 77 && b == 201);", "p = b * a"), None);
    let clocked = "input clk, input [3:0] a, b, output reg [7:0] p";
    assert_eq!(
        alternative(clocked, "always @(posedge clk) p <= a * b;", "p@2 = a@0 * b@0").unwrap(),
        "p@1 = a@0 * b@0"
    );
}

//! Designs that say when their result is there. Icarus Verilog, driving each as its user would, tells which are right.

use crate::{Stopped, module, outcome, request, verdict, verify};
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
    passes(design, &bench)
}

pub fn passes(design: &str, bench: &str) -> bool {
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
    assert_eq!(spec, "assume rst == 0; assume start@0 == 1; assume start@1..5 == 0; when done@2..5: p = a@0 * b@0");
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

/// `early_exit` with a second flag. `shows` is its declaration and its value.
fn showing(shows: (&str, &str), body: &str) -> String {
    let (name, value) = shows;
    let ports = format!("input clk, rst, start, input [3:0] a, b, output reg [7:0] p, output done, {name}");
    module(&ports, &format!("{} assign {name} = {value};", body.replace("FLAG", "done")))
}

/// The outcome, and the specification if it is for all time.
fn for_all_time(design: &str) -> (String, Option<String>) {
    let report = verify(design, "");
    (outcome(&report), report.spec.filter(|spec| spec.starts_with("initially")))
}

#[test]
fn a_design_that_shows_when_it_is_ready_is_held_to_every_operation() {
    let (right, once) = (early_exit("p <= 0;", "q <= 1", ""), early_exit("", "q <= 1", ""));
    let start = "initially rst == 1; assume rst@0..7 == 0; assume start@0 == 1; assume start@1..7 == 0";
    for (shows, ready) in [
        (("ready", "state == 0"), "assume ready@0"),
        (("busy", "state != 0"), "assume !busy@0"),
        // It is not busy in the cycle of `done`, and yet takes no start.
        (("busy", "state == 1"), "assume !busy@0; assume !done@0"),
    ] {
        let spec = format!("{start}; {ready}; when done@1..7: p = a@0 * b@0");
        let (right, once) = (showing(shows, &right), showing(shows, &once));
        assert!(works(&right, "dut.done") && !works(&once, "dut.done"));
        assert_eq!(for_all_time(&right), ("proved".into(), Some(spec)));
        assert_eq!(for_all_time(&once).0, "refuted");
    }
    let ready = showing(("ready", "state == 0"), &right);
    let low = ready.replace("if (rst)", "if (!rst)").replace("rst", "rst_n");
    let powered = ready.replace("if (rst)", "if (0)").replace("rst, ", "").replace("] state;", "] state = 0;");
    for (design, opening) in [(low, "initially rst_n == 0; assume rst_n@0..7 == 1;"), (powered, "initially 1;")] {
        let report = verify(&design, "");
        assert_eq!(outcome(&report), "proved");
        assert!(report.spec.as_ref().is_some_and(|spec| spec.starts_with(opening)), "{:?}", report.spec);
    }
}

#[test]
fn no_more_is_asked_than_the_ports_promise() {
    let right = early_exit("p <= 0;", "q <= 1", "");
    let late = format!("{right} reg was_working; always @(posedge clk) was_working <= !rst && state != 0;");
    let sums = showing(("ready", "state == 0"), &early_exit("", "q <= 1", "")).replace("module top", "module mac");
    assert_eq!(for_all_time(&showing(("busy", "was_working"), &late)), ("proved".into(), None));
    assert_eq!(for_all_time(&showing(("odd", "p[0]"), &right)), ("proved".into(), None));
    assert_eq!(for_all_time(&sums), ("proved guess-protocol".into(), None));
    let reads_late = right.replace("if (q[0]) p <= p + m;", "if (q[0]) p <= p + m * a;").replace("m <= a;", "m <= 1;");
    let (outcome, spec) = for_all_time(&showing(("ready", "state == 0"), &reads_late));
    assert!(outcome.starts_with("proved") && spec.as_ref().is_some_and(|spec| spec.ends_with("p = a * b")), "{spec:?}");
}

#[test]
fn the_window_holds_the_slowest_operands() {
    let ports = "input clk, rst, start, input [7:0] a, b, output reg [15:0] p, output done";
    let body = "reg [3:0] left; assign done = left == 0;
                always @(posedge clk) if (rst) left <= 0;
                  else if (start) begin p <= a * b; left <= a == 129 && b == 254 ? 9 : 3; end
                  else if (!done) left <= left - 1;";
    assert_eq!(outcome(&verify(&module(ports, body), "")), "proved");
}

/// No simulation meets the one pair of operands that takes the other branch.
#[test]
fn a_rare_slow_run_gets_more_time_and_a_rare_hang_is_refuted() {
    let design = |flag: &str, rare: &str| {
        let ports = format!("input clk, rst, start, input [15:0] a, b, output reg [31:0] p, output done, {flag}");
        let body = format!(
            "reg [3:0] left; assign done = left == 1, {flag} = left == 0;
             always @(posedge clk) if (rst) left <= 0;
               else if (start && left == 0) begin p <= a * b; left <= 3; if (a == 16'ha7c3 && b == 16'h35d1) {rare}; end
               else if (left != 0) left <= left - 1;"
        );
        module(&ports, &body)
    };
    for (flag, is_for_all_time) in [("ready", true), ("odd", false)] {
        for (rare, expect, waits_longer) in [
            ("left <= 15", "proved", true),
            ("left <= 0", "refuted", true),
            ("begin left <= 15; p <= 0; end", "refuted", true),
            ("p <= 0", "refuted", false),
        ] {
            let report = verify(&design(flag, rare), "");
            let spec = report.spec.as_ref().unwrap();
            assert_eq!(outcome(&report), expect, "{rare}: {spec}");
            assert_eq!(spec.starts_with("initially"), is_for_all_time, "{rare}: {spec}");
            assert_eq!(
                report.diagnostics.iter().any(|note| note.message.contains("waits longer")),
                waits_longer,
                "{rare}"
            );
        }
    }
}

/// That `up + down` is always 0 is beyond the invariants that are found.
#[test]
fn an_undecided_guess_for_all_time_gives_way_to_the_first_operation() {
    let ports = "input clk, rst, start, input [7:0] a, b, output reg [15:0] p, output done, ready";
    let body = "reg [1:0] left; reg [15:0] up, down; assign done = left == 1, ready = left == 0;
                always @(posedge clk) if (rst) {left, up, down} <= 0;
                  else if (start && ready) begin p <= a * b + up + down; left <= 3; up <= up + a; down <= down - a; end
                  else if (!ready) left <= left - 1;";
    let report = verify(&module(ports, body), "");
    assert_eq!(outcome(&report), "proved");
    assert_eq!(report.conditions.unwrap().reach.as_deref(), Some("for the first operation after reset"));
    assert!(report.diagnostics.iter().any(|note| note.message.contains("for all time was not decided")));
}

const STREAM: &str =
    "input clk, rst, in_valid, out_ready, input [3:0] a, b, output in_ready, out_valid, output reg [7:0] p";

/// Whether each product that goes in comes out, in order, between partners that stall at random.
fn streams(design: &str) -> bool {
    let bench = "module bench;
        reg clk = 0, rst = 1, in_valid = 0, out_ready = 0; reg [3:0] a, b; reg [7:0] due [0:999];
        integer given = 0, taken = 0;
        top dut(.clk(clk), .rst(rst), .in_valid(in_valid), .out_ready(out_ready), .a(a), .b(b));
        initial begin
          repeat (1000) begin
            #1 clk = 1; #1 clk = 0; rst = 0; {in_valid, out_ready, a, b} = $random; #1;
            if (in_valid && dut.in_ready) begin due[given] = a * b; given = given + 1; end
            if (out_ready && dut.out_valid) begin if (dut.p !== due[taken]) $fatal; taken = taken + 1; end
          end
          if (taken < 50) $fatal;
        end
      endmodule";
    passes(design, bench)
}

/// Steps through `b` between two handshakes. `leaves` is when it lets go of the result.
fn between_handshakes(start: &str, leaves: &str) -> String {
    let body = early_exit(start, "q <= 1", "").replace("FLAG", "out_valid").replace("(start)", "(in_valid)");
    let body = body.replace("end else begin state <= 0;", &format!("end else if ({leaves}) begin state <= 0;"));
    module(STREAM, &format!("{body} assign in_ready = state == 0;"))
}

#[test]
fn valid_and_ready() {
    let queue = "reg [7:0] r; reg [1:0] full; assign in_ready = !out_valid || out_ready, out_valid = full[1];
                 always @(posedge clk) if (rst) full <= 0; else if (in_ready) begin
                   full <= {full[0], in_valid}; r <= a * b; p <= r;
                 end";
    for (design, expect) in [
        (between_handshakes("p <= 0;", "out_ready"), "proved"),
        (between_handshakes("", "out_ready"), "refuted"),
        (between_handshakes("p <= 0;", "1"), "proved guess-handshake"),
        (module(STREAM, queue), "proved"),
    ] {
        assert_eq!((for_all_time(&design).0.as_str(), streams(&design)), (expect, expect == "proved"), "{design}");
    }
    assert_eq!(
        for_all_time(&between_handshakes("p <= 0;", "out_ready")).1.unwrap(),
        "initially rst == 1; assume rst@0..9 == 0; assume in_valid@0 == 1; assume out_ready@9 == 1; \
         assume in_ready@0; when out_valid@1..9 && out_ready@1..9: p = a@0 * b@0"
    );
}

#[test]
fn the_menu_has_a_handshake() {
    let right = early_exit("p <= 0;", "q <= 1", "");
    for (design, expect) in [
        (showing(("odd", "p[0]"), &right), "proved"),
        (showing(("busy", "state != 0"), &right), "proved"),
        (showing(("busy", "state != 0"), &early_exit("", "q <= 1", "")), "refuted"),
        (between_handshakes("p <= 0;", "out_ready"), "proved"),
    ] {
        let menu = sumcarry_engine::menu(request(&design, ""), &Stopped);
        let entry = menu.entries.iter().find(|entry| entry.kind == "handshake").unwrap();
        assert_eq!(verdict(&verify(&design, &entry.spec)), expect, "{}", entry.spec);
    }
}

//! Control that takes another number of cycles for each operand bit. Icarus Verilog, on every pair of operands, tells
//! which designs are right.

use crate::handshakes::passes;
use crate::when::{check_pair, decided};
use crate::{module, outcome};
use sumcarry_engine::Report;

/// A state for the addition, which a 0 skips.
const SKIPS_A_STATE: &str = "
    reg [N-1:0] m, acc, q; reg c; assign p = {acc, q};
    always @(posedge clk) if (rst) state <= 0; else case (state)
      0: if (start) begin m <= a; q <= b; {c, acc, n} <= 0; state <= 1; end
      1: state <= q[0] FAULT ? 2 : 3;
      2: begin {c, acc} <= acc + m; state <= 3; end
      3: begin {c, acc, q} <= {c, acc, q} >> 1; n <= n + 1; state <= n == N - 1 ? 7 : 1; end
      default: state <= 0;
    endcase";

/// The state that tests the bit already adds or shifts.
const ACTS_AT_ONCE: &str = "
    reg [N-1:0] m; reg [2*N:0] acc; assign p = acc;
    always @(posedge clk) if (rst) state <= 0; else case (state)
      0: if (start) begin m <= a; acc <= b; n <= 0; state <= 1; end
      1, 2: if (state == 1 && acc[0] FAULT) begin acc[2*N:N] <= acc[2*N-1:N] + m; state <= 2; end
            else begin acc <= acc >> 1; n <= n + 1; state <= n == N - 1 ? 7 : 1; end
      default: state <= 0;
    endcase";

/// Two bits choose among three ways.
const BOOTH: &str = "
    reg [N:0] m, acc; reg [N-1:0] q; reg last; assign p = {acc, q};
    always @(posedge clk) if (rst) state <= 0; else case (state)
      0: if (start) begin m <= {a[N-1], a}; q <= b; {acc, last, n} <= 0; state <= 1; end
      1: state <= q[0] != last FAULT ? (last ? 2 : 3) : 4;
      2: begin acc <= acc + m; state <= 4; end
      3: begin acc <= acc - m; state <= 4; end
      4: begin {acc, q, last} <= {acc[N], acc, q}; n <= n + 1; state <= n == N - 1 ? 7 : 1; end
      default: state <= 0;
    endcase";

const DESIGNS: [(&str, &str); 3] = [(SKIPS_A_STATE, ""), (ACTS_AT_ONCE, ""), (BOOTH, "signed")];

fn design(body: &str, sign: &str, width: u32) -> String {
    let ports = format!("input clk, rst, start, input {sign} [N-1:0] a, b, output [2*N-1:0] p, output ready, done");
    let body = format!("reg [2:0] state; reg [4:0] n; assign ready = state == 0, done = state == 7; {body}");
    module(&ports, &body).replace('N', &width.to_string())
}

fn spec(last: u32) -> String {
    format!("initially rst; assume !rst; assume ready@0 && start@0; when done@1..{last}: p = a@0 * b@0")
}

fn is_joined(report: &Report) -> bool {
    report.tactics.iter().any(|run| run.name == "joined paths" && format!("{:?}", run.end) == "Closed")
}

/// Whether `done` comes by cycle `last` with the product, for all operands of 6 bits.
fn works(design: &str, sign: &str, last: u32) -> bool {
    let bench = format!(
        "module bench;
           reg clk = 0, rst, start; reg {sign} [5:0] a, b; wire [11:0] product = a * b; integer pair, cycle;
           top dut(.clk(clk), .rst(rst), .start(start), .a(a), .b(b));
           task tick; begin #1 clk = 1; #1 clk = 0; end endtask
           initial for (pair = 0; pair < 4096; pair = pair + 1) begin
             rst = 1; tick; rst = 0; {{a, b}} = pair; start = 1; tick; start = 0;
             for (cycle = 1; cycle < {last} && dut.done !== 1; cycle = cycle + 1) tick;
             if (dut.done !== 1 || dut.p !== product) $fatal;
           end
         endmodule"
    );
    passes(design, &bench)
}

#[test]
fn verdicts_agree_with_every_run() {
    for ((body, sign), slowest) in DESIGNS.into_iter().zip([19, 13, 19]) {
        let mut verdicts = Vec::new();
        for (fault, last) in [
            ("", slowest),
            ("", slowest - 1),
            ("&& !(n == 4 && m[5:0] == 45)", slowest),
            ("&& m != 0", slowest),
            ("&& !(n == 5 && m[5:0] == 0)", slowest),
        ] {
            let design = design(&body.replace("FAULT", fault), sign, 6);
            let report = decided(&design, &spec(last));
            let expect = if works(&design, sign, last) { "proved" } else { "refuted" };
            assert_eq!(outcome(&report), expect, "{design}");
            assert!(is_joined(&report) || (fault, last) != ("", slowest), "{:#?}", report.tactics);
            verdicts.push(expect);
        }
        assert_eq!(verdicts, ["proved", "refuted", "refuted", "proved", "proved"]);
    }
}

/// No simulation meets the fault, and there are too many paths to follow.
#[test]
fn a_rare_fault_in_the_data_is_found_through_the_meetings() {
    let body = SKIPS_A_STATE.replace("FAULT", "").replace("acc + m;", "acc + m FAULT;");
    let fault = "+ (n == 11 && m == 'h9d3 && acc == 'h5a1)";
    check_pair(&design(&body, "", 12), [fault, ""], &spec(37));
}

/// The long way round the early exit forks too.
#[test]
fn a_skipped_state_beside_an_early_exit() {
    let body = "reg [2*N-1:0] m, sum; reg [N-1:0] q; assign p = sum;
        always @(posedge clk) if (rst) state <= 0; else case (state)
          0: if (start) begin m <= a; q <= b; sum <= 0; state <= 1; end
          1: state <= q FAULT ? 7 : q[0] ? 2 : 3;
          2: begin sum <= sum + m; state <= 3; end
          3: begin m <= m << 1; q <= q >> 1; state <= 1; end
          default: state <= 0;
        endcase";
    check_pair(&design(body, "", 8), ["<= 1", "== 0"], &spec(26));
}

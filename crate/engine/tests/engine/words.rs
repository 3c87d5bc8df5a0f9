//! Proofs by facts about words. Each design is too wide for SAT or for trying every input, and has a faulty copy that
//! no simulation finds.

use super::{Stopped, module, request, verdict};
use sumcarry_engine::Request;
use sumcarry_source::WorkClock;

/// `FAULT` in the body is 0 in the right design, and in its copy 1 on one input in a billion.
#[track_caller]
fn check(ports: &str, body: &str, spec: &str) {
    let design = |fault: &str| module(ports, &body.replace("FAULT", fault));
    let asking = |verilog: &str| Request { top: Some("top".into()), certificate: Some(true), ..request(verilog, spec) };
    let report = sumcarry_engine::verify(asking(&design("1'b0")), &Stopped);
    let certificate = report.certificate.as_ref().unwrap_or_else(|| panic!("{spec}: {report:?}"));
    assert!(certificate.contains("\nequal "), "{spec} needs no facts");
    assert_eq!(sumcarry_engine::check(asking(&design("1'b0")), certificate, &Stopped).reason, None, "{spec}");
    let faulty = Request { timeout: Some(0.5), ..asking(&design("(a[14:0] == 15'h5a63 && b[14:0] == 15'h1d27)")) };
    assert_ne!(verdict(&sumcarry_engine::verify(faulty, &WorkClock::default())), "proved", "{spec}");
}

#[test]
fn the_high_part_of_a_sum() {
    let body = "reg [39:0] total; integer i;
        always @* begin
          total = {~c, 20'd0} + 2**20;
          for (i = 19; i >= 0; i = i - 1) total = total + ((a & {20{b[i]}}) << i);
        end
        assign y = total[39:20] ^ FAULT;";
    check("input [19:0] a, b, c, output [19:0] y", body, "y = ((a * b) >> 20) - c");
}

#[test]
fn rounding_after_a_preadder() {
    let body = "wire signed [18:0] s = a + b; wire signed [36:0] q = s * c;
        assign y = q[36:12] + (q[11] & (q[12] | q[10:0] != 0) ^ FAULT);";
    check(
        "input signed [17:0] a, b, c, output [24:0] y",
        body,
        "let q = (a + b) * c; y = (q + 2**11 - 1 + q[12]) >> 12",
    );
}

#[test]
fn a_distance() {
    let (ports, gap) = ("input [17:0] a, b, c, output [35:0] y", "wire [17:0] gap = a >= b ? a - b : b - a;");
    check(ports, &format!("{gap} assign y = gap * gap + FAULT;"), "y = (a - b) ** 2");
    check(ports, &format!("{gap} assign y = gap * c + FAULT;"), "y = abs(a - b) * c");
}

#[test]
fn karatsuba_within_karatsuba() {
    let body = "function automatic [27:0] times(input [13:0] x, z);
          reg [7:0] s, t; reg [13:0] high, low; reg [15:0] all; reg [14:0] middle;
          s = x[13:7] + x[6:0]; t = z[13:7] + z[6:0];
          high = x[13:7] * z[13:7]; low = x[6:0] * z[6:0]; all = s * t;
          middle = all - high - low;
          return {high, low} + {middle, 7'd0};
        endfunction
        wire [13:0] s = a[25:13] + a[12:0], t = b[25:13] + b[12:0];
        wire [25:0] high = times(a[25:13], b[25:13]), low = times(a[12:0], b[12:0]);
        wire [26:0] middle = times(s, t) - high - low + FAULT;
        assign y = {high, low} + {middle, 13'd0};";
    check("input [25:0] a, b, output [51:0] y", body, "y = a * b");
}

#[test]
fn a_restoring_divider() {
    let body = "reg [20:0] trial; integer i;
        always @* begin
          r = 0;
          for (i = 19; i >= 0; i = i - 1) begin
            trial = {r, a[i]};
            q[i] = trial >= b;
            r = q[i] ? trial - b : trial;
          end
          r = r ^ FAULT;
        end";
    check("input [19:0] a, b, output reg [19:0] q, r", body, "assume b != 0; q = a / b; r = a % b");
}

/// The claim is false where the assumption is, and the inputs that suggest facts must still be the others.
#[test]
fn a_product_is_divided_by_its_factor() {
    check("input [19:0] a, b, output [39:0] p", "assign p = a * b - FAULT;", "assume b != 0; assert p / b == a");
}

#[test]
fn division_by_a_constant() {
    let body = "wire [79:0] scaled = a * 40'hcc_cccc_cccd; assign y = scaled[79:43] + FAULT;";
    check("input [39:0] a, b, output [36:0] y", body, "y = a / 10");
}

/// With the second modulus, the last subtraction is needed too seldom for simulation to see it.
#[test]
fn barrett_reduction() {
    for (width, modulus) in [(17, 114689), (31, 1811939329)] {
        let body = format!(
            "localparam N = {width}; localparam [N-1:0] Q = {modulus}; localparam [2*N:0] MU = (1 << 2 * N) / Q;
            wire [2*N-1:0] p = a * b;
            wire [2*N+1:0] scaled = (p >> N - 1) * MU;
            wire [N+1:0] rest = p - (scaled >> N + 1) * Q;
            wire [N+1:0] less = rest >= Q ? rest - Q : rest;
            assign y = (less >= Q ? less - Q : less) ^ FAULT;"
        );
        let ports = format!("input [{width}-1:0] a, b, output [{width}-1:0] y");
        check(&ports, &body, &format!("assume a < {modulus}; assume b < {modulus}; y = a * b % {modulus}"));
    }
}

#[test]
fn a_model_is_read_as_a_formula() {
    let body = "reg [31:0] sum, carry, row; integer i;
          always @* begin
            sum = c; carry = 0;
            for (i = 0; i < 16; i = i + 1) begin
              row = (a & {16{b[i]}}) << i;
              {sum, carry} = {sum ^ carry ^ row, (sum & carry | sum & row | carry & row) << 1};
            end
          end
          assign y = sum + carry + FAULT;
        endmodule
        module model(input [15:0] a, b, c, output [31:0] y); assign y = c + a * b;";
    check("input [15:0] a, b, c, output [31:0] y", body, "equals model");
}

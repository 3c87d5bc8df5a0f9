//! The report lists what its verdict rests on.

use crate::{Stopped, request};
use serde_json::{Value, json};
use sumcarry_engine::Request;

const DESIGN: &str = "module top #(parameter N = 4, parameter M = 2 * N)
        (input clk, input [1:0] mode, input [N-1:0] a, b, output reg [M-1:0] p, output reg busy);
    `ifdef ADD
    always @(negedge clk) p <= a + b;
    `else
    always @(negedge clk) p <= mode == 1 ? a * b : 0;
    `endif
    always @(negedge clk) busy <= 1;
endmodule";

#[test]
fn a_report_and_a_check_give_the_same_conditions() {
    let asking = || Request {
        params: vec![("N".into(), "3".into())],
        certificate: Some(true),
        ..request(DESIGN, "assume mode == 1; p[3:0]@1 = a@0 * b@0")
    };
    let expected: Value = json!({
        "parameters": { "N": "3", "M": "6" },
        "macros": { "ADD": false },
        "clocks": [{ "name": "clk", "edges": ["falling"] }],
        "held": ["mode"],
        "unclaimedOutputs": ["p[5:4]", "busy"],
        "unclaimedModes": { "mode": [0, 2, 3] },
        "reach": "for all time",
    });
    let report = sumcarry_engine::verify(asking(), &Stopped);
    assert_eq!(json!(report.conditions), expected);
    let checked = sumcarry_engine::check(request(DESIGN, ""), &report.certificate.unwrap(), &Stopped);
    assert_eq!((checked.accepted, json!(checked.conditions)), (true, expected));
}

//! What a design rests on beside its text: parameters, macros, and the nets that change late.

use crate::support::{Read, module};

#[test]
fn the_parameters_of_the_top() {
    let text = "module top #(parameter W = 4, D = 2 * W, MODE = \"fast\", localparam L = 1) (); parameter [3:0] K = -1;
                endmodule";
    let read = Read::files(&[("top.v", text.as_bytes())], "top", &[("W", "5")]);
    let found: Vec<String> = read.design().parameters.iter().map(|(name, value)| format!("{name}={value}")).collect();
    assert_eq!(found, ["W=5", "D=10", "MODE=\"fast\"", "K=15"]);
}

#[test]
fn the_macros_that_decide_the_text() {
    let items = "`ifdef FAST assign y = a; `elsif SMALL assign y = b; `endif";
    let text = format!(
        "`ifndef TOP_V\n`define TOP_V\n`define SMALL\n{}`endif\nmodule bench; `ifdef DUMP wire t; `endif endmodule",
        module(items)
    );
    assert_eq!(Read::text(&text).design().macros, [("FAST".into(), false), ("SMALL".into(), true)]);
}

#[test]
fn late_nets() {
    let late = |items: &str| {
        let buffer = "primitive copy(output q, input p); table 0 : 0; 1 : 1; endtable endprimitive";
        let read = Read::text(&(module(items) + buffer));
        let top = read.design().top();
        let nodes = top.late.iter().flat_map(|(nodes, _)| nodes.clone());
        nodes.map(|node| top.bit_name(node as usize).unwrap()).collect::<Vec<_>>()
    };
    for items in [
        "wire t; assign #1 t = clk;",
        "wire #1 t = clk;",
        "wire #(1, 2) t; assign t = clk;",
        "wire t; buf #1 (t, clk);",
        "wire t; copy #1 (t, clk);",
        "reg t; always @(clk) t <= clk;",
        "reg t; always @* #1 t = clk;",
        "reg t; always @(posedge clk) t <= #1 c;",
    ] {
        assert_eq!(late(&format!("{items} assign y = a;")), ["t"], "{items}");
    }
    assert_eq!(late("reg t, u; always @* t = clk; always @(posedge clk) u <= c; copy (y[0], c);"), [""; 0]);
}

//! Small, right designs of every style. Many wrap a generated `multiplier` of any architecture.

use crate::word_designs;
use sumcarry_generator::{Adder, Decomposition, Options, Products, Scramble, Tree, generate, generate_scrambled};
use sumcarry_netlist::Random;

#[derive(Clone, Debug)]
pub struct Case {
    pub verilog: String,
    pub top: &'static str,
    pub spec: String,
}

type Draw = fn(&mut Random) -> Case;

/// Seeds take these in turn. Styles of many architectures stand more than once.
pub const STYLES: [(&str, Draw); 23] = [
    ("hierarchical", hierarchical),
    ("hierarchical", hierarchical),
    ("hierarchical", hierarchical),
    ("hierarchical", hierarchical),
    ("flat", flat),
    ("flat", flat),
    ("behavioural", behavioural),
    ("conditional add", conditional_add),
    ("sub-products", sub_products),
    ("dot product", dot_product),
    ("saturating", saturating),
    ("modes", modes),
    ("assumptions", assumptions),
    ("scaled operand", scaled_operand),
    ("shifted", shifted),
    ("x source", x_source),
    ("pipeline", pipeline),
    ("iterative", iterative),
    ("checker module", checker_module),
    ("lemma", lemma),
    ("word identity", word_designs::identity),
    ("division", word_designs::division),
    ("conditional lemma", conditional_lemma),
];

pub(crate) fn between(random: &mut Random, least: usize, most: usize) -> usize {
    least + random.below(most - least + 1)
}

fn architecture(random: &mut Random, width: usize, width_b: usize, signed: bool) -> Options {
    let (products, tree, adder) = (*random.pick(Products::ALL), *random.pick(Tree::ALL), *random.pick(Adder::ALL));
    Options { width, width_b: Some(width_b), signed, products, tree, adder, ..Options::default() }
}

fn any_architecture(random: &mut Random, widest: usize) -> Options {
    let (width, width_b, signed) = (between(random, 2, widest), between(random, 2, widest), random.coin());
    let addend = (width + width_b < 9 && random.below(4) == 0).then(|| between(random, 1, 4));
    Options { addend, ..architecture(random, width, width_b, signed) }
}

fn hierarchical(random: &mut Random) -> Case {
    let generated = generate(&any_architecture(random, 5)).expect("the widths are allowed");
    Case { verilog: generated.verilog, top: "multiplier", spec: generated.spec }
}

fn flat(random: &mut Random) -> Case {
    let scramble = Scramble { seed: random.word(), decomposition: *random.pick(Decomposition::ALL) };
    let generated = generate_scrambled(&any_architecture(random, 4), scramble).expect("the widths are allowed");
    Case { verilog: generated.verilog, top: "multiplier", spec: generated.spec }
}

/// In the body and the specification, `#N` is the width, `#P` twice that, and `#S` is `signed` or nothing. The module
/// has the inputs `a` and `b` besides `ports`. If the body uses a `multiplier`, one of that width is added.
pub(crate) fn template(random: &mut Random, width: usize, signed: bool, ports: &str, body: &str, spec: &str) -> Case {
    let fill = |text: &str| {
        let text = text.replace("#N", &width.to_string()).replace("#P", &(2 * width).to_string());
        text.replace("#S", if signed { "signed" } else { "" })
    };
    let mut verilog = fill(&format!("module top(input #S [#N-1:0] a, b, {ports});\n{body}\nendmodule\n"));
    if body.contains("multiplier ") {
        verilog += &generate(&architecture(random, width, width, signed)).expect("the widths are allowed").verilog;
    }
    Case { verilog, top: "top", spec: fill(spec) }
}

/// One of several bodies, each with its specification, at any signedness.
fn one_of(random: &mut Random, widest: usize, ports: &str, start: &str, choices: &[(&str, &str)]) -> Case {
    let (width, signed, (body, spec)) = (between(random, 2, widest), random.coin(), *random.pick(choices));
    template(random, width, signed, ports, &format!("{start}\n{body}"), spec)
}

const PRODUCT: &str = "wire #S [#P-1:0] q; multiplier core(.a(a), .b(b), .p(q));";

fn behavioural(random: &mut Random) -> Case {
    let choices = [
        ("assign p = a * b;", "p = a * b"),
        ("assign p = a * b + c;", "p = a * b + c"),
        ("assign p = c - a * b;", "p = c - a * b"),
        ("assign p = a * a + b - c;", "p = a * a + b - c"),
        ("assign p = (a + c) * b;", "p = a * b + c * b"),
        ("assign p = 5 * a + (b << 1) + c;", "p = 5 * a + 2 * b + c"),
        ("wire #S [#P-1:0] q = a * b; assign p = q + c;", "p = a * b + c"),
    ];
    one_of(random, 4, "input #S [2:0] c, output #S [#P+1:0] p", "", &choices)
}

fn conditional_add(random: &mut Random) -> Case {
    let (width, signed) = (between(random, 2, 5), random.coin());
    let step = *random.pick(&[
        "if (b[i]) p = p + (x << i);",
        "p = b[i] ? p + (x << i) : p;",
        "p = p + ((x << i) & {#P{b[i]}});",
    ]);
    let last = if signed { "-" } else { "+" };
    let body = format!(
        "wire [#P-1:0] x = a; integer i;
        always @* begin
          p = 0;
          for (i = 0; i < #N - 1; i = i + 1) {step}
          if (b[#N-1]) p = p {last} (x << (#N - 1));
        end"
    );
    template(random, width, signed, "output reg [#P-1:0] p", &body, "p = a * b")
}

fn sub_products(random: &mut Random) -> Case {
    let body = "wire [#P-1:0] ll, lh, hl, hh;
        multiplier m0(.a(a), .b(b), .p(ll));
        multiplier m1(.a(a), .b(d), .p(lh));
        multiplier m2(.a(c), .b(b), .p(hl));
        multiplier m3(.a(c), .b(d), .p(hh));
        wire [#P:0] middle = lh + hl;
        assign p = {hh, ll} + (middle << #N);";
    let width = 2 + usize::from(random.below(8) == 0);
    template(random, width, false, "input [#N-1:0] c, d, output [2*#P-1:0] p", body, "p = {c, a} * {d, b}")
}

fn dot_product(random: &mut Random) -> Case {
    let start = format!("{PRODUCT} wire #S [#P-1:0] r; multiplier second(.a(c), .b(d), .p(r));");
    let choices = [("assign p = q + r;", "p = a * b + c * d"), ("assign p = q - r;", "p = a * b - c * d")];
    one_of(random, 3, "input #S [#N-1:0] c, d, output [#P+1:0] p", &start, &choices)
}

fn saturating(random: &mut Random) -> Case {
    let choices = [
        (
            "assign f = q > 3 || q < 0; assign p = q > 3 ? 3'd3 : q < 0 ? 3'd0 : q[2:0];",
            "p = clamp(a * b, 0, 3); f = a * b > 3 || a * b < 0",
        ),
        ("assign f = q == 0; assign p = q > 1 ? 3'd1 : q[2:0];", "let m = a * b; p = min(m, 1); f = m == 0"),
        ("assign f = q < 0; assign p = q < 0 ? -q : q;", "p = abs(a * b); assert f ? a * b < 0 : a * b >= 0"),
        ("assign f = q > 7 || q < 0; assign p = q[2:0];", "assert f || p - a * b == 0; assert (p - a * b) % 8 == 0"),
    ];
    one_of(random, 4, "output [2:0] p, output f", PRODUCT, &choices)
}

fn modes(random: &mut Random) -> Case {
    let choices = [
        ("assign p = m ? c - q : c + q;", "p = m ? c - a * b : c + a * b"),
        ("assign p = m ? c - q : c + q;", "assume m == 1; p = c - a * b"),
        ("assign p = m ? q : a + c;", "p = m ? a * b : a + c"),
        (
            "wire signed [#N:0] x = {m & a[#N-1], a}, y = {m & b[#N-1], b}; assign p = x * y;",
            "p = m ? signed(a) * signed(b) : unsigned(a) * unsigned(b)",
        ),
    ];
    one_of(random, 4, "input m, input #S [1:0] c, output #S [#P-1:0] p", PRODUCT, &choices)
}

/// Each is wrong without its assumption, which fixes no input.
fn assumptions(random: &mut Random) -> Case {
    let choices = [
        ("assign p = q;", "assume a == b; p = a * a"),
        ("assign p = q + c;", "assume a == b; assume c > 0; p = b * b + c"),
        ("assign p = a < b ? q : c;", "assume a < b; p = a * b"),
        ("assign p = c < 3 ? a : q;", "assume c > 2; p = a * b"),
        ("assign p = c == 3 ? q : c == 4 ? a * a : b;", "assume c >= 3 && c <= 4; p = c == 3 ? a * b : a * a"),
    ];
    let (width, (body, spec)) = (between(random, 3, 5), *random.pick(&choices));
    template(random, width, false, "input [2:0] c, output [#P-1:0] p", &format!("{PRODUCT}\n{body}"), spec)
}

/// A small operand is shifted up, and its product down again. The condition has too many inputs to become a polynomial.
fn scaled_operand(random: &mut Random) -> Case {
    let (limit, shift) = *random.pick(&[(7, 2), (13, 1), (3, 3)]);
    let condition = format!("a < {limit} && {}", random.pick(&["b != c", "^b == ^c", "(b & c) == 0"]));
    let body = format!(
        "wire low = {condition}; wire [#N-1:0] x = low ? a << {shift} : a; wire [#P-1:0] q = x * b;
        assign p = low ? q >> {shift} : q;"
    );
    template(random, 5, false, "input [4:0] c, output [#P-1:0] p", &body, "p = a * b")
}

fn shifted(random: &mut Random) -> Case {
    let choices = [
        ("assign p = q[#P-1:#N];", "p = (a * b) >> #N"),
        ("assign p = q[#N-1:0];", "p = a * b"),
        ("wire [#P-1:0] r = q + 1; assign p = r[#N:1];", "p = (a * b + 1) >> 1"),
        ("assign p = q[#P-1:#N] + q[#N-1];", "p = (a * b + 2**(#N - 1)) >> #N"),
        ("assign p = q / 4;", "p = a * b / 4"),
        ("assign p = q % 3;", "p = a * b % 3"),
        ("assign p = q / b;", "assume b != 0; p = a * b / b"),
    ];
    one_of(random, 4, "output [#N-1:0] p", PRODUCT, &choices)
}

/// Radix-4 Booth, whose selector is `x` where no input should reach.
fn x_source(random: &mut Random) -> Case {
    let body = "wire [#P-1:0] x = a; wire [#N:0] y = {b, 1'b0}; reg [#P-1:0] row; integer i;
        always @* begin
          p = 0;
          for (i = 0; i < #N; i = i + 2) begin
            case (y[i +: 3])
              3'b000, 3'b111: row = 0;
              3'b001, 3'b010: row = x;
              3'b011: row = x << 1;
              3'b100: row = -(x << 1);
              3'b101, 3'b110: row = -x;
              default: row = 'bx;
            endcase
            p = p + (row << i);
          end
          if (e == 1'b0) p = 'bx;
        end";
    let width = 2 * between(random, 1, 2);
    template(random, width, true, "input e, output reg [#P-1:0] p", body, "assume e == 1; p = a * b")
}

fn pipeline(random: &mut Random) -> Case {
    let choices = [
        ("always @(posedge clk) p <= q;", "p@1 = a@0 * b@0"),
        ("reg [#P-1:0] r; always @(posedge clk) begin r <= q; p <= r; end", "p@2 = a@0 * b@0"),
        ("always @(posedge clk) if (e) p <= q;", "assume e@0 == 1; assume e@1 == 0; p@2 = a * b"),
        ("always @(posedge clk) p <= e ? q : p + q;", "assume e@0 == 1; assume e@1 == 0; p@2 = a@0 * b@0 + a@1 * b@1"),
    ];
    one_of(random, 3, "input clk, e, output reg [#P-1:0] p", PRODUCT, &choices)
}

fn iterative(random: &mut Random) -> Case {
    let body = "reg [#P-1:0] x = 0; reg [#N-1:0] y = 0; initial p = 0;
        always @(posedge clk)
          if (load) begin x <= a; y <= b; p <= 0; end
          else begin if (y[0]) p <= p + x; x <= x << 1; y <= y >> 1; end";
    let width = between(random, 2, 4);
    let spec = format!("assume load@0 == 1; assume load@1..#N == 0; p@{} = a * b", width + 1);
    template(random, width, false, "input clk, load, output reg [#P-1:0] p", body, &spec)
}

fn checker_module(random: &mut Random) -> Case {
    one_of(random, 4, "output ok", PRODUCT, &[("wire #S [#P-1:0] wanted = a * b; assign ok = q == wanted;", "ok = 1")])
}

/// The lemma about `mac` rests on the one about the `multiplier` in it.
fn lemma(random: &mut Random) -> Case {
    let mac = "endmodule
        module mac(input #S [#N-1:0] a, b, c, output #S [#P-1:0] p);
        wire #S [#P-1:0] q; multiplier core(.a(a), .b(b), .p(q)); assign p = q + c;";
    let lemmas = "lemma multiplier { p = a * b }; lemma mac { p = a * b + c }";
    let (body, claim) = *random.pick(&[
        ("mac m(a, b, c, p);", "p = a * b + c"),
        ("wire [#P-1:0] r, s; mac m(a, b, c, r), n(b, c, a, s); assign p = r ^ s;", "p = (a * b + c) ^ (b * c + a)"),
        ("wire [#P-1:0] r; mac m(a, c, b, r); assign p = r[#N-1:0];", "p = (a * c + b)[#N-1:0]"),
    ]);
    let (width, signed, ports) = (between(random, 2, 3), random.coin(), "input #S [#N-1:0] c, output [#P-1:0] p");
    template(random, width, signed, ports, &format!("{body}\n{mac}"), &format!("{lemmas}; {claim}"))
}

/// The instance meets the lemma's assumption by the logic before it, or by an assumption about the top.
fn conditional_lemma(random: &mut Random) -> Case {
    let most = "endmodule
        module most(input [#N-1:0] a, b, output [#P-1:0] p); assign p = a == 3 ? b : a * b;";
    let (body, claim) = *random.pick(&[
        ("most m(a, b, p);", "assume a != 3; p = a * b"),
        ("most m(a, b, p);", "assume a < b && b < 4; p = a * b"),
        ("wire [#N-1:0] x = a & 6; most m(x, b, p);", "p = (a & 6) * b"),
    ]);
    let (width, spec) = (between(random, 3, 4), format!("lemma most {{ assume a != 3; p = a * b }}; {claim}"));
    template(random, width, false, "output [#P-1:0] p", &format!("{body}\n{most}"), &spec)
}

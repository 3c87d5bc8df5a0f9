//! Small designs whose proofs need facts about words.

use crate::Case;
use crate::designs::{between, template};
use sumcarry_netlist::Random;

pub fn identity(random: &mut Random) -> Case {
    let (body, spec) = *random.pick(&[
        ("wire [#N-1:0] gap = a > b ? a - b : b - a; assign p = gap * c;", "p = abs(a - b) * c"),
        ("wire [#N-1:0] gap = a < b ? b - a : a - b; assign p = gap * gap;", "p = (a - b) ** 2"),
        ("wire [#P:0] t = a * b + (c << #N); assign p = t >> #N;", "p = ((a * b) >> #N) + c"),
        ("wire [#N:0] s = a + b; wire [#P:0] q = s * c; assign p = (q >> 2) + q[1];", "p = (a * c + b * c + 2) >> 2"),
    ]);
    let width = between(random, 3, 4);
    template(random, width, false, "input [#N-1:0] c, output [#P-1:0] p", body, spec)
}

pub fn division(random: &mut Random) -> Case {
    let restoring = "reg [#N:0] trial; reg [#N-1:0] rest, quotient; integer i;
        always @* begin
          rest = 0;
          for (i = #N - 1; i >= 0; i = i - 1) begin
            trial = {rest, a[i]};
            quotient[i] = trial >= b;
            rest = quotient[i] ? trial - b : trial;
          end
        end
        assign q = quotient; assign r = rest;";
    let by_estimate =
        "wire [#P-1:0] scaled = a * 9; wire [#N-1:0] guess = scaled >> 6; wire [#N-1:0] rest = a - guess * 7;
        assign r = rest >= 7 ? rest - 7 : rest; assign q = guess + (rest >= 7);";
    let (body, spec) = *random.pick(&[
        (restoring, "assume b != 0; q = a / b; r = a % b"),
        (restoring, "assume b > 1; r = a % b"),
        (by_estimate, "q = a / 7; r = a % 7"),
    ]);
    let width = between(random, 3, 4) + 2 * usize::from(body == by_estimate);
    template(random, width, false, "output [#N-1:0] q, r", body, spec)
}

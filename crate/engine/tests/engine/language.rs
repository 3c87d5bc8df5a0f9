//! `assert`, `abs`, `/` and `%` on designs.

use crate::{module, outcome, verify};

fn divider() -> String {
    module(
        "input [5:0] a, input [3:0] d, input c, output [5:0] q, output [3:0] r",
        "assign q = d == 0 ? 6'h3f : a / d; assign r = d == 0 ? 4'd0 : a % d;",
    )
}

#[track_caller]
fn check(design: &str, cases: &[(&str, &str)]) {
    for (spec, expect) in cases {
        assert_eq!(outcome(&verify(design, spec)), *expect, "{spec}");
    }
}

#[test]
fn quotients_and_remainders_are_verilogs() {
    check(
        &divider(),
        &[
            ("assume d != 0; q = a / d; r = a % d", "proved"),
            ("q = d == 0 ? -1 : a / d", "proved"),
            ("q = d == 0 ? 0 : a / d", "refuted"),
            ("assume d != 0; assert q * d + r == a && r < d", "proved"),
            ("assume d != 0; r = (a + 1) % d", "refuted"),
        ],
    );
    let signed = module(
        "input signed [4:0] a, input signed [3:0] d, output signed [5:0] q, output signed [3:0] r, output [4:0] m",
        "assign q = a / d; assign r = a % d; assign m = a < 0 ? -a : a;",
    );
    check(
        &signed,
        &[
            ("assume d != 0; assert q == a / d; assert r == a % d; m = abs(a)", "proved"),
            ("assume d == 4; q = a / 4; r = a % 4", "proved"),
            ("assume d == 4; q = a >> 2", "refuted"),
            ("assume d != 0; assert abs(r) < abs(d)", "proved"),
        ],
    );
}

#[test]
fn a_divisor_must_not_be_zero_where_it_is_used() {
    const REFUSED: &str = "error spec-zero-divisor";
    check(
        &divider(),
        &[
            ("q = a / d", REFUSED),
            ("q = a / 0", REFUSED),
            ("q = c ? a / d : q", REFUSED),
            ("assume a / d == 3; q = 3", REFUSED),
            ("assume d != 0; assert a / r > 0", REFUSED),
            ("assert q == a / d || d == 0", REFUSED),
            ("assert d == 0 || q == a / d", "proved"),
            ("let v = a / d; q = d ? v : 63", "proved"),
            ("let unused = a / d; assert d == 0 || r < d", "proved"),
            ("assume d != 0 && a / d == 3; q = 3", "proved"),
            ("assume d * d > 3; q = a / d", "proved"),
        ],
    );
    let report = verify(&divider(), "assume d != 0; q = a / d; r = a % (d - 5)");
    let error = &report.diagnostics[0];
    assert_eq!(error.message, "this divides by 0 when d = 0x5, a = 0x0, c = 0x0");
    assert_eq!(error.column, Some(33));
}

#[test]
fn an_assertion_compares_exact_values() {
    let design = module("input [3:0] a, b, output [6:0] p", "assign p = a * b;");
    check(
        &design,
        &[
            ("p = a * b", "proved"),
            ("assert p == a * b", "refuted"),
            ("assert p <= a * b", "proved"),
            ("assert p == a * b % 128", "proved"),
            ("assert a * b < 128 ? p == a * b : p == a * b - 128", "proved"),
            ("assert p", "refuted"),
        ],
    );
}

#[test]
fn an_assertion_is_reviewed_as_a_whole_and_reported_by_its_parts() {
    let design = module("input [3:0] a, b, input c, output [7:0] p", "assign p = c ? a * b : 8'bx;");
    check(
        &design,
        &[
            ("assert !c || p == a * b", "proved"),
            ("assert p == a * b", "unknown undefined-value"),
            ("assume c; assert !c ? p == 0 : p == a * b", "proved"),
            ("assume !c; assert !c || p == 0", "proved spec-implied"),
            ("assume c; assert p >= 0", "proved spec-constant spec-implied"),
        ],
    );
    let claims = verify(&design, "assert !c || (a < b ? p == a * b : p <= 225 && p - b * a == 0)").claims;
    let labels: Vec<&str> = claims.iter().map(|claim| &claim.label[..]).collect();
    assert_eq!(labels, ["p where c && a < b", "p <= 225 where c && !(a < b)", "p where c && !(a < b)"]);
}

/// The inputs are too many to be tried one by one.
#[test]
fn the_sign_around_a_wide_product_leaves_it_one_product() {
    let design = module(
        "input signed [19:0] a, b, output signed [39:0] m, d, r",
        "wire signed [39:0] p = a * b; assign m = p < 0 ? -p : p, d = (p + (p < 0 ? 15 : 0)) >>> 4, r = p - 16 * d;",
    );
    check(&design, &[("m = abs(a * b)", "proved"), ("d = a * b / 16", "proved"), ("assert r == a * b % 16", "proved")]);
}

#[test]
fn the_new_words_are_still_names_of_ports() {
    let design = module(
        r"input [3:0] abs, b, output [4:0] \assert , output [3:0] y",
        r"assign \assert = abs + b; assign y = abs;",
    );
    check(
        &design,
        &[
            ("assert = abs + b", "proved"),
            ("assert == abs + b", "proved"),
            ("assert[3:0] = abs + b", "proved"),
            ("assert + y = 2 * abs + b", "proved"),
            ("assert assert == abs(abs + b)", "proved"),
            ("let assert = y; assert = abs", "proved spec-suspicious"),
        ],
    );
}

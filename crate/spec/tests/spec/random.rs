//! Random specifications, against an evaluator on plain big integers that shares nothing with the compiler.

use crate::{INPUTS, compile, design};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};
use sumcarry_netlist::{Random, Simulation};
use sumcarry_source::{Budget, Pos};
use sumcarry_spec::{build_alone, parse};

const PATTERNS: usize = 64;
const ATOM: u8 = 13;
const UNARY: u8 = 12;

/// A text, and its value on each pattern.
#[derive(Clone)]
struct Drawn {
    text: String,
    precedence: u8,
    width: Option<usize>,
    values: Vec<BigInt>,
}

impl Drawn {
    fn atom(text: String, width: Option<usize>, value: impl Fn(usize) -> BigInt) -> Drawn {
        Drawn { text, precedence: ATOM, width, values: (0..PATTERNS).map(value).collect() }
    }

    fn truth(&self) -> u64 {
        (0..PATTERNS).map(|at| u64::from(!self.values[at].is_zero()) << at).sum()
    }

    /// With brackets only where they are needed, so that precedence is tested.
    fn inside(&self, precedence: u8) -> String {
        if self.precedence >= precedence { self.text.clone() } else { format!("({})", self.text) }
    }
}

fn low(value: &BigInt, width: usize) -> BigInt {
    value & ((BigInt::from(1) << width) - 1)
}

fn as_signed(value: &BigInt, width: usize) -> BigInt {
    low(value, width) - (BigInt::from(value.bit(width as u64 - 1)) << width)
}

type Binary = (&'static str, u8, fn(&BigInt, &BigInt) -> BigInt);

const BINARY: [Binary; 20] = [
    ("||", 1, |a, b| (!a.is_zero() || !b.is_zero()).into()),
    ("&&", 2, |a, b| (!a.is_zero() && !b.is_zero()).into()),
    ("|", 3, |a, b| a | b),
    ("^", 4, |a, b| a ^ b),
    ("&", 5, |a, b| a & b),
    ("==", 6, |a, b| (a == b).into()),
    ("!=", 6, |a, b| (a != b).into()),
    ("<", 7, |a, b| (a < b).into()),
    ("<=", 7, |a, b| (a <= b).into()),
    (">", 7, |a, b| (a > b).into()),
    (">=", 7, |a, b| (a >= b).into()),
    ("<<", 8, |a, b| a << b.to_usize().unwrap()),
    (">>", 8, |a, b| a >> b.to_usize().unwrap()),
    ("+", 9, |a, b| a + b),
    ("+", 9, |a, b| a + b),
    ("-", 9, |a, b| a - b),
    ("*", 10, |a, b| a * b),
    ("/", 10, |a, b| if b.is_zero() { BigInt::zero() } else { a / b }),
    ("%", 10, |a, b| if b.is_zero() { a.clone() } else { a % b }),
    ("**", 11, |a, b| a.pow(b.to_u32().unwrap())),
];

struct Drawer {
    random: Random,
    /// The raw bits of each port, on each pattern.
    ports: Vec<Vec<BigInt>>,
    lets: Vec<Drawn>,
    /// The patterns on which what is being drawn is used, and those on which something used has divided by 0.
    used: u64,
    faults: u64,
}

impl Drawer {
    fn new(seed: u64, widths: &[usize]) -> Drawer {
        let mut random = Random(seed);
        let ports = widths.iter().map(|&width| (0..PATTERNS).map(|_| port_value(&mut random, width)).collect());
        Drawer { ports: ports.collect(), random, lets: Vec::new(), used: u64::MAX, faults: 0 }
    }

    fn only_on(&mut self, patterns: u64, draw: impl FnOnce(&mut Self) -> Drawn) -> Drawn {
        let outer = self.used;
        self.used &= patterns;
        let drawn = draw(self);
        self.used = outer;
        drawn
    }

    fn constant(&mut self, bound: usize) -> Drawn {
        let value = self.random.below(bound);
        let (text, width) = match self.random.below(4) {
            0 => (format!("{value:#x}"), None),
            1 => (format!("9'b{value:b}"), Some(9)),
            _ => (value.to_string(), None),
        };
        Drawn::atom(text, width, |_| value.into())
    }

    fn leaf(&mut self) -> Drawn {
        // Text, port, low bit, width and sign.
        const READS: [(&str, usize, usize, usize, bool); 15] = [
            ("a", 0, 0, 6, false),
            ("a[4:2]", 0, 2, 3, false),
            ("a[1+:2]", 0, 1, 2, false),
            ("b", 1, 0, 5, true),
            ("b", 1, 0, 5, true),
            ("b[4:0]", 1, 0, 5, false),
            ("c", 2, 0, 1, false),
            ("k", 3, 0, 3, false),
            ("up[2:4]", 4, 2, 3, false),
            ("up[6]", 4, 0, 1, false),
            ("grid", 5, 0, 12, true),
            ("grid[1]", 5, 4, 4, false),
            ("grid[2:1]", 5, 4, 8, false),
            ("grid[2][3:1]", 5, 9, 3, false),
            ("wide", 6, 0, 70, true),
        ];
        match self.random.below(8) {
            0 => self.constant(300),
            1 => self.constant(3),
            2 | 3 if !self.lets.is_empty() => self.random.pick(&self.lets).clone(),
            2..=4 if self.ports.len() > INPUTS.len() => {
                self.read(*self.random.clone().pick(&[("y[3:0]", 7, 0, 4, false), ("signed(y[6:4])", 7, 4, 3, true)]))
            }
            _ => self.read(*self.random.clone().pick(&READS)),
        }
    }

    fn read(&mut self, (text, port, from, width, signed): (&str, usize, usize, usize, bool)) -> Drawn {
        self.random.word();
        let cut = if signed { as_signed } else { low };
        Drawn::atom(text.into(), Some(width), |at| cut(&(&self.ports[port][at] >> from), width))
    }

    fn slice(&mut self, of: Drawn) -> Drawn {
        let (from, width) = (self.random.below(8), 1 + self.random.below(12));
        let text = format!("({})[{}:{from}]", of.text, from + width - 1);
        Drawn::atom(text, Some(width), |at| low(&(&of.values[at] >> from), width))
    }

    fn with_width(&mut self, depth: usize) -> (Drawn, usize) {
        let drawn = self.expression(depth);
        let drawn = if drawn.width.is_some() { drawn } else { self.slice(drawn) };
        (drawn.clone(), drawn.width.unwrap())
    }

    fn binary(&mut self, depth: usize) -> Drawn {
        let operator = self.random.pick(&BINARY).0;
        let a = self.expression(if operator == "**" { depth.min(1) } else { depth });
        let b = match operator {
            "**" => self.constant(4),
            "<<" | ">>" if self.random.coin() => self.constant(12),
            "<<" | ">>" => self.read(("k", 3, 0, 3, false)),
            "/" | "%" if self.random.coin() => self.constant(18),
            "&&" => self.only_on(a.truth(), |drawer| drawer.expression(depth)),
            "||" => self.only_on(!a.truth(), |drawer| drawer.expression(depth)),
            _ => self.expression(depth),
        };
        self.joined(&a, operator, &b)
    }

    fn joined(&mut self, a: &Drawn, operator: &str, b: &Drawn) -> Drawn {
        let &(_, precedence, apply) = BINARY.iter().find(|binary| binary.0 == operator).unwrap();
        if matches!(operator, "/" | "%") {
            self.faults |= self.used & !b.truth();
        }
        let text = format!("{} {operator} {}", a.inside(precedence), b.inside(precedence + 1));
        let width = a.width.zip(b.width).filter(|_| operator == "+").map(|(a, b)| a.max(b));
        Drawn { precedence, ..Drawn::atom(text, width, |at| apply(&a.values[at], &b.values[at])) }
    }

    fn expression(&mut self, depth: usize) -> Drawn {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf() };
        match self.random.below(16) {
            0 => self.leaf(),
            1 | 2 => {
                let (operator, a) = (*self.random.pick(&["-", "~", "!"]), self.expression(depth));
                let value = |at: usize| match operator {
                    "-" => -&a.values[at],
                    "~" => -&a.values[at] - 1,
                    _ => a.values[at].is_zero().into(),
                };
                Drawn { precedence: UNARY, ..Drawn::atom(format!("{operator}{}", a.inside(UNARY)), None, value) }
            }
            3 => {
                let of = self.expression(depth);
                self.slice(of)
            }
            4 => {
                let ((a, width), signed) = (self.with_width(depth), self.random.coin());
                let text = format!("{}({})", if signed { "signed" } else { "$unsigned" }, a.text);
                Drawn::atom(text, Some(width), |at| if signed { as_signed } else { low }(&a.values[at], width))
            }
            5 => {
                let ((a, above), (b, below)) = (self.with_width(depth), self.with_width(depth));
                let value = |at: usize| (low(&a.values[at], above) << below) + low(&b.values[at], below);
                Drawn::atom(format!("{{{}, {}}}", a.text, b.text), Some(above + below), value)
            }
            6 | 7 => {
                let (form, a) = (self.random.below(5), self.expression(depth));
                let used =
                    if form > 2 { [a.truth(), !a.truth()] } else { [u64::MAX, if form == 2 { u64::MAX } else { 0 }] };
                let [b, c] = used.map(|patterns| self.only_on(patterns, |drawer| drawer.expression(depth)));
                let (text, precedence, pick): (_, _, fn([&BigInt; 3]) -> &BigInt) = match form {
                    0 => (format!("min({}, {})", a.text, b.text), ATOM, |[a, b, _]| a.min(b)),
                    1 => (format!("max({}, {})", a.text, b.text), ATOM, |[a, b, _]| a.max(b)),
                    2 => (format!("clamp({}, {}, {})", a.text, b.text, c.text), ATOM, |[a, b, c]| b.max(c.min(a))),
                    _ => (
                        format!("{} ? {} : {}", a.inside(1), b.text, c.text),
                        0,
                        |[a, b, c]| if a.is_zero() { c } else { b },
                    ),
                };
                let value = |at: usize| pick([&a.values[at], &b.values[at], &c.values[at]]).clone();
                Drawn { precedence, ..Drawn::atom(text, None, value) }
            }
            8 => {
                let a = self.expression(depth);
                Drawn::atom(format!("abs({})", a.text), None, |at| a.values[at].abs())
            }
            _ => self.binary(depth),
        }
    }

    /// The shapes that an `assert` takes apart.
    fn condition(&mut self, depth: usize) -> Drawn {
        let number = |value: i32| Drawn::atom(value.to_string(), None, |_| value.into());
        let Some(depth) = depth.checked_sub(1).filter(|_| self.random.below(4) > 0) else {
            let ([a, b], operator) = ([0; 2].map(|_| self.expression(1)), *self.random.pick(&["-", "-", "+", "^"]));
            let difference = self.joined(&a, operator, &b);
            let (a, b) = match self.random.below(7) {
                0 => (self.joined(&difference, "%", &number(*self.random.clone().pick(&[1, 2, 3, 4, 8]))), number(0)),
                1 => (number(0), self.joined(&difference, "&", &number(*self.random.clone().pick(&[1, 3, 5])))),
                2 => (
                    Drawn::atom(format!("({})[1:0]", difference.text), None, |at| low(&difference.values[at], 2)),
                    number(0),
                ),
                3 => (
                    Drawn::atom(format!("abs({})", difference.text), None, |at| difference.values[at].abs()),
                    number(0),
                ),
                4 => (difference, self.leaf()),
                _ => (a, b),
            };
            let operator = *self.random.pick(&["==", "==", "==", "!=", "<", ">="]);
            return self.joined(&a, operator, &b);
        };
        let a = if self.random.below(4) == 0 { self.expression(1) } else { self.condition(depth) };
        let mut on = |patterns: u64| self.only_on(patterns, |drawer| drawer.condition(depth));
        match a.text.len() % 4 {
            0 => Drawn {
                precedence: UNARY,
                ..Drawn::atom(format!("!{}", a.inside(UNARY)), None, |at| a.values[at].is_zero().into())
            },
            1 => {
                let (b, c) = (on(a.truth()), on(!a.truth()));
                let value = |at: usize| if a.values[at].is_zero() { &c } else { &b }.values[at].clone();
                Drawn {
                    precedence: 0,
                    ..Drawn::atom(format!("{} ? {} : {}", a.inside(1), b.text, c.text), None, value)
                }
            }
            form => {
                let (operator, b) = if form == 2 { ("&&", on(a.truth())) } else { ("||", on(!a.truth())) };
                self.joined(&a, operator, &b)
            }
        }
    }
}

/// Random bits, or else one of the values at which ranges end.
fn port_value(random: &mut Random, width: usize) -> BigInt {
    let sign = BigInt::from(1) << (width - 1);
    let value = match random.below(8) {
        0 => BigInt::zero(),
        1 => BigInt::from(-1),
        2 => sign,
        3 => sign - 1,
        _ => (BigInt::from(random.word()) << 64) + random.word(),
    };
    low(&value, width)
}

fn widths() -> [usize; 7] {
    INPUTS.map(|(_, dimensions, _)| dimensions.iter().map(|(l, r)| l.abs_diff(*r) as usize + 1).product())
}

fn lanes(values: &[BigInt], bit: usize) -> u64 {
    (0..PATTERNS).map(|at| u64::from(values[at].bit(bit as u64)) << at).sum()
}

#[test]
fn compiled_specifications_agree_with_big_integers() {
    let widths = widths();
    for seed in 0..3000 {
        let (mut drawer, mut text) = (Drawer::new(seed, &widths), String::new());
        for index in 0..seed % 3 {
            let value = drawer.expression(2);
            text += &format!("let v{index} = {}\n", value.text);
            drawer.lets.push(Drawn { text: format!("v{index}"), precedence: ATOM, ..value });
        }
        let claims = [0; 2].map(|_| (*drawer.random.pick(&[1, 3, 7, 12, 20, 160]), drawer.expression(3)));
        let assumption = drawer.expression(2);
        claims.iter().for_each(|(width, right)| text += &format!("y[{}:0] = {}; ", width - 1, right.text));
        text += &format!("assume {}", assumption.text);

        let (compiled, diagnostics) = compile(&text);
        let compiled = compiled.unwrap_or_else(|| panic!("{text}\n{diagnostics:?}"));
        let inputs: Vec<u64> = drawer
            .ports
            .iter()
            .zip(widths)
            .flat_map(|(values, width)| (0..width).map(move |bit| lanes(values, bit)))
            .collect();
        let mut simulation = Simulation::<1>::default();
        simulation.run(&compiled.problem.netlist, |number| [inputs[number]]);

        assert_eq!(simulation.value(compiled.facts), [u64::MAX], "a stated range is false: {text}");
        assert_eq!(simulation.value(compiled.problem.assumed), [assumption.truth()], "{text}");
        for (claim, (width, right)) in compiled.problem.claims.iter().zip(&claims) {
            let found: Vec<u64> = claim.expected.iter().map(|&lit| simulation.value(lit)[0]).collect();
            assert_eq!(found, (0..*width).map(|bit| lanes(&right.values, bit)).collect::<Vec<u64>>(), "{text}");
        }
    }
}

/// With no design, so that the output is as free as the inputs.
#[test]
fn assertions_fail_and_divide_by_zero_where_big_integers_do() {
    let (design, mut mixed, mut faulty) = (design(), 0, 0);
    for seed in 0..3000 {
        let mut drawer = Drawer::new(seed, &[&widths()[..], &[160]].concat());
        let condition = drawer.condition(3);
        let text = format!("assert {}; y[0] = y[0]", condition.text);
        let specification = parse(&design, &text, Pos(0)).0.expect(&text);
        let compiled = build_alone(&specification, &Budget::unlimited()).expect(&text);
        let ports = compiled.reads.iter().map(|read| (&drawer.ports[read.port], read.bits.len()));
        let inputs: Vec<u64> = ports.flat_map(|(values, width)| (0..width).map(|bit| lanes(values, bit))).collect();
        let mut simulation = Simulation::<1>::default();
        simulation.run(&compiled.problem.netlist, |number| [inputs[number]]);
        assert_eq!(simulation.value(compiled.facts), [u64::MAX], "a stated range is false: {text}");
        assert_eq!(simulation.value(compiled.problem.violation), [!condition.truth()], "{text}");
        assert_eq!(simulation.value(compiled.divides_by_zero), [drawer.faults], "{text}");

        let values =
            specification.graph.evaluate(&|port, _| (0..160).map(|bit| drawer.ports[port][0].bit(bit)).collect());
        let agree = |claim: &sumcarry_spec::Equation| {
            values.bits(claim.left, claim.width) == values.bits(claim.right, claim.width)
        };
        assert_eq!(specification.claims.iter().all(agree), !condition.values[0].is_zero(), "{text}");
        mixed += usize::from(!matches!(condition.truth(), 0 | u64::MAX));
        faulty += usize::from(drawer.faults != 0);
    }
    assert!(mixed > 1500 && faulty > 200, "{mixed} {faulty}");
}

//! A combinational product: a formula, perhaps a fault in it, and the statement that carries it.

use super::SUFFIX;
use super::builder::{Body, Builder, Net};
use super::files::Place;

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    None,
    LostBit,
    LostCarries,
    Sum,
    OneInput,
    StuckBit,
    Doubled,
}

const FAULTS: [(usize, Fault); 7] = [
    (80, Fault::None),
    (4, Fault::LostBit),
    (3, Fault::LostCarries),
    (2, Fault::Sum),
    (5, Fault::OneInput),
    (3, Fault::StuckBit),
    (1, Fault::Doubled),
];

#[derive(Clone, Copy, PartialEq)]
enum Carrier {
    Assign,
    Always,
    Loop,
    Function,
    Task,
    Case,
    Recursion,
    PartialList,
    HiddenRead,
    StaticRecursion,
    Pragma,
}

const CARRIERS: [(usize, Carrier); 11] = [
    (40, Carrier::Assign),
    (14, Carrier::Always),
    (10, Carrier::Loop),
    (8, Carrier::Function),
    (4, Carrier::Task),
    (4, Carrier::Case),
    (2, Carrier::Recursion),
    (3, Carrier::PartialList),
    (4, Carrier::HiddenRead),
    (1, Carrier::StaticRecursion),
    (1, Carrier::Pragma),
];

/// The operands of a product of this width.
struct Factors {
    x: Net,
    y: Net,
    width: u32,
}

impl Factors {
    fn renamed(&self, x: &str, y: &str) -> Factors {
        Factors { x: Net::new(x, self.x.width), y: Net::new(y, self.y.width), width: self.width }
    }

    fn rows(&self, joint: &str) -> String {
        let Factors { x, y, width } = self;
        (0..y.width).map(|row| format!("({y}[{row}] ? {x} << {row} : {width}'d0)")).collect::<Vec<_>>().join(joint)
    }
}

impl Builder {
    pub fn product(&mut self, x: &Net, y: &Net, signed: bool) -> Net {
        let width = x.width + y.width;
        let mut factors = Factors { x: x.clone(), y: y.clone(), width };
        if signed {
            factors.x = self.wire("wide_x", width, &format!("$signed({x})"));
            if !self.fault("lost sign", &[(9, false), (1, true)]) {
                factors.y = self.wire("wide_y", width, &format!("$signed({y})"));
            }
        }
        let product = Net::new("full", width);
        if !self.choices.percent("product in a module", 45) {
            let body = self.carried(&factors, &product, Place::Top);
            self.body.declarations.extend(body.declarations);
            self.body.items.extend(body.items);
            return product;
        }
        let (inner, place, output) = (factors.renamed("f", "g"), self.place_of_part("core"), Net::new("fg", width));
        let mut body = self.carried(&inner, &product, place);
        body.items.push(format!("assign {output} = {product};"));
        let ports = [("input", &inner.x), ("input", &inner.y), ("output", &output)];
        self.files.add_module(place, body.module("core", &ports.map(|(way, net)| format!("{way} {}", net.declared()))));
        self.body.declarations.push(format!("wire {};", product.declared()));
        self.body.items.push(format!("core{SUFFIX} u_core(.f({}), .g({}), .fg({product}));", factors.x, factors.y));
        product
    }

    /// A change to a right value, as an expression.
    fn spoiled(&mut self, fault: Fault, right: &str, factors: &Factors) -> String {
        let Factors { x, y, width } = factors;
        match fault {
            Fault::None => right.into(),
            Fault::LostBit => format!("({right}) - ({x}[0] ? {y} : {width}'d0)"),
            Fault::LostCarries => factors.rows(" ^ "),
            Fault::Sum => format!("{x} + {y}"),
            Fault::OneInput => {
                let [left, right_value] = ["x", "y"].map(|name| self.choices.below(&format!("faulty {name}"), 4));
                format!("({right}) ^ ({x} == {left} && {y} == {right_value})")
            }
            Fault::StuckBit => format!("({right}) & ~({width}'d1 << {})", self.choices.below("stuck bit", 4)),
            Fault::Doubled => format!("({right}) << 1"),
        }
    }

    /// The right value with the design's fault, or with one that a macro switches.
    fn finished(&mut self, right: &str, factors: &Factors, place: Place) -> String {
        let fault = self.fault("fault", &FAULTS);
        let value = self.spoiled(fault, right, factors);
        if !self.choices.percent("switched product", 28) {
            return value;
        }
        let other = self.choices.weighted("switched fault", &FAULTS[1..]);
        let other = self.spoiled(other, right, factors);
        self.switch("fast", place, &value, &other)
    }

    fn formula(&mut self, factors: &Factors, place: Place) -> String {
        let Factors { x, y, width } = factors;
        let right = match self.choices.below("formula", 5) {
            0 => format!("{x} * {y}"),
            1 => format!("{y} * {x}"),
            2 => factors.rows(" + "),
            3 => format!("({x} * {y}[{}:1] << 1) + ({x} & {{{width}{{{y}[0]}}}})", y.width - 1),
            _ => format!("({x} + {width}'d1) * {y} - {y}"),
        };
        self.finished(&right, factors, place)
    }

    fn carried(&mut self, factors: &Factors, target: &Net, place: Place) -> Body {
        let (Factors { x, y, width }, arguments) = (factors, factors.renamed("m", "n"));
        let (m, n, range) = (arguments.x.declared(), arguments.y.declared(), format!("[{}:0]", width - 1));
        let carrier = self.choices.weighted("carrier", &CARRIERS);
        let lists =
            ["always @*".into(), format!("always @({x} or {y})"), format!("always @({y}, {x})"), "always_comb".into()];
        let always = &lists[self.choices.below("sensitivity", lists.len())];
        let mut declarations = Vec::new();
        let item = match carrier {
            Carrier::Assign => format!("assign {target} = {};", self.formula(factors, place)),
            Carrier::Always => {
                let assigns = self.choices.weighted("combinational assignment", &[(4, "="), (1, "<=")]);
                format!("{always} {target} {assigns} {};", self.formula(factors, place))
            }
            Carrier::Loop => {
                declarations.push("integer i;".into());
                let step = format!("if ({y}[i]) {target} = {target} + ({x} << i);");
                let last = self.finished(&target.name, factors, place);
                let turns = format!("for (i = 0; i < {}; i = i + 1) {step}", y.width);
                format!("{always} begin\n  {target} = 0;\n  {turns}\n  {target} = {last};\nend")
            }
            Carrier::Function => {
                let value = self.formula(&arguments, place);
                declarations
                    .push(format!("function {range} times(input {m}, input {n}); times = {value}; endfunction"));
                format!("assign {target} = times({x}, {y});")
            }
            Carrier::Task => {
                let value = self.formula(&arguments, place);
                declarations.push(format!("task times(input {m}, input {n}, output {range} r); r = {value}; endtask"));
                format!("{always} times({x}, {y}, {target});")
            }
            Carrier::Case => {
                let arms = format!("  0: {target} = 0;\n  1: {target} = {x};");
                format!("{always} case ({y})\n{arms}\n  default: {target} = {};\nendcase", self.formula(factors, place))
            }
            Carrier::Recursion | Carrier::StaticRecursion => {
                let life = if carrier == Carrier::Recursion { "automatic " } else { "" };
                let step = "begin rows = rows(m, n, k - 1); if (n[k - 1]) rows = rows + (m << (k - 1)); end";
                let head = format!("function {life}{range} rows(input {m}, input {n}, input integer k);");
                declarations.push(format!("{head}\n  if (k == 0) rows = 0;\n  else {step}\nendfunction"));
                format!("assign {target} = {};", self.finished(&format!("rows({x}, {y}, {})", y.width), factors, place))
            }
            Carrier::PartialList => {
                let lists = [x.name.clone(), y.name.clone(), format!("{x} or {y}[0]"), format!("{x}[1:1], {y}")];
                let list = &lists[self.choices.below("partial list", lists.len())];
                format!("always @({list}) {target} = {};", self.formula(factors, place))
            }
            Carrier::HiddenRead => {
                let value = self.formula(&factors.renamed("m", &y.name), place);
                declarations.push(format!("function {range} scaled(input {m}); scaled = {value}; endfunction"));
                let mut called = "scaled";
                if self.choices.percent("read through two functions", 30) {
                    declarations.push(format!("function {range} outer(input {m}); outer = scaled(m); endfunction"));
                    called = "outer";
                }
                format!("{} {target} = {called}({x});", self.choices.any("caller", &["assign", always]))
            }
            Carrier::Pragma => {
                let hidden = format!("  {target} = {};", self.formula(factors, place));
                let [off, on] = ["off", "on"].map(|word| format!("  // synthesis translate_{word}"));
                format!("{always} begin\n  {target} = {x};\n{off}\n{hidden}\n{on}\nend")
            }
        };
        self.kinds.extend(match carrier {
            Carrier::PartialList => Some("text: partial sensitivity"),
            Carrier::HiddenRead => Some("text: hidden read"),
            Carrier::StaticRecursion | Carrier::Pragma => Some("text: simulation or synthesis"),
            _ => None,
        });
        let kind = if item.starts_with("assign") { "wire" } else { "reg" };
        declarations.push(format!("{kind} {};", target.declared()));
        Body { declarations, items: vec![item] }
    }
}

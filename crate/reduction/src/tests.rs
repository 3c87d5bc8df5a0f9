//! Each displayed step is read back as the view would read it, by its names and its folded sets, and evaluated.

use crate::Reduction;
use crate::display::{Kind, Rule, Stage, Step, Term, Untraced};
use crate::expression::{Body, Store, sum_of};
use rustc_hash::{FxHashMap, FxHashSet};
use sumcarry_engine::{File, GeneratorOptions, Host, Request, Session};
use sumcarry_netlist::{Lit, Random, Simulation};
use sumcarry_prover::rewrite::Event;
use sumcarry_source::Budget;

const PATTERNS: usize = 64;
type Values = [i64; PATTERNS];

struct Timeless;

impl Host for Timeless {
    fn now(&self) -> f64 {
        0.0
    }
}

fn reduce(verilog: &str, spec: &str) -> (Session, Result<Reduction, Untraced>) {
    let files = vec![File { name: "design.v".into(), content: verilog.into() }];
    let (report, session) =
        sumcarry_engine::run(Request { files, spec: Some(spec.into()), ..Request::default() }, &Timeless);
    let session = session.unwrap_or_else(|| panic!("{:?}", report.diagnostics));
    let reduction =
        Reduction::new(&session.subject.statement, &session.decision, &session.sources, &Budget::unlimited());
    (session, reduction)
}

struct Reader<'a> {
    reduction: &'a Reduction,
    wires: FxHashMap<String, Values>,
    /// Of each folded set, its value and the number of its spelling.
    sets: FxHashMap<u32, (Values, usize)>,
    spellings: FxHashMap<Vec<String>, usize>,
}

impl<'a> Reader<'a> {
    fn new(reduction: &'a Reduction) -> Self {
        let netlist = &reduction.atoms.netlist;
        let mut simulation = Simulation::<1>::default();
        // Pattern 0 is all ones, which gives the longest carries.
        simulation.run(netlist, |number| [Random(number as u64).word() | 1]);
        let mut wires = FxHashMap::default();
        for lit in (0..2 * netlist.node_count() as u32).map(Lit) {
            let name = reduction.atoms.names.of(lit);
            let values = std::array::from_fn(|pattern| i64::from(simulation.bit(lit, pattern)));
            assert!(wires.insert(name.clone(), values).is_none(), "two wires are called {name}");
        }
        Reader { reduction, wires, sets: FxHashMap::default(), spellings: FxHashMap::default() }
    }

    /// The value of a sum, and a number that is the same for sums that differ only in order, folding and marks.
    fn read(&mut self, sum: &[Term]) -> (Values, usize) {
        let (mut total, mut spelling) = ([0; PATTERNS], Vec::new());
        for term in sum {
            let mut operands: Vec<_> = term.operands.iter().map(|operand| self.read(operand)).collect();
            operands.extend(term.set.map(|set| self.read_set(set)));
            let mut names = term.names.clone();
            names.sort();
            let numbers: Vec<usize> = operands.iter().map(|operand| operand.1).collect();
            spelling.push(format!("{} {:?} {names:?} {numbers:?}", term.times, term.kind));
            let factors: Vec<Values> =
                operands.iter().map(|operand| operand.0).chain(names.iter().map(|name| self.wires[name])).collect();
            for (pattern, total) in total.iter_mut().enumerate() {
                *total += i64::from(term.times)
                    * apply(term.kind, &factors.iter().map(|factor| factor[pattern]).collect::<Vec<_>>());
            }
        }
        spelling.sort();
        let next = self.spellings.len();
        (total, *self.spellings.entry(spelling).or_insert(next))
    }

    fn read_set(&mut self, set: u32) -> (Values, usize) {
        if !self.sets.contains_key(&set) {
            let read = self.read(&self.reduction.open(set as usize).expect("a folded set opens"));
            self.sets.insert(set, read);
        }
        self.sets[&set]
    }
}

fn apply(kind: Kind, operands: &[i64]) -> i64 {
    let is_logic = matches!(kind, Kind::Not | Kind::And | Kind::Or | Kind::Xor);
    assert!(
        !is_logic || operands.iter().all(|value| (0..=1).contains(value)),
        "{kind:?} of {operands:?}, which are not bits"
    );
    match kind {
        Kind::One | Kind::Product | Kind::And => operands.iter().product(),
        Kind::S | Kind::Xor => operands.iter().sum::<i64>().rem_euclid(2),
        Kind::C => operands[0].div_euclid(2),
        Kind::Not => 1 - operands[0],
        Kind::Or => i64::from(operands.contains(&1)),
    }
}

fn steps_of(reduction: &Reduction) -> Vec<Step> {
    (0..reduction.outline().rules.len()).map(|index| reduction.step(index).unwrap()).collect()
}

/// Every step keeps its wire's value, and the last for each wire is the rewriter's own term. Returns the rules used.
fn check(verilog: &str, spec: &str, meets: bool) -> FxHashSet<Rule> {
    let (session, reduction) = reduce(verilog, spec);
    let reduction = reduction.unwrap();
    let (outline, mut reader) = (reduction.outline(), Reader::new(&reduction));
    let mut last: FxHashMap<(String, String), usize> = FxHashMap::default();
    for (step, rule) in steps_of(&reduction).into_iter().zip(&outline.rules) {
        assert_eq!(step.rule, *rule);
        if matches!(step.rule, Rule::Table | Rule::WideAdder) {
            continue;
        }
        let (before, after) = (reader.read(&step.before), reader.read(&step.after));
        assert!(before.0 == after.0 || step.meets == Some(false), "the value changes in {step:?}");
        assert!(step.meets.is_none_or(|meets| meets == (before.1 == after.1)), "{step:?}");
        let Some(subject) = &step.subject else { continue };
        assert_eq!(before.0, reader.wires[subject], "{step:?}");
        let earlier = last.insert((step.title.clone(), subject.clone()), after.1);
        assert!(earlier.is_none_or(|earlier| earlier == before.1), "{step:?} does not go on from the step before");
    }

    let atoms = &reduction.atoms;
    let mut expect = |title: &str, lit: Lit, result| {
        let shown = last.get(&(title.to_owned(), atoms.names.of(lit)));
        assert_eq!(shown, Some(&reader.read(&atoms.write(&result, 0)).1), "{title}: {:?}", atoms.write(&result, 3));
    };
    for event in sumcarry_prover::trace(&session.subject.statement, &Budget::unlimited()).unwrap().record.events {
        match event {
            Event::Adder { output, odd, carry, .. } => {
                let adder = &reduction.circuit.adders[reduction.circuit.makers[&output.node()]];
                adder.sum.inspect(|&lit| expect(&adder.title, lit, vec![Body::Parity(odd).times(1)]));
                adder.carry.inspect(|&lit| expect(&adder.title, lit, sum_of(Store::Tree, &carry)));
            }
            Event::Cell { lit, terms } => {
                let title = format!("Gates of {}", atoms.names.of(lit));
                if last.keys().any(|(shown, _)| *shown == title) {
                    expect(&title, lit, sum_of(Store::Canonical, &terms));
                }
            }
            _ => {}
        }
    }
    assert_eq!(outline.outputs.iter().all(|output| output.meets), meets);
    assert_eq!(reduction.step(outline.rules.len() - 1).unwrap().meets, Some(meets));
    assert!(reduction.step(outline.rules.len()).is_none());
    for adder in &outline.adders {
        let makers = adder.operands.iter().filter_map(|&bit| outline.bits[bit as usize].adder);
        assert!(
            makers.into_iter().all(|maker| outline.adders[maker as usize].scene < adder.scene),
            "{} comes too early",
            adder.name
        );
    }
    outline.rules.iter().copied().collect()
}

fn example(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../../static/examples/{name}.v", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn generated(width: u32, signed: bool, [products, tree, adder]: [&str; 3], flat: bool) -> (String, String) {
    let [products, tree, adder] = [products, tree, adder].map(|name| Some(name.to_owned()));
    let options = GeneratorOptions {
        width: width.into(),
        signed: Some(signed),
        products,
        tree,
        adder,
        flat: Some(flat),
        ..Default::default()
    };
    let design = sumcarry_engine::generate(&options).unwrap();
    (design.verilog, design.spec)
}

#[test]
fn examples_keep_their_values() {
    for name in
        ["full_adder", "array", "wallace", "dadda", "booth", "multiply_add", "dot_product", "saturation", "pipeline"]
    {
        check(&example(name), "", true);
    }
    let booth = check(&example("booth"), "", true);
    assert!([Rule::Lemma1, Rule::Lemma2, Rule::Lemma3].iter().all(|lemma| booth.contains(lemma)));
    for name in ["faulty_wire", "faulty_adder", "faulty_sign", "faulty_needle"] {
        check(&example(name), "", false);
    }
}

#[test]
fn assertions_quotients_and_inner_signals_keep_their_values() {
    let verilog =
        "module m(input [3:0] a, b, input c, output [7:0] y); wire [7:0] p = a * b; assign y = c ? p : 0; endmodule";
    for spec in ["assert a * b - m.p == 0", "assert !c || y == a * b", "m.p[7:4] = a * b / 16"] {
        check(verilog, spec, true);
    }
}

#[test]
fn generated_designs_keep_their_values_and_use_every_lemma() {
    let mut used = FxHashSet::default();
    for products in ["simple", "booth2", "booth4", "booth8", "booth16"] {
        for (tree, adder) in
            [("array", "ripple"), ("wallace", "kogge-stone"), ("dadda", "sklansky"), ("compressor", "brent-kung")]
        {
            for signed in [false, true] {
                let (verilog, spec) = generated(7, signed, [products, tree, adder], false);
                used.extend(check(&verilog, &spec, true));
            }
        }
    }
    let (verilog, spec) = generated(6, false, ["simple", "dadda", "ripple"], true);
    used.extend(check(&verilog, &spec, true));
    used.extend(check(
        "module m(input [3:0] a, b, c, output [5:0] y); assign y = a + a + b - (b + c) - c; endmodule",
        "y = 2 * a - 2 * c",
        true,
    ));
    use Rule::*;
    for rule in [Lemma1, Lemma2, Lemma3, Lemma4, Lemma5, Lemma6, Lemma7, Lemma8, Lemma9, Cancel, Bounds, Bit, Expand] {
        assert!(used.contains(&rule), "{rule:?} is never shown");
    }
}

#[test]
fn places_and_names_the_adders_of_an_array() {
    let reduction = reduce(&example("array"), "").1.unwrap();
    let outline = reduction.outline();
    let told = outline.scenes.iter().filter_map(|scene| {
        let adder = &outline.adders[scene.adder? as usize];
        Some((&adder.name[11..], adder.column, adder.level, scene.stage == Stage::Final))
    });
    let tree = [
        ("h1", 1, 1),
        ("h2", 2, 1),
        ("h3", 3, 1),
        ("f1", 2, 2),
        ("f2", 3, 2),
        ("f3", 4, 2),
        ("f4", 3, 3),
        ("f5", 4, 3),
        ("f6", 5, 3),
    ];
    let last = [("h4", 4, 4), ("f7", 5, 4), ("f8", 6, 4)];
    let expected = tree.into_iter().chain(last).map(|(name, column, level)| (name, column, level, level == 4));
    assert_eq!(told.collect::<Vec<_>>(), expected.collect::<Vec<_>>());
    let cone = reduction.cone(2).unwrap().into_iter().filter_map(|scene| outline.scenes[scene].adder);
    assert_eq!(cone.map(|adder| &outline.adders[adder as usize].name[11..]).collect::<Vec<_>>(), ["h1", "h2", "f1"]);
}

#[test]
fn says_which_case_of_a_split_is_shown() {
    let verilog =
        "module m(input swap, input [7:0] a, b, c, output [15:0] p); assign p = swap ? a * b : a * c; endmodule";
    let spec = "p = swap ? a * b : a * c";
    check(verilog, spec, true);
    let reduction = reduce(verilog, spec).1.unwrap();
    assert!(
        reduction.outline().inner || reduction.outline().case.as_ref().is_some_and(|case| case.starts_with("swap = "))
    );
}

#[test]
fn declines_a_design_that_is_too_large() {
    let (verilog, spec) = generated(110, false, ["simple", "dadda", "ripple"], false);
    assert_eq!(reduce(&verilog, &spec).1.err(), Some(Untraced::Size));
}

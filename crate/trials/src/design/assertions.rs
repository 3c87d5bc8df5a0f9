//! Assertions and assumptions in the design's text. Each is drawn as a tree, and printed for the engine alone.

use super::builder::Builder;
use super::statement::Timing;
use super::{ENGINE_ONLY, Port, Role, SUFFIX, TOP, protocol};
use crate::claims::{Property, Step, Value};

/// An expression, in Verilog and as the campaign evaluates it. No operator here overflows its context.
#[derive(Clone)]
struct Term {
    text: String,
    value: Value,
}

impl Term {
    fn number(width: u32, number: u32) -> Term {
        Term { text: format!("{width}'d{number}"), value: Value::Number(number.into()) }
    }

    fn with(&self, operator: &'static str, other: &Term) -> Term {
        let value = Value::Binary(operator, Box::new([self.value.clone(), other.value.clone()]));
        Term { text: format!("({} {operator} {})", self.text, other.text), value }
    }

    fn not(&self) -> Term {
        Term { text: format!("(!{})", self.text), ..self.with("==", &Term::number(1, 0)) }
    }

    fn is(&self, level: u32) -> Term {
        if level == 1 { self.clone() } else { self.not() }
    }

    fn past(&self, cycles: usize) -> Term {
        let text = match cycles {
            0 => return self.clone(),
            1 => format!("$past({})", self.text),
            _ => format!("$past({}, {cycles})", self.text),
        };
        Term { text, value: Value::Past(Box::new(self.value.clone()), cycles) }
    }

    /// Of a term of one bit.
    fn becomes(&self, level: u32) -> Term {
        let text = format!("{}({})", if level == 1 { "$rose" } else { "$fell" }, self.text);
        Term { text, ..self.is(level).with("&&", &self.past(1).is(1 - level)) }
    }

    fn stable(&self) -> Term {
        Term { text: format!("$stable({})", self.text), ..self.with("==", &self.past(1)) }
    }
}

/// Conditions, each with the least and the most cycles before it.
type Sequence = Vec<(usize, usize, Term)>;

fn now(term: Term) -> Sequence {
    vec![(0, 0, term)]
}

fn printed(sequence: &[(usize, usize, Term)]) -> String {
    let step = |(index, (min, max, term)): (usize, &(usize, usize, Term))| match (index, min, max) {
        (0, 0, 0) => term.text.clone(),
        _ if min == max => format!("##{min} {}", term.text),
        _ => format!("##[{min}:{max}] {}", term.text),
    };
    sequence.iter().enumerate().map(step).collect::<Vec<_>>().join(" ")
}

#[derive(Clone, Default)]
struct Rule {
    disable: Option<Term>,
    antecedent: Sequence,
    consequent: Sequence,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Concurrent,
    Clocked,
    Combinational,
    Initial,
}

/// Draws the assertions of a design whose ports are all there.
struct Author<'a> {
    builder: &'a mut Builder,
    latency: usize,
    lines: Vec<String>,
}

/// Adds them to the design, and returns the specification that asks for them.
pub fn asked(builder: &mut Builder, timing: &Timing) -> String {
    builder.arrange_ports();
    let mut author = Author { builder, latency: timing.latency, lines: Vec::new() };
    match author.builder.choices.weighted("assertions", &[(5, 0), (2, 1), (3, 2)]) {
        0 => author.of_the_protocol(),
        1 => author.at_random(),
        _ => author.nearly_as_assumed(),
    }
    author.place();
    match builder.choices.percent("from the second cycle", 50) {
        true => format!("{}; assertions", protocol::initially(builder)),
        false => "assertions".into(),
    }
}

impl Author<'_> {
    /// Unsigned, as a comparison with the result or with a sized number makes it.
    fn port(&self, port: &Port) -> Term {
        let index = self.builder.ports.iter().position(|known| known.name == port.name).expect("it is a port");
        Term { text: port.name.into(), value: Value::Port(index, None) }
    }

    fn all(&self, role: Role) -> Vec<Term> {
        self.builder.ports.iter().filter(|port| port.role == role).map(|port| self.port(port)).collect()
    }

    /// That any of the pins for which `level` gives one is at that level.
    fn any(&self, level: impl Fn(Role) -> Option<u32>) -> Option<Term> {
        let each = self.builder.ports.iter().filter_map(|port| Some(self.port(port).is(level(port.role)?)));
        each.reduce(|all, one| all.with("||", &one))
    }

    fn resets(&self) -> Option<Term> {
        self.any(|role| if let Role::Reset(rest) = role { Some(1 - rest) } else { None })
    }

    fn result(&self) -> Term {
        let mut parts: Vec<&Port> = self.builder.ports.iter().filter(|port| port.role == Role::Result).collect();
        parts.sort_by_key(|port| port.name != "hi");
        let [high, low] = parts[..] else { return self.port(parts[0]) };
        let joined = self.port(high).with("<<", &Term::number(8, low.width)).with("|", &self.port(low));
        Term { text: format!("{{{}, {}}}", high.name, low.name), ..joined }
    }

    /// What a designer would write. The cycles are sometimes wrong, and so may be the design.
    fn of_the_protocol(&mut self) {
        let (result, operands, one) = (self.result(), self.all(Role::Operand), Term::number(1, 1));
        let product = |ago: usize| result.with("==", &operands[0].past(ago).with("*", &operands[1].past(ago)));
        let idle = self.any(|role| if let Role::Idle(level) = role { Some(level) } else { None });
        let (start, done) = (self.all(Role::Start).pop().unwrap_or(one), self.all(Role::Done).pop());
        let taken = now(idle.iter().fold(start, |start, idle| start.with("&&", idle)));
        let disturbed = self.any(|role| match role {
            Role::Reset(rest) | Role::Control(rest) => Some(1 - rest),
            _ => None,
        });
        let latency = self.latency + self.builder.choices.weighted("asserted latency", &[(8, 1), (1, 0), (1, 2)]) - 1;
        let rule = |antecedent: &Sequence, consequent: Sequence| Rule {
            disable: disturbed.clone(),
            antecedent: antecedent.clone(),
            consequent,
        };
        let mut rules = vec![rule(&taken, vec![(latency, latency, product(latency))])];
        if let Some(done) = &done {
            rules.push(rule(&taken, vec![(latency.min(1), latency, done.clone())]));
            rules.push(rule(&taken, vec![(latency, latency, done.with("&&", &product(latency)))]));
            rules.extend(
                self.resets().map(|reset| Rule { disable: None, ..rule(&now(reset), vec![(1, 1, done.not())]) }),
            );
            if let Some(accept) = self.all(Role::Accept).pop() {
                let waits = now(done.with("&&", &accept.not()));
                rules.push(rule(&waits, vec![(1, 1, done.with("&&", &result.stable()))]));
            }
        }
        if let Some(idle) = &idle {
            rules.push(rule(&taken, vec![(1, 1, idle.becomes(0))]));
            if let Some(done) = &done {
                rules.push(rule(&now(done.becomes(1)), now(idle.past(1).not())));
                rules.push(rule(&taken, vec![(1, 1, idle.not()), (1, latency.max(2) - 1, done.clone())]));
            }
        }
        if let (Some(done), [a, b]) = (&done, &self.all(Role::Status)[..]) {
            rules = vec![rule(&now(done.clone()), now(result.with("==", &a.with("*", b))))];
        }
        for name in ["first", "second"].into_iter().take(1 + usize::from(self.builder.choices.percent("two rules", 25)))
        {
            let rule = &rules[self.builder.choices.below(&format!("{name} rule"), rules.len())];
            self.add(name, rule, false);
        }
        if let Some(reset) = self.resets()
            && self.builder.choices.percent("assumes a first reset", 40)
        {
            self.write("begins", &Rule { consequent: now(reset), ..Rule::default() }, true, Form::Initial);
        }
    }

    fn at_random(&mut self) {
        let rule = self.rule("drawn", false);
        self.add("drawn", &rule, false);
        if self.builder.choices.percent("assumes", 40) {
            let rule = self.rule("assumed", true);
            self.add("assumed", &rule, true);
        }
    }

    /// An assertion that differs a little from an assumption, so that the verdict turns on what the operators mean.
    fn nearly_as_assumed(&mut self) {
        let assumed = self.rule("assumed", true);
        let mut rule = assumed.clone();
        let step = self.builder.choices.below("changed step", 2).min(rule.consequent.len() - 1);
        match self.builder.choices.below("change", 8) {
            0 => {}
            1 => rule.consequent[step].1 += 1,
            2 => rule.consequent[step].0 = rule.consequent[step].1,
            3 => rule.consequent.truncate(1),
            4 => rule.disable = rule.disable.xor(Some(self.term("other disable", true, 0))),
            5 => rule.antecedent.insert(0, (0, 1, self.term("earlier", true, 1))),
            6 => rule.antecedent.iter_mut().for_each(|step| step.1 += 1),
            _ => rule.consequent[step] = (1, rule.consequent[step].1 + 1, rule.consequent[step].2.past(1)),
        }
        self.add("assumed", &assumed, true);
        self.add("near", &rule, false);
    }

    fn rule(&mut self, name: &str, of_inputs: bool) -> Rule {
        let steps = [&[(2, 0), (5, 1), (3, 2)][..], &[(6, 1), (3, 2), (1, 3)]];
        let is_at_once = self.builder.choices.percent(&format!("{name}: at once"), 30);
        let [antecedent, consequent] = [0, 1].map(|side| {
            let count = self.builder.choices.weighted(&format!("{name}: length {side}"), steps[side]);
            (0..count).map(|index| self.step(&format!("{name}: step {side}.{index}"), of_inputs, is_at_once)).collect()
        });
        let is_disabled = self.builder.choices.percent(&format!("{name}: disabled"), 35);
        let disable = is_disabled.then(|| self.resets().unwrap_or_else(|| self.term("disable", of_inputs, 0)));
        Rule { disable, antecedent, consequent }
    }

    fn step(&mut self, name: &str, of_inputs: bool, is_at_once: bool) -> (usize, usize, Term) {
        if is_at_once {
            return (0, 0, self.term(name, of_inputs, 1));
        }
        let delays = [(8, (0, 0)), (4, (1, 1)), (1, (2, 2)), (2, (0, 1)), (2, (1, 2)), (1, (0, 2)), (1, (1, 3))];
        let (min, max) = self.builder.choices.weighted(&format!("{name}: delay"), &delays);
        (min, max, self.term(name, of_inputs, 2))
    }

    /// A term of one bit, with at most so many operators above a port's bit.
    fn term(&mut self, name: &str, of_inputs: bool, depth: usize) -> Term {
        let mut ports = self.builder.ports.clone();
        ports.retain(|port| port.is_driven() || port.is_output() && !of_inputs);
        let port = &ports[self.builder.choices.below(&format!("{name}: port"), ports.len())];
        let forms = [(6, ""), (3, "!"), (3, "||"), (1, "&&"), (2, "$past"), (1, "$rose"), (1, "$fell"), (1, "$stable")];
        let form = if depth == 0 { "" } else { self.builder.choices.weighted(&format!("{name}: form"), &forms) };
        let mut inner = |side: &str| self.term(&format!("{name}{side}"), of_inputs, depth - 1);
        match form {
            "" if port.width == 1 => self.port(port),
            "" => {
                let operator = self.builder.choices.any(&format!("{name}: comparison"), &["!=", ">", "=="]);
                self.port(port).with(operator, &Term::number(port.width, 1))
            }
            "!" => inner("a").not(),
            "||" | "&&" => inner("a").with(form, &inner("b")),
            "$past" => inner("a").past(1 + self.builder.choices.below(&format!("{name}: cycles ago"), 2)),
            "$stable" => self.port(port).stable(),
            _ => inner("a").becomes((form == "$rose").into()),
        }
    }

    /// In one of the forms that can say it.
    fn add(&mut self, name: &str, rule: &Rule, is_assumed: bool) {
        let mut steps = rule.antecedent.iter().chain(&rule.consequent);
        let is_at_once = steps.clone().all(|step| step.1 == 0);
        let has_no_past = is_at_once && steps.all(|step| !step.2.text.contains('$'));
        let forms = [(3, Form::Concurrent), (4, Form::Clocked), (4, Form::Combinational), (2, Form::Initial)];
        let count = if has_no_past { 4 } else { 1 + usize::from(is_at_once) };
        let form = self.builder.choices.weighted(&format!("{name}: statement"), &forms[..count]);
        self.write(name, rule, is_assumed, form);
    }

    fn write(&mut self, name: &str, rule: &Rule, is_assumed: bool, form: Form) {
        let (clock, verb) = (self.builder.clock(), if is_assumed { "assume" } else { "assert" });
        let has_label = self.builder.choices.percent(&format!("{name}: label"), 30);
        let label = if has_label { format!("is_{name}: ") } else { String::new() };
        let joined = |sequence: &Sequence| sequence.iter().map(|step| &*step.2.text).collect::<Vec<_>>().join(" && ");
        let enabled = rule.disable.iter().map(|disable| format!("if (!{}) ", disable.text));
        let guards: String =
            enabled.chain(rule.antecedent.iter().map(|step| format!("if ({}) ", step.2.text))).collect();
        let immediate = format!("{guards}{label}{verb} ({});", joined(&rule.consequent));
        let (kind, line) = match form {
            Form::Clocked => ("assertions: clocked", format!("always @(posedge {clock}) {immediate}")),
            Form::Combinational => ("assertions: combinational", format!("always @* {immediate}")),
            Form::Initial => ("assertions: initial", format!("initial {immediate}")),
            Form::Concurrent => {
                let property = self.property(name, rule);
                ("assertions: concurrent", format!("{label}{verb} property (@(posedge {clock}) {property});"))
            }
        };
        self.builder.kinds.extend(["time: assertions", kind]);
        self.builder.kinds.extend(is_assumed.then_some("assertions: assumed"));
        self.lines.push(line);
        let steps = |sequence: &Sequence| {
            sequence
                .iter()
                .map(|(min, max, term)| Step { min: *min, max: *max, condition: term.value.clone() })
                .collect()
        };
        self.builder.properties.push(Property {
            is_assumed,
            is_initial: form == Form::Initial,
            disable: rule.disable.as_ref().map_or(Value::Number(0), |term| term.value.clone()),
            antecedent: steps(&rule.antecedent),
            consequent: steps(&rule.consequent),
        });
    }

    fn property(&mut self, name: &str, rule: &Rule) -> String {
        let disable = rule.disable.as_ref().map_or(String::new(), |term| format!("disable iff ({}) ", term.text));
        let (mut consequent, mut arrow) = (rule.consequent.clone(), "|->");
        if rule.antecedent.is_empty() {
            return disable + &printed(&consequent);
        }
        if consequent[0].0 > 0 && self.builder.choices.percent(&format!("{name}: next cycle"), 60) {
            (consequent[0].0, consequent[0].1, arrow) = (consequent[0].0 - 1, consequent[0].1 - 1, "|=>");
        }
        format!("{disable}{} {arrow} {}", printed(&rule.antecedent), printed(&consequent))
    }

    /// In the top module, or in a module that is bound to it.
    fn place(self) {
        let Author { builder, lines, .. } = self;
        if !builder.choices.percent("bound", 25) {
            return builder.body.items.extend(lines.iter().map(|line| format!("{ENGINE_ONLY}{line}")));
        }
        builder.kinds.insert("assertions: bound");
        let ports =
            Vec::from_iter(builder.ports.iter().map(|port| format!("input [{}:0] {}", port.width - 1, port.name)));
        let connections = match builder.choices.percent("bound by name", 50) {
            true => Vec::from_iter(builder.ports.iter().map(|port| format!(".{0}({0})", port.name))).join(", "),
            false => ".*".into(),
        };
        let text = format!(
            "module checks{SUFFIX}({});\n  {}\nendmodule\nbind {TOP}{SUFFIX} checks{SUFFIX} u_checks({connections});",
            ports.join(", "),
            lines.join("\n  ")
        );
        let place = builder.place_of_part("checks");
        builder.files.add_module(place, text.lines().map(|line| format!("{ENGINE_ONLY}{line}\n")).collect());
    }
}

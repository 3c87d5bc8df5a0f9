//! A Verilog testbench that fails on the counterexample, and passes once the design is mended.

use super::registers::Register;
use super::trace::{Trace, WrongClaim, binary, hex};
use std::collections::BTreeSet;
use sumcarry_netlist::{Direction, Port};
use sumcarry_spec::{Id, Kind, written_name};

/// Time units for the design to settle in, should it have delays.
const SETTLE: &str = "#1000";
const MAX_LEFT_SIDE_DEPTH: usize = 16;

/// A bit of the left side of a claim.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Constant(bool),
    Port { port: usize, cycle: u32, bit: usize },
}

struct Writer<'a> {
    trace: &'a Trace<'a>,
    ports: &'a [Port],
    lines: Vec<String>,
}

pub(super) fn write(trace: &Trace, registers: &[Register], spec: &str) -> String {
    let mut writer = Writer { trace, ports: trace.subject.ports(), lines: Vec::new() };
    let claims = &trace.subject.specification.claims;
    let read = trace.wrong_claims.iter().flat_map(|wrong| trace.ports_in(claims[wrong.index].left));
    let sampled: BTreeSet<(usize, u32)> = read.filter(|&(port, _)| port < writer.ports.len()).collect();

    writer.line(0, format!("// An input on which {} breaks this specification:", trace.subject.design.top().name));
    spec.split(['\n', '\r']).filter(|line| !line.is_empty()).for_each(|line| writer.line(0, format!("//   {line}")));
    writer.line(0, "// Run it with: iverilog -g2012 -s sumcarry_testbench THIS_FILE DESIGN_FILES && vvp a.out".into());
    writer.line(0, "module sumcarry_testbench;".into());
    writer.declarations(&sampled);
    writer.instance();
    writer.line(0, String::new());
    writer.line(1, "initial begin".into());
    writer.line(2, format!("{SETTLE};"));
    registers.iter().for_each(|register| writer.first_value(register));
    (0..trace.values.len()).for_each(|cycle| writer.cycle(cycle, &sampled));
    trace.wrong_claims.iter().for_each(|wrong| writer.check(wrong));
    writer.line(2, format!("if ({}) $fatal(1, \"FAILED\");", writer.unique("failed")));
    writer.line(2, "$display(\"PASSED\");".into());
    writer.line(2, "$finish;".into());
    writer.line(1, "end".into());
    writer.line(0, "endmodule\n".into());
    writer.lines.join("\n")
}

impl Writer<'_> {
    fn line(&mut self, depth: usize, text: String) {
        self.lines.push("  ".repeat(depth) + &text);
    }

    /// A name that no port has.
    fn unique(&self, name: &str) -> String {
        let mut name = name.to_owned();
        while self.ports.iter().any(|port| port.name == name) {
            name.push('_');
        }
        written_name(&name)
    }

    /// The variable that holds a port's value in a cycle, once that cycle is over.
    fn sample(&self, port: usize, cycle: u32) -> String {
        let name = &self.ports[port].name;
        if self.trace.is_clocked() { self.unique(&format!("{name}_at_{cycle}")) } else { written_name(name) }
    }

    fn declarations(&mut self, sampled: &BTreeSet<(usize, u32)>) {
        for port in self.ports {
            let kind = if port.direction == Direction::Input { "reg" } else { "wire" };
            let first = if self.trace.subject.is_clock(port) { " = 0" } else { "" };
            self.line(1, format!("{kind} {}{}{first};", range(port.width as usize), written_name(&port.name)));
        }
        for &(port, cycle) in sampled.iter().filter(|_| self.trace.is_clocked()) {
            self.line(1, format!("reg {}{};", range(self.ports[port].width as usize), self.sample(port, cycle)));
        }
        self.line(1, format!("reg {} = 0;", self.unique("failed")));
    }

    fn instance(&mut self) {
        let mut connections = Vec::new();
        for port in self.ports {
            let name = written_name(&port.name);
            if port.gathered {
                let pin = |bit| {
                    format!(
                        ".{}({})",
                        written_name(&port.bit_name(bit)),
                        select(&name, port.width as usize, bit as usize, 1)
                    )
                };
                connections.extend((0..port.width).map(pin));
            } else {
                let net = if port.unpacked > 0 { self.array_for(port) } else { name.clone() };
                connections.push(format!(".{name}({net})"));
            }
        }
        let top = self.trace.subject.design.top();
        let overrides: Vec<String> =
            top.parameters.iter().map(|(name, value)| format!(".{}({value})", written_name(name))).collect();
        let overrides = if overrides.is_empty() { String::new() } else { format!("#({}) ", overrides.join(", ")) };
        self.line(
            1,
            format!("{} {overrides}{} ({});", written_name(&top.name), self.unique("dut"), connections.join(", ")),
        );
    }

    /// An unpacked port takes an array, which is wired to the flat variable here.
    fn array_for(&mut self, port: &Port) -> String {
        let (array, outer) = (self.unique(&format!("{}_array", port.name)), &port.dimensions[..port.unpacked]);
        let width = port.width as usize / outer.iter().map(|dimension| dimension.size() as usize).product::<usize>();
        let shape: String = outer.iter().map(|dimension| format!("[{}:{}]", dimension.left, dimension.right)).collect();
        self.line(1, format!("wire {}{}{array} {shape};", if port.signed { "signed " } else { "" }, range(width)));
        for low in (0..port.width as usize).step_by(width) {
            let name = port.bit_name(low as u32);
            let indices: String = name[port.name.len()..].split_inclusive(']').take(port.unpacked).collect();
            let (element, flat) =
                (format!("{array}{indices}"), select(&written_name(&port.name), port.width as usize, low, width));
            let (to, from) = if port.direction == Direction::Input { (element, flat) } else { (flat, element) };
            self.line(1, format!("assign {to} = {from};"));
        }
        array
    }

    fn first_value(&mut self, register: &Register) {
        let dut = self.unique("dut");
        if register.is_vector {
            let below_top = &register.path[self.trace.subject.design.top().name.len()..];
            return self.line(2, format!("{dut}{below_top} = {};", literal(&register.bits)));
        }
        register.assignments.iter().for_each(|(name, bit)| self.line(2, format!("{dut}{name} = {};", u8::from(*bit))));
    }

    fn cycle(&mut self, cycle: usize, sampled: &BTreeSet<(usize, u32)>) {
        let (trace, mut clocks) = (self.trace, Vec::new());
        if trace.is_clocked() {
            self.line(2, format!("// Cycle {cycle}"));
        }
        for (index, port) in self.ports.iter().enumerate().filter(|(_, port)| port.direction == Direction::Input) {
            let (name, value) = (written_name(&port.name), trace.input(cycle, index));
            let ticking =
                (0..port.width).filter(|bit| trace.subject.flattened.clocking.clocks.contains(&(port.first + bit)));
            clocks.extend(ticking.map(|bit| select(&name, port.width as usize, bit as usize, 1)));
            if !trace.subject.is_clock(port) && (cycle == 0 || value != trace.input(cycle - 1, index)) {
                self.line(2, format!("{name} = {};", literal(&value)));
            }
        }
        self.line(2, format!("{SETTLE};"));
        for &(port, at) in sampled.iter().filter(|sample| trace.is_clocked() && sample.1 as usize == cycle) {
            self.line(2, format!("{} = {};", self.sample(port, at), written_name(&self.ports[port].name)));
        }
        if cycle + 1 < trace.values.len() {
            let edge = |level: u8| {
                clocks.iter().map(|clock| format!("{clock} = {level}; ")).collect::<String>() + SETTLE + ";"
            };
            self.line(2, format!("{} {}", edge(1), edge(0)));
        }
    }

    fn check(&mut self, wrong: &WrongClaim) {
        let claim = &self.trace.subject.specification.claims[wrong.index];
        let label = claim.label.replace('\\', "\\\\").replace('"', "\\\"").replace('%', "%%");
        let (condition, shown) = match self.left_side(claim.left, claim.width) {
            Some(left) => {
                let expected = literal(&wrong.expected);
                (format!("{left} !== {expected}"), format!("\"{label} is %h, but should be %h\", {left}, {expected}"))
            }
            None => {
                let read = self.trace.ports_in(claim.left).into_iter().filter_map(|(port, cycle)| {
                    let bits = self.trace.values[cycle as usize].get(port)?.as_ref()?;
                    Some(format!("{} === {}'b{} && ", self.sample(port, cycle), bits.len(), binary(bits)))
                });
                (read.collect::<String>() + "1", format!("\"{label} still has its wrong value\""))
            }
        };
        self.line(2, format!("if ({condition}) begin"));
        self.line(3, format!("$display({shown});"));
        self.line(3, format!("{} = 1;", self.unique("failed")));
        self.line(2, "end".into());
    }

    /// Verilog of exactly this width, for a left side that is wiring or a sum of wiring.
    fn left_side(&self, id: Id, width: usize) -> Option<String> {
        let addends = match self.trace.subject.specification.graph.kind(id) {
            Kind::Sum(addends) => &addends[..],
            _ => &[id],
        };
        let wired = |&addend: &Id| {
            (0..width).map(|bit| self.source(addend, bit, MAX_LEFT_SIDE_DEPTH)).collect::<Option<Vec<Source>>>()
        };
        let texts =
            addends.iter().map(|addend| Some(self.concatenation(&wired(addend)?))).collect::<Option<Vec<String>>>()?;
        Some(texts.join(" + "))
    }

    fn source(&self, id: Id, mut bit: usize, depth: usize) -> Option<Source> {
        let (depth, zero) = (depth.checked_sub(1)?, Some(Source::Constant(false)));
        match *self.trace.subject.specification.graph.kind(id) {
            Kind::Constant(ref value) => Some(Source::Constant(value.bit(bit as u64))),
            Kind::Port { width, .. } | Kind::Slice { width, signed: false, .. } if bit >= width => zero,
            Kind::Port { port, cycle, .. } => (port < self.ports.len()).then_some(Source::Port { port, cycle, bit }),
            Kind::Slice { of, low, width, .. } => self.source(of, low + bit.min(width - 1), depth),
            Kind::Concatenation(ref parts) => {
                for &(part, width) in parts {
                    let Some(beyond) = bit.checked_sub(width) else { return self.source(part, bit, depth) };
                    bit = beyond;
                }
                zero
            }
            _ => None,
        }
    }

    fn concatenation(&self, sources: &[Source]) -> String {
        let runs = sources.chunk_by(|&low, &high| match low {
            Source::Constant(_) => matches!(high, Source::Constant(_)),
            Source::Port { port, cycle, bit } => high == Source::Port { port, cycle, bit: bit + 1 },
        });
        let text = |run: &[Source]| match run[0] {
            Source::Constant(_) => {
                literal(&run.iter().map(|&bit| bit == Source::Constant(true)).collect::<Vec<bool>>())
            }
            Source::Port { port, cycle, bit } => {
                select(&self.sample(port, cycle), self.ports[port].width as usize, bit, run.len())
            }
        };
        match &runs.rev().map(text).collect::<Vec<String>>()[..] {
            [only] => only.clone(),
            parts => format!("{{{}}}", parts.join(", ")),
        }
    }
}

fn range(width: usize) -> String {
    if width == 1 { String::new() } else { format!("[{}:0] ", width - 1) }
}

fn select(name: &str, width: usize, low: usize, count: usize) -> String {
    match count {
        _ if count == width => name.to_owned(),
        1 => format!("{name}[{low}]"),
        _ => format!("{name}[{}:{low}]", low + count - 1),
    }
}

fn literal(bits: &[bool]) -> String {
    format!("{}'h{}", bits.len(), hex(bits))
}

//! Reads designs and runs them.

use sumcarry_netlist::{Bit, Design, Direction, Flattener, InputMeaning, Netlist, Schedule, Simulation};
use sumcarry_source::{Budget, Diagnostic};
use sumcarry_verilog::{Input, Library, elaborate, elaborate_with_checks, parse};

pub struct Read {
    pub library: Library,
    pub design: Option<Design>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Read {
    pub fn files(files: &[(&str, &[u8])], top: &str, parameters: &[(&str, &str)]) -> Read {
        let inputs = files.iter().map(|(name, bytes)| Input { name: name.to_string(), bytes: bytes.to_vec() });
        let parameters: Vec<_> = parameters.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
        let library = parse(inputs.collect(), &Budget::unlimited());
        let elaborated = elaborate(&library, top, &parameters, &Budget::unlimited());
        let diagnostics = [library.diagnostics.clone(), elaborated.diagnostics].concat();
        Read { library, design: elaborated.design, diagnostics }
    }

    pub fn text(text: &str) -> Read {
        Read::files(&[("top.sv", text.as_bytes())], "top", &[])
    }

    /// As the engine does it: an ordinary elaboration, which must succeed, and then one with the assertions.
    #[track_caller]
    pub fn with_checks(text: &str) -> Read {
        let mut read = Read::text(text);
        read.design();
        let elaborated = elaborate_with_checks(&mut read.library, "top", &[], Vec::new(), &Budget::unlimited());
        Read { design: elaborated.design, diagnostics: elaborated.diagnostics, ..read }
    }

    /// Each as `code line:column`.
    pub fn places(&self) -> Vec<String> {
        let place = |found: &Diagnostic| match self.library.sources.locate(found.pos) {
            Some(at) => format!("{} {}:{}", found.code, at.line, at.column),
            None => found.code.to_owned(),
        };
        self.diagnostics.iter().map(place).collect()
    }

    pub fn codes(&self) -> Vec<&str> {
        self.diagnostics.iter().map(|found| found.code).collect()
    }

    #[track_caller]
    pub fn design(&self) -> &Design {
        self.design.as_ref().unwrap_or_else(|| panic!("{:?}\n{:#?}", self.places(), self.diagnostics))
    }
}

/// A flattened design, with the bits of each output port in each cycle.
pub struct Circuit<'a> {
    design: &'a Design,
    netlist: Netlist,
    inputs: Vec<InputMeaning>,
    outputs: Vec<Vec<Vec<Bit>>>,
}

impl<'a> Circuit<'a> {
    pub fn new(design: &'a Design, cycles: Option<u32>) -> Self {
        let budget = Budget::unlimited();
        let mut flattener = Flattener::new(design, &Schedule { cycles, ..Schedule::default() }, &budget).unwrap();
        let mut ports =
            |cycle| (0..design.top().ports.len()).map(|port| flattener.port(port, cycle).unwrap()).collect();
        let outputs = (0..cycles.unwrap_or(1)).map(&mut ports).collect();
        let (netlist, flattened) = flattener.finish();
        Circuit { design, netlist, inputs: flattened.inputs, outputs }
    }

    /// The outputs in the last cycle, each in binary with `x` for an undefined bit. `input` takes a name and a cycle.
    pub fn run(&self, input: impl Fn(&str, u32) -> u128) -> Vec<(&'a str, String)> {
        self.trace(input, false).pop().unwrap()
    }

    /// The same for every cycle. A register that has no first value starts at `free`.
    pub fn trace(&self, input: impl Fn(&str, u32) -> u128, free: bool) -> Vec<Vec<(&'a str, String)>> {
        let ports = &self.design.top().ports;
        let value = |meaning: &InputMeaning| match *meaning {
            InputMeaning::Port { port, bit, cycle } => input(&ports[port].name, cycle) >> bit.min(127) & 1 == 1,
            InputMeaning::State(_) => free,
        };
        let simulation = Simulation::of(&self.netlist, &self.inputs.iter().map(value).collect::<Vec<_>>());
        let digit = |bit: &Bit| match (simulation.bit(bit.undefined, 0), simulation.bit(bit.value, 0)) {
            (true, _) => 'x',
            (_, true) => '1',
            _ => '0',
        };
        let in_cycle = |bits: &Vec<Vec<Bit>>| {
            let outputs = ports.iter().zip(bits).filter(|(port, _)| port.direction == Direction::Output);
            outputs.map(|(port, bits)| (&port.name[..], bits.iter().rev().map(digit).collect())).collect()
        };
        self.outputs.iter().map(in_cycle).collect()
    }

    /// For each check, a digit for each cycle but the last: whether it holds, and whether it arises.
    pub fn checks(&self, input: impl Fn(&str, u32) -> u128, free: bool) -> Vec<(String, String)> {
        let trace = self.trace(input, free);
        let digits = |port: usize| {
            let cycles = trace.iter().take(trace.len() - 1);
            let name = &self.design.top().ports[port].name;
            cycles.map(|outputs| &outputs.iter().find(|output| output.0 == name).unwrap().1[..]).collect()
        };
        self.design.checks.iter().map(|it| (digits(it.holds), digits(it.arises))).collect()
    }
}

fn number(text: &str) -> u128 {
    match text.strip_prefix("0x") {
        Some(digits) => u128::from_str_radix(digits, 16).unwrap(),
        None => text.parse::<i128>().unwrap() as u128,
    }
}

/// Each row is `a=1 b=2 -> y=3 z=b10x`. An input that is left out is 0. `a=1,2,3` gives a value for each cycle, and
/// the outputs are then those of the last. `x` stands for all bits undefined.
#[track_caller]
pub fn check_design(design: &Design, rows: &[&str]) {
    for row in rows {
        let (given, expected) = row.split_once("->").unwrap();
        let given: Vec<(&str, Vec<u128>)> = given
            .split_whitespace()
            .map(|word| word.split_once('=').unwrap())
            .map(|(name, values)| (name, values.split(',').map(number).collect()))
            .collect();
        let cycles = given.iter().map(|(_, values)| values.len() as u32).max().filter(|&cycles| cycles > 1);
        let input = |name: &str, cycle: u32| {
            let values = given.iter().find(|(given, _)| *given == name).map(|(_, values)| values);
            values.map_or(0, |values| values[(cycle as usize).min(values.len() - 1)])
        };
        let outputs = Circuit::new(design, cycles).run(input);
        for (name, value) in expected.split_whitespace().map(|word| word.split_once('=').unwrap()) {
            let actual = &outputs.iter().find(|(output, _)| *output == name).expect("an output of this name").1;
            let wanted = match value.strip_prefix('b') {
                Some(digits) => digits.to_owned(),
                None if value == "x" => "x".repeat(actual.len()),
                None => format!("{:0128b}", number(value))[128 - actual.len()..].to_owned(),
            };
            assert_eq!(actual, &wanted, "{name} in `{row}`");
        }
    }
}

#[track_caller]
pub fn check(text: &str, rows: &[&str]) {
    check_design(Read::text(text).design(), rows);
}

/// A module around some items, with the inputs `a`, `b` (8 bits), `s` (signed, 8 bits), `c` and `clk`.
pub fn module(items: &str) -> String {
    format!(
        "module top(input clk, c, input [7:0] a, b, input signed [7:0] s, output logic [7:0] y, z);\n{items}\nendmodule\n"
    )
}

#[track_caller]
pub fn check_items(items: &str, rows: &[&str]) {
    check(&module(items), rows);
}

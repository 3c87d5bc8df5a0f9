//! A top module while its parts are being added.

use super::files::{Files, Place};
use super::{File, Port, Register, Role, SUFFIX, TOP};
use crate::choices::Choices;
use crate::claims::Property;
use std::collections::BTreeSet;

/// A named vector.
#[derive(Clone)]
pub struct Net {
    pub name: String,
    pub width: u32,
}

impl Net {
    pub fn new(name: &str, width: u32) -> Net {
        Net { name: name.into(), width }
    }

    /// As in a declaration: `[3:0] a`.
    pub fn declared(&self) -> String {
        if self.width == 1 { self.name.clone() } else { format!("[{}:0] {}", self.width - 1, self.name) }
    }
}

impl std::fmt::Display for Net {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.name)
    }
}

/// What a module holds. The items mean the same in any order, unless they race.
#[derive(Default)]
pub struct Body {
    pub declarations: Vec<String>,
    pub items: Vec<String>,
}

impl Body {
    pub fn module(&self, name: &str, ports: &[String]) -> String {
        let lines = self.declarations.iter().chain(&self.items).flat_map(|item| item.lines());
        let lines: String = lines.map(|line| format!("  {line}\n")).collect();
        format!("module {name}{SUFFIX}({});\n{lines}endmodule\n", ports.join(", "))
    }
}

pub struct Builder {
    pub choices: Choices,
    pub ports: Vec<Port>,
    pub registers: Vec<Register>,
    pub kinds: BTreeSet<&'static str>,
    pub body: Body,
    pub files: Files,
    /// They name ports by their places, which must then stay.
    pub properties: Vec<Property>,
}

impl Builder {
    pub fn new(choices: Choices) -> Builder {
        let (ports, registers, kinds, body, files, properties) = Default::default();
        Builder { choices, ports, registers, kinds, body, files, properties }
    }

    /// Adds the port, unless it is there.
    pub fn port(&mut self, name: &'static str, width: u32, role: Role) -> Net {
        if self.ports.iter().all(|port| port.name != name) {
            self.ports.push(Port { name, width, signed: false, role });
        }
        Net::new(name, width)
    }

    /// A port of one bit, with one of these names.
    pub fn pin(&mut self, names: &[&'static str], role: Role) -> Net {
        let name = self.choices.any(&format!("name of {}", names[0]), names);
        self.port(name, 1, role)
    }

    pub fn operands(&mut self) -> [Net; 2] {
        let widths = [(8, [2, 2]), (3, [3, 2]), (2, [2, 3]), (8, [3, 3]), (1, [4, 2]), (1, [3, 4]), (1, [4, 4])];
        let widths = self.choices.weighted("widths", &widths);
        let names = self.choices.any("operand names", &[["a", "b"], ["x", "y"], ["in1", "in2"], ["mcand", "mplier"]]);
        [0, 1].map(|index| self.port(names[index], widths[index], Role::Operand))
    }

    /// One port, or the high and the low part.
    pub fn result(&mut self, value: &Net) {
        let target = if self.choices.percent("result in halves", 6) {
            let low = value.width / 2;
            format!("{{{}, {}}}", self.port("hi", value.width - low, Role::Result), self.port("lo", low, Role::Result))
        } else {
            let name = self.choices.any("result name", &["p", "prod", "result", "z"]);
            self.port(name, value.width, Role::Result).name
        };
        self.body.items.push(format!("assign {target} = {value};"));
    }

    pub fn wire(&mut self, name: &str, width: u32, value: &str) -> Net {
        let net = Net::new(name, width);
        self.body.declarations.push(format!("wire {};", net.declared()));
        self.body.items.push(format!("assign {net} = {value};"));
        net
    }

    /// Option 0 of `faults` is no fault.
    pub fn fault<T: Copy + PartialEq>(&mut self, name: &str, faults: &[(usize, T)]) -> T {
        let fault = self.choices.weighted(name, faults);
        if fault != faults[0].1 {
            self.kinds.insert("mutated");
        }
        fault
    }

    pub fn arrange_ports(&mut self) {
        self.choices.arrange("order of ports", &mut self.ports);
    }

    pub fn finish(&mut self, spec_comment: Option<&str>) -> Vec<File> {
        self.choices.arrange("order of items", &mut self.body.items);
        if self.properties.is_empty() {
            self.arrange_ports();
        }
        let declared = |port: &Port| {
            let direction = if port.is_output() { "output" } else { "input" };
            let sign = if port.signed { " signed" } else { "" };
            format!("{direction}{sign} {}", Net::new(port.name, port.width).declared())
        };
        let comment = spec_comment.map_or(String::new(), |spec| format!("// spec: {spec}\n"));
        let module = self.body.module(TOP, &self.ports.iter().map(declared).collect::<Vec<_>>());
        self.files.add_module(Place::Top, comment + &module);
        if self.choices.percent("testbench", 35) || self.files.is_used(Place::Bench) {
            self.testbench();
        }
        self.write_files()
    }

    /// The design's own testbench, which the engine must see through. It is never simulated.
    fn testbench(&mut self) {
        let declared = |port: &Port| {
            let net = Net::new(port.name, port.width).declared();
            if port.is_output() { format!("wire {net};") } else { format!("reg {net} = 0;") }
        };
        let names = self.ports.iter().map(|port| port.name).collect::<Vec<_>>().join(", ");
        let items = vec![format!("{TOP}{SUFFIX} dut({names});"), format!("initial #10 $display({names});")];
        let body = Body { declarations: self.ports.iter().map(declared).collect(), items };
        self.files.add_module(Place::Bench, body.module("tb", &[]));
    }
}

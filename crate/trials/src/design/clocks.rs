//! The edge on which a block runs, and other things that a design does with its clocks.

use super::builder::{Builder, Net};
use super::{Register, Role, SUFFIX};

#[derive(Clone)]
pub struct Edge {
    /// `posedge`, `negedge`, or both.
    pub words: &'static [&'static str],
    pub net: String,
}

const READ_AS_DATA: &str = "clock: read as data";
const RISING: &[&str] = &["posedge"];
const FALLING: &[&str] = &["negedge"];

/// Which clocks a block can bear.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Needs {
    /// The control of a handshake must see a pulse of one cycle.
    EveryCycle,
    /// The last block runs from a clock, so that the text shows which input is one.
    Clock,
    Nothing,
}

#[derive(Clone, Copy, PartialEq)]
enum Source {
    Plain,
    Falling,
    Gated,
    Copy,
    Second,
    BothEdges,
    Divided,
    GatedByRegister,
    DataBit,
    Strobe,
}

const SOURCES: [(usize, Source); 9] = [
    (5, Source::Falling),
    (6, Source::Gated),
    (5, Source::Copy),
    (3, Source::Second),
    (1, Source::BothEdges),
    (4, Source::Divided),
    (4, Source::GatedByRegister),
    (2, Source::DataBit),
    (2, Source::Strobe),
];

impl Builder {
    pub fn clock(&mut self) -> Net {
        self.pin(&["clk", "clock", "i_clk", "CLK", "ck"], Role::Clock)
    }

    /// A pin that stops the design, and the condition that it does not.
    pub fn enable(&mut self) -> String {
        match self.choices.percent("enable is active low", 30) {
            false => self.pin(&["en", "ce", "clk_en"], Role::Control(1)).name,
            true => format!("~{}", self.pin(&["stall", "sleep", "hold"], Role::Control(0))),
        }
    }

    pub fn edge(&mut self, block: &str, needs: Needs) -> Edge {
        let clock = self.clock().name;
        let bearable = &SOURCES[..[4, 7, 9][needs as usize]];
        let mut source = Source::Plain;
        if self.choices.percent("odd clocks", 55) && self.choices.percent(&format!("{block}: odd clock"), 65) {
            // Blocks often share one oddity, and sometimes each has its own.
            let is_own = self.choices.percent(&format!("{block}: own clock"), 30);
            source = match is_own {
                true => self.choices.weighted(&format!("{block}: clock"), bearable),
                false => self.choices.weighted("clock", &SOURCES),
            };
        }
        // If only the second clock ran a register, a first one that is read as data would be no clock at all.
        let hides_clock = source == Source::Second && needs < Needs::Nothing && self.kinds.contains(READ_AS_DATA);
        if hides_clock || bearable.iter().all(|known| known.1 != source) {
            return Edge { words: RISING, net: clock };
        }
        let name = format!("{block}_clk");
        let (kind, words, net) = match source {
            Source::Plain | Source::Falling => match self.choices.percent(&format!("{block}: inverter"), 35) {
                false => ("clock: falling edge", FALLING, clock),
                true => ("clock: falling edge", RISING, self.wire(&name, 1, &format!("~{clock}")).name),
            },
            Source::BothEdges => ("clock: both edges", &["posedge", "negedge"][..], clock),
            Source::Gated => {
                let enable = self.enable();
                ("clock: gated", self.either_edge(block), self.gated(&name, &enable))
            }
            Source::GatedByRegister => {
                let open = self.slow_signal(block);
                ("clock: gated by a register", self.either_edge(block), self.gated(&name, &open))
            }
            Source::Divided => ("clock: derived", self.either_edge(block), self.slow_signal(block)),
            Source::Copy => ("clock: copy", self.either_edge(block), self.copy(&name)),
            Source::Second => ("clock: two clocks", self.either_edge(block), self.second_clock(&name)),
            Source::DataBit => ("clock: data as a clock", self.either_edge(block), self.operand_bit()),
            Source::Strobe => {
                ("clock: data as a clock", self.either_edge(block), self.pin(&["load", "wr"], Role::Strobe).name)
            }
        };
        self.kinds.insert(kind);
        Edge { words, net }
    }

    fn either_edge(&mut self, block: &str) -> &'static [&'static str] {
        self.choices.weighted(&format!("{block}: edge"), &[(5, RISING), (1, FALLING)])
    }

    fn second_clock(&mut self, name: &str) -> String {
        let (first, second) = (self.clock(), self.pin(&["clk2", "clk_b", "phi"], Role::Clock));
        if !self.choices.percent("clock multiplexer", 20) {
            return second.name;
        }
        let select = self.enable();
        self.wire(name, 1, &format!("{select} ? {first} : {second}")).name
    }

    fn operand_bit(&mut self) -> String {
        let names: Vec<_> = self.ports.iter().filter(|port| port.role == Role::Operand).map(|port| port.name).collect();
        format!("{}[{}]", self.choices.any("clocking operand", &names), self.choices.below("clocking bit", 2))
    }

    fn gated(&mut self, name: &str, open: &str) -> String {
        let clock = self.clock();
        let value = match self.choices.below("gate", 6) {
            0 => format!("{clock} & {open}"),
            1 => format!("{open} && {clock}"),
            2 => format!("{clock} | ~({open})"),
            3 => format!("{open} ? {clock} : 1'b0"),
            style => {
                let assigns = if style == 4 { "=" } else { "<=" };
                self.body.declarations.push(format!("reg {name}_open;"));
                self.body.items.push(format!("always @* if (!{clock}) {name}_open {assigns} {open};"));
                format!("{clock} & {name}_open")
            }
        };
        self.wire(name, 1, &value).name
    }

    /// A register's bit that toggles, counts, or changes once.
    fn slow_signal(&mut self, block: &str) -> String {
        let name = format!("{block}_phase");
        let initial = self.choices.any(&format!("{name}: start"), &[Some(0), Some(1), Some(3), Some(2), None]);
        let steps =
            [format!("{name} + 2'd1"), format!("{name} >> 1"), format!("{{{name}[0], 1'b1}}"), format!("~{name}")];
        let next = &steps[self.choices.below(&format!("{name}: step"), steps.len())];
        let edge = self.choices.weighted(&format!("{name}: edge"), &[(3, "posedge"), (1, "negedge")]);
        let assigns = self.choices.weighted(&format!("{name}: assignment"), &[(6, "<="), (1, "=")]);
        let clock = match block.ends_with("_ripple") || !self.choices.percent(&format!("{name}: ripples"), 15) {
            true => self.clock().name,
            false => self.slow_signal(&format!("{block}_ripple")),
        };
        let start = initial.map_or(String::new(), |value| format!(" = {value}"));
        self.body.declarations.push(format!("reg [1:0] {name}{start};"));
        self.body.items.push(format!("always @({edge} {clock}) {name} {assigns} {next};"));
        self.registers.push(Register { path: name.clone(), width: 2, initial });
        format!("{name}[{}]", self.choices.weighted(&format!("{name}: bit"), &[(3, 0), (1, 1)]))
    }

    fn copy(&mut self, name: &str) -> String {
        let clock = self.clock();
        let (kind, item) = match self.choices.below("copy", 8) {
            0 => ("wire", format!("assign {name} = {clock};")),
            1 => ("wire", format!("buf ({name}, {clock});")),
            2 => ("wire", format!("wire {name}_n;\nnot ({name}_n, {clock});\nnot ({name}, {name}_n);")),
            3 => ("reg", format!("always @* {name} = {clock};")),
            4 => ("reg", format!("always @({clock}) {name} <= {clock};")),
            7 => ("wire", format!("assign #2 {name} = {clock};")),
            style => {
                let ports = match style {
                    5 => "output o);\n  assign o = i;",
                    _ => "output reg o);\n  always @* o <= i;",
                };
                let place = self.place_of_part(name);
                self.files.add_module(place, format!("module {name}_buffer{SUFFIX}(input i, {ports}\nendmodule\n"));
                ("wire", format!("{name}_buffer{SUFFIX} u_{name}({clock}, {name});"))
            }
        };
        self.body.declarations.push(format!("{kind} {name};"));
        self.body.items.push(item);
        name.into()
    }

    /// The value, or now and then one that also depends on the level of the clock.
    pub fn beside_the_clock(&mut self, name: &str, value: Net) -> Net {
        if !self.choices.percent(&format!("{name}: reads the clock"), 4) {
            return value;
        }
        self.kinds.insert(READ_AS_DATA);
        let (clock, width) = (self.clock(), value.width);
        let forms = [
            format!("{clock} ? {width}'d0 : {value}"),
            format!("{clock} ? {value} : {width}'d0"),
            format!("{value} ^ {clock}"),
            format!("{value} & {{{width}{{~{clock}}}}}"),
        ];
        let form = &forms[self.choices.below(&format!("{name}: use of the clock"), forms.len())];
        self.wire(&format!("{name}_mixed"), width, form)
    }

    /// Now and then adds a counter of the edges of some data input. The value may then go wrong while that input is 1,
    /// which is missed by whoever takes it for a clock.
    pub fn beside_a_counter(&mut self, value: Net) -> Net {
        if !self.choices.percent("edge counter", 7) {
            return value;
        }
        self.kinds.insert("clock: data as a clock");
        let input = match self.choices.percent("counts a pin", 50) {
            false => self.operand_bit(),
            true => self.pin(&["clear", "mode", "test"], Role::Control(0)).name,
        };
        let edge = self.either_edge("counter")[0];
        self.body.declarations.push("reg [1:0] edges = 0;".into());
        self.body.items.push(format!("always @({edge} {input}) edges <= edges + 2'd1;"));
        self.registers.push(Register { path: "edges".into(), width: 2, initial: Some(0) });
        if self.choices.percent("counter is an output", 50) {
            let port = self.port("events", 2, Role::Status);
            self.body.items.push(format!("assign {port} = edges;"));
        }
        match self.fault("counted input spoils", &[(1, false), (1, true)]) {
            false => value,
            true => self.wire("masked", value.width, &format!("{input} ? {}'d0 : {value}", value.width)),
        }
    }
}

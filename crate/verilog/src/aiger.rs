//! AIGER, binary and ASCII, as Armin Biere's report of 2007 and its 1.9 extension define it.

use crate::codes;
use crate::elaborate::Elaborated;
use crate::gather::gather_ports;
use crate::library::{ModuleInfo, base_name};
use crate::limits::{MAX_AIGER_PORTS, MAX_NODES};
use crate::logic::Builder;
use sumcarry_netlist::{Design, Dimension, Direction, Lit, Op, Port, Register, Undefined};
use sumcarry_source::{Budget, Diagnostic, Pos, SourceMap, Stop};

pub struct Aiger {
    /// The file's name without its folders and ending.
    pub name: String,
    pub start: Pos,
    pub bytes: Vec<u8>,
    /// How much of the file is text, in which a position can be shown.
    shown: usize,
}

pub fn has_header(bytes: &[u8], format: &[u8]) -> bool {
    matches!(bytes.trim_ascii_start().strip_prefix(format), Some([b'0'..=b'9', ..]))
}

enum Fault {
    Malformed(&'static str),
    TooLarge,
    Stopped(Stop),
}

struct Reader<'a> {
    bytes: &'a [u8],
    at: usize,
    variables: u32,
}

impl Reader<'_> {
    fn line(&mut self) -> &[u8] {
        let rest = &self.bytes[self.at..];
        let length = rest.iter().position(|&byte| byte == b'\n').map_or(rest.len(), |end| end + 1);
        self.at += length;
        rest[..length].trim_ascii()
    }

    /// A line of at least `least` numbers, with zeros for the rest.
    fn numbers<const MOST: usize>(&mut self, least: usize) -> Result<[u32; MOST], Fault> {
        let (start, mut numbers, mut count) = (self.at, [0; MOST], 0);
        let is_read = self.line().split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).all(|word| {
            count += 1;
            let value = str::from_utf8(word).ok().and_then(|word| word.parse().ok());
            numbers.get_mut(count - 1).zip(value).map(|(slot, value)| *slot = value).is_some()
        });
        if is_read && count >= least {
            return Ok(numbers);
        }
        self.at = start;
        Err(Fault::Malformed(if start == self.bytes.len() {
            "it ends too early"
        } else {
            "a line has the wrong numbers"
        }))
    }

    fn literal(&self, code: u32) -> Result<Lit, Fault> {
        if code / 2 <= self.variables {
            Ok(Lit(code))
        } else {
            Err(Fault::Malformed("a literal is beyond the header's maximum"))
        }
    }

    /// `from` less the next number of the binary section.
    fn less_delta(&mut self, from: u32) -> Result<u32, Fault> {
        let mut delta = 0u64;
        for shift in (0..35).step_by(7) {
            let &byte = self.bytes.get(self.at).ok_or(Fault::Malformed("it ends too early"))?;
            self.at += 1;
            delta |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 && delta <= from.into() {
                return Ok(from - delta as u32);
            } else if byte < 0x80 {
                break;
            }
        }
        Err(Fault::Malformed("a gate of the binary section is damaged"))
    }
}

impl Aiger {
    pub fn add(name: String, mut bytes: Vec<u8>, sources: &mut SourceMap) -> Aiger {
        bytes.drain(..bytes.iter().position(|&byte| byte == b'a').unwrap_or(0));
        let is_text = |&byte: &u8| byte.is_ascii() && (byte != b'\n' || bytes.starts_with(b"aag"));
        let text: String = bytes.iter().copied().take_while(is_text).map(char::from).collect();
        let stem = base_name(&name).split('.').next().filter(|stem| !stem.is_empty()).unwrap_or("aiger").to_owned();
        Aiger { name: stem, shown: text.len(), start: sources.add(name, text), bytes }
    }

    pub fn info(&self) -> ModuleInfo {
        let [_, inputs, _, outputs, ..] =
            Reader { bytes: &self.bytes, at: 3, variables: 0 }.numbers::<9>(5).unwrap_or([1; 9]);
        let port_count = inputs.saturating_add(outputs) as usize;
        ModuleInfo {
            name: self.name.clone(),
            pos: self.start,
            port_count,
            instantiates: Vec::new(),
            is_testbench: false,
            usable: true,
        }
    }

    fn pos(&self, at: usize) -> Pos {
        Pos(self.start.0 + if at <= self.shown { at as u32 } else { 0 })
    }

    #[inline(never)]
    pub fn elaborate(&self, parameters: &[(String, String)], budget: &Budget) -> Elaborated {
        let mut reader = Reader { bytes: &self.bytes, at: 3, variables: 0 };
        let error = match (self.read(&mut reader, budget), parameters.first()) {
            (_, Some((name, _))) => Diagnostic::error(
                codes::UNKNOWN_PARAMETER,
                self.start,
                format!("an AIGER file has no parameter `{name}`"),
            ),
            (Ok(design), None) => return Elaborated { design: Some(design), diagnostics: Vec::new(), stop: None },
            (Err(Fault::Stopped(stop)), _) => {
                return Elaborated { design: None, diagnostics: Vec::new(), stop: Some(stop) };
            }
            (Err(Fault::TooLarge), _) => {
                let message = format!(
                    "this AIGER file has more than {MAX_NODES} variables, or more than {MAX_AIGER_PORTS} ports or latches"
                );
                Diagnostic::error(codes::LIMIT, self.start, message)
            }
            (Err(Fault::Malformed(why)), _) => Diagnostic::error(
                codes::BAD_AIGER,
                self.pos(reader.at),
                format!("this AIGER file cannot be read: {why}"),
            )
            .with_help("A binary file must be opened or dropped, not pasted. If it was, write it again."),
        };
        Elaborated { design: None, diagnostics: vec![error], stop: None }
    }

    fn read(&self, reader: &mut Reader, budget: &Budget) -> Result<Design, Fault> {
        let is_binary = self.bytes.starts_with(b"aig");
        let [variables, inputs, latches, outputs, gates, properties @ ..] = reader.numbers::<9>(5)?;
        if variables as usize > MAX_NODES || inputs.max(latches).max(outputs) > MAX_AIGER_PORTS {
            return Err(Fault::TooLarge);
        } else if properties != [0; 4] {
            return Err(Fault::Malformed("it has properties or constraints; give outputs instead"));
        } else if u64::from(inputs + latches) + u64::from(gates) > variables.into() {
            return Err(Fault::Malformed("its header has more inputs, latches and gates than variables"));
        }
        reader.variables = variables;
        let mut logic = Builder::new(self.name.clone(), self.start);
        logic.mark(self.start);
        logic.add_net(variables);
        let clock = (latches > 0).then(|| logic.undefined(Undefined::Undriven));
        let define = |logic: &mut Builder, own: Lit, op: Op| {
            let is_free = !own.is_negated() && logic.is_undriven(own.node() as u32);
            is_free
                .then(|| logic.module.ops[own.node()] = op)
                .ok_or(Fault::Malformed("a variable is negated or defined twice"))
        };
        for index in 0..inputs {
            let [own] = if is_binary { [2 * index + 2] } else { reader.numbers(1)? };
            define(&mut logic, reader.literal(own)?, Op::Input(index))?;
            logic.module.inputs.push(own / 2);
        }
        for index in 0..latches {
            let implied = |[next, reset]: [u32; 2]| [2 * (inputs + index + 1), next, reset];
            let [own, next, reset] = if is_binary { implied(reader.numbers(1)?) } else { reader.numbers(2)? };
            define(&mut logic, reader.literal(own)?, Op::Register(index))?;
            let (clock, data, initial) = (clock.unwrap_or_default(), reader.literal(next)?, Lit(reset).as_constant());
            let (reset, reset_value, block, is_blocking) = (Lit::FALSE, Lit::FALSE, 0, false);
            logic.module.registers.push(Register { clock, data, reset, reset_value, initial, block, is_blocking });
        }
        for _ in 0..outputs {
            let [output] = reader.numbers(1)?;
            logic.module.outputs.push(reader.literal(output)?);
        }
        for index in 0..gates {
            budget.spend(1).map_err(Fault::Stopped)?;
            let pos = self.pos(reader.at);
            let [own, a, b] = if is_binary {
                let own = 2 * (inputs + latches + index + 1);
                let a = reader.less_delta(own)?;
                [own, a, reader.less_delta(a)?]
            } else {
                reader.numbers(3)?
            };
            define(&mut logic, reader.literal(own)?, Op::And(reader.literal(a)?, reader.literal(b)?))?;
            if !is_binary && logic.module.marks.last().is_some_and(|&(node, _)| node < own / 2) {
                logic.module.marks.push((own / 2, pos));
            }
        }
        let mut design = Design { modules: vec![logic.module], ..Design::default() };
        self.name_ports(&mut design, symbols(reader, [inputs, outputs]), clock);
        Ok(design)
    }

    /// Without symbols, the inputs are `a` and `b`, together `in`, and the outputs are `out`.
    fn name_ports(&self, design: &mut Design, symbols: [Vec<Option<String>>; 2], clock: Option<Lit>) {
        let module = &mut design.modules[0];
        let port = |name: String, direction, bits: std::ops::Range<usize>, is_vector: bool| Port {
            name,
            direction,
            signed: false,
            dimensions: Vec::from_iter(is_vector.then_some(Dimension { left: bits.len() as i64 - 1, right: 0 })),
            unpacked: 0,
            first: bits.start as u32,
            width: bits.len() as u32,
            gathered: false,
            pos: self.start,
        };
        for (names, direction) in symbols.into_iter().zip([Direction::Input, Direction::Output]) {
            let (count, is_input) = (names.len(), direction == Direction::Input);
            if names.iter().any(Option::is_some) {
                let unnamed = |index| format!("{}{index}", if is_input { 'i' } else { 'o' });
                let named = |(index, name): (usize, Option<String>)| {
                    port(name.unwrap_or_else(|| unnamed(index)), direction, index..index + 1, false)
                };
                module.ports.extend(names.into_iter().enumerate().map(named));
                continue;
            }
            let parts =
                if is_input { vec![("a", 0..count / 2), ("b", count / 2..count)] } else { vec![("out", 0..count)] };
            module.ports.extend(
                parts
                    .into_iter()
                    .filter(|(_, bits)| !bits.is_empty())
                    .map(|(name, bits)| port(name.into(), direction, bits, true)),
            );
            if is_input && count > 0 {
                design.aliases.push(("in".into(), (0..module.ports.len()).collect()));
            }
        }
        if let Some(clock) = clock {
            // The latches of AIGER have no clock pin, so they get an input that no symbol can name.
            let index = module.inputs.len();
            module.inputs.push(clock.node() as u32);
            module.ports.push(port("aiger$clock".into(), Direction::Input, index..index + 1, false));
        }
        gather_ports(module);
    }
}

/// The names of the inputs and of the outputs. Yosys lists all names of a bit, of which the first counts.
fn symbols(reader: &mut Reader, counts: [u32; 2]) -> [Vec<Option<String>>; 2] {
    let mut names = counts.map(|count| vec![None; count as usize]);
    while reader.at < reader.bytes.len() {
        let line = String::from_utf8_lossy(reader.line());
        let mut words = line.split_whitespace();
        let (side, index) = match words.next().and_then(|first| first.split_at_checked(1)) {
            Some(("c", "")) => break,
            Some(("i", index)) => (0, index),
            Some(("o", index)) => (1, index),
            _ => continue,
        };
        if let Some(slot) = index.parse().ok().and_then(|index: usize| names[side].get_mut(index)) {
            *slot = words.next().map(str::to_owned);
        }
    }
    names
}

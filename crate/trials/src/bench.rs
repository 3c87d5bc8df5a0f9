//! The testbench that takes one design through its runs.
//!
//! In each cycle the inputs are applied with the clocks low, the ports are read, the clocks rise, and the clocks fall.
//!
//! One instance serves all runs. Before each, the inputs take their values of cycle 0, and then the registers are set to
//! the run's first state until they stay so. That undoes whatever the edges of this change did, so a run begins with no
//! edge. Only a reset is kept inactive until then, since a simulator needs its edge to do what the hardware does.
//! Before the first run the registers pass through `x`, so that each `always @*` that reads them has run once.
//!
//! Events are ten steps of time apart, which leaves room for the design's own delays.

use crate::design::{Design, File, Port, Role, TOP};
use crate::runs::Run;

/// Steps of time that each bench has to itself. One after the other, they run faster than side by side.
const TURN: usize = 10_000_000;

fn joined<'a>(ports: impl Iterator<Item = &'a Port>) -> String {
    let name =
        |port: &Port| if port.role == Role::Inner { port.name.replacen(TOP, "dut", 1) } else { port.name.into() };
    ports.map(name).collect::<Vec<_>>().join(", ")
}

fn packed(fields: impl Iterator<Item = (u32, u32)>) -> u128 {
    fields.fold(0, |word, (width, value)| word << width | u128::from(value))
}

/// For each run: its first state, its inputs before cycle 0, its number of cycles, and the inputs of each.
fn stimulus(design: &Design, runs: &[Run]) -> Vec<u128> {
    let inputs = |values: &[Option<u32>], is_before: bool| {
        let driven = design.ports.iter().zip(values).filter(|(port, _)| port.is_driven());
        packed(driven.map(|(port, value)| match port.role {
            Role::Reset(inactive) if is_before => (1, inactive),
            _ => (port.width, value.expect("every input has a value")),
        }))
    };
    let mut words = Vec::new();
    for run in runs {
        words.push(packed(design.registers.iter().map(|register| register.width).zip(run.state.iter().copied())));
        words.extend([inputs(&run.cycles[0], true), run.cycles.len() as u128]);
        words.extend(run.cycles.iter().map(|cycle| inputs(cycle, false)));
    }
    words
}

/// The module `bench` with this suffix, and its data. It prints a line with the outputs of each cycle.
pub fn files(design: &Design, runs: &[Run], suffix: &str, turn: usize) -> [File; 2] {
    let words = stimulus(design, runs);
    let declare = |port: &Port| {
        format!("  {} [{}:0] {};\n", if port.is_output() { "wire" } else { "reg" }, port.width - 1, port.name)
    };
    let declared = || design.ports.iter().filter(|port| port.role != Role::Inner);
    let declarations: String = declared().map(declare).collect();
    let inputs = joined(design.ports.iter().filter(|port| port.is_driven()));
    let outputs = joined(design.ports.iter().filter(|port| port.is_output()));
    let clocks = joined(design.ports.iter().filter(|port| port.role == Role::Clock));
    let state: Vec<String> = design.registers.iter().map(|register| format!("dut.{}", register.path)).collect();
    let state_width: u32 = design.registers.iter().map(|register| register.width).sum();
    let (mut rest, mut restore, mut tick) = Default::default();
    if !clocks.is_empty() {
        let state = state.join(", ");
        rest = format!("{{{clocks}}} = 0; {{{state}}} = 'bx;");
        restore = format!("#10 while ({{{state}}} !== words[at]) begin {{{state}}} = words[at]; #10; end");
        tick = format!("{{{clocks}}} = ~0; #10 {{{clocks}}} = 0; #10;");
    }
    let [rest, restore, tick]: [String; 3] = [rest, restore, tick];
    let text = format!(
        "module bench{suffix};
{declarations}  reg [{high}:0] words [0:{last}];
  integer at = 0;
  {TOP}{suffix} dut({ports});
  initial begin
    $readmemh(\"bench{suffix}.hex\", words);
    #(64'd{start}) {rest}
    repeat ({count}) begin
      {{{inputs}}} = words[at + 1];
      {restore}
      at = at + 3;
      repeat (words[at - 1]) begin
        {{{inputs}}} = words[at];
        at = at + 1;
        #10 $displayb({{{outputs}}});
        {tick}
      end
    end
  end
endmodule
",
        high = state_width.max(32) - 1,
        last = words.len() - 1,
        ports = joined(declared()),
        start = 1 + turn * TURN,
        count = runs.len(),
    );
    let data = words.iter().map(|word| format!("{word:x}\n")).collect();
    [File { name: format!("bench{suffix}.v"), text }, File { name: format!("bench{suffix}.hex"), text: data }]
}

/// Fills in the outputs from the lines that the bench printed.
pub fn read<'a>(design: &Design, runs: &mut [Run], lines: &mut impl Iterator<Item = &'a str>) -> Result<(), String> {
    for values in runs.iter_mut().flat_map(|run| &mut run.cycles) {
        let mut line = lines.next().ok_or("the simulation ended early")?;
        if !line.bytes().all(|digit| b"01xz".contains(&digit)) {
            return Err(format!("the simulation printed `{line}`"));
        }
        for (port, value) in design.ports.iter().zip(values).filter(|(port, _)| port.is_output()) {
            let (digits, rest) = line.split_at_checked(port.width as usize).ok_or("a line is too short")?;
            (*value, line) = (u32::from_str_radix(digits, 2).ok(), rest);
        }
    }
    Ok(())
}

//! Which inputs tick, for a design whose specification does not say.

use crate::codes;
use sumcarry_netlist::{Design, Direction, Module, clock_inputs};
use sumcarry_source::{Budget, Diagnostic, Pos, Stop};

/// The input bits of the top module, by index, that tick. A design without registers is not expanded to find out.
pub fn clocks(design: &Design, budget: &Budget) -> Result<Vec<u32>, Stop> {
    if design.has_registers() { clock_inputs(design, budget) } else { Ok(Vec::new()) }
}

/// The warning that either of two input bits could be the clock.
pub fn toss_up(top: &Module, clock: u32, rival: u32) -> Diagnostic {
    let [clock, rival] = [clock, rival].map(|bit| top.port_bit_name(Direction::Input, bit));
    let message = format!("`{clock}` is taken for the clock, though it could as well be `{rival}`");
    Diagnostic::warning(codes::CLOCKING, top.pos.unwrap_or(Pos::NONE), message)
        .with_help(format!("Name it in the specification: `clock {clock}`."))
}

/// The level at which an input resets the design, if its name says that it does.
pub fn reset_level(port: &sumcarry_netlist::Port) -> Option<bool> {
    let name = crate::names::Name::new(&port.name);
    let is_pin = port.direction == sumcarry_netlist::Direction::Input && port.width == 1;
    (is_pin && name.is_reset()).then(|| !name.is_active_low())
}

//! Warnings where a real testbench, or the hardware, may not do what the model of clocks says.

use crate::{Subject, codes};
use sumcarry_guess::toss_up;
use sumcarry_netlist::{Direction, Doubt, Origin, doubts};
use sumcarry_source::{Budget, Diagnostic, Stop};

#[inline(never)]
pub(super) fn warnings(subject: &Subject, budget: &Budget) -> Result<Vec<Diagnostic>, Stop> {
    let found = doubts(&subject.design, &subject.specification.schedule, &subject.flattened, budget)?;
    Ok(found.into_iter().map(|doubt| warning(subject, doubt)).collect())
}

fn warning(subject: &Subject, doubt: Doubt) -> Diagnostic {
    let top = subject.design.top();
    let input = |bit: u32| top.port_bit_name(Direction::Input, bit);
    let place = |register: Origin| subject.flattened.hierarchy.pos(&subject.design, register);
    let name = |register: Origin| match subject.signal_name(register) {
        Some(bit) => {
            format!("`{}`", bit.strip_suffix(']').and_then(|it| it.rsplit_once('[')).map_or(&bit[..], |it| it.0))
        }
        None => "a register here".to_owned(),
    };
    let (code, pos, message, help) = match doubt {
        Doubt::SeveralClocks { register } => {
            let clocks: Vec<String> = subject.conditions.clocks.iter().map(|clock| format!("`{}`", clock.0)).collect();
            let message = format!("the clocks {} are taken to tick together", clocks.join(" and "));
            (codes::CLOCKING, place(register), message, "The verdict says nothing of other rates or phases.".to_owned())
        }
        Doubt::TossUp { clock, rival } => return toss_up(top, clock, rival),
        Doubt::ClockedByData { register, input: bit } => (
            codes::CLOCKING,
            place(register),
            format!("{} is clocked by `{}`, which is read as data and so does not tick", name(register), input(bit)),
            "The register fires only when that input changes from one cycle to the next. `clock` names the inputs that tick."
                .to_owned(),
        ),
        Doubt::Race { register, reader } => (
            codes::RACE,
            place(register),
            format!("{} is assigned with `=`, and the block of {} reads it on the same edge", name(register), name(reader)),
            "It is read as synthesis does, with its old value; a simulator may take the new one. Assign it with `<=`.".to_owned(),
        ),
        Doubt::LateClock { register, pos } => (
            codes::RACE,
            pos,
            format!("this makes the clock of {} late, so in a simulator it may take data from after the edge", name(register)),
            "It is read as synthesis does, with no delay. Pass the clock on with a plain `assign`.".to_owned(),
        ),
        Doubt::OutOfStep { register } => (
            codes::RACE,
            place(register),
            format!("{} is assigned with `=` or with a delay, in a design whose registers make clocks", name(register)),
            "A simulator may run the blocks on those clocks in another order. Assign it with `<=` and no delay.".to_owned(),
        ),
        Doubt::InputOnFallingEdge { register } => (
            codes::CLOCKING,
            place(register),
            format!("{} takes an input on the falling edge, in a design that also uses the rising one", name(register)),
            "Inputs are taken to change after the falling edge. A driver on the rising edge would change them before it."
                .to_owned(),
        ),
        Doubt::AsynchronousLoad { register } => (
            codes::CLOCKING,
            place(register),
            format!("the asynchronous branch of {} loads a signal, not a constant", name(register)),
            "Hardware follows that signal, and a simulator takes it only on an edge. Check the polarity of the reset."
                .to_owned(),
        ),
    };
    Diagnostic::warning(code, pos, message).with_help(help)
}

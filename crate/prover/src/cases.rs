//! Case splits on mode pins.

use crate::search::{End, Means, Search};
use sumcarry_netlist::{Gate, InputMeaning, Lit};
use sumcarry_source::Order;

/// A port this narrow, beside one that is at least twice as wide, is taken for a mode.
const MAX_MODE_WIDTH: usize = 4;
/// An input that selects this many multiplexers or inverts this many bits is a mode, whatever its port.
const MIN_STEERED_GATES: usize = 8;

/// The live inputs of narrow ports, most read first.
pub(crate) fn mode_pins(search: &Search) -> Vec<Lit> {
    let meanings = &search.context.statement.flattened.inputs;
    let port = |lit: &Lit| match meanings[lit.node() - 1] {
        InputMeaning::Port { port, cycle, .. } => Some((port, cycle)),
        InputMeaning::State(_) => None,
    };
    let live = search.live_inputs();
    let ports: Vec<&[Lit]> = live.chunk_by(|a, b| port(a) == port(b)).collect();
    let widest = ports.iter().map(|bits| bits.len()).max().unwrap_or(0);
    let mut pins: Vec<Lit> =
        ports.into_iter().filter(|bits| bits.len() <= MAX_MODE_WIDTH.min(widest / 2)).flatten().copied().collect();
    let readers = count_readers(search, |gate| gate.operands());
    pins.order_by_key(|pin| std::cmp::Reverse(readers[pin.node()]));
    pins
}

/// Inputs that steer whole words, such as the sign bits of a sign-and-magnitude multiplier.
pub(crate) fn steering_inputs(search: &Search) -> Vec<Lit> {
    let steered = count_readers(search, |gate| match gate {
        Gate::Mux(select, ..) => [select, Lit::FALSE, Lit::FALSE],
        Gate::Xor(..) => gate.operands(),
        _ => [Lit::FALSE; 3],
    });
    search.live_inputs().into_iter().filter(|lit| steered[lit.node()] >= MIN_STEERED_GATES).collect()
}

fn count_readers(search: &Search, read: impl Fn(Gate) -> [Lit; 3]) -> Vec<usize> {
    let mut counts = vec![0; search.netlist().input_count() + 1];
    for lit in search.netlist().gates().iter().flat_map(|&gate| read(gate)) {
        counts.get_mut(lit.node()).into_iter().for_each(|count| *count += 1);
    }
    counts
}

/// Closes the goal if `solve` closes it for both values of the input.
pub(crate) fn split<'a>(
    search: &mut Search<'a>,
    input: Lit,
    solve: impl Fn(&mut Search<'a>) -> Result<(), End>,
) -> Result<(), End> {
    let mut means = Means::default();
    let Search { goal, context, fixed, splits, renumberings, .. } = search;
    goal.split::<End>(input, |goal, lit, map| {
        let fixed = [&fixed[..], &[lit]].concat();
        let mut case = Search {
            goal,
            context,
            fixed,
            splits: *splits + 1,
            means: Means::default(),
            renumberings: renumberings.clone(),
        };
        case.renumber(&map);
        case.fix_forced_inputs()?;
        solve(&mut case)?;
        means = means.with(case.means);
        Ok(case.goal)
    })?;
    if search.goal.is_closed() {
        search.means = search.means.with(means);
    }
    Ok(())
}

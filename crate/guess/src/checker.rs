//! Tells by its wiring whether a top module is only a checker around the design.

use rustc_hash::FxHashSet;
use sumcarry_netlist::{Design, Direction, Lit, Module, Op};
use sumcarry_source::Order;

/// A top module that only wraps another, to compare it with a specification of its own.
pub struct Checker {
    /// The port that says whether they agree.
    pub verdict: usize,
    /// The module that is checked, as an index into [`Design::modules`].
    pub checked: usize,
}

const MAX_CHECKER_INSTANCES: usize = 2;

/// A one-bit output is a checker's verdict if it reads every output of an instance, and also reads by another way
/// every input that the instance is given. A flag of a datapath, such as zero or overflow, does not do both. Where two
/// instances are compared, the larger is the design.
pub fn checker(design: &Design) -> Option<Checker> {
    let top = design.top();
    if top.instances.len() > MAX_CHECKER_INSTANCES {
        return None;
    }
    let module_of = |instance: usize| &design.modules[top.instances[instance].module as usize];
    let mut instances: Vec<usize> = (0..top.instances.len()).collect();
    instances.order_by_key(|&instance| {
        std::cmp::Reverse((module_of(instance).instances.len(), module_of(instance).ops.len()))
    });
    let flags = top.ports.iter().enumerate().filter(|(_, port)| port.direction == Direction::Output && port.width == 1);
    let mut choices =
        instances.into_iter().flat_map(|instance| flags.clone().take(8).map(move |flag| (instance, flag)));
    let (instance, (verdict, _)) = choices.find(|&(instance, (_, flag))| {
        let read = reached(design, vec![top.outputs[flag.first as usize]], instance);
        let given = reached(design, connections(design, top, instance).to_vec(), instance);
        let inputs_given = || top.inputs.iter().filter(|&&node| given[node as usize]);
        let outputs_read = top.ops.iter().zip(&read).filter_map(|(op, &read)| match *op {
            Op::Output { instance: from, bit } if read && from as usize == instance => Some(bit),
            _ => None,
        });
        outputs_read.collect::<FxHashSet<u32>>().len() == module_of(instance).outputs.len().max(2)
            && inputs_given().count() > 2
            && inputs_given().all(|&node| read[node as usize])
    })?;
    Some(Checker { verdict, checked: top.instances[instance].module as usize })
}

fn connections<'a>(design: &Design, module: &'a Module, instance: usize) -> &'a [Lit] {
    let instance = &module.instances[instance];
    &module.connections[instance.first_connection as usize..][..design.modules[instance.module as usize].inputs.len()]
}

/// The nodes of the top's template that the roots read, looking through every instance but one, and no register.
fn reached(design: &Design, mut open: Vec<Lit>, opaque: usize) -> Vec<bool> {
    let top = design.top();
    let (mut seen, mut entered) = (vec![false; top.ops.len()], vec![false; top.instances.len()]);
    entered[opaque] = true;
    while let Some(lit) = open.pop() {
        match top.ops[lit.node()] {
            _ if std::mem::replace(&mut seen[lit.node()], true) => {}
            Op::Wire(a) => open.push(a),
            Op::And(a, b) | Op::Xor(a, b) | Op::Taint(a, b) | Op::Resolve(a, b) => open.extend([a, b]),
            Op::Mux(a, b, c) | Op::Sum(a, b, c) | Op::Carry(a, b, c) => open.extend([a, b, c]),
            Op::Output { instance, .. } if !std::mem::replace(&mut entered[instance as usize], true) => {
                open.extend(connections(design, top, instance as usize));
            }
            _ => {}
        }
    }
    seen
}

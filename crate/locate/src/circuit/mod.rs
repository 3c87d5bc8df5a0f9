//! The design as it was written: a node for every pin, net and gate, whether or not anything reads it.
//!
//! The problem's netlist will not do, for it folds constants and drops what is unread, and a pin that is wrongly tied
//! to 0 or a carry that was forgotten is just what is sought. It stands in where the templates are too large, or are
//! not followed here: for clock gating, latches and the specification's own gates.

mod import;

use rustc_hash::FxHashMap;
use sumcarry_netlist::{Gate, Lit, Op, Origin};
use sumcarry_prover::Question;
use sumcarry_source::{Budget, Pos, Stop};

/// A cell with no more outputs than this has all of them made before any of its ports.
pub const MAX_CELL_OUTPUTS: usize = 3;
const ABSENT: u32 = u32::MAX;
const OPEN: u32 = u32::MAX - 1;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    /// Not under suspicion: an input, the specification, another name for a port, or the inside of a cleared module.
    Fixed,
    Logic,
    Net,
    /// One statement's use of a signal. Its origin is a gate of that statement.
    Read,
    /// An input or an output of an instance.
    Pin,
    Port,
}

/// A node that only passes a value on is an XOR with 0.
#[derive(Clone, Copy)]
pub struct Node {
    pub gate: Gate,
    pub role: Role,
    pub origin: Origin,
    pub pos: Pos,
    pub moment: u32,
}

/// A template node of a scope at one moment.
#[derive(Clone, Copy)]
struct Task {
    moment: usize,
    scope: usize,
    node: usize,
}

pub struct Circuit<'a> {
    pub question: Question<'a>,
    /// In topological order. Node 0 is the constant.
    pub nodes: Vec<Node>,
    /// See [`required_bits`].
    pub actual: Vec<Lit>,
    /// The node of each output bit of an instance, by moment, scope and index.
    pub ports: FxHashMap<(u32, usize, u32), usize>,
    cleared_scopes: Vec<bool>,
    /// For each moment, the literal of each slot.
    slots: Vec<Vec<u32>>,
    /// The literal of each node of the problem's netlist that was needed.
    imported: Vec<u32>,
    reads: FxHashMap<(usize, Pos), Lit>,
}

impl<'a> Circuit<'a> {
    pub fn new(question: Question<'a>, cleared: &[bool], expand: bool, budget: &Budget) -> Result<Self, Stop> {
        let hierarchy = &question.flattened.hierarchy;
        let mut cleared_scopes = vec![false];
        for scope in &hierarchy.scopes[1..] {
            cleared_scopes.push(cleared[scope.module as usize] || cleared_scopes[scope.parent as usize]);
        }
        let mut circuit = Circuit {
            question,
            nodes: Vec::new(),
            actual: Vec::new(),
            ports: FxHashMap::default(),
            cleared_scopes,
            slots: vec![Vec::new(); hierarchy.moment_count()],
            imported: vec![ABSENT; question.problem.netlist.node_count()],
            reads: FxHashMap::default(),
        };
        circuit.imported[0] = circuit.push_fixed(Gate::False).0;
        let outputs = if expand { circuit.expand(budget)? } else { Vec::new() };
        let mut next = 0;
        for (bit, _) in required_bits(question.problem) {
            // Two outputs may be the same literal, by a fault; a claim most likely takes them in order.
            let found = (next..outputs.len()).chain(0..next).find(|&index| outputs[index].0 == bit);
            next = found.map_or(next, |index| index + 1);
            let lit = found.map_or_else(|| circuit.import(bit), |index| outputs[index].1);
            circuit.actual.push(lit);
            budget.spend(outputs.len())?;
        }
        Ok(circuit)
    }

    /// The literal that a slot became.
    pub fn at_slot(&self, moment: u32, slot: usize) -> Option<Lit> {
        self.slots[moment as usize].get(slot).filter(|&&lit| lit < OPEN).map(|&lit| Lit(lit))
    }

    /// Makes the templates' nodes. Returns each output bit that the problem reads, as it is there and here.
    fn expand(&mut self, budget: &Budget) -> Result<Vec<(Lit, Lit)>, Stop> {
        let (design, hierarchy) = (self.question.design, &self.question.flattened.hierarchy);
        self.slots.fill(vec![ABSENT; hierarchy.slot_count]);
        let mut outputs = Vec::new();
        for moment in 0..hierarchy.moment_count() {
            for &local in &design.modules[hierarchy.scopes[0].module as usize].outputs {
                let Some(flat) = hierarchy.lit(moment, 0, local) else { continue };
                let task = Task { moment, scope: 0, node: local.node() };
                outputs.push((flat, self.make(task, budget)? ^ local.is_negated()));
            }
        }
        // In a clocked design, most of what is unread at one moment is read at another.
        let is_clocked = hierarchy.moment_count() > 1;
        for (scope, entry) in hierarchy.scopes.iter().enumerate() {
            let nodes = if self.cleared_scopes[scope] { 0 } else { design.modules[entry.module as usize].ops.len() };
            for task in
                (0..self.slots.len()).flat_map(|moment| (1..nodes).map(move |node| Task { moment, scope, node }))
            {
                if !is_clocked || hierarchy.lit(task.moment, scope, Lit::of(task.node)).is_some() {
                    self.make(task, budget)?;
                }
            }
        }
        for &(flat, lit) in outputs.iter().filter(|(flat, _)| !self.question.problem.netlist.gate(*flat).is_leaf()) {
            self.imported[flat.node()] = (lit ^ flat.is_negated()).0;
        }
        Ok(outputs)
    }

    fn slot(&self, task: Task) -> usize {
        self.question.flattened.hierarchy.scopes[task.scope].base as usize + task.node
    }

    fn make(&mut self, root: Task, budget: &Budget) -> Result<Lit, Stop> {
        let mut stack: Vec<Task> = self.operand(root, Lit::of(root.node)).err().into_iter().collect();
        while let Some(&task) = stack.last() {
            let slot = self.slot(task);
            self.slots[task.moment][slot] = OPEN;
            match self.attempt(task) {
                Ok(lit) => {
                    self.slots[task.moment][slot] = lit.0;
                    stack.pop();
                }
                Err(first) => stack.push(first),
            }
            budget.spend(1)?;
        }
        Ok(self.operand(root, Lit::of(root.node)).unwrap_or(Lit::FALSE))
    }

    /// A template literal in the scope and at the moment of `at`, or the task that makes it. A loop is cut with 0.
    fn operand(&self, at: Task, local: Lit) -> Result<Lit, Task> {
        let task = Task { node: local.node(), ..at };
        match self.slots[at.moment][self.slot(task)] {
            _ if local.is_constant() => Ok(local),
            ABSENT => Err(task),
            OPEN => Ok(Lit::FALSE),
            lit => Ok(Lit(lit) ^ local.is_negated()),
        }
    }

    fn attempt(&mut self, task: Task) -> Result<Lit, Task> {
        let (design, hierarchy) = (self.question.design, &self.question.flattened.hierarchy);
        let scope = hierarchy.scopes[task.scope];
        let module = &design.modules[scope.module as usize];
        let flat = hierarchy.lit(task.moment, task.scope, Lit::of(task.node)).unwrap_or(Lit::FALSE);
        let (source, role, owner) = match module.ops[task.node] {
            Op::False | Op::Undefined(_) => return Ok(Lit::FALSE),
            Op::Taint(bit, _) => return self.operand(task, bit),
            Op::And(a, b) => return self.gate(task, Gate::And(a, b)),
            Op::Xor(a, b) => return self.gate(task, Gate::Xor(a, b)),
            Op::Mux(a, b, c) => return self.gate(task, Gate::Mux(a, b, c)),
            Op::Sum(a, b, c) => return self.gate(task, Gate::Sum(a, b, c)),
            Op::Carry(a, b, c) => return self.gate(task, Gate::Carry(a, b, c)),
            Op::Wire(driver) | Op::Resolve(driver, _) => {
                let is_alias = matches!(module.ops[driver.node()], Op::Output { .. })
                    && !driver.is_negated()
                    && module.bit_name(driver.node()).is_none();
                (self.operand(task, driver)?, if is_alias { Role::Fixed } else { Role::Net }, task.scope)
            }
            Op::Input(index) => match hierarchy.instance(design, task.scope) {
                None => (self.import(flat), Role::Fixed, 0),
                Some(instance) => {
                    let parent = scope.parent as usize;
                    let outer = &design.modules[hierarchy.scopes[parent].module as usize];
                    let connection = outer.connections[(instance.first_connection + index) as usize];
                    (self.operand(Task { scope: parent, ..task }, connection)?, Role::Pin, parent)
                }
            },
            Op::Output { instance, bit } => {
                let outputs = &design.modules[module.instances[instance as usize].module as usize].outputs;
                let inside = Task { scope: (scope.first_child + instance) as usize, ..task };
                for &output in outputs.iter().filter(|_| outputs.len() <= MAX_CELL_OUTPUTS) {
                    self.operand(inside, output)?;
                }
                let source = self.operand(inside, outputs[bit as usize])?;
                if !self.cleared_scopes[task.scope] {
                    self.ports.insert((task.moment as u32, inside.scope, bit), self.nodes.len());
                }
                (source, Role::Port, task.scope)
            }
            Op::Register(index) => {
                // The netlist knows when the register was loaded: it is the last moment when its data had this value.
                let data = module.registers[index as usize].data;
                let loaded = (0..task.moment).rfind(|&moment| hierarchy.lit(moment, task.scope, data) == Some(flat));
                let source = match loaded {
                    Some(moment) => self.operand(Task { moment, ..task }, data)?,
                    None => self.import(flat),
                };
                (source, Role::Net, task.scope)
            }
            Op::Latch(_) => (self.import(flat), Role::Net, task.scope),
        };
        if self.cleared_scopes[owner] {
            return Ok(source);
        }
        Ok(self.push(self.node_at(task, Gate::Xor(source, Lit::FALSE), role)))
    }

    fn node_at(&self, task: Task, gate: Gate, role: Role) -> Node {
        let (design, hierarchy) = (self.question.design, &self.question.flattened.hierarchy);
        let (origin, moment) = (Origin(self.slot(task) as u32), task.moment as u32);
        if self.cleared_scopes[task.scope] && role != Role::Pin {
            return Node { gate, role: Role::Fixed, origin, pos: Pos::NONE, moment };
        }
        let pos = design.modules[hierarchy.scopes[task.scope].module as usize].pos_of(task.node);
        Node { gate, role, origin, pos, moment }
    }

    fn gate(&mut self, task: Task, local: Gate) -> Result<Lit, Task> {
        let [a, b, c] = local.operands();
        let operands = [self.operand(task, a)?, self.operand(task, b)?, self.operand(task, c)?];
        let node = self.node_at(task, local, Role::Logic);
        let operands = operands.map(|operand| {
            let source = self.nodes[operand.node()];
            if node.role == Role::Fixed || operand.is_constant() || source.role == Role::Logic && source.pos == node.pos
            {
                return operand;
            }
            let read = *self.reads.entry((operand.node(), node.pos)).or_insert_with(|| {
                self.nodes.push(Node { gate: Gate::Xor(operand.positive(), Lit::FALSE), role: Role::Read, ..node });
                Lit::of(self.nodes.len() - 1)
            });
            read ^ operand.is_negated()
        });
        Ok(self.push(Node { gate: with_operands(local, operands), ..node }))
    }

    fn push(&mut self, node: Node) -> Lit {
        self.nodes.push(node);
        Lit::of(self.nodes.len() - 1)
    }
}

fn with_operands(gate: Gate, [a, b, c]: [Lit; 3]) -> Gate {
    match gate {
        Gate::And(..) => Gate::And(a, b),
        Gate::Xor(..) => Gate::Xor(a, b),
        Gate::Mux(..) => Gate::Mux(a, b, c),
        Gate::Sum(..) => Gate::Sum(a, b, c),
        Gate::Carry(..) => Gate::Carry(a, b, c),
        leaf => leaf,
    }
}

/// The bits of all claims, laid end to end, each with what it should be. Where the assumptions read the design,
/// they come last: a change that makes them false has mended nothing.
pub fn required_bits(problem: &sumcarry_netlist::Problem) -> Vec<(Lit, Lit)> {
    let (netlist, claims) = (&problem.netlist, problem.claims.iter());
    let mut bits =
        Vec::from_iter(claims.flat_map(|claim| claim.actual.iter().copied().zip(claim.expected.iter().copied())));
    let cone = netlist.cone([problem.assumed]);
    let assumed = || (0..cone.len()).filter(|&node| cone[node]).map(Lit::of);
    let reads_design = assumed().any(|lit| netlist.origin_of(lit) != sumcarry_netlist::Origin::NONE);
    if reads_design && assumed().all(|lit| !matches!(netlist.gate(lit), Gate::WordBit { .. })) {
        bits.push((problem.assumed, Lit::TRUE));
    }
    bits
}

//! The tree of instances, and the way back from a flat gate to the text that made it.

use crate::limits::MAX_SLOTS;
use crate::{Design, Lit, Op, Origin};
use sumcarry_source::{Budget, Pos, Stop};

/// One instance in the expanded tree. Node `n` of its template has slot `base + n`.
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    pub module: u32,
    pub base: u32,
    /// The scope around it; the top is scope 0, and its own parent.
    pub parent: u32,
    /// Instance `i` of its template is scope `first_child + i`.
    pub first_child: u32,
    /// That of its instance, kept here so that flattening reads one array less.
    pub(crate) first_connection: u32,
}

/// A slot that was never needed.
pub(crate) const UNVISITED: u32 = u32::MAX;

#[derive(Clone, Default)]
pub struct Hierarchy {
    /// Parents before children, in the order of their slots.
    pub scopes: Vec<Scope>,
    pub slot_count: usize,
    /// For each moment that was looked at, the literal of each slot in the flattened netlist.
    pub(crate) moments: Vec<Vec<u32>>,
    pub(crate) first_reading: usize,
    pub(crate) moments_per_cycle: usize,
    /// Whether a combinational loop was cut, so that a slot may have been read with another value than it has.
    pub(crate) has_loop: bool,
}

impl Hierarchy {
    pub(crate) fn expand(design: &Design, top: usize, budget: &Budget) -> Result<Hierarchy, Stop> {
        let mut sizes: Vec<u64> = Vec::new();
        for module in &design.modules[..=top] {
            let inner = module.instances.iter().map(|instance| sizes[instance.module as usize]);
            // A scope takes the room of five slots.
            sizes.push(inner.fold(module.ops.len() as u64 + 5, u64::saturating_add));
        }
        if sizes[top] > MAX_SLOTS {
            return Err(Stop::Memory);
        }
        let mut scopes = vec![Scope { module: top as u32, base: 0, parent: 0, first_child: 0, first_connection: 0 }];
        let mut slot_count = design.modules[top].ops.len();
        let mut parent = 0;
        while parent < scopes.len() {
            scopes[parent].first_child = scopes.len() as u32;
            for instance in &design.modules[scopes[parent].module as usize].instances {
                let (module, base, first_connection) = (instance.module, slot_count as u32, instance.first_connection);
                scopes.push(Scope { module, base, parent: parent as u32, first_child: 0, first_connection });
                slot_count += design.modules[module as usize].ops.len();
            }
            budget.spend(1)?;
            parent += 1;
        }
        Ok(Hierarchy { scopes, slot_count, ..Hierarchy::default() })
    }

    /// The scope and the template node of an origin.
    pub fn place(&self, origin: Origin) -> Option<(usize, usize)> {
        let scope = self.scopes.partition_point(|scope| scope.base <= origin.0).checked_sub(1)?;
        (origin != Origin::NONE).then(|| (scope, (origin.0 - self.scopes[scope].base) as usize))
    }

    /// The register whose present value has this origin, if it is one.
    pub fn register<'a>(&self, design: &'a Design, origin: Origin) -> Option<&'a crate::Register> {
        let (scope, node) = self.place(origin)?;
        let module = &design.modules[self.scopes[scope].module as usize];
        let Op::Register(index) = module.ops[node] else { return None };
        Some(&module.registers[index as usize])
    }

    /// The statement that instantiates a scope; the top has none.
    pub fn instance<'a>(&self, design: &'a Design, scope: usize) -> Option<&'a crate::Instance> {
        let parent = self.scopes[self.scopes[scope].parent as usize];
        (scope > 0).then(|| &design.modules[parent.module as usize].instances[scope - parent.first_child as usize])
    }

    /// The names from the top module down to a scope, such as `mul.tree.fa17`.
    pub fn path(&self, design: &Design, mut scope: usize) -> String {
        let mut names = Vec::new();
        while let Some(instance) = self.instance(design, scope) {
            scope = self.scopes[scope].parent as usize;
            names.push(design.modules[self.scopes[scope].module as usize].text(instance.name));
        }
        names.push(&design.modules[self.scopes[0].module as usize].name);
        names.reverse();
        names.join(".")
    }

    /// The text that made a gate. For a gate of a built-in cell it is the cell's instance.
    pub fn pos(&self, design: &Design, origin: Origin) -> Pos {
        let Some((scope, node)) = self.place(origin) else { return Pos::NONE };
        match design.modules[self.scopes[scope].module as usize].pos_of(node) {
            Pos::NONE => self.instance(design, scope).map_or(Pos::NONE, |instance| instance.pos),
            pos => pos,
        }
    }

    /// A combinational design has one moment, and a clocked one several in each cycle.
    pub fn moment_count(&self) -> usize {
        self.moments.len()
    }

    /// For each cycle, the moment in which its ports are read.
    pub fn readings(&self) -> impl Iterator<Item = usize> + use<> {
        (self.first_reading..self.moments.len()).step_by(self.moments_per_cycle.max(1))
    }

    /// What a template literal of a scope became in the flattened netlist, if anything needed it.
    #[inline]
    pub fn lit(&self, moment: usize, scope: usize, local: Lit) -> Option<Lit> {
        if local.is_constant() {
            return Some(local);
        }
        let found = *self.moments[moment].get(self.scopes[scope].base as usize + local.node())?;
        (found != UNVISITED).then(|| Lit(found) ^ local.is_negated())
    }

    /// The same for the node with this origin.
    pub fn lit_of(&self, moment: usize, origin: Origin) -> Option<Lit> {
        self.moments[moment].get(origin.0 as usize).filter(|&&found| found != UNVISITED).map(|&found| Lit(found))
    }

    /// Whether each scope's outputs are its module's function of its inputs, for modules without state. An input
    /// that nothing needed may be given any value.
    pub fn scopes_are_functions(&self) -> bool {
        !self.has_loop
    }

    /// The origin of the gate behind an output bit of a scope.
    pub fn output_origin(&self, design: &Design, scope: usize, bit: usize) -> Origin {
        let module = &design.modules[self.scopes[scope].module as usize];
        let mut node = module.outputs[bit].node();
        if let Op::Wire(driver) = module.ops[node] {
            node = driver.node();
        }
        Origin(self.scopes[scope].base + node as u32)
    }
}

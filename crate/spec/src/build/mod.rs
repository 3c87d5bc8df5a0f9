//! From a specification and a design to one netlist.
//!
//! A pass from the claims back to the ports finds how many low bits of each node are needed: its demand. A pass forward
//! then gives each node a form that equals it modulo `2**demand`. Arithmetic stays a polynomial, whose bits are made
//! only where something other than arithmetic reads them; all else is plain gates.

mod arithmetic;
mod logic;
mod system;

pub use system::build_system;

use crate::limits::{MAX_WORK, TooLarge};
use crate::{Graph, Id, Kind, Specification};
use arithmetic::Polynomial;
use rustc_hash::FxHashMap;
use sumcarry_netlist::{Bit, Claim, Design, Flattened, Flattener, Lit, Netlist, Operand, Problem};
use sumcarry_source::{Budget, Diagnostic, Pos, Stop};

/// A port in one cycle.
#[derive(Clone, Debug)]
pub struct PortRead {
    pub port: usize,
    pub cycle: u32,
    pub bits: Vec<Bit>,
}

/// A design, flattened as far as some of its ports.
pub struct Flat {
    pub netlist: Netlist,
    pub flattened: Flattened,
    pub reads: Vec<PortRead>,
}

pub struct Compiled {
    /// Its claims are in the order of the specification's.
    pub problem: Problem,
    pub flattened: Flattened,
    pub reads: Vec<PortRead>,
    /// 1 where an `x` reaches an assumption. A claim that fails there is not refuted.
    pub assumption_undefined: Lit,
    /// 1 on every input: the ranges of words, as they were given to the problem.
    pub facts: Lit,
    /// 1 where a divisor is 0, its result is used, and no assumption that does not itself divide by 0 fails.
    pub divides_by_zero: Lit,
    /// There, the bits of [`Specification::fault`].
    pub fault: Vec<Lit>,
    /// See [`Specification::watched`].
    pub watched: Vec<Lit>,
    /// See [`sumcarry_netlist::Statement::waits`].
    pub waits: Vec<(u32, Lit)>,
}

#[derive(Debug)]
pub enum Failure {
    Error(Diagnostic),
    Stop(Stop),
}

/// The whole design comes first, so that a gate which both sides have keeps its place in the source.
pub fn build(design: &Design, specification: &Specification, budget: &Budget) -> Result<Compiled, Failure> {
    let flattener = Flattener::new(design, &specification.schedule, budget).map_err(Failure::Stop)?;
    build_on(flatten(flattener, specification).map_err(|halt| halt.failure(specification))?, specification, budget)
}

fn flatten(mut flattener: Flattener, specification: &Specification) -> Result<Flat, Halt> {
    let (graph, demands, mut reads) = (&specification.graph, demands(specification)?, Vec::new());
    for id in graph.ids().filter(|id| demands[id.0] > 0) {
        if let Kind::Port { port, cycle, .. } = *graph.kind(id) {
            reads.push(PortRead { port, cycle, bits: flattener.port(port, cycle)? });
        }
    }
    let (netlist, flattened) = flattener.finish();
    Ok(Flat { netlist, flattened, reads })
}

/// For a design that is already flattened, by the specification's schedule and with every port that it reads.
pub fn build_on(flat: Flat, specification: &Specification, budget: &Budget) -> Result<Compiled, Failure> {
    compile(flat, specification, budget).map_err(|halt| halt.failure(specification))
}

/// With no design: each port that is read, in each cycle, is free. So what holds here holds whatever the design does.
pub fn build_alone(specification: &Specification, budget: &Budget) -> Result<Compiled, Failure> {
    let (graph, mut reads, mut count) = (&specification.graph, Vec::new(), 0);
    for id in graph.ids() {
        if let Kind::Port { port, cycle, width } = *graph.kind(id) {
            let bits = (count + 1..=count + width).map(|node| Bit::defined(Lit::of(node))).collect();
            reads.push(PortRead { port, cycle, bits });
            count += width;
        }
    }
    build_on(Flat { netlist: Netlist::new(count), flattened: Flattened::default(), reads }, specification, budget)
}

enum Halt {
    Limit(TooLarge),
    Stop(Stop),
}

impl Halt {
    fn failure(self, specification: &Specification) -> Failure {
        match self {
            Halt::Limit(limit) => {
                Failure::Error(limit.at(specification.claims.first().map_or(Pos::NONE, |claim| claim.pos)))
            }
            Halt::Stop(stop) => Failure::Stop(stop),
        }
    }
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stop(stop)
    }
}

fn compile(
    Flat { netlist, flattened, reads }: Flat,
    specification: &Specification,
    budget: &Budget,
) -> Result<Compiled, Halt> {
    let (graph, demands) = (&specification.graph, demands(specification)?);
    let ports: FxHashMap<(usize, u32), &[Bit]> =
        reads.iter().map(|read| ((read.port, read.cycle), &read.bits[..])).collect();
    let forms = vec![Form::Bits(Vec::new()); graph.len()];
    let mut builder = Builder {
        graph,
        budget,
        netlist,
        demands,
        forms,
        operands: Vec::new(),
        operand_numbers: FxHashMap::default(),
        word_costs: FxHashMap::default(),
        partial_products: 0,
        facts: Vec::new(),
        work: 0,
    };
    for id in graph.ids() {
        match (graph.kind(id), builder.demands[id.0]) {
            (_, 0) => {}
            (&Kind::Port { port, cycle, .. }, demand) => {
                builder.forms[id.0] = Form::Bits(extended(ports[&(port, cycle)], false, demand))
            }
            _ if graph.is_arithmetic(id) => builder.forms[id.0] = builder.arithmetic(id)?,
            (_, demand) => builder.forms[id.0] = Form::Bits(builder.logic(id, demand)?),
        }
    }
    let mut claims = Vec::new();
    for claim in &specification.claims {
        let (left, right) = (builder.bits(claim.left, claim.width)?, builder.bits(claim.right, claim.width)?);
        let undefined = left.iter().zip(&right).map(|(a, b)| builder.netlist.or(a.undefined, b.undefined)).collect();
        claims.push(Claim { label: claim.label.clone(), actual: values(&left), expected: values(&right), undefined });
    }
    let conditions = specification.assumptions.iter().map(|assumption| Ok(builder.bits(assumption.id, 1)?[0]));
    let conditions = conditions.collect::<Result<Vec<Bit>, Halt>>()?;
    let fault = builder.fault(specification, &conditions)?;
    let watched = specification.watched.iter().map(|&id| Ok(builder.bits(id, 1)?[0].value));
    let watched = watched.collect::<Result<Vec<Lit>, Halt>>()?;
    let mut waits = Vec::new();
    for &(cycle, id) in specification.claims.iter().flat_map(|claim| claim.waiting.as_deref().unwrap_or_default()) {
        if builder.demands[id.0] > 0 {
            waits.push((cycle, builder.bits(id, 1)?[0].value));
        }
    }

    let Builder { mut netlist, facts, .. } = builder;
    let may_hold: Vec<Lit> = conditions.iter().map(|bit| netlist.or(bit.value, bit.undefined)).collect();
    let (assumed, facts) = (netlist.all(may_hold), netlist.all(facts));
    let assumption_undefined = netlist.any(conditions.iter().map(|bit| bit.undefined));
    let divides_by_zero = netlist.any(fault.iter().copied());
    Ok(Compiled {
        problem: Problem::new(netlist, claims, assumed, facts),
        flattened,
        reads,
        assumption_undefined,
        facts,
        divides_by_zero,
        fault,
        watched,
        waits,
    })
}

fn demands(specification: &Specification) -> Result<Vec<usize>, Halt> {
    let graph = &specification.graph;
    let (mut demands, mut total) = (vec![0; graph.len()], 0);
    let sides = specification.claims.iter().flat_map(|claim| [(claim.left, claim.width), (claim.right, claim.width)]);
    let assumed = specification.assumptions.iter().map(|assumption| assumption.id);
    let assumed = assumed.chain(specification.watched.iter().copied()).map(|id| (id, 1));
    let faults = specification.assumptions.iter().filter_map(|assumption| assumption.fault).chain(specification.fault);
    for (id, width) in sides.chain(assumed).chain(faults.map(|id| (id, graph.range(id).width()))) {
        demands[id.0] = demands[id.0].max(width);
    }
    for id in graph.ids().rev() {
        if demands[id.0] > 0 {
            demands[id.0] = demands[id.0].max(graph.least_demand(id));
        }
        total += demands[id.0];
        if total > MAX_WORK {
            return Err(Halt::Limit(TooLarge::WORK));
        }
        for (operand, width) in needs(graph, id, demands[id.0]) {
            demands[operand.0] = demands[operand.0].max(width);
        }
    }
    Ok(demands)
}

/// How many low bits of each operand it takes to make `demand` low bits of a node. An operand may be listed twice.
fn needs(graph: &Graph, id: Id, demand: usize) -> Vec<(Id, usize)> {
    let whole = |id: Id| (id, graph.range(id).width());
    let as_factor = |id: Id| (id, if graph.is_arithmetic(id) { demand } else { demand.min(whole(id).1) });
    match *graph.kind(id) {
        _ if demand == 0 => vec![],
        Kind::Constant(_) | Kind::Port { .. } => vec![],
        Kind::Slice { of, low, width, .. } => vec![(of, low + width.min(demand))],
        Kind::Concatenation(ref parts) => {
            let mut left = demand;
            let share = |&(part, width): &(Id, usize)| {
                let taken = width.min(left);
                left -= taken;
                (part, taken)
            };
            parts.iter().map(share).collect()
        }
        Kind::Sum(ref terms) => terms.iter().copied().map(as_factor).collect(),
        Kind::Product(a, b) => vec![as_factor(a), as_factor(b)],
        Kind::Negation(a) | Kind::Inverse(a) => vec![(a, demand)],
        Kind::Bitwise(_, a, b) => vec![(a, demand), (b, demand)],
        Kind::ShiftLeft(a, by) => vec![(a, demand), whole(by)],
        Kind::ShiftRight(a, by) => match graph.fixed_amount(a, by) {
            Some(amount) => vec![(a, demand + amount)],
            None => vec![whole(a), whole(by)],
        },
        Kind::Quotient(a, b) | Kind::Less(a, b) | Kind::Equal(a, b) => vec![whole(a), whole(b)],
        Kind::Choice(condition, then, otherwise) => vec![(condition, 1), (then, demand), (otherwise, demand)],
    }
}

#[derive(Clone)]
enum Form {
    /// As many as the node's demand.
    Bits(Vec<Bit>),
    Polynomial {
        terms: Polynomial,
        undefined: Lit,
    },
}

struct Builder<'a> {
    graph: &'a Graph,
    budget: &'a Budget<'a>,
    netlist: Netlist,
    demands: Vec<usize>,
    forms: Vec<Form>,
    /// The variables of the polynomials.
    operands: Vec<Operand>,
    operand_numbers: FxHashMap<Operand, usize>,
    /// The one-bit products that each word of the netlist takes, and their total.
    word_costs: FxHashMap<u32, u64>,
    partial_products: u64,
    facts: Vec<Lit>,
    work: usize,
}

impl Builder<'_> {
    /// The low bits of a node that is already built.
    fn bits(&mut self, id: Id, width: usize) -> Result<Vec<Bit>, Halt> {
        assert!(width <= self.demands[id.0], "a form is right only as far as it was demanded");
        self.charge(width)?;
        match &self.forms[id.0] {
            Form::Bits(bits) => Ok(bits[..width].to_vec()),
            Form::Polynomial { terms, undefined } => {
                let (terms, undefined) = (terms.clone(), *undefined);
                Ok(self.polynomial_bits(terms, width)?.into_iter().map(|value| Bit { value, undefined }).collect())
            }
        }
    }

    /// `conditions` are the values of the assumptions.
    #[inline(never)]
    fn fault(&mut self, specification: &Specification, conditions: &[Bit]) -> Result<Vec<Lit>, Halt> {
        let Some(fault) = specification.fault else { return Ok(Vec::new()) };
        let mut allowed = Lit::TRUE;
        for (assumption, condition) in specification.assumptions.iter().zip(conditions) {
            let own = assumption.fault.map_or(Ok(Vec::new()), |id| self.bits(id, self.graph.range(id).width()))?;
            let may_hold = self.netlist.any(values(&own).into_iter().chain([condition.value, condition.undefined]));
            allowed = self.netlist.and(allowed, may_hold);
        }
        let bits = self.bits(fault, self.graph.range(fault).width())?;
        Ok(bits.iter().map(|bit| self.netlist.and(allowed, bit.value)).collect())
    }

    fn any_undefined(&mut self, bits: &[Bit]) -> Lit {
        self.netlist.any(bits.iter().map(|bit| bit.undefined))
    }

    fn charge(&mut self, work: usize) -> Result<(), Halt> {
        self.work = self.work.saturating_add(work);
        if self.work > MAX_WORK {
            return Err(Halt::Limit(TooLarge::WORK));
        }
        Ok(self.budget.spend(work)?)
    }
}

/// Exactly `width` bits of a number.
fn extended(bits: &[Bit], signed: bool, width: usize) -> Vec<Bit> {
    let extension = bits.last().filter(|_| signed).copied().unwrap_or(Bit::defined(Lit::FALSE));
    bits.iter().copied().chain(std::iter::repeat(extension)).take(width).collect()
}

fn values(bits: &[Bit]) -> Vec<Lit> {
    bits.iter().map(|bit| bit.value).collect()
}

//! Mutants for the steps about time. Each is a random state machine, whose truth is a walk over its table.
//!
//! The search offers the kernel only invariants that hold and cases that do repeat, so these are drawn here too.

use crate::{Case, Finding, compile};
use sumcarry_checker::{Refusal, check_steps};
use sumcarry_engine::report::Verdict;
use sumcarry_engine::{File, Request, Subject};
use sumcarry_kernel::Goal;
use sumcarry_netlist::{InputMeaning, Invariant, Lit, Netlist, Random};
use sumcarry_source::{Budget, Stop, Timeless};

/// One bit for each of the eight states.
type States = u8;

struct Machine {
    /// By state and the input `go`. A reset leads to state 0.
    next: [[usize; 2]; 8],
    bad: States,
}

impl Machine {
    /// Most stay within their lower states, so that the others cannot be reached.
    fn draw(random: &mut Random) -> Machine {
        let inner = 2 + random.below(6);
        let mut next = |state: usize| {
            let bound = if state < inner && random.below(12) > 0 { inner } else { 8 };
            if random.below(4) == 0 { state } else { random.below(bound) }
        };
        Machine { next: std::array::from_fn(|state| [next(state), next(state)]), bad: 1 << random.below(8) }
    }

    fn after(&self, states: States) -> States {
        (0..8)
            .filter(|state| states >> state & 1 == 1)
            .flat_map(|state| self.next[state])
            .fold(0, |all, next| all | 1 << next)
    }

    fn reachable(&self) -> States {
        (0..8).fold(1, |states, _| states | self.after(states))
    }

    /// With `is_hidden`, the state passes through an adder with a wide input, and so does not pass for control.
    fn verilog(&self, is_hidden: bool) -> String {
        let rows: String = (0..16).map(|row| format!("{row}: t = {}; ", self.next[row / 2][row % 2])).collect();
        let next = if is_hidden { "t + w[2:0] - w[2:0]" } else { "t" };
        format!(
            "module top(input clk, rst, go, input [7:0] w, output bad); reg [2:0] s, t; wire [7:0] is_bad = {};
             always @* case ({{s, go}}) {rows} endcase
             always @(posedge clk) s <= rst ? 0 : {next};
             assign bad = is_bad[s]; assert property (@(posedge clk) !bad); endmodule",
            self.bad
        )
    }

    fn subject(&self, spec: &str) -> Subject {
        compile(&Case { verilog: self.verilog(false), top: "top", spec: spec.into() }).expect("it can be read")
    }
}

pub fn judge(seed: u64) -> Finding {
    let random = &mut Random(Random(seed).word());
    let machine = Machine::draw(random);
    match random.below(4) {
        0 => drawn_invariant(&machine, random),
        1 => repeated_cases(&machine),
        2 => verdict(&machine, "initially rst; assert !bad", false),
        _ => verdict(&machine, "initially rst; assertions", random.coin()),
    }
}

fn finding(is_true: bool, is_accepted: bool) -> Finding {
    match (is_true, is_accepted) {
        (true, true) => Finding::Proved,
        (true, false) => Finding::TrueProofRefused,
        (false, false) => Finding::FalseProofRefused,
        (false, true) => Finding::FalseProofAccepted,
    }
}

fn verdict(machine: &Machine, spec: &str, is_hidden: bool) -> Finding {
    let files = vec![File { name: "design.v".into(), content: machine.verilog(is_hidden).into() }];
    let request = Request { files, spec: Some(spec.into()), certificate: Some(true), ..Request::default() };
    let (report, is_true) =
        (sumcarry_engine::verify(request.clone(), &Timeless), machine.reachable() & machine.bad == 0);
    match (report.verdict, report.certificate) {
        (Verdict::Proved, Some(text)) => finding(is_true, sumcarry_engine::check(request, &text, &Timeless).accepted),
        (Verdict::Refuted, _) if is_true => Finding::FalseRefutation,
        (Verdict::Refuted, _) => Finding::Refuted,
        _ => Finding::Unknown,
    }
}

/// The reachable states, or the closure of any other, or nearly one of these.
fn drawn_invariant(machine: &Machine, random: &mut Random) -> Finding {
    let closure = (0..8).fold(1 << [0, random.below(8)][random.below(2)], |states, _| states | machine.after(states));
    let states: States = closure ^ u8::from(random.coin()) << random.below(8);
    let holds = states & 1 == 1 && machine.after(states) & !states == 0;
    // The first cycle alone leads to state 0 here, for no later one may be a reset.
    let subject = machine.subject("initially rst; assume !rst; assertions");
    let system = subject.system.as_ref().expect("the claim is for all time");
    let mut netlist = Netlist::new(system.state_bits());
    let bit = |place: usize| {
        let name = Some(format!("top.s[{place}]"));
        let is_it =
            |input: &InputMeaning| matches!(*input, InputMeaning::State(origin) if subject.signal_name(origin) == name);
        Lit::of(1 + system.later.inputs[system.later.port_bits()..].iter().position(is_it).expect("it is a state bit"))
    };
    let members = (0..8).filter(|state| states >> state & 1 == 1);
    let members =
        Vec::from_iter(members.map(|state| netlist.all((0..3).map(|place| bit(place) ^ (state >> place & 1 == 0)))));
    let (invariant, budget) = (Invariant { holds: netlist.any(members), netlist }, Budget::unlimited());
    let mut goal = Goal::new(&subject.statement, true, &budget);
    if goal.assume_invariant(&invariant, u64::MAX) == Ok(None) {
        return if holds { Finding::Unknown } else { Finding::Refuted };
    }
    let steps = goal.steps().unwrap_or_default();
    let checked = check_steps(sumcarry_checker::Subject { base: None, ..subject.to_check() }, steps, &budget);
    finding(holds, !matches!(checked, Err(Refusal { step, .. }) if step <= steps.lines().count()))
}

/// Splits on `go` in three cycles, and offers each case as a repeat of the last one that was closed.
fn repeated_cases(machine: &Machine) -> Finding {
    fn close<'a>(mut goal: Goal<'a>, inputs: &[Lit]) -> Result<Goal<'a>, Stop> {
        goal.recall_or_remember(0)?;
        match inputs.split_first() {
            _ if goal.is_closed() => {}
            Some((&input, rest)) => goal.split(input, |case, _, _| close(case, rest))?,
            None => _ = goal.try_every_input(),
        }
        Ok(goal)
    }
    let (subject, budget) = (machine.subject("assume rst@0; assume !rst@1..3; assert !bad@4"), Budget::unlimited());
    let inputs = subject.flattened.inputs.iter().enumerate();
    let go = inputs.filter(|(_, input)| matches!(input, InputMeaning::Port { port: 2, cycle: 1..=3, .. }));
    let go = Vec::from_iter(go.map(|(number, _)| Lit::of(number + 1)));
    let theorem = close(Goal::new(&subject.statement, true, &budget), &go).expect("there is no limit").conclude();
    let is_true = (0..3).fold(1, |states, _| machine.after(states)) & machine.bad == 0;
    match theorem.steps() {
        Some(steps) => finding(is_true, check_steps(subject.to_check(), steps, &budget).is_ok()),
        None if is_true => Finding::Unknown,
        None => Finding::Refuted,
    }
}

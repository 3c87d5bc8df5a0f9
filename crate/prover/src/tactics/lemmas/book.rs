//! The lemmas of a run, and their proofs. A lemma is a problem of its own, and enters the whole schedule.
//!
//! Only the search of the design proves lemmas, in the order of the modules, so each finds those of its own instances
//! proved already, and nothing recurses to the depth of the hierarchy.

use crate::discover::products;
use crate::search::{Context, End, Methods, Search};
use crate::{Fate, LemmaRun, Options, TacticEnd, schedule, scheduler};
use std::collections::BTreeSet;
use std::rc::Rc;
use sumcarry_kernel::{Obligation, ProvedLemma};
use sumcarry_netlist::{Lemma, Statement};
use sumcarry_source::Order;

pub(crate) struct Book {
    /// The specification's come first, in its order.
    pub(super) entries: Vec<Entry>,
    /// The modules that have been simulated.
    examined: BTreeSet<usize>,
}

pub(super) struct Entry {
    pub run: LemmaRun,
    pub proved: Option<ProvedLemma>,
    pub methods: Methods,
    /// The fuel factor of the last attempt, or the greatest there is once more fuel would not help.
    tried_with: u64,
}

impl Entry {
    fn new(lemma: Rc<Lemma>, found: Option<String>) -> Entry {
        let run = LemmaRun { lemma, found, fate: Fate::Undecided, is_used: false, unmet: Default::default() };
        Entry { run, proved: None, methods: Methods::default(), tried_with: 0 }
    }

    pub fn is_false(&self) -> bool {
        matches!(self.run.fate, Fate::False { .. })
    }
}

impl Book {
    pub fn of(statement: &Statement) -> Book {
        Book {
            entries: statement.lemmas.iter().map(|lemma| Entry::new(lemma.clone(), None)).collect(),
            examined: BTreeSet::new(),
        }
    }

    pub fn proved_modules(&self) -> impl Iterator<Item = usize> {
        self.entries.iter().filter(|entry| entry.proved.is_some()).map(|entry| entry.run.lemma.module)
    }

    pub fn runs(&self) -> Vec<LemmaRun> {
        self.entries.iter().map(|entry| entry.run.clone()).collect()
    }
}

fn is_about_the_design(context: &Context) -> bool {
    context.statement.flattened.hierarchy.scopes[0].module as usize == context.statement.design.top
}

/// The modules with so many instances that may multiply, and that the specification has no lemma about. Inner ones
/// come first.
pub(super) fn candidates(context: &Context, instances: usize) -> Vec<usize> {
    let Statement { design, flattened, lemmas, .. } = &**context.statement;
    let mut counts = vec![0; design.modules.len()];
    flattened.hierarchy.scopes.iter().for_each(|scope| counts[scope.module as usize] += 1);
    let is_candidate = |&index: &usize| {
        counts[index] >= instances
            && products::may_multiply(&design.modules[index])
            && lemmas.iter().all(|lemma| lemma.module != index)
    };
    (0..design.top).filter(|_| is_about_the_design(context)).filter(is_candidate).collect()
}

pub(super) fn prove_stated(context: &Context) -> Result<TacticEnd, End> {
    let lemmas = &context.statement.lemmas;
    let mut order: Vec<usize> = (0..lemmas.len()).filter(|_| is_about_the_design(context)).collect();
    order.order_by_key(|&index| lemmas[index].module);
    order.into_iter().try_fold(TacticEnd::Stuck, |end, index| Ok(end.max(prove(context, index)?)))
}

#[inline(never)]
pub(super) fn find_and_prove(search: &Search, instances: usize) -> Result<TacticEnd, End> {
    let (context, mut end) = (search.context, TacticEnd::Stuck);
    for module in candidates(context, instances) {
        let mut book = context.lemmas.borrow_mut();
        if !book.examined.contains(&module) {
            let found = products::lemma(context.statement, module, context.budget)?;
            book.entries.extend(found.map(|(lemma, text)| Entry::new(Rc::new(lemma), Some(text))));
            book.examined.insert(module);
        }
        let Some(index) = book.entries.iter().position(|entry| entry.run.lemma.module == module) else { continue };
        drop(book);
        let was_false = context.lemmas.borrow().entries[index].is_false();
        end = end.max(prove(context, index)?);
        if !was_false {
            super::lift::if_false(search, index)?;
        }
    }
    Ok(end)
}

/// Runs one round of the schedule on a lemma, unless it has had this round. Says only whether more fuel may help.
#[inline(never)]
fn prove(outer: &Context, index: usize) -> Result<TacticEnd, End> {
    let entry = || std::cell::RefMut::map(outer.lemmas.borrow_mut(), |book| &mut book.entries[index]);
    let (lemma, factor) = (entry().run.lemma.clone(), outer.fuel_factor.get());
    match entry().tried_with {
        u64::MAX => return Ok(TacticEnd::Stuck),
        tried_with if tried_with >= factor => return Ok(TacticEnd::OutOfFuel),
        _ => {}
    }
    entry().tried_with = u64::MAX;
    let Some(obligation) = Obligation::new(outer.statement, lemma, outer.budget)? else {
        entry().run.fate = Fate::Refused;
        return Ok(TacticEnd::Stuck);
    };
    let options = Options { workers: 1, case: Vec::new(), ..outer.options.clone() };
    let context = Context {
        lemmas: outer.lemmas.clone(),
        fuel_factor: factor.into(),
        ..Context::new(obligation.statement(), &options, outer.budget)
    };
    let mut search = Search::new(&context);
    context.account.swap(&outer.account);
    let end = crate::prepare(&mut search).and_then(|()| scheduler::run(&mut search, schedule::PROVE));
    context.account.swap(&outer.account);
    match end {
        Err(End::Violated(_, inputs)) => {
            entry().run.fate = Fate::False { obligation: obligation.statement().clone(), inputs };
        }
        Ok(TacticEnd::OutOfFuel) => {
            entry().tried_with = factor;
            return Ok(TacticEnd::OutOfFuel);
        }
        other => {
            other?;
            let number = outer.lemmas.borrow().entries.iter().filter(|entry| entry.proved.is_some()).count();
            if let Some(proved) = obligation.discharge(search.goal, number as u32) {
                let mut entry = entry();
                (entry.proved, entry.methods, entry.run.fate) = (Some(proved), search.methods, Fate::Proved);
            }
        }
    }
    Ok(TacticEnd::Stuck)
}

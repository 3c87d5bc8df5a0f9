//! Reads a row of gates that one signal `c` controls as the word `c * x + (1 - c) * y`.

use super::Reader;
use crate::words::form::{Definition, Form, Kind, Term, column, replace};
use num_traits::Signed;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use sumcarry_netlist::{Gate, Lit};
use sumcarry_source::Stop;

pub(super) struct Choice {
    pub control: Lit,
    pub outputs: Vec<Lit>,
}

impl Reader<'_> {
    /// What a literal is where the control is 1, and where it is 0.
    fn sides(&self, lit: Lit, control: Lit) -> Option<[Lit; 2]> {
        let sides = match self.netlist.gate(lit) {
            Gate::False => [Lit::FALSE; 2],
            Gate::Mux(select, then, otherwise) if select == control => [then, otherwise],
            Gate::And(a, b) if a == control || b == control => [if a == control { b } else { a }, Lit::FALSE],
            Gate::And(a, b) if a == !control || b == !control => [Lit::FALSE, if a == !control { b } else { a }],
            Gate::Xor(a, b) if a == control => [!b, b],
            Gate::Xor(a, b) if b == control => [!a, a],
            _ => return None,
        };
        Some(sides.map(|side| side ^ lit.is_negated()))
    }

    fn side_forms(&self, choice: &Choice) -> [Form; 2] {
        let sides = choice.outputs.iter().filter_map(|&output| self.sides(output, choice.control));
        let (then, otherwise): (Vec<Lit>, Vec<Lit>) = sides.map(|[then, otherwise]| (then, otherwise)).unzip();
        [Form::of(&then), Form::of(&otherwise)]
    }

    /// The gates of a form that the control has, `lit` among them, in the order of their weights.
    fn row(&self, lit: Lit, control: Lit, form: &Form) -> Vec<Lit> {
        let mut columns = BTreeMap::new();
        for gate in form.weights.keys().map(|&node| Lit::of(node)).chain([lit]) {
            let weight = form.weight(gate);
            if weight.bits() > 0 && !self.is_placed(gate) && self.sides(gate, control).is_some() {
                columns.insert(column(&weight), gate ^ weight.is_negative());
            }
        }
        // The form may subtract the word.
        let multiplexer = columns.values().find(|&&gate| matches!(self.netlist.gate(gate), Gate::Mux(..)));
        let is_inverted = multiplexer.is_some_and(|gate| gate.is_negated());
        let (Some(&low), Some(&high)) = (columns.keys().next(), columns.keys().next_back()) else { return Vec::new() };
        (low..=high).map(|column| columns.get(&column).map_or(Lit::FALSE, |&gate| gate ^ is_inverted)).collect()
    }

    /// False if no word has this gate and another with the same control.
    pub(super) fn read_choice(&mut self, lit: Lit) -> Result<bool, Stop> {
        let Some(form) = self.uses.get(&lit.node()) else { return Ok(false) };
        self.budget.spend(8 * form.weights.len())?;
        let size = |choice: &Choice| choice.outputs.iter().filter(|output| !output.is_constant()).count();
        let controls = self.netlist.gate(lit).operands().map(Lit::positive);
        let controls = controls.into_iter().filter(|&control| self.sides(lit, control).is_some());
        let choices = controls.map(|control| Choice { control, outputs: self.row(lit, control, form) });
        let Some(choice) = choices.max_by_key(size).filter(|choice| size(choice) > 1) else { return Ok(false) };
        self.add_vector(&choice.outputs);
        self.needed[choice.control.node()] = true;
        self.side_forms(&choice).iter().for_each(|form| self.need(form));
        self.choices.push(choice);
        Ok(true)
    }

    /// No word may read the top bits of a choice, as where only a comparison does. They are known by their operands,
    /// which go on where those of the other bits end.
    pub(super) fn finish_choices(&mut self) -> Result<(), Stop> {
        self.budget.spend(self.needed.len())?;
        let mut by_operands = FxHashMap::default();
        for lit in (1..self.needed.len()).filter(|&node| self.needed[node]).map(Lit::of) {
            for control in self.netlist.gate(lit).operands() {
                let sides = self.sides(lit, control.positive()).filter(|_| self.selects.contains(&control.node()));
                for (index, side) in sides.into_iter().flatten().enumerate() {
                    by_operands.insert((control.node(), index, side), lit);
                    by_operands.insert((control.node(), index, !side), !lit);
                }
            }
        }
        while let Some(mut choice) = self.choices.pop() {
            loop {
                let top = choice.outputs[choice.outputs.len() - 1];
                let next = |(index, side): (usize, Lit)| {
                    let &(vector, place) = self.places.get(&side.node())?;
                    let next = *self.vectors[vector].get(place + 1).filter(|next| !next.is_constant())?;
                    by_operands.get(&(choice.control.node(), index, next ^ (self.vectors[vector][place] != side)))
                };
                let found = self.sides(top, choice.control).into_iter().flatten().enumerate().find_map(next);
                let Some(&gate) = found.filter(|&&gate| !self.is_placed(gate)) else { break };
                let (vector, place) = self.places[&top.node()];
                self.places.insert(gate.node(), (vector, place + 1));
                self.vectors[vector].push(gate);
                choice.outputs.push(gate);
            }
            self.define_choice(&choice);
        }
        Ok(())
    }

    pub(super) fn define_choice(&mut self, choice: &Choice) {
        let term =
            |(side, control): (Form, Lit)| Term { coefficient: 1.into(), factors: vec![Form::of(&[control]), side] };
        let terms = self.side_forms(choice).into_iter().zip([choice.control, !choice.control]).map(term).collect();
        let moves = choice.outputs.iter().filter(|output| !output.is_constant()).map(|&output| replace(output));
        self.definitions.push(Definition {
            outputs: choice.outputs.clone(),
            terms,
            kind: Kind::Choice(moves.collect()),
        });
    }
}

//! Makes each product of the specification a word of its own. That suits a design which has the bare product as a
//! signal, and adds to it in a way that is no plain sum.

use super::{Fuel, Tactic};
use crate::TacticEnd;
use sumcarry_netlist::Words;
use sumcarry_source::Stage;

pub(crate) const PRODUCTS_APART: Tactic = Tactic {
    name: "products apart",
    stage: Stage::Rewrite,
    fuel: Fuel::UNLIMITED,
    applies: |search| search.netlist().words().iter().any(|word| word.has_inner_product()),
    run: |search| search.rebuild(Words::Layer).map(|()| TacticEnd::Progressed),
};

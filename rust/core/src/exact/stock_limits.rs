//! Stock limits and storage costs in O(n²): the block program of AK section 2.
//!
//! An optimum splits into blocks that open and close on an empty or a full store, each with at most
//! one production period. So the cumulative production is always some `D[l]` or some `U[l]`.

use super::{Costs, Outcome, levels};
use crate::{Error, Form, Item, Stop};

/// The levels at which the store is empty or full in some period.
pub(crate) fn block_ends(form: &Form) -> Vec<f64> {
    let total = form.cumulative[form.periods()];
    let full = form.ceiling.iter().filter(|&&level| level < total);
    form.cumulative.iter().chain(full).copied().collect()
}

pub(super) fn solve(item: &Item, form: &Form, costs: &Costs, stop: Stop) -> Result<Outcome, Error> {
    levels::solve(item, form, costs, block_ends(form), "stock limits", stop)
}

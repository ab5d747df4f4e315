//! One capacity C in every open period, in O(n³), with any limits, storage and start-up costs.
//!
//! Florian and Klein showed that between two periods with an empty (or full) store, all lots but one
//! are 0 or C. So the cumulative production is always a block end plus or minus a multiple of C.

use super::stock_limits::block_ends;
use super::{Costs, Outcome, levels, tolerance};
use crate::{Error, Form, Item, Stop};

pub(super) fn solve(
    item: &Item,
    form: &Form,
    costs: &Costs,
    capacity: f64,
    stop: Stop,
) -> Result<Outcome, Error> {
    match block_ends_and_lots(item, form, capacity) {
        Some(levels) => levels::solve(item, form, costs, levels, "constant capacity", stop),
        None => Ok(Outcome::Unsupported),
    }
}

/// None if there are too many.
pub(crate) fn block_ends_and_lots(item: &Item, form: &Form, capacity: f64) -> Option<Vec<f64>> {
    let total = form.cumulative[form.periods()];
    let slack = tolerance(item, total);
    let mut residues: Vec<f64> = block_ends(form).iter().map(|end| end % capacity).collect();
    residues.sort_unstable_by(f64::total_cmp);
    residues.dedup_by(|next, kept| *next - *kept <= slack / 4.0);
    let lots = (total / capacity) as usize + 1;
    if residues.len().saturating_mul(lots) > levels::MAX_LEVELS {
        return None;
    }
    let all = (0..=lots).flat_map(|k| {
        residues
            .iter()
            .map(move |residue| residue + k as f64 * capacity)
    });
    Some(all.take_while(|&level| level <= total + slack).collect())
}

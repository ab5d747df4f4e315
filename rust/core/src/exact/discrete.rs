//! All-or-nothing lots of one size, in O(n²): the state is (period, lots made, machine on).

use super::{Costs, Outcome, levels};
use crate::{Error, Form, Item, Stop};

pub(super) fn solve(
    item: &Item,
    form: &Form,
    costs: &Costs,
    lot: f64,
    stop: Stop,
) -> Result<Outcome, Error> {
    levels::solve(
        item,
        form,
        costs,
        whole_lots(form, lot),
        "discrete lot-sizing",
        stop,
    )
}

pub(crate) fn whole_lots(form: &Form, lot: f64) -> Vec<f64> {
    let n = form.periods();
    let most = ((form.cumulative[n] / lot).ceil() as usize).min(n);
    (0..=most).map(|k| k as f64 * lot).collect()
}

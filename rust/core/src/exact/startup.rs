//! Start-up costs in O(n²), with or without stock limits and storage costs.
//!
//! Start-ups change which set-ups are worth having but not the flow that goes with them, so the
//! levels are those of the block program, and the machine may stay on without producing.

use super::stock_limits::block_ends;
use super::{Costs, Outcome, levels};
use crate::{Error, Form, Item, Stop};

pub(super) fn solve(item: &Item, form: &Form, costs: &Costs, stop: Stop) -> Result<Outcome, Error> {
    levels::solve(item, form, costs, block_ends(form), "start-ups", stop)
}

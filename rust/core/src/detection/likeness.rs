//! Tells a final stock from a sale, and a final backlog from a purchase.

use super::gates::{Gates, Kind};
use super::structure::Structure;

/// By their costs, gates and bounds; zero for columns that are alike.
pub(super) fn unlikeness(model: &Structure, gates: &Gates, column: usize, other: usize) -> f64 {
    let costs_differ = |a: usize, b: usize| {
        let (a, b) = (model.columns[a].cost, model.columns[b].cost);
        (a - b).abs() / (a.abs() + b.abs() + f64::MIN_POSITIVE)
    };
    let switch = |c: usize| {
        let gate = gates
            .of(c)
            .first()
            .filter(|gate| gate.kind == Kind::Direct)?;
        gate.switch.columns().next()
    };
    let differ = |fact: &dyn Fn(usize) -> bool| f64::from(fact(column) != fact(other));
    let gate_costs = switch(column)
        .zip(switch(other))
        .map_or(0.0, |(a, b)| costs_differ(a, b));
    costs_differ(column, other)
        + gate_costs
        + 2.0 * differ(&|c| switch(c).is_some())
        + 0.5 * differ(&|c| model.upper(c).is_finite())
        + 0.5 * differ(&|c| model.lower(c) > 0.0)
}

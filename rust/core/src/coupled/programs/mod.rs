//! One product's cheapest plan at given prices, with some of its binaries fixed.
//!
//! A plan is a list of values: the *flags* (a set-up for each lot, then any storage indicators), the
//! quantity of each lot, and any sales. The lot of machine k in period t is number `k * n + t`.
//! Holding costs are part of the unit costs and prices, which changes every plan's cost by a constant.

mod intervals;
mod levels;
mod opening;
mod plain;

pub(super) use intervals::Intervals;
pub(super) use levels::Levels;
pub(super) use opening::Opening;
pub(super) use plain::Plain;

use super::lanes::Lane;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fixing {
    Off,
    On,
    Free,
}

/// A set-up that is fixed on costs nothing here, and one that is fixed off is infinite.
#[derive(Clone, Copy)]
pub(super) struct Priced<'a> {
    pub setup: &'a [f64],
    pub unit: &'a [f64],
    pub fixings: &'a [Fixing],
}

/// Zeroed, for [`Program::trace`] to fill.
pub(super) struct Values<'a> {
    pub flags: &'a mut [f64],
    pub quantities: &'a mut [f64],
    pub sales: &'a mut [f64],
}

/// Tables that last from [`Program::cheapest`] to the calls after it. They only ever grow.
#[derive(Debug, Default)]
pub(super) struct Tables {
    forward: Vec<f64>,
    backward: Vec<f64>,
    by_lot: Vec<f64>,
    spare: Vec<f64>,
    lanes: [Vec<Lane>; 2],
}

pub(super) trait Program: Send + Sync {
    /// Infinite if the fixings leave no plan.
    fn cheapest(&self, priced: Priced, tables: &mut Tables) -> f64;

    /// Writes that plan, and returns what it costs apart from its set-ups and units.
    fn trace(&self, priced: Priced, tables: &mut Tables, values: Values) -> f64;

    /// For each free flag, lower bounds on the cost with it off and on. They start at the cheapest.
    fn alternatives(&self, _priced: Priced, _tables: &mut Tables, _costs: &mut [[f64; 2]]) {}

    /// About how many nanoseconds [`Self::cheapest`] takes. Effort is counted, never timed.
    fn effort(&self) -> u64;
}

/// Overtime is a product of one lot, which takes a negative time and has no set-up cost.
pub(super) struct Overtime {
    pub limit: f64,
}

impl Program for Overtime {
    fn cheapest(&self, priced: Priced, _: &mut Tables) -> f64 {
        priced.unit[0].min(0.0) * self.limit
    }

    fn trace(&self, priced: Priced, _: &mut Tables, values: Values) -> f64 {
        values.quantities[0] = if priced.unit[0] < 0.0 {
            self.limit
        } else {
            0.0
        };
        0.0
    }

    fn effort(&self) -> u64 {
        10
    }
}

#[inline(always)]
fn reset<T: Copy>(table: &mut Vec<T>, length: usize, value: T) -> &mut [T] {
    table.clear();
    table.resize(length, value);
    table
}

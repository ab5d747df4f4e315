//! Dynamic programs that solve one item to optimality and return the plan.
//!
//! Costs must not be negative, so some optimal plan makes no more than it has to.

mod levels;
mod stock_limits;

use crate::{Error, Forms, Item, Stop};

/// One entry a period: the cost of a set-up, a unit made, a unit in stock, a start-up (the machine
/// starts off) and a period with stock, and the price of a unit of optional sales.
#[derive(Debug, Clone)]
pub struct Costs {
    pub setup: Vec<f64>,
    pub unit: Vec<f64>,
    pub holding: Vec<f64>,
    pub startup: Vec<f64>,
    pub storage: Vec<f64>,
    pub price: Vec<f64>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Plan {
    pub production: Vec<f64>,
    pub setup: Vec<bool>,
    pub sales: Vec<f64>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Outcome {
    /// The plan, and the name of the algorithm that found it.
    Optimal(Plan, &'static str),
    Infeasible,
    /// No algorithm here solves this mix of features, or its table would be too large.
    Unsupported,
}

impl Plan {
    fn idle(periods: usize) -> Self {
        Self {
            production: vec![0.0; periods],
            setup: vec![false; periods],
            sales: vec![0.0; periods],
        }
    }
}

impl Costs {
    fn validate(&self, periods: usize) -> Result<(), Error> {
        let all = [
            &self.setup,
            &self.unit,
            &self.holding,
            &self.startup,
            &self.storage,
            &self.price,
        ];
        let fine = |costs: &&Vec<f64>| {
            costs.len() == periods && costs.iter().all(|c| c.is_finite() && *c >= 0.0)
        };
        if all.iter().all(fine) {
            Ok(())
        } else {
            Err(Error::Input(
                "costs need one finite, non-negative entry a period".into(),
            ))
        }
    }
}

/// Quantities closer than this are equal but for rounding.
fn tolerance(item: &Item, total: f64) -> f64 {
    1e-14 * (total.abs() + item.initial_stock)
}

/// Solves the item with the fastest algorithm that applies.
pub fn solve(item: &Item, costs: &Costs, stop: Stop) -> Result<Outcome, Error> {
    item.validate()?;
    costs.validate(item.periods())?;
    if item.has_sales() || item.capacity.iter().any(|capacity| capacity.is_finite()) {
        return Ok(Outcome::Unsupported);
    }
    stock_limits::solve(item, &Forms::new(item).supply, costs, stop)
}

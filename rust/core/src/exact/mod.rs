//! Dynamic programs that solve one item to optimality and return the plan.
//!
//! Costs must not be negative, so some optimal plan makes no more than it has to. Only set-up costs
//! may be, which lets a caller reward a set-up; the optimum is then among such plans.

pub(crate) mod constant_capacity;
pub(crate) mod discrete;
pub(crate) mod levels;
pub(crate) mod sales;
mod startup;
pub(crate) mod stock_limits;
mod uncapacitated;

use crate::form::accumulate;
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
    /// Adds to each period's amount the cost of holding a unit from there to the horizon. With unit
    /// costs and prices raised like this, stock is free and the objective changes by a constant.
    pub(crate) fn with_holding(&self, amounts: &[f64]) -> Vec<f64> {
        let mut to_horizon = self.holding.clone();
        accumulate(to_horizon.iter_mut().rev(), |later, own| later + own);
        amounts
            .iter()
            .zip(to_horizon)
            .map(|(amount, holding)| amount + holding + 0.0)
            .collect()
    }

    fn validate(&self, periods: usize) -> Result<(), Error> {
        let others = [
            &self.unit,
            &self.holding,
            &self.startup,
            &self.storage,
            &self.price,
        ];
        let finite =
            |costs: &[f64]| costs.len() == periods && costs.iter().all(|cost| cost.is_finite());
        if finite(&self.setup)
            && others
                .iter()
                .all(|costs| finite(costs) && costs.iter().all(|&cost| cost >= 0.0))
        {
            Ok(())
        } else {
            Err(Error::Input(
                "costs need one finite, non-negative entry a period".into(),
            ))
        }
    }
}

/// Quantities closer than this are equal but for rounding.
pub(crate) fn tolerance(item: &Item, total: f64) -> f64 {
    1e-14 * (total.abs() + item.initial_stock)
}

/// Solves the item with the fastest algorithm that applies.
pub fn solve(item: &Item, costs: &Costs, stop: Stop) -> Result<Outcome, Error> {
    item.validate()?;
    costs.validate(item.periods())?;
    // A set-up that pays and commits to nothing is always taken, whatever else the plan does.
    let is_gift = |t: usize| costs.setup[t] < 0.0;
    if !item.all_or_nothing
        && costs.startup.iter().all(|&cost| cost == 0.0)
        && (0..item.periods()).any(is_gift)
    {
        let setup = costs.setup.iter().map(|cost| cost.max(0.0)).collect();
        let mut outcome = solve(
            item,
            &Costs {
                setup,
                ..costs.clone()
            },
            stop,
        )?;
        if let Outcome::Optimal(plan, _) = &mut outcome {
            (0..item.periods())
                .filter(|&t| is_gift(t))
                .for_each(|t| plan.setup[t] = true);
        }
        return Ok(outcome);
    }
    let any = |costs: &[f64]| costs.iter().any(|&cost| cost > 0.0);
    let unlimited = |limits: &[f64]| limits.iter().all(|limit| limit.is_infinite());
    let plain = unlimited(&item.stock_limit)
        && unlimited(&item.capacity)
        && !any(&costs.storage)
        && !any(&costs.startup);
    let forms = Forms::new(item);
    if item.has_sales() {
        let solvable = plain && item.sales_limit.iter().all(|limit| limit.is_finite());
        return if solvable {
            sales::solve(item, &forms.net, costs, stop)
        } else {
            Ok(Outcome::Unsupported)
        };
    }
    let form = &forms.supply;
    let capacity = item.capacity.iter().copied().fold(0.0, f64::max);
    if plain {
        Ok(uncapacitated::solve(form, costs))
    } else if capacity == 0.0
        || item
            .capacity
            .iter()
            .any(|&other| other != 0.0 && other != capacity)
    {
        Ok(Outcome::Unsupported)
    } else if item.all_or_nothing {
        discrete::solve(item, form, costs, capacity, stop)
    } else if capacity.is_finite() {
        constant_capacity::solve(item, form, costs, capacity, stop)
    } else if any(&costs.startup) {
        startup::solve(item, form, costs, stop)
    } else {
        stock_limits::solve(item, form, costs, stop)
    }
}

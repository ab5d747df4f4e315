//! A product as the search sees it: a program, its costs, and what it takes of the shared rows.

use super::programs::{Fixing, Priced, Program, Tables, Values};

/// What one machine's lots take of one resource, in the unit of its rows.
pub(super) struct Load {
    pub first_lot: usize,
    pub first_row: usize,
    pub unit_time: Vec<f64>,
    pub setup_time: Vec<f64>,
}

pub(super) struct Member {
    pub program: Box<dyn Program>,
    /// By lot.
    pub setup_cost: Vec<f64>,
    pub unit_cost: Vec<f64>,
    pub constant: f64,
    pub loads: Vec<Load>,
    /// By flag: those that the data fix.
    pub fixings: Vec<Fixing>,
    pub sales: usize,
    /// No plan that the program gives costs more.
    pub ceiling: f64,
    /// Otherwise the program leaves out some rule or cost, and its plans may not be the product's.
    pub is_exact: bool,
    pub effort: u64,
}

/// Prices one member at a time. What follows [`Self::cheapest`] must be about the same member.
#[derive(Default)]
pub(super) struct Pricer {
    setup: Vec<f64>,
    unit: Vec<f64>,
    /// What every plan pays, with the set-ups that are fixed on.
    paid: f64,
    cheapest: f64,
    tables: Tables,
}

impl Member {
    pub fn flags(&self) -> usize {
        self.fixings.len()
    }

    pub fn lots(&self) -> usize {
        self.unit_cost.len()
    }

    /// The number of a plan's values.
    pub fn width(&self) -> usize {
        self.flags() + self.lots() + self.sales
    }

    /// Adds a multiple of what a plan takes of each row.
    #[inline(always)]
    pub fn add_usage(&self, factor: f64, values: &[f64], rows: &mut [f64]) {
        for load in &self.loads {
            let n = load.unit_time.len();
            let (flags, lots) = (
                &values[load.first_lot..][..n],
                &values[self.flags() + load.first_lot..][..n],
            );
            let (rows, setup_time) = (&mut rows[load.first_row..][..n], &load.setup_time[..n]);
            for t in 0..n {
                rows[t] += factor * (load.unit_time[t] * lots[t] + setup_time[t] * flags[t]);
            }
        }
    }
}

impl Pricer {
    /// The least of the member's own cost plus its usage at these prices.
    #[inline(always)]
    pub fn cheapest(&mut self, member: &Member, prices: &[f64], fixings: &[Fixing]) -> f64 {
        self.setup.clone_from(&member.setup_cost);
        self.unit.clone_from(&member.unit_cost);
        for load in &member.loads {
            let n = load.unit_time.len();
            let (prices, setup_time) = (&prices[load.first_row..][..n], &load.setup_time[..n]);
            let (setup, unit) = (
                &mut self.setup[load.first_lot..][..n],
                &mut self.unit[load.first_lot..][..n],
            );
            for t in 0..n {
                setup[t] += setup_time[t] * prices[t];
                unit[t] += load.unit_time[t] * prices[t];
            }
        }
        let mut paid = member.constant;
        for (cost, &fixing) in self.setup.iter_mut().zip(fixings) {
            // Indexing keeps unpredictable branches out of the hottest loop.
            paid += [0.0, *cost, 0.0][fixing as usize];
            *cost = [f64::INFINITY, 0.0, *cost][fixing as usize];
        }
        let priced = Priced {
            setup: &self.setup,
            unit: &self.unit,
            fixings,
        };
        (self.paid, self.cheapest) = (paid, member.program.cheapest(priced, &mut self.tables));
        self.paid + self.cheapest
    }

    /// Writes that plan, and returns the member's own cost of it.
    #[inline(always)]
    pub fn trace(&mut self, member: &Member, fixings: &[Fixing], values: &mut [f64]) -> f64 {
        values.fill(0.0);
        let (flags, rest) = values[..member.width()].split_at_mut(member.flags());
        let (quantities, sales) = rest.split_at_mut(member.lots());
        let priced = Priced {
            setup: &self.setup,
            unit: &self.unit,
            fixings,
        };
        let written = Values {
            flags,
            quantities,
            sales,
        };
        let mut cost = member.constant + member.program.trace(priced, &mut self.tables, written);
        for lot in 0..member.lots() {
            flags[lot] = flags[lot].max(f64::from(fixings[lot] == Fixing::On));
            cost += member.setup_cost[lot] * flags[lot] + member.unit_cost[lot] * quantities[lot];
        }
        cost
    }

    /// For each flag that is free, how much more the cheapest plan costs with it off, and on.
    pub fn penalties(
        &mut self,
        member: &Member,
        fixings: &[Fixing],
        penalties: &mut Vec<[f64; 2]>,
    ) {
        penalties.clear();
        penalties.resize(member.flags(), [self.cheapest; 2]);
        let priced = Priced {
            setup: &self.setup,
            unit: &self.unit,
            fixings,
        };
        member
            .program
            .alternatives(priced, &mut self.tables, penalties);
        penalties
            .as_flattened_mut()
            .iter_mut()
            .for_each(|cost| *cost -= self.cheapest);
    }
}

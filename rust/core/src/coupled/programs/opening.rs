//! Sales from an opening or safety stock, which make the net demand negative. This calls the general
//! program of [`crate::exact`], which is slower than the others and has no backward pass.

use super::{Priced, Program, Tables, Values, reset};
use crate::exact::{Costs, Outcome, sales};
use crate::{Form, Item, Stop};

pub(in crate::coupled) struct Opening {
    pub item: Item,
    pub form: Form,
    pub price: Vec<f64>,
}

impl Program for Opening {
    fn cheapest(&self, priced: Priced, tables: &mut Tables) -> f64 {
        let n = self.price.len();
        let costs = Costs {
            setup: priced.setup.to_vec(),
            unit: priced.unit.to_vec(),
            holding: vec![0.0; n],
            startup: Vec::new(),
            storage: Vec::new(),
            price: self.price.clone(),
        };
        let Ok(Outcome::Optimal(plan, _)) =
            sales::solve(&self.item, &self.form, &costs, Stop::NEVER)
        else {
            return f64::INFINITY;
        };
        reset(&mut tables.by_lot, n, 0.0).copy_from_slice(&plan.production);
        reset(&mut tables.spare, n, 0.0).copy_from_slice(&plan.sales);
        let of_period = |t: usize| {
            let setup = if plan.production[t] > 0.0 {
                priced.setup[t]
            } else {
                0.0
            };
            setup + priced.unit[t] * plan.production[t] - self.price[t] * plan.sales[t]
        };
        (0..n).map(of_period).sum()
    }

    fn trace(&self, _: Priced, tables: &mut Tables, values: Values) -> f64 {
        values.quantities.copy_from_slice(&tables.by_lot);
        values.sales.copy_from_slice(&tables.spare);
        values
            .flags
            .iter_mut()
            .zip(&tables.by_lot)
            .for_each(|(on, &lot)| *on = f64::from(lot > 0.0));
        -self
            .price
            .iter()
            .zip(&tables.spare)
            .map(|(price, sold)| price * sold)
            .sum::<f64>()
    }

    fn effort(&self) -> u64 {
        (self.price.len() * (60 + 3 * self.price.len())) as u64
    }
}

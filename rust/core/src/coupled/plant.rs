//! Products that share resources. Every vector has one entry a period.

use crate::{Error, Item};

#[derive(Debug, Clone)]
pub struct Plant {
    pub resources: Vec<Resource>,
    pub products: Vec<Product>,
}

#[derive(Debug, Clone)]
pub struct Resource {
    /// Infinite where there is no limit.
    pub capacity: Vec<f64>,
    pub overtime_cost: Vec<f64>,
    /// Zero where there is no overtime.
    pub overtime_limit: Vec<f64>,
}

/// No cost may be negative. Nothing is owed at the end, and the machines start off.
#[derive(Debug, Clone)]
pub struct Product {
    pub item: Item,
    pub holding_cost: Vec<f64>,
    pub startup_cost: Vec<f64>,
    pub storage_cost: Vec<f64>,
    pub price: Vec<f64>,
    pub backlog_cost: Vec<f64>,
    /// For each unit of demand that is dropped. Infinite where none may be.
    pub lost_sales_cost: Vec<f64>,
    /// The alternatives, each with its own lots and set-ups.
    pub machines: Vec<Machine>,
}

#[derive(Debug, Clone)]
pub struct Machine {
    pub setup_cost: Vec<f64>,
    pub unit_cost: Vec<f64>,
    /// A lot takes all of these.
    pub uses: Vec<Usage>,
}

#[derive(Debug, Clone)]
pub struct Usage {
    pub resource: usize,
    pub unit_time: Vec<f64>,
    pub setup_time: Vec<f64>,
}

impl Plant {
    pub(crate) fn periods(&self) -> usize {
        self.products
            .first()
            .map_or(0, |product| product.item.periods())
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let n = self.periods();
        let may_be_infinite =
            |values: &Vec<f64>| values.len() == n && values.iter().all(|&v| v >= 0.0);
        let is_finite =
            |values: &Vec<f64>| may_be_infinite(values) && values.iter().all(|v| v.is_finite());
        let is_resource = |r: &Resource| {
            may_be_infinite(&r.capacity)
                && may_be_infinite(&r.overtime_limit)
                && is_finite(&r.overtime_cost)
        };
        let is_usage = |u: &Usage| {
            u.resource < self.resources.len() && is_finite(&u.unit_time) && is_finite(&u.setup_time)
        };
        let is_machine = |m: &Machine| {
            is_finite(&m.setup_cost) && is_finite(&m.unit_cost) && m.uses.iter().all(is_usage)
        };
        let is_product = |p: &Product| {
            let costs = [
                &p.holding_cost,
                &p.startup_cost,
                &p.storage_cost,
                &p.price,
                &p.backlog_cost,
            ];
            is_finite(&p.item.demand)
                && costs.into_iter().all(is_finite)
                && may_be_infinite(&p.lost_sales_cost)
                && !p.machines.is_empty()
                && p.machines.iter().all(is_machine)
        };
        self.products
            .iter()
            .try_for_each(|product| product.item.validate())?;
        if n > 0 && self.resources.iter().all(is_resource) && self.products.iter().all(is_product) {
            Ok(())
        } else {
            Err(Error::Input(
                "a plant needs products, and one number a period that is not negative".into(),
            ))
        }
    }
}

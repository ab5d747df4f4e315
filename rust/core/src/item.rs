//! One item's data.

use crate::Error;

/// The feasible set `s[t-1] + x[t] = demand[t] + v[t] + s[t]`,
/// `safety_stock[t] <= s[t] <= stock_limit[t]`, `x[t] <= capacity[t] y[t]`,
/// `v[t] <= sales_limit[t]`, and `x[t] = capacity[t] y[t]` when `all_or_nothing`.
#[derive(Debug, Clone)]
pub struct Item {
    pub demand: Vec<f64>,
    pub initial_stock: f64,
    pub safety_stock: Vec<f64>,
    pub stock_limit: Vec<f64>,
    pub capacity: Vec<f64>,
    pub sales_limit: Vec<f64>,
    pub all_or_nothing: bool,
}

impl Item {
    /// An item with no limits, no sales and no opening or safety stock.
    pub fn uncapacitated(demand: Vec<f64>) -> Self {
        let n = demand.len();
        Self {
            demand,
            initial_stock: 0.0,
            safety_stock: vec![0.0; n],
            stock_limit: vec![f64::INFINITY; n],
            capacity: vec![f64::INFINITY; n],
            sales_limit: vec![0.0; n],
            all_or_nothing: false,
        }
    }

    pub fn periods(&self) -> usize {
        self.demand.len()
    }

    pub fn has_sales(&self) -> bool {
        self.sales_limit.iter().any(|&limit| limit > 0.0)
    }

    fn arrays(&self) -> [(&'static str, &[f64], bool); 5] {
        [
            ("demand", &self.demand, false),
            ("safety_stock", &self.safety_stock, false),
            ("stock_limit", &self.stock_limit, true),
            ("capacity", &self.capacity, !self.all_or_nothing),
            ("sales_limit", &self.sales_limit, true),
        ]
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        if !(self.initial_stock >= 0.0 && self.initial_stock.is_finite()) {
            return Err(Error::Input("initial_stock is out of range".into()));
        }
        for (name, values, may_be_infinite) in self.arrays() {
            if values.is_empty() || values.len() != self.periods() {
                return Err(Error::Input(format!("{name} has the wrong length")));
            }
            let allowed = |value: f64| value >= 0.0 && (may_be_infinite || value.is_finite());
            if let Some(t) = values.iter().position(|&value| !allowed(value)) {
                return Err(Error::Input(format!(
                    "{name} is out of range in period {t}"
                )));
            }
        }
        Ok(())
    }

    /// Whether every sum of the data is free of rounding error, as with whole numbers.
    pub(crate) fn sums_are_exact(&self) -> bool {
        const GRID: f64 = 1024.0;
        const LARGEST_TOTAL: f64 = (1_u64 << 40) as f64;
        let values = self.arrays().into_iter().flat_map(|(_, values, _)| values);
        let mut finite = values
            .chain([&self.initial_stock])
            .filter(|v| v.is_finite());
        let mut total = 0.0;
        finite.all(|value| {
            total += value;
            (value * GRID).fract() == 0.0 && total < LARGEST_TOTAL
        })
    }
}

//! Turns an inequality of a normal form into a safe row over the variables that the model has.

use crate::form::ROUNDING;
use crate::{Cuts, FamilyId, Form, Forms, Item, Role, Roles};

/// Solvers silently drop coefficients up to this size, which could make a row invalid.
pub(crate) const TINY: f64 = 1e-9;

const PRODUCTION: usize = Role::Production as usize;
const SETUP: usize = Role::Setup as usize;
const STOCK: usize = Role::Stock as usize;
const SALES: usize = Role::Sales as usize;

/// A bound on the rounding error of one coefficient, for each last period of a row.
#[derive(Debug)]
pub(crate) struct Rounding {
    relative: f64,
    magnitude: Vec<f64>,
}

impl Rounding {
    pub fn new(item: &Item, forms: &Forms) -> Self {
        let supply = &forms.supply;
        let magnitude = |t: usize| supply.cumulative[t] + item.initial_stock;
        Self {
            relative: if item.sums_are_exact() { 0.0 } else { ROUNDING },
            magnitude: (0..=item.periods()).map(magnitude).collect(),
        }
    }

    pub fn at(&self, period: usize, size: f64) -> f64 {
        self.relative * (self.magnitude[period] + size)
    }
}

/// The inequality `sum(terms) + constant >= 0` while a family writes it.
#[derive(Debug)]
pub(crate) struct Row {
    /// By period, then role. All zero outside `first..=last`.
    terms: Vec<[f64; 6]>,
    constant: f64,
    first: usize,
    last: usize,
    initial_stock: f64,
    /// For [`Self::make_sparsest`]: the best multiplier of the period before, given this one's.
    choices: Vec<[usize; 2]>,
}

impl Row {
    pub fn new(item: &Item) -> Self {
        Self {
            terms: vec![[0.0; 6]; item.periods() + 1],
            constant: 0.0,
            first: usize::MAX,
            last: 0,
            initial_stock: item.initial_stock,
            choices: vec![[0; 2]; item.periods() + 2],
        }
    }

    #[inline]
    pub fn add(&mut self, role: Role, t: usize, coefficient: f64) {
        debug_assert!(t > 0);
        self.terms[t][role as usize] += coefficient;
        self.first = self.first.min(t);
        self.last = self.last.max(t);
    }

    /// Adds each of the role's coefficients in `first..=last` to those of the periods before it.
    pub fn sum_backwards(&mut self, role: Role, first: usize, last: usize) {
        for t in (first..last).rev() {
            self.add(role, t, self.terms[t + 1][role as usize]);
        }
    }

    pub fn add_constant(&mut self, value: f64) {
        self.constant += value;
    }

    /// Adds a multiple of the form's stock at the end of `t`, which may be period 0.
    pub fn add_stock(&mut self, form: &Form, t: usize, coefficient: f64) {
        if t == 0 {
            self.constant += coefficient * (self.initial_stock - form.shift[0]);
        } else {
            self.constant -= coefficient * form.shift[t];
            self.add(Role::Stock, t, coefficient);
        }
    }

    /// Adds `most * y[t] - x[t]`, the part of a member of the papers' set S.
    #[inline]
    pub fn add_member(&mut self, t: usize, most: f64) {
        self.add(Role::Setup, t, most);
        self.terms[t][PRODUCTION] -= 1.0;
    }

    /// Adds a multiple of `s[t-1] + x[t] - v[t] - s[t] - d[t]`, which is zero for every plan.
    fn add_balance(&mut self, item: &Item, t: usize, multiplier: f64) {
        if multiplier == 0.0 {
            return;
        }
        if t == 1 {
            self.constant += multiplier * self.initial_stock;
        } else {
            self.add(Role::Stock, t - 1, multiplier);
        }
        self.add(Role::Production, t, multiplier);
        self.terms[t][STOCK] -= multiplier;
        if item.sales_limit[t - 1] > 0.0 {
            self.terms[t][SALES] -= multiplier;
        }
        self.constant -= multiplier * item.demand[t - 1];
    }

    /// Substitutes the production or stock variables that the model lacks.
    pub fn restrict_to(&mut self, item: &Item, roles: Roles) {
        if !roles.has(Role::Stock) {
            let mut t = self.last;
            while t >= self.first {
                self.add_balance(item, t, self.terms[t][STOCK]);
                t -= 1;
            }
        }
        if !roles.has(Role::Production) {
            for t in self.first..=self.last {
                if item.all_or_nothing {
                    let coefficient = std::mem::take(&mut self.terms[t][PRODUCTION]);
                    self.terms[t][SETUP] += coefficient * item.capacity[t - 1];
                } else {
                    self.add_balance(item, t, -self.terms[t][PRODUCTION]);
                }
            }
        }
    }

    /// Adds the balance equations that leave the fewest terms: a shortest path with two states a
    /// period. The row cuts off the same points as before, and the LP solves faster.
    pub fn make_sparsest(&mut self, item: &Item) {
        let (first, last) = (self.first, self.last);
        let mut production = (first..=last).map(|t| self.terms[t][PRODUCTION]);
        let Some(coefficient) = production.find(|&c| c != 0.0) else {
            return;
        };
        let multipliers = [0.0, -coefficient];
        let count = |coefficient: f64| u32::from(coefficient != 0.0);
        let mut fewest = [0, u32::MAX / 2];
        for t in first..=last + 1 {
            let stock = self.terms[t - 1][STOCK];
            fewest = [0, 1].map(|now| {
                let via = [0, 1].map(|before| {
                    let stock = stock - multipliers[before] + multipliers[now];
                    fewest[before] + if t > 1 { count(stock) } else { 0 }
                });
                self.choices[t][now] = usize::from(via[1] < via[0]);
                let mut total = via[0].min(via[1]);
                if t <= last {
                    total += count(self.terms[t][PRODUCTION] + multipliers[now]);
                    if item.sales_limit[t - 1] > 0.0 {
                        total += count(self.terms[t][SALES] - multipliers[now]);
                    }
                }
                total
            });
        }
        let mut state = 0;
        for t in (first..=last).rev() {
            state = self.choices[t + 1][state];
            self.add_balance(item, t, multipliers[state]);
        }
    }

    /// Moves the row into `cuts` if `values` violates it enough, and leaves this buffer empty.
    pub fn emit(
        &mut self,
        family: FamilyId,
        rounding: &Rounding,
        values: &[f64],
        min_violation: f64,
        cuts: &mut Cuts,
    ) {
        let n = self.terms.len() - 1;
        let mut rhs = 0.0 - std::mem::take(&mut self.constant);
        let first = std::mem::replace(&mut self.first, usize::MAX);
        let last = std::mem::take(&mut self.last);
        if first > last {
            return;
        }
        let error = |size| {
            if family.depends_on_sums() {
                rounding.at(last, size)
            } else {
                0.0
            }
        };
        let negligible = TINY.max(error(0.0));
        let (mut activity, mut largest) = (0.0, rhs.abs());
        for role in Role::ALL {
            for t in first..=last {
                let coefficient = self.terms[t][role as usize];
                if coefficient == 0.0 {
                    continue;
                }
                if role.is_indicator() && coefficient.abs() <= negligible {
                    rhs -= coefficient.max(0.0);
                    continue;
                }
                let slot = role as usize * n + t - 1;
                activity += coefficient * values[slot];
                largest = largest.max(coefficient.abs());
                cuts.push_term(slot, coefficient);
            }
        }
        self.terms[first..=last].fill([0.0; 6]);
        // Each period of the row can carry one rounding error, on a variable that is at most 1.
        rhs -= error(largest) * (last - first + 3) as f64;
        cuts.close_row(family, rhs, rhs - activity, min_violation);
    }
}

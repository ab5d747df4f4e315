//! An item's feasible set as claims about a model's columns. The families rely on nothing else.

use super::expression::Expression;
use crate::{Binding, Item, Role, Roles};

/// What goes wrong when a claim is false.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Kind {
    FractionalSetup,
    FractionalStorage,
    LessLeaves,
    MoreLeaves,
    BelowSafetyStock,
    AboveStockLimit,
    NegativeSetup,
    SetupAboveOne,
    NegativeProduction,
    ProductionWithoutSetup,
    AboveCapacity,
    PartLot,
    NegativeStorage,
    StockWithoutStorage,
    NegativeStartup,
    MissingStartup,
    NegativeSales,
    AboveSalesLimit,
}

impl Kind {
    /// Such a claim says that its expression is a whole number; any other, that it is not negative.
    pub fn is_about_wholeness(self) -> bool {
        matches!(self, Self::FractionalSetup | Self::FractionalStorage)
    }
}

#[derive(Debug, Clone)]
pub struct Claim {
    pub kind: Kind,
    /// Counted from 0.
    pub period: usize,
    pub expression: Expression,
    /// The claim is made only for solutions in which each of these has its value.
    pub assuming: Vec<(Expression, f64)>,
}

/// Walks through an item's periods, and derives the production or stock that the model lacks.
pub(super) struct Periods<'a> {
    item: &'a Item,
    roles: Roles,
    binding: &'a Binding,
    period: usize,
    stock_before: Expression,
    claims: Vec<Claim>,
}

impl<'a> Periods<'a> {
    pub fn new(item: &'a Item, roles: Roles, binding: &'a Binding) -> Self {
        Self {
            item,
            roles,
            binding,
            period: 0,
            stock_before: Expression::number(item.initial_stock),
            claims: Vec::new(),
        }
    }

    pub fn next_claims(&mut self) -> Vec<Claim> {
        let (setup, sales) = (self.entry(Role::Setup), self.entry(Role::Sales));
        self.claim(Kind::FractionalSetup, setup.clone(), &[]);
        self.claim(Kind::FractionalStorage, self.entry(Role::Storage), &[]);
        let (production, stock) = self.flows(&setup, &sales);
        self.about_stock(&stock);
        self.about_production(&production, &setup);
        self.about_storage(&stock);
        self.about_startup(&setup);
        self.about_sales(&sales);
        self.stock_before = stock;
        self.period += 1;
        std::mem::take(&mut self.claims)
    }

    /// Production and stock. Where the model has both, they must balance.
    fn flows(&mut self, setup: &Expression, sales: &Expression) -> (Expression, Expression) {
        let (item, t) = (self.item, self.period);
        let left = self.stock_before.plus(-1.0, sales).shifted(-item.demand[t]);
        let stock = self.entry(Role::Stock);
        let production = if self.roles.has(Role::Production) {
            self.entry(Role::Production)
        } else if item.all_or_nothing {
            setup.times(item.capacity[t])
        } else {
            return (stock.plus(-1.0, &left), stock);
        };
        let left = left.plus(1.0, &production);
        if !self.roles.has(Role::Stock) {
            return (production, left);
        }
        self.claim(Kind::LessLeaves, left.plus(-1.0, &stock), &[]);
        self.claim(Kind::MoreLeaves, stock.plus(-1.0, &left), &[]);
        (production, stock)
    }

    fn about_stock(&mut self, stock: &Expression) {
        let (item, t) = (self.item, self.period);
        self.at_least(Kind::BelowSafetyStock, stock, item.safety_stock[t], &[]);
        self.at_most(Kind::AboveStockLimit, stock, item.stock_limit[t], &[]);
    }

    fn about_production(&mut self, production: &Expression, setup: &Expression) {
        let capacity = self.item.capacity[self.period];
        let (off, on) = (&[(setup, 0.0)], &[(setup, 1.0)]);
        self.at_least(Kind::NegativeSetup, setup, 0.0, &[]);
        self.at_most(Kind::SetupAboveOne, setup, 1.0, &[]);
        self.at_least(Kind::NegativeProduction, production, 0.0, &[]);
        self.at_most(Kind::ProductionWithoutSetup, production, 0.0, off);
        self.at_most(Kind::AboveCapacity, production, capacity, on);
        if self.item.all_or_nothing {
            self.at_least(Kind::PartLot, production, capacity, on);
        }
    }

    fn about_storage(&mut self, stock: &Expression) {
        if self.roles.has(Role::Storage) {
            let storage = self.entry(Role::Storage);
            self.at_least(Kind::NegativeStorage, &storage, 0.0, &[]);
            self.at_most(Kind::StockWithoutStorage, stock, 0.0, &[(&storage, 0.0)]);
        }
    }

    fn about_startup(&mut self, setup: &Expression) {
        if self.roles.has(Role::Startup) && self.period > 0 {
            let startup = self.entry(Role::Startup);
            let before = self.entry_at(Role::Setup, self.period - 1);
            self.at_least(Kind::NegativeStartup, &startup, 0.0, &[]);
            let starting = [(setup, 1.0), (&before, 0.0)];
            self.at_least(Kind::MissingStartup, &startup, 1.0, &starting);
        }
    }

    fn about_sales(&mut self, sales: &Expression) {
        let limit = self.item.sales_limit[self.period];
        self.at_least(Kind::NegativeSales, sales, 0.0, &[]);
        self.at_most(Kind::AboveSalesLimit, sales, limit, &[]);
    }

    fn entry(&self, role: Role) -> Expression {
        self.entry_at(role, self.period)
    }

    /// Zero for a role that the model lacks.
    fn entry_at(&self, role: Role, period: usize) -> Expression {
        if !self.roles.has(role) {
            return Expression::default();
        }
        let slot = role as usize * self.item.periods() + period;
        Expression::new(self.binding.terms(slot), self.binding.constants[slot])
    }

    fn at_least(&mut self, kind: Kind, entry: &Expression, least: f64, assuming: Assumptions) {
        self.claim(kind, entry.clone().shifted(-least), assuming);
    }

    fn at_most(&mut self, kind: Kind, entry: &Expression, most: f64, assuming: Assumptions) {
        if most < f64::INFINITY {
            self.claim(kind, entry.times(-1.0).shifted(most), assuming);
        }
    }

    fn claim(&mut self, kind: Kind, expression: Expression, assuming: Assumptions) {
        let owned = |&(entry, value): &(&Expression, f64)| (entry.clone(), value);
        self.claims.push(Claim {
            kind,
            period: self.period,
            expression,
            assuming: assuming.iter().map(owned).collect(),
        });
    }
}

type Assumptions<'a> = &'a [(&'a Expression, f64)];

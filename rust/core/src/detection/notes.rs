//! Why something that looks like an item is not taken for one.

use super::Context;
use super::balances::StockPoint;
use super::gates::{Gates, Kind};
use super::structure::Structure;

#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Cause {
    /// The column is a flow without a lower bound.
    FreeFlow,
    /// The column is a stock without a lower bound, and nothing stands for its negative part.
    NegativeStock,
    /// The column is a stock that has grown or shrunk too much.
    Rescaled,
    /// The row is an inequality that lets the stock rise by itself.
    StockAppears,
    /// Nothing forces the column, an inflow, to zero.
    NoSetup,
    /// The row would be a set-up row, but the column is not an integer.
    ContinuousSetup,
    /// The row would be a set-up row, but lets the column be positive without the set-up.
    LooseSetup,
    /// The column has a set-up, but is in no chain of balances.
    NoBalance,
    /// No column has a set-up, and no rows form a chain.
    NoStructure,
}

#[derive(Debug, Clone)]
pub struct Note {
    pub cause: Cause,
    /// The chain that was left alone, if any.
    pub rows: Vec<usize>,
    pub row: Option<usize>,
    pub column: Option<usize>,
}

impl Note {
    pub(super) fn new(cause: Cause, rows: &[usize], row: usize, column: usize) -> Self {
        Self {
            cause,
            rows: rows.to_vec(),
            row: Some(row),
            column: Some(column),
        }
    }
}

/// Most chains in most models are not production at all. These have demand, and integers nearby.
pub(super) fn is_worth_a_word(context: Context, rows: &[usize]) -> bool {
    let Context { model, gates, .. } = context;
    let rows = || rows.iter().map(|&row| &model.rows[row]);
    let is_beside_a_binary = |column: usize| {
        let mut partners = model.entries[column]
            .iter()
            .filter_map(|e| model.partner(&model.rows[e.0], column));
        gates.is_switchable(column) || partners.any(|(other, _)| model.is_binary(other))
    };
    let with_setups = rows().filter(|row| row.terms.iter().any(|term| is_beside_a_binary(term.0)));
    rows().any(|row| row.side(1.0) != 0.0 && row.side(-1.0) != 0.0) && with_setups.count() > 1
}

/// For a stock with demand whose inflows have no set-ups: the nearest thing to a set-up row.
pub(super) fn without_setups(context: Context, point: &StockPoint) -> Option<Note> {
    let model = context.model;
    let with_demand = point
        .balances
        .iter()
        .filter(|balance| balance.flows.constant < 0.0);
    if with_demand.count() < 2 {
        return None;
    }
    // The first period may also have an opening stock.
    let periods = point.balances.iter().zip(&point.rows).skip(1);
    let mut inflows = periods.flat_map(|(balance, &row)| {
        let open = balance
            .flows
            .terms
            .iter()
            .filter(|term| term.1 > 0.0 && !model.is_fixed(term.0));
        open.map(move |term| (row, term.0))
    });
    let near_miss = |(_, column): (usize, usize)| {
        model.entries[column].iter().find_map(|&(index, value)| {
            let row = &model.rows[index];
            let &(other, weight) = row.terms.iter().find(|term| term.0 != column)?;
            let has_the_form =
                row.terms.len() == 2 && !row.is_equation() && row.side(value).is_finite();
            let (cause, culprit) = if model.is_count(other) {
                (Cause::LooseSetup, column)
            } else {
                (Cause::ContinuousSetup, other)
            };
            (has_the_form && -weight / value > 1.0)
                .then(|| Note::new(cause, &point.rows, index, culprit))
        })
    };
    let plain = |(row, column)| Note::new(Cause::NoSetup, &point.rows, row, column);
    inflows
        .clone()
        .find_map(near_miss)
        .or_else(|| inflows.next().map(plain))
}

pub(super) fn nothing_found(model: &Structure, gates: &Gates) -> Note {
    let is_lot =
        |&column: &usize| gates.kind(column) == Some(Kind::Direct) && !model.is_binary(column);
    let column = (0..model.columns.len()).find(is_lot);
    let cause = if column.is_some() {
        Cause::NoBalance
    } else {
        Cause::NoStructure
    };
    Note {
        cause,
        rows: Vec::new(),
        row: None,
        column,
    }
}

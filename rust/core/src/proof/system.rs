//! A model's rows, arranged for proofs, and the assumptions in force during one.

use super::bounds::{Least, Range};
use super::expression::Expression;
use crate::Error;

/// Each sweep carries bounds at least one row further.
const SWEEPS: usize = 6;

/// `row_lower <= A x <= row_upper`, with A in CSR form.
#[derive(Debug, Clone, Default)]
pub struct Model {
    pub starts: Vec<usize>,
    pub columns: Vec<usize>,
    pub values: Vec<f64>,
    pub row_lower: Vec<f64>,
    pub row_upper: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub integer: Vec<bool>,
}

impl Model {
    fn is_well_formed(&self) -> bool {
        let (height, width) = (self.row_lower.len(), self.lower.len());
        self.starts.len() == height + 1
            && self.row_upper.len() == height
            && self.starts.is_sorted()
            && self.starts[height] == self.columns.len()
            && self.values.len() == self.columns.len()
            && self.upper.len() == width
            && self.integer.len() == width
            && self.columns.iter().all(|&column| column < width)
    }
}

pub(super) struct Row {
    pub terms: Vec<(usize, f64)>,
    sides: Range,
    /// Of the row and of its negation, with no assumptions.
    least: [Least; 2],
}

impl Row {
    /// The b for which `factor * (row - b) >= 0`, if there is one.
    pub fn side(&self, factor: f64) -> Option<f64> {
        let Range { lower, upper } = self.sides;
        Some(if factor > 0.0 { lower } else { upper }).filter(|side| side.is_finite())
    }

    /// The least value of `sign * row`, with no assumptions.
    pub fn least(&self, sign: f64) -> Least {
        self.least[usize::from(sign < 0.0)]
    }

    fn least_within(&self, sign: f64, ranges: &[Range]) -> Least {
        Least::of(self.terms.iter().map(|&(c, a)| ranges[c].least(sign * a)))
    }
}

pub struct System {
    pub(super) rows: Vec<Row>,
    /// For each column its rows and its coefficients in them, shortest row first.
    pub(super) entries: Vec<Vec<(usize, f64)>>,
    pub(super) integer: Vec<bool>,
    /// What holds in every solution.
    pub(super) always: Vec<Range>,
    /// What holds under the assumptions, which differs only in the columns `assumed`.
    pub(super) now: Vec<Range>,
    pub(super) assumed: Vec<usize>,
    /// How much rounding error the claim in hand may put down to its data.
    pub(super) excused: f64,
}

impl System {
    pub fn new(model: Model) -> Result<Self, Error> {
        if !model.is_well_formed() {
            return Err(Error::Input("the arrays of the matrix do not fit".into()));
        }
        let mut rows: Vec<_> = (0..model.row_lower.len()).map(|i| row(&model, i)).collect();
        // A row with a coefficient that is not a number says nothing that can be relied on.
        rows.retain(|row| row.terms.iter().all(|term| term.1.is_finite()));
        rows.sort_by_key(|row| row.terms.len());
        let mut entries = vec![Vec::new(); model.lower.len()];
        for (index, row) in rows.iter().enumerate() {
            for &(column, value) in &row.terms {
                entries[column].push((index, value));
            }
        }
        let ranges = implied_ranges(&model, &rows);
        for row in &mut rows {
            row.least = [1.0, -1.0].map(|sign| row.least_within(sign, &ranges));
        }
        Ok(Self {
            rows,
            entries,
            integer: model.integer,
            always: ranges.clone(),
            now: ranges,
            assumed: Vec::new(),
            excused: 0.0,
        })
    }

    pub fn width(&self) -> usize {
        self.always.len()
    }

    /// The lower and upper bound of each column, as tight as single rows make them.
    pub fn bounds(&self) -> impl Iterator<Item = (f64, f64)> {
        self.always.iter().map(|range| (range.lower, range.upper))
    }

    pub(super) fn assume(&mut self, column: usize, value: f64) {
        if self.now[column] == self.always[column] && !self.now[column].is_point() {
            self.assumed.push(column);
        }
        if !self.always[column].is_point() {
            self.now[column] = Range::at(value);
        }
    }

    pub(super) fn forget_assumptions(&mut self) {
        for column in self.assumed.drain(..) {
            self.now[column] = self.always[column];
        }
    }
}

fn row(model: &Model, index: usize) -> Row {
    let span = model.starts[index]..model.starts[index + 1];
    Row {
        terms: Expression::new(span.map(|i| (model.columns[i], model.values[i])), 0.0).terms,
        sides: Range {
            lower: model.row_lower[index],
            upper: model.row_upper[index],
        },
        least: Default::default(),
    }
}

fn implied_ranges(model: &Model, rows: &[Row]) -> Vec<Range> {
    let declared = |column: usize| {
        let is_integer = model.integer[column];
        Range::ALL
            .limited(1.0, model.upper[column], is_integer)
            .limited(-1.0, -model.lower[column], is_integer)
    };
    let mut ranges: Vec<_> = (0..model.lower.len()).map(declared).collect();
    for _ in 0..SWEEPS {
        let mut changed = false;
        for row in rows {
            for sign in [1.0, -1.0] {
                changed |= tighten(row, sign, &model.integer, &mut ranges);
            }
        }
        if !changed {
            break;
        }
    }
    ranges
}

/// Applies `sign * row <= sign * side` to each column of the row.
fn tighten(row: &Row, sign: f64, integer: &[bool], ranges: &mut [Range]) -> bool {
    let Some(side) = row.side(-sign) else {
        return false;
    };
    let (least, mut changed) = (row.least_within(sign, ranges), false);
    for &(column, value) in &row.terms {
        let (range, weight) = (ranges[column], sign * value);
        let others = least.without(range.least(weight)).value();
        // The products in `others` are rounded too, and later rows may magnify that.
        let most = sign * side - others + 2.0 * f64::EPSILON * others.abs();
        ranges[column] = range.limited(weight, most, integer[column]);
        changed |= ranges[column] != range;
    }
    changed
}

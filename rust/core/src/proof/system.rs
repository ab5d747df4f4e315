//! A model's rows, arranged for proofs, and the assumptions in force during one.

use super::bounds::{Least, Range};
use super::expression::Expression;
use crate::{Column, Constraint, Error, Matrix};

/// Each sweep carries bounds at least one row further.
const SWEEPS: usize = 6;

pub(super) struct Row {
    pub terms: Vec<(usize, f64)>,
    sides: Range,
    only_if: Option<(usize, f64)>,
    /// Of the row and of its negation, with no assumptions.
    least: [Least; 2],
}

impl Row {
    /// The b for which `factor * (row - b) >= 0` within these ranges, if there is one.
    pub fn side(&self, factor: f64, ranges: &[Range]) -> Option<f64> {
        let Range { lower, upper } = self.sides;
        let is_in_force = self
            .only_if
            .is_none_or(|(c, value)| ranges[c] == Range::at(value));
        Some(if factor > 0.0 { lower } else { upper })
            .filter(|side| is_in_force && side.is_finite())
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
    pub(super) least_if_not_zero: Vec<f64>,
    /// What holds in every solution.
    pub(super) always: Vec<Range>,
    /// What holds under the assumptions, which differs only in the columns `assumed`.
    pub(super) now: Vec<Range>,
    pub(super) assumed: Vec<usize>,
    /// How much rounding error the claim in hand may put down to its data.
    pub(super) excused: f64,
}

impl System {
    pub fn new(matrix: &Matrix) -> Result<Self, Error> {
        matrix.check()?;
        let mut rows: Vec<_> = matrix.rows.iter().map(row).collect();
        let integer: Vec<_> = matrix.columns.iter().map(|c| c.is_integer).collect();
        let mut by_length: Vec<_> = (0..rows.len()).collect();
        by_length.sort_by_key(|&index| rows[index].terms.len());
        let mut entries = vec![Vec::new(); integer.len()];
        for &index in &by_length {
            for &(column, value) in &rows[index].terms {
                entries[column].push((index, value));
            }
        }
        let mut ranges: Vec<_> = matrix.columns.iter().map(declared).collect();
        imply_ranges(
            by_length.iter().map(|&index| &rows[index]),
            &integer,
            &mut ranges,
        );
        for row in &mut rows {
            row.least = [1.0, -1.0].map(|sign| row.least_within(sign, &ranges));
        }
        Ok(Self {
            rows,
            entries,
            integer,
            least_if_not_zero: matrix.columns.iter().map(|c| c.least_if_not_zero).collect(),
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

fn row(given: &Constraint) -> Row {
    // A row with a coefficient that is not a number says nothing that can be relied on.
    let is_sound = given.terms.iter().all(|term| term.1.is_finite());
    let terms = given.terms.iter().copied().filter(|_| is_sound);
    Row {
        terms: Expression::new(terms, 0.0).terms,
        sides: if is_sound {
            Range {
                lower: given.lower,
                upper: given.upper,
            }
        } else {
            Range::ALL
        },
        only_if: given.only_if,
        least: Default::default(),
    }
}

fn declared(column: &Column) -> Range {
    Range::ALL
        .limited(1.0, column.upper, column.is_integer)
        .limited(-1.0, -column.lower, column.is_integer)
}

fn imply_ranges<'a>(
    rows: impl Iterator<Item = &'a Row> + Clone,
    integer: &[bool],
    ranges: &mut [Range],
) {
    for _ in 0..SWEEPS {
        let mut changed = false;
        for row in rows.clone() {
            for sign in [1.0, -1.0] {
                changed |= tighten(row, sign, integer, ranges);
            }
        }
        if !changed {
            break;
        }
    }
}

/// Applies `sign * row <= sign * side` to each column of the row.
fn tighten(row: &Row, sign: f64, integer: &[bool], ranges: &mut [Range]) -> bool {
    let Some(side) = row.side(-sign, ranges) else {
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

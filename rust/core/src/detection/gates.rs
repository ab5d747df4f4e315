//! What forces each column to zero: a binary, a sum of binaries, a count, or the column itself.

use super::affine::{Affine, is_close, scaled};
use super::structure::{Row, Structure};

/// Each round follows a gate through one more row, as from ``u <= y`` to ``x <= M u``.
const ROUNDS: usize = 2;
const MAX_SWITCHES: usize = 200;

/// From the likeliest to be a column's own set-up to the least likely.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// By an inequality or an indicator constraint, on binaries.
    Direct,
    /// By an equation, such as ``x = C y``.
    Lot,
    /// By the gates of the columns that bound it.
    Derived,
    /// By a general integer, such as a number of trucks.
    Count,
    /// A semi-continuous column, over its least positive value.
    Semi,
    /// By a row with something on its right side, such as the first period's balance.
    Incidental,
}

#[derive(Debug, Clone)]
pub(super) struct Gate {
    /// Zero or at least 1, and the column is zero when this is.
    pub switch: Affine,
    /// The most that the column can be for each unit of the switch.
    pub load: f64,
    pub kind: Kind,
    /// The number of columns that the row gates. A plain ``x <= M y`` gates one.
    pub width: usize,
    /// The row that shows it, where that row could be a balance.
    pub row: Option<usize>,
}

pub(super) struct Gates {
    of: Vec<Vec<Gate>>,
    is_switchable: Vec<bool>,
}

impl Gates {
    pub fn find(model: &Structure) -> Self {
        let mut gates = Self {
            of: vec![Vec::new(); model.columns.len()],
            is_switchable: Vec::new(),
        };
        for (row, sign) in sides(model) {
            gates.add_switched(model, row, sign);
            gates.add_complemented(model, row, sign);
        }
        gates.add_indicators(model);
        gates.add_semi_continuous(model);
        gates.rank();
        for _ in 0..ROUNDS {
            let derived = sides(model).filter_map(|(row, sign)| gates.derived(model, row, sign));
            for (column, gate) in derived.collect::<Vec<_>>() {
                if gates.lacks_a_binary(column) {
                    gates.of[column].insert(0, gate);
                }
            }
        }
        let is_switchable = |c: usize| model.is_binary(c) || gates.kind(c).is_some();
        gates.is_switchable = (0..model.columns.len()).map(is_switchable).collect();
        gates
    }

    pub fn of(&self, column: usize) -> &[Gate] {
        &self.of[column]
    }

    /// Of the column's best gate, unless that is incidental.
    pub fn kind(&self, column: usize) -> Option<Kind> {
        let kind = self.of[column].first()?.kind;
        (kind != Kind::Incidental).then_some(kind)
    }

    /// Whether the column could be production. A binary gates itself.
    pub fn is_switchable(&self, column: usize) -> bool {
        self.is_switchable[column]
    }

    /// The terms of a row that could be production. That includes whole batches, ``10 k``.
    pub fn production<'a>(
        &'a self,
        model: &'a Structure,
        row: &'a Row,
    ) -> impl Iterator<Item = (usize, f64)> {
        let unit = row
            .terms
            .iter()
            .map(|term| term.1.abs())
            .fold(f64::INFINITY, f64::min);
        row.terms.iter().copied().filter(move |&(column, value)| {
            self.is_switchable(column) || (model.is_count(column) && value.abs() >= 2.0 * unit)
        })
    }

    /// A row gates its positive terms if, with its negative integers at zero, it has no room.
    fn add_switched(&mut self, model: &Structure, row: &Row, sign: f64) {
        let terms = || scaled(&row.terms, sign);
        let gated = || terms().filter(|&(c, value)| value > 0.0 && model.lower(c) >= 0.0);
        let largest = gated().map(|term| term.1).fold(0.0, f64::max);
        let counts_trucks = row.side(sign) == 0.0 && (!row.is_equation() || row.terms.len() == 2);
        let is_switch = |&(column, value): &(usize, f64)| {
            let is_truck = counts_trucks && model.is_count(column) && -value > 1.5 * largest;
            value < 0.0 && (model.is_binary(column) || is_truck)
        };
        let least = terms()
            .filter(|term| !is_switch(term))
            .map(|(column, value)| {
                value
                    * if value > 0.0 {
                        model.lower(column).min(0.0)
                    } else {
                        model.upper(column)
                    }
            });
        if largest == 0.0 || row.side(sign) - least.sum::<f64>() > 0.0 {
            return;
        }
        let mut switches: Vec<_> = terms().filter(is_switch).collect();
        if switches.len() > 1 {
            switches.retain(|&(column, _)| !model.is_zero(column));
        }
        if switches.is_empty() || switches.len() > MAX_SWITCHES {
            return;
        }
        let kind = if row.side(sign) != 0.0 && (row.is_equation() || switches.len() > 1) {
            Kind::Incidental
        } else if !switches.iter().all(|&(column, _)| model.is_binary(column)) {
            Kind::Count
        } else if row.is_equation() {
            Kind::Lot
        } else {
            Kind::Direct
        };
        let big_m = switches.iter().map(|term| -term.1).fold(0.0, f64::max);
        let switch = Affine::new(switches.iter().map(|&(column, _)| (column, 1.0)), 0.0);
        let width = gated().count() + usize::from(row.side(sign) != 0.0);
        for (column, value) in gated() {
            self.of[column].push(Gate {
                switch: switch.clone(),
                load: big_m / value,
                kind,
                width,
                row: Some(row.index),
            });
        }
    }

    /// ``x + M w <= M``, where w means "off".
    fn add_complemented(&mut self, model: &Structure, row: &Row, sign: f64) {
        let [first, second] = row.terms[..] else {
            return;
        };
        for ((column, value), (off, big_m)) in [(first, second), (second, first)] {
            let is_closed = sign * value > 0.0 && sign * big_m > 0.0 && !row.is_equation();
            let fits = model.is_binary(off) && !model.is_binary(column);
            if is_closed
                && fits
                && model.lower(column) >= 0.0
                && is_close(sign * big_m, row.side(sign))
            {
                self.add(column, complement(off), big_m / value, Kind::Direct, 2);
            }
        }
    }

    fn add_indicators(&mut self, model: &Structure) {
        for row in &model.conditional {
            let Some((binary, value)) = row.only_if else {
                continue;
            };
            for (sign, side) in [(1.0, row.upper), (-1.0, -row.lower)] {
                let mut terms = scaled(&row.terms, sign);
                if side <= 0.0 && terms.all(|(c, weight)| weight > 0.0 && model.lower(c) >= 0.0) {
                    let on = Affine::term(binary, 1.0);
                    let switch = if value == 0.0 { on } else { complement(binary) };
                    for &(column, _) in &row.terms {
                        let width = row.terms.len();
                        self.add(column, switch.clone(), f64::INFINITY, Kind::Direct, width);
                    }
                }
            }
        }
    }

    fn add_semi_continuous(&mut self, model: &Structure) {
        for (index, column) in model.columns.iter().enumerate() {
            if column.least_if_not_zero > 0.0 && column.lower == 0.0 {
                let switch = Affine::term(index, (1.0 / column.least_if_not_zero).next_up());
                self.add(index, switch, f64::INFINITY, Kind::Semi, 1);
            }
        }
    }

    /// ``u <= x1 + x2``, where each of those has a gate or is a binary.
    fn derived(&self, model: &Structure, row: &Row, sign: f64) -> Option<(usize, Gate)> {
        let terms = || model.live_terms(row).map(|(c, value)| (c, sign * value));
        let mut bounded = terms().filter(|term| term.1 > 0.0);
        let (Some((column, value)), None) = (bounded.next(), bounded.next()) else {
            return None;
        };
        if row.side(sign) != 0.0 || !self.lacks_a_binary(column) || model.is_binary(column) {
            return None;
        }
        let (mut switches, mut load) = (Vec::new(), 0.0);
        for (other, weight) in terms().filter(|term| term.1 < 0.0) {
            if model.is_binary(other) {
                switches.push((other, 1.0));
                load -= weight / value;
                continue;
            }
            let gate = self.of[other].first()?;
            let is_own = gate.switch.weight(column) != 0.0;
            if gate.kind >= Kind::Semi || gate.switch.constant != 0.0 || is_own {
                return None;
            }
            switches.extend(&gate.switch.terms);
            load -= weight / value * gate.load;
        }
        switches.sort_by_key(|term| term.0);
        switches.dedup();
        let fits = (1..=MAX_SWITCHES).contains(&switches.len()) && model.lower(column) >= 0.0;
        let switch = Affine::new(switches, 0.0);
        fits.then_some((
            column,
            Gate {
                switch,
                load,
                kind: Kind::Derived,
                width: 1,
                row: Some(row.index),
            },
        ))
    }

    fn lacks_a_binary(&self, column: usize) -> bool {
        self.kind(column).is_none_or(|kind| kind > Kind::Derived)
    }

    fn add(&mut self, column: usize, switch: Affine, load: f64, kind: Kind, width: usize) {
        self.of[column].push(Gate {
            switch,
            load,
            kind,
            width,
            row: None,
        });
    }

    /// A binary that gates few columns is more likely their own than a joint set-up.
    fn rank(&mut self) {
        let mut shared_by = vec![0_usize; self.of.len()];
        for column in self
            .of
            .iter()
            .flatten()
            .flat_map(|gate| gate.switch.columns())
        {
            shared_by[column] += 1;
        }
        for gates in &mut self.of {
            gates.sort_by_key(|gate| {
                let shared = gate.switch.columns().map(|c| shared_by[c]).min();
                (
                    gate.kind.max(Kind::Lot),
                    gate.width,
                    shared,
                    gate.switch.terms.len(),
                )
            });
        }
    }
}

/// Each row with each sign that makes it an "at most" with a finite right side.
fn sides(model: &Structure) -> impl Iterator<Item = (&Row, f64)> {
    let both = model.rows.iter().flat_map(|row| [(row, 1.0), (row, -1.0)]);
    both.filter(|(row, sign)| row.side(*sign).is_finite() && row.terms.len() > 1)
}

fn complement(binary: usize) -> Affine {
    Affine::new([(binary, -1.0)], 1.0)
}

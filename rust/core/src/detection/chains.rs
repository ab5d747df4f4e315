//! Strings rows into chains through their links, and keeps each item's chain to itself.

use rustc_hash::FxHashSet;

use super::gates::{Gates, Kind};
use super::links::{self, Link};
use super::structure::Structure;

/// A chain of this many rows whose links have no gates is taken for a whole item.
const ROWS_OF_A_SETTLED_CHAIN: usize = 3;

#[derive(Debug, Clone, Default)]
pub(super) struct Chain {
    pub rows: Vec<usize>,
    /// The columns between each row and the next.
    pub links: Vec<Vec<usize>>,
    /// For each row, 1 or -1, such that what leaves one row enters the other.
    pub signs: Vec<f64>,
}

impl Chain {
    pub fn reverse(&mut self) {
        self.rows.reverse();
        self.links.reverse();
        self.signs.reverse();
    }

    /// A column's coefficient in the t-th row, times that row's sign.
    pub fn weight(&self, model: &Structure, t: usize, column: usize) -> f64 {
        self.signs[t] * model.rows[self.rows[t]].weight(column)
    }
}

pub(super) fn find(model: &Structure, gates: &Gates, candidates: &[bool]) -> Vec<Chain> {
    let mut links = links::find(model, gates, candidates);
    let mut chains = strung(model, gates, &links);
    // A wrong link may have kept the right one out, so the stringing starts again without it.
    for _ in 0..2 {
        let mut strays = FxHashSet::default();
        for chain in &mut chains {
            for _ in 0..2 {
                strays.extend(stray_first_link(model, gates, chain));
                chain.reverse();
            }
        }
        if strays.is_empty() {
            break;
        }
        links.retain(|link| !strays.contains(&link.columns[0]));
        chains = strung(model, gates, &links);
    }
    chains
}

/// The chains so far. Only a row at an end can take a link, so only the ends are kept up to date.
struct Strings<'a> {
    model: &'a Structure,
    links_of: Vec<Vec<&'a Link>>,
    other_end: Vec<usize>,
    ungated_links: Vec<usize>,
}

impl<'a> Strings<'a> {
    /// Stock enters a row on one side and leaves on the other.
    fn has_room(&self, row: usize, link: &Link) -> bool {
        let is_positive = |link: &Link| self.model.rows[row].weight(link.columns[0]) > 0.0;
        match self.links_of[row][..] {
            [] => true,
            [only] => only.is_two_way || link.is_two_way || is_positive(only) != is_positive(link),
            _ => false,
        }
    }

    /// Whether a gated link is more likely production: between two whole items, or from an item to
    /// a row that makes nothing to fill it, such as a shared capacity with its slack.
    fn runs_through_production(&self, gates: &Gates, link: &Link) -> bool {
        let is_settled = |row: usize| self.ungated_links[row] + 1 >= ROWS_OF_A_SETTLED_CHAIN;
        let is_fed = |index: usize| {
            let row = &self.model.rows[index];
            let side = row.weight(link.columns[0]);
            gates
                .production(self.model, row)
                .any(|term| term.1 * side < 0.0)
        };
        match link.rows.map(is_settled) {
            [true, true] => true,
            [true, false] => !is_fed(link.rows[1]) && !is_fed(link.rows[0]),
            [false, true] => !is_fed(link.rows[0]) && !is_fed(link.rows[1]),
            [false, false] => false,
        }
    }

    fn join(&mut self, link: &'a Link) {
        let [a, b] = link.rows;
        let ends = [self.other_end[a], self.other_end[b]];
        let ungated = self.ungated_links[a] + self.ungated_links[b] + usize::from(!link.is_gated);
        for side in 0..2 {
            self.links_of[link.rows[side]].push(link);
            (self.other_end[ends[side]], self.ungated_links[ends[side]]) =
                (ends[1 - side], ungated);
        }
    }

    fn walk_from(&self, first: usize) -> Chain {
        let mut chain = Chain {
            rows: vec![first],
            links: Vec::new(),
            signs: vec![1.0],
        };
        let (mut row, mut previous, mut sign) = (first, first, 1.0);
        let beyond = |link: &Link, row: usize| link.rows[0] + link.rows[1] - row;
        while let Some(link) = self.links_of[row]
            .iter()
            .find(|l| beyond(l, row) != previous)
        {
            (previous, row) = (row, beyond(link, row));
            let [out, into] = [previous, row].map(|r| self.model.rows[r].weight(link.columns[0]));
            sign *= -(out * into).signum();
            chain.rows.push(row);
            chain.links.push(link.columns.clone());
            chain.signs.push(sign);
        }
        chain
    }
}

fn strung(model: &Structure, gates: &Gates, links: &[Link]) -> Vec<Chain> {
    let height = model.rows.len();
    let mut strings = Strings {
        model,
        links_of: vec![Vec::new(); height],
        other_end: (0..height).collect(),
        ungated_links: vec![0; height],
    };
    for link in links {
        let [a, b] = link.rows;
        let fits = strings.has_room(a, link) && strings.has_room(b, link);
        let closes_a_circle = strings.other_end[a] == b;
        if fits
            && !closes_a_circle
            && !(link.is_gated && strings.runs_through_production(gates, link))
        {
            strings.join(link);
        }
    }
    let is_first = |&row: &usize| strings.links_of[row].len() == 1 && row < strings.other_end[row];
    (0..height)
        .filter(is_first)
        .map(|row| strings.walk_from(row))
        .collect()
}

/// The first link's column, if the first row is not a period of the same item. A total over the
/// horizon holds the other links too. A definition hangs on a flow, beside a likelier stock.
fn stray_first_link(model: &Structure, gates: &Gates, chain: &Chain) -> Option<usize> {
    let [first, next, ..] = &chain.links[..] else {
        return None;
    };
    let (link, stock) = (first[0], next[0]);
    let (outer, inner) = (&model.rows[chain.rows[0]], &model.rows[chain.rows[1]]);
    if chain.links[1..]
        .iter()
        .flatten()
        .any(|&c| outer.weight(c) != 0.0)
    {
        return Some(link);
    }
    let is_gated = |column| gates.kind(column).is_some();
    let makes_nothing = gates.production(model, outer).all(|term| term.0 == link);
    let is_suspect = first.len() == 1 && (makes_nothing || (is_gated(link) && !is_gated(stock)));
    let is_likelier = |&(column, value): &(usize, f64)| {
        value * inner.weight(link) > 0.0
            && !next.contains(&column)
            && !model.is_fixed(column)
            && model.degree(column) <= model.degree(stock)
            && is_gated(column) == is_gated(stock)
            && unlikeness(model, gates, column, stock) + 0.5 < unlikeness(model, gates, link, stock)
    };
    (is_suspect && inner.terms.iter().any(is_likelier)).then_some(link)
}

/// How unlike two columns are; it tells final stock from sales, and so on.
pub(super) fn unlikeness(model: &Structure, gates: &Gates, column: usize, other: usize) -> f64 {
    let costs_differ = |a: usize, b: usize| {
        let (a, b) = (model.columns[a].cost, model.columns[b].cost);
        (a - b).abs() / (a.abs() + b.abs() + f64::MIN_POSITIVE)
    };
    let switch = |c: usize| {
        let gate = gates
            .of(c)
            .first()
            .filter(|gate| gate.kind == Kind::Direct)?;
        gate.switch.columns().next()
    };
    let differ = |fact: &dyn Fn(usize) -> bool| f64::from(fact(column) != fact(other));
    let gate_costs = switch(column)
        .zip(switch(other))
        .map_or(0.0, |(a, b)| costs_differ(a, b));
    costs_differ(column, other)
        + gate_costs
        + 2.0 * differ(&|c| switch(c).is_some())
        + 0.5 * differ(&|c| model.upper(c).is_finite())
        + 0.5 * differ(&|c| model.lower(c) > 0.0)
}

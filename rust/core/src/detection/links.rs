//! Which rows could be balances, and which columns could carry stock from one to another.

use rustc_hash::FxHashMap;

use super::affine::{is_close, scaled};
use super::gates::Gates;
use super::structure::{Row, Structure};

/// The columns that two rows have in common and that look like stock or backlog.
#[derive(Debug, Clone)]
pub(super) struct Link {
    pub rows: [usize; 2],
    pub columns: Vec<usize>,
    /// Whether something flows each way, as stock and backlog do.
    pub is_two_way: bool,
    /// Stock has a gate only with storage costs, so such a link may well be production.
    pub is_gated: bool,
    doubt: usize,
}

impl Link {
    /// Both rows are equations with production in them.
    pub fn is_beyond_doubt(&self) -> bool {
        self.doubt == 0
    }

    pub fn beyond(&self, row: usize) -> usize {
        self.rows[0] + self.rows[1] - row
    }
}

pub(super) fn candidate_rows(model: &Structure, gates: &Gates, taken: &[bool]) -> Vec<bool> {
    let is_candidate = |(row, &taken): (&Row, &bool)| {
        let covers = |sign| covers_demand(model, gates, row, sign);
        let has_the_form = row.is_equation() || covers(1.0) || covers(-1.0);
        let has_sign = |sign: f64| row.terms.iter().any(|term| sign * term.1 > 0.0);
        // "No final stock" fixes its columns, and so is all bounds. A period may be that empty too.
        let is_live = row.terms.len() >= 2
            && (model.live_terms(row).next().is_some() || (has_sign(1.0) && has_sign(-1.0)));
        !taken && is_live && has_the_form && !splits_a_binary(model, row)
    };
    model.rows.iter().zip(taken).map(is_candidate).collect()
}

/// An inequality may be a balance if it asks for at least so much production. Set-up rows and
/// minimum lots have that shape too, but with a binary and no demand.
fn covers_demand(model: &Structure, gates: &Gates, row: &Row, sign: f64) -> bool {
    let demand = -row.side(-sign);
    let terms = || scaled(&row.terms, sign);
    let mut binaries = terms().filter(|&(column, _)| model.is_binary(column));
    demand.is_finite()
        && terms().any(|(column, value)| value > 0.0 && gates.is_switchable(column))
        && binaries.all(|(_, value)| value > 0.0 && demand > 0.0)
}

/// A binary split into shares, as in a model of changeovers, is a flow but not one of goods.
fn splits_a_binary(model: &Structure, row: &Row) -> bool {
    let binaries = row
        .terms
        .iter()
        .filter(|&&(column, _)| model.is_binary(column));
    let whole: f64 = binaries.map(|term| term.1).sum();
    let shares = row
        .terms
        .iter()
        .filter(|term| is_close(term.1, -whole))
        .count();
    row.lower == 0.0 && row.terms.len() > 2 && shares == row.terms.len() - 1
}

/// A column in a candidate row.
#[derive(Debug, Clone, Copy)]
struct End {
    row: usize,
    value: f64,
    /// The number of other columns that could be production: on its side, and opposite.
    beside: usize,
    opposite: usize,
    /// The row is ``x = C y``.
    defines_a_lot: bool,
    doubt: usize,
}

/// The most stock-like first.
pub(super) fn find(model: &Structure, gates: &Gates, candidates: &[bool]) -> Vec<Link> {
    let mut links: Vec<Link> = Vec::new();
    let mut by_rows: FxHashMap<_, (usize, bool)> = FxHashMap::default();
    for (column, ends) in ends_by_column(model, gates, candidates)
        .iter_mut()
        .enumerate()
    {
        let is_gated = gates.kind(column).is_some();
        let Some([first, second]) = best_pair(ends, is_gated) else {
            continue;
        };
        let rows = [first.row, second.row];
        let (is_positive, signs_differ) = (first.value > 0.0, first.value * second.value < 0.0);
        let doubt = 2 * (first.doubt + second.doubt) + usize::from(model.is_fixed(column));
        let (at, was_positive) = *by_rows.entry((rows, signs_differ)).or_insert_with(|| {
            links.push(Link {
                rows,
                columns: Vec::new(),
                is_two_way: false,
                is_gated,
                doubt,
            });
            (links.len() - 1, is_positive)
        });
        let link = &mut links[at];
        link.columns.push(column);
        link.is_two_way |= is_positive != was_positive;
        (link.is_gated, link.doubt) = (link.is_gated && is_gated, link.doubt.min(doubt));
    }
    links.sort_by_key(|link| (link.doubt / 2, link.is_gated, link.doubt, !link.is_two_way));
    links
}

fn ends_by_column(model: &Structure, gates: &Gates, candidates: &[bool]) -> Vec<Vec<End>> {
    let mut ends = vec![Vec::new(); model.columns.len()];
    for (index, row) in model
        .rows
        .iter()
        .enumerate()
        .filter(|(i, _)| candidates[*i])
    {
        let made: Vec<_> = gates.production(model, row).collect();
        let positive = made.iter().filter(|term| term.1 > 0.0).count();
        let has_binary = row.terms.iter().any(|term| model.is_binary(term.0));
        let is_a_definition = row.terms.len() == 2 && row.lower == 0.0;
        let defines_a_lot = is_a_definition && has_binary;
        for &(column, value) in row.terms.iter().filter(|term| !model.is_binary(term.0)) {
            let same = if value > 0.0 {
                positive
            } else {
                made.len() - positive
            };
            let is_made = made.binary_search_by_key(&column, |term| term.0).is_ok();
            let (beside, opposite) = (same - usize::from(is_made), made.len() - same);
            let doubt = 2 * usize::from(!row.is_equation())
                + usize::from(beside + opposite == 0)
                + usize::from(is_a_definition);
            ends[column].push(End {
                row: index,
                value,
                beside,
                opposite,
                defines_a_lot,
                doubt,
            });
        }
    }
    for of_column in &mut ends {
        of_column.sort_by_key(|end| (end.doubt, model.rows[end.row].terms.len()));
    }
    ends
}

/// The two rows between which the column would be stock, in the order of the matrix.
fn best_pair(ends: &[End], is_gated: bool) -> Option<[End; 2]> {
    let [first, runner_up, others @ ..] = ends else {
        return None;
    };
    let rivals = || others.iter().take_while(|end| end.doubt == runner_up.doubt);
    // A parent's production is also in the balance of each of its components.
    if is_gated && rivals().next().is_some() && runner_up.doubt == 0 && first.beside == 0 {
        let alone = ends.iter().filter(|end| end.doubt == 0 && end.beside == 0);
        if alone.count() > 1 {
            return None;
        }
    }
    // Where scenarios branch, stock leaves one row and enters several, beside their production.
    let complements =
        |end: &&End| (end.beside == 0) != (first.beside == 0) && end.opposite + end.beside > 0;
    let second = [runner_up]
        .into_iter()
        .chain(rivals())
        .find(complements)
        .unwrap_or(runner_up);
    // The x of ``x = C y`` is production, not stock, if it is the only production in its other row.
    let is_lot = |a: &End, b: &End| a.defines_a_lot && is_gated && b.beside == 0;
    let mut pair = [*first, *second];
    pair.sort_by_key(|end| end.row);
    (!is_lot(first, second) && !is_lot(second, first)).then_some(pair)
}

//! Gives each chain the signs with which production flows in, and the order in which time runs.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::chains::Chain;
use super::definitions::as_lots;
use super::gates::Gates;
use super::structure::Structure;

pub(super) fn orient(model: &Structure, gates: &Gates, mut chains: Vec<Chain>) -> Vec<Chain> {
    let evidence: Vec<_> = chains
        .iter()
        .map(|chain| Evidence::of(model, gates, chain))
        .collect();
    for (chain, sign) in chains.iter_mut().zip(signs(&evidence)) {
        chain.signs.iter_mut().for_each(|of_row| *of_row *= sign);
        if runs_backwards(model, chain) {
            chain.reverse();
        }
    }
    chains
}

/// What speaks for a chain's signs as they are (first), and for the opposite ones (second).
#[derive(Default)]
struct Evidence {
    rows: usize,
    rows_with_production: [usize; 2],
    rows_with_demand: [usize; 2],
    /// The columns that are not links, and whether they flow in.
    flows: Vec<(usize, bool)>,
}

impl Evidence {
    fn of(model: &Structure, gates: &Gates, chain: &Chain) -> Self {
        let mut evidence = Self {
            rows: chain.rows.len(),
            ..Self::default()
        };
        for (t, (&index, &sign)) in chain.rows.iter().zip(&chain.signs).enumerate() {
            let row = &model.rows[index];
            let near = &chain.links[t.saturating_sub(1)..chain.links.len().min(t + 1)];
            let is_flow = |term: &(usize, f64)| !near.iter().any(|link| link.contains(&term.0));
            for (column, value) in model.live_terms(row).filter(is_flow) {
                let lots = as_lots(model, gates, column, index)
                    .map_or(vec![(column, 1.0)], |sum| sum.terms);
                evidence
                    .flows
                    .extend(lots.iter().map(|lot| (lot.0, sign * value > 0.0)));
            }
            let demand = if row.lower.is_finite() {
                row.lower
            } else {
                row.upper
            };
            for (side, sign) in [sign, -sign].into_iter().enumerate() {
                let mut made = gates.production(model, row).filter(is_flow);
                evidence.rows_with_production[side] += usize::from(made.any(|m| sign * m.1 > 0.0));
                evidence.rows_with_demand[side] += usize::from(sign * demand > 0.0);
            }
        }
        evidence
    }

    /// Demand on the side that has nearly all the production, or demand in most rows.
    fn clear_sign(&self) -> Option<f64> {
        let (made, needed) = (self.rows_with_production, self.rows_with_demand);
        let has_the_production = |&side: &usize| {
            let has_demand = needed[side] > 0 && needed[side] + 1 >= needed[1 - side];
            has_demand && made[side] > 2 * made[1 - side]
        };
        let has_the_demand =
            |&side: &usize| 2 * needed[side] > self.rows && (made[side] > 0 || made == [0, 0]);
        let side = (0..2)
            .find(has_the_production)
            .or((0..2).find(has_the_demand))?;
        Some([1.0, -1.0][side])
    }

    fn likely_sign(&self) -> f64 {
        let (made, needed) = (self.rows_with_production, self.rows_with_demand);
        let score = |side: usize| (made[side] > 2 * made[1 - side], needed[side], made[side]);
        if score(1) > score(0) { -1.0 } else { 1.0 }
    }
}

/// A component has production on both sides and no demand. But what flows into a chain whose signs
/// are known is a parent's production, which flows out of its components.
fn signs(evidence: &[Evidence]) -> Vec<f64> {
    let mut signs: Vec<_> = evidence.iter().map(Evidence::clear_sign).collect();
    let mut users: FxHashMap<usize, Vec<(usize, bool)>> = FxHashMap::default();
    for (chain, of_chain) in evidence
        .iter()
        .enumerate()
        .filter(|(i, _)| signs[*i].is_none())
    {
        for &(column, flows_in) in &of_chain.flows {
            users.entry(column).or_default().push((chain, flows_in));
        }
    }
    let mut waiting: VecDeque<_> = (0..signs.len()).filter(|&i| signs[i].is_some()).collect();
    // When nothing more follows, the chain with the best case of its own is taken next.
    let mut undecided: Vec<_> = (0..signs.len()).filter(|&i| signs[i].is_none()).collect();
    undecided.sort_by_key(|&i| {
        let [made, needed] = [
            evidence[i].rows_with_production,
            evidence[i].rows_with_demand,
        ];
        (needed[0].abs_diff(needed[1]), made[0].abs_diff(made[1]))
    });
    while let Some(parent) = waiting.pop_front().or_else(|| undecided.pop()) {
        let sign = *signs[parent].get_or_insert_with(|| evidence[parent].likely_sign());
        let made = evidence[parent]
            .flows
            .iter()
            .filter(|flow| flow.1 == (sign > 0.0));
        for (component, flows_in) in made.filter_map(|flow| users.remove(&flow.0)).flatten() {
            let new_sign = if flows_in { -1.0 } else { 1.0 };
            // Where that would leave nothing to fill it, the two share a source instead.
            let made = evidence[component].rows_with_production;
            let is_filled = made[usize::from(flows_in)] > 0 || made == [0, 0];
            if signs[component].is_none() && is_filled {
                signs[component] = Some(new_sign);
                waiting.push_back(component);
            }
        }
    }
    signs.into_iter().flatten().collect()
}

/// Stock flows forwards. Backlog is often missing or fixed in some period, and costs more.
fn runs_backwards(model: &Structure, chain: &Chain) -> bool {
    let (mut count, mut cost) = ([0; 2], [0.0; 2]);
    for (t, link) in chain.links.iter().enumerate() {
        for &column in link {
            let side = usize::from(chain.weight(model, t, column) > 0.0);
            count[side] += 1 + usize::from(!model.is_zero(column));
            cost[side] += model.columns[column].cost.abs();
        }
    }
    if count[0].abs_diff(count[1]) > chain.links.len() / 2 {
        count[1] > count[0]
    } else {
        cost[1] < cost[0]
    }
}

//! In a tree of scenarios one stock enters several rows. Only one of them continues its chain; the
//! others get the periods before them here, so that each path through the tree is an item.

use rustc_hash::FxHashMap;

use super::chains::Chain;
use super::gates::Gates;
use super::structure::Structure;

/// The rows that are repeated may be this many times those of the model, which keeps the work linear.
const MAX_GROWTH: usize = 10;

pub(super) fn complete(
    model: &Structure,
    gates: &Gates,
    candidates: &[bool],
    mut chains: Vec<Chain>,
) -> Vec<Chain> {
    let mut stocks = FxHashMap::default();
    let mut is_loose = candidates.to_vec();
    for (index, chain) in chains.iter().enumerate() {
        chain.rows.iter().for_each(|&row| is_loose[row] = false);
        for (t, link) in chain.links.iter().enumerate() {
            let forwards = link
                .iter()
                .filter(|&&column| chain.weight(model, t, column) < 0.0);
            stocks.extend(forwards.map(|&column| (column, (index, t))));
        }
    }
    let fork_of = |row: usize, sign: f64| {
        let terms = model.rows[row]
            .terms
            .iter()
            .filter(|term| sign * term.1 > 0.0);
        let mut forks = terms.filter_map(|term| stocks.get(&term.0).copied());
        forks.next().filter(|_| forks.next().is_none())
    };
    for row in (0..is_loose.len()).filter(|&row| is_loose[row] && model.rows[row].is_equation()) {
        let made = || {
            gates
                .production(model, &model.rows[row])
                .filter(|m| !stocks.contains_key(&m.0))
        };
        let is_leaf =
            |&sign: &f64| fork_of(row, sign).is_some() && made().any(|m| sign * m.1 > 0.0);
        if let Some(sign) = [1.0, -1.0].into_iter().find(is_leaf) {
            chains.push(Chain {
                rows: vec![row],
                links: Vec::new(),
                signs: vec![sign],
            });
        }
    }
    let forks: Vec<_> = chains
        .iter()
        .map(|c| fork_of(c.rows[0], c.signs[0]))
        .collect();
    let mut rows_left = MAX_GROWTH * model.rows.len();
    let with_history = |index: usize| {
        let mut pieces = vec![(index, chains[index].rows.len() - 1)];
        while let Some((trunk, t)) = forks[pieces[pieces.len() - 1].0] {
            if rows_left <= t || pieces.iter().any(|piece| piece.0 == trunk) {
                break;
            }
            rows_left -= t + 1;
            pieces.push((trunk, t));
        }
        joined(&chains, &pieces)
    };
    (0..chains.len()).map(with_history).collect()
}

/// The pieces are (chain, its last row to take), the latest first.
fn joined(chains: &[Chain], pieces: &[(usize, usize)]) -> Chain {
    let mut path = Chain::default();
    for &(index, last) in pieces.iter().rev() {
        let chain = &chains[index];
        path.rows.extend(&chain.rows[..=last]);
        path.signs.extend(&chain.signs[..=last]);
        path.links
            .extend(chain.links.iter().take(last + 1).cloned());
    }
    path
}

//! The recursion that the programs with limits, start-ups or capacities share.
//!
//! For fixed set-ups and storage indicators a plan is a network flow, so at an extreme optimum the
//! cumulative production takes only a few *levels*, which each caller lists. The state is (period,
//! level, machine on). The best level to come from is a sliding-window minimum, so the cost is
//! O(1) a state.

use std::collections::VecDeque;
use std::ops::Range;

use super::{Costs, Outcome, Plan, tolerance};
use crate::{Error, Form, Item, Stop};

/// Each state takes four bytes.
const MAX_STATES: usize = 50_000_000;
pub(super) const MAX_LEVELS: usize = 2_000_000;

const OFF_AFTER_ON: u32 = 1;
const ON_AFTER_ON: u32 = 2;

/// `levels` may be in any order and repeat themselves, and must include zero.
pub(super) fn solve(
    item: &Item,
    form: &Form,
    costs: &Costs,
    mut levels: Vec<f64>,
    algorithm: &'static str,
    stop: Stop,
) -> Result<Outcome, Error> {
    let n = item.periods();
    let slack = tolerance(item, form.cumulative[n]);
    let windows = feasible_levels(item, form, &mut levels, slack);
    if windows.iter().any(Range::is_empty) {
        return Ok(Outcome::Infeasible);
    }
    let states: usize = windows[1..].iter().map(Range::len).sum();
    if states > MAX_STATES {
        return Ok(Outcome::Unsupported);
    }

    // The least cost of reaching each level with the machine off and on.
    let mut best = vec![[f64::INFINITY; 2]; levels.len()];
    best[0][0] = 0.0;
    let mut next = best.clone();
    let mut trail: Vec<u32> = Vec::with_capacity(states);
    let mut origins: VecDeque<(f64, u32)> = VecDeque::new();
    for t in 1..=n {
        stop.check_sometimes(t)?;
        let (unit, capacity) = (costs.unit[t - 1], item.capacity[t - 1]);
        let least = if item.all_or_nothing { capacity } else { 0.0 };
        let storage = if form.shift[t] > slack {
            0.0
        } else {
            costs.storage[t - 1]
        };
        let mut waiting = windows[t - 1].clone();
        origins.clear();
        for i in windows[t].clone() {
            let level = levels[i];
            while !waiting.is_empty()
                && waiting.start <= i
                && level - levels[waiting.start] >= least - slack
            {
                let j = waiting.start;
                waiting.start += 1;
                let [off, on] = best[j];
                let started = off + costs.startup[t - 1];
                let value = started.min(on) - unit * levels[j];
                while origins.back().is_some_and(|origin| origin.0 >= value) {
                    origins.pop_back();
                }
                origins.push_back((
                    value,
                    (j as u32) << 2 | if on < started { ON_AFTER_ON } else { 0 },
                ));
            }
            let too_far =
                |origin: &(f64, u32)| level - levels[origin.1 as usize >> 2] > capacity + slack;
            while origins.front().is_some_and(too_far) {
                origins.pop_front();
            }
            let (value, origin) = origins.front().copied().unwrap_or((f64::INFINITY, 0));
            let [off, on] = if windows[t - 1].contains(&i) {
                best[i]
            } else {
                [f64::INFINITY; 2]
            };
            let stock = level - form.cumulative[t];
            let keeping = if stock > slack {
                costs.holding[t - 1] * stock + storage
            } else {
                0.0
            };
            next[i] = [
                off.min(on) + keeping,
                value + unit * level + costs.setup[t - 1] + keeping,
            ];
            trail.push(origin | if on < off { OFF_AFTER_ON } else { 0 });
        }
        std::mem::swap(&mut best, &mut next);
    }

    let ends = windows[n].clone().flat_map(|i| [(i, false), (i, true)]);
    let cost = |&(i, on): &(usize, bool)| best[i][usize::from(on)];
    let cheapest = ends.min_by(|a, b| cost(a).total_cmp(&cost(b)));
    let Some((mut i, mut on)) = cheapest.filter(|end| cost(end).is_finite()) else {
        return Ok(Outcome::Infeasible);
    };
    let mut plan = Plan::idle(n);
    for t in (1..=n).rev() {
        let first = trail.len() - windows[t].len();
        let step = trail[first + i - windows[t].start];
        trail.truncate(first);
        plan.setup[t - 1] = on;
        if on {
            let from = step as usize >> 2;
            plan.production[t - 1] = (levels[i] - levels[from]).min(item.capacity[t - 1]);
            i = from;
        }
        on = step & if on { ON_AFTER_ON } else { OFF_AFTER_ON } != 0;
    }
    Ok(Outcome::Optimal(plan, algorithm))
}

/// Sorts the levels. Returns for each period from 0 those that meet the demand, fit the store and
/// can be reached.
pub(crate) fn feasible_levels(
    item: &Item,
    form: &Form,
    levels: &mut Vec<f64>,
    slack: f64,
) -> Vec<Range<usize>> {
    levels.sort_unstable_by(f64::total_cmp);
    levels.dedup_by(|next, kept| *next - *kept <= slack / 4.0);
    let mut windows = Vec::with_capacity(item.periods() + 1);
    windows.push(0..1);
    let mut highest = 0.0;
    for t in 1..=item.periods() {
        let most = form.ceiling[t].min(highest + item.capacity[t - 1]);
        let start = levels.partition_point(|&level| level < form.cumulative[t] - slack);
        let end = levels.partition_point(|&level| level <= most + slack);
        highest = levels[end - 1];
        windows.push(start..end);
    }
    windows
}

//! Stock limits, storage costs, start-ups and a constant capacity, on the states of
//! [`crate::exact`]: the period, the level of cumulative production, and whether the machine is on.

use std::ops::Range;

use super::{Fixing, Priced, Program, Tables, Values, reset};
use crate::coupled::lanes::lesser;
use crate::exact::{levels::feasible_levels, tolerance};
use crate::{Form, Item};

pub(in crate::coupled) struct Levels {
    levels: Vec<f64>,
    /// From period 0, the time before the first.
    stages: Vec<Stage>,
    states: usize,
    /// For each state, the levels that a lot can come from. Empty without a capacity: any lower one.
    origins: Vec<Range<usize>>,
}

struct Stage {
    window: Range<usize>,
    /// The number of the state of its first level.
    first_state: usize,
    /// Whether that level leaves no stock.
    starts_empty: bool,
    startup: f64,
    storage: f64,
}

impl Stage {
    fn states(&self) -> Range<usize> {
        self.first_state..self.first_state + self.window.len()
    }

    fn state(&self, level: usize) -> usize {
        self.first_state + level - self.window.start
    }
}

/// A table has two entries a state: with the machine off, and on.
type Table = [[f64; 2]];

fn table(values: &mut Vec<f64>, states: usize) -> &mut Table {
    if values.len() < 2 * states {
        reset(values, 2 * states, 0.0);
    }
    values.as_chunks_mut().0
}

impl Levels {
    /// None if a call would take more steps than `max_steps`.
    pub fn new(
        item: &Item,
        form: &Form,
        mut levels: Vec<f64>,
        costs: [&[f64]; 2],
        max_steps: usize,
    ) -> Option<Self> {
        let slack = tolerance(item, form.cumulative[item.periods()]);
        let (mut stages, mut states) = (Vec::new(), 0);
        for (t, window) in feasible_levels(item, form, &mut levels, slack)
            .into_iter()
            .enumerate()
        {
            let lowest = levels.get(window.start).copied().unwrap_or(f64::INFINITY);
            let [startup, storage] = costs.map(|cost| if t == 0 { 0.0 } else { cost[t - 1] });
            let starts_empty = lowest - form.cumulative[t] <= slack && form.shift[t] <= slack;
            let window = window.start..window.end.max(window.start);
            stages.push(Stage {
                first_state: states,
                starts_empty,
                startup,
                storage,
                window,
            });
            states += stages[t].window.len();
        }
        let mut program = Self {
            levels,
            stages,
            states,
            origins: Vec::new(),
        };
        if states <= max_steps && item.capacity.iter().any(|most| most.is_finite()) {
            program.origins = program.origins_within(item, slack);
        }
        (program.steps() <= max_steps).then_some(program)
    }

    fn origins_within(&self, item: &Item, slack: f64) -> Vec<Range<usize>> {
        let mut origins = vec![0..0; 1];
        for (pair, &most) in self.stages.windows(2).zip(&item.capacity) {
            let (before, least) = (
                &pair[0].window,
                if item.all_or_nothing { most } else { 0.0 },
            );
            origins.extend(self.levels[pair[1].window.clone()].iter().map(|&level| {
                let below = |limit: f64| {
                    before.start + self.levels[before.clone()].partition_point(|&l| l < limit)
                };
                below(level - most - slack)..below((level - least + slack).next_up())
            }));
        }
        origins
    }

    fn steps(&self) -> usize {
        self.states + self.origins.iter().map(Range::len).sum::<usize>()
    }

    fn origins_of(&self, t: usize, level: usize) -> Range<usize> {
        let before = &self.stages[t - 1].window;
        let lower = before.start..before.end.min(level + 1);
        self.origins
            .get(self.stages[t].state(level))
            .cloned()
            .unwrap_or(lower)
    }

    /// What period t costs with no stock and with some, and with the machine off.
    #[inline(always)]
    fn surcharges(&self, priced: Priced, t: usize) -> ([f64; 2], f64) {
        let (n, cost) = (priced.setup.len(), self.stages[t].storage);
        let storage = match priced.fixings.get(n + t - 1) {
            Some(Fixing::On) => [cost, cost],
            Some(Fixing::Off) => [0.0, f64::INFINITY],
            _ => [0.0, cost],
        };
        let idle = if priced.fixings[t - 1] == Fixing::On {
            f64::INFINITY
        } else {
            0.0
        };
        (
            [
                storage[usize::from(!self.stages[t].starts_empty)],
                storage[1],
            ],
            idle,
        )
    }

    /// The least cost of what follows each state.
    fn backward_pass(&self, priced: Priced, rest: &mut Table, ready: &mut Vec<f64>) {
        let n = priced.setup.len();
        rest[self.stages[n].states()].fill([0.0; 2]);
        for t in (1..=n).rev() {
            let (before, stage, unit) = (&self.stages[t - 1], &self.stages[t], priced.unit[t - 1]);
            let (storage, idle) = self.surcharges(priced, t);
            let keeping = |level: usize| storage[usize::from(level > stage.window.start)];
            // By origin: the best level to produce up to.
            let ready = reset(ready, before.window.len() + 1, f64::INFINITY);
            for level in stage.window.clone() {
                let cost = rest[stage.state(level)][1] + keeping(level) + unit * self.levels[level];
                let origins = self.origins_of(t, level);
                let marked = if self.origins.is_empty() {
                    origins.end.max(origins.start + 1) - 1..origins.end
                } else {
                    origins
                };
                for origin in marked {
                    ready[origin - before.window.start] =
                        lesser(ready[origin - before.window.start], cost);
                }
            }
            let mut best = f64::INFINITY;
            for origin in before.window.clone().rev() {
                let own = ready[origin - before.window.start];
                best = if self.origins.is_empty() {
                    lesser(best, own)
                } else {
                    own
                };
                let producing = best + priced.setup[t - 1] - unit * self.levels[origin];
                let resting = match stage.window.contains(&origin) {
                    true => rest[stage.state(origin)][0] + keeping(origin) + idle,
                    false => f64::INFINITY,
                };
                rest[before.state(origin)] = [
                    lesser(resting, producing + stage.startup),
                    lesser(resting, producing),
                ];
            }
        }
    }
}

impl Program for Levels {
    fn cheapest(&self, priced: Priced, tables: &mut Tables) -> f64 {
        let mut done = table(&mut tables.forward, self.states);
        done[0] = [0.0, f64::INFINITY];
        for (t, pair) in (1..).zip(self.stages.windows(2)) {
            let (before, stage) = (&pair[0], &pair[1]);
            let (earlier, later) = done.split_at_mut(before.window.len());
            let (setup, unit, (storage, idle)) = (
                priced.setup[t - 1],
                priced.unit[t - 1],
                self.surcharges(priced, t),
            );
            let levels = &self.levels[before.window.clone()];
            let ready =
                |i: usize| lesser(earlier[i][0] + stage.startup, earlier[i][1]) - unit * levels[i];
            let skipped = stage.window.start.saturating_sub(before.window.start);
            let mut best = (0..skipped.min(levels.len()))
                .map(ready)
                .fold(f64::INFINITY, lesser);
            let mut keeping = storage[0];
            for (k, (state, &level)) in later
                .iter_mut()
                .zip(&self.levels[stage.window.clone()])
                .enumerate()
            {
                let mut resting = f64::INFINITY;
                if let Some(&[off, on]) = earlier.get(skipped + k) {
                    (resting, best) = (lesser(off, on) + idle, lesser(best, ready(skipped + k)));
                }
                if let Some(origins) = self.origins.get(stage.first_state + k) {
                    best = origins
                        .clone()
                        .map(|i| ready(i - before.window.start))
                        .fold(f64::INFINITY, lesser);
                }
                *state = [resting + keeping, best + (unit * level + setup + keeping)];
                keeping = storage[1];
            }
            done = later;
        }
        let last = &self.stages[self.stages.len() - 1];
        done[..last.window.len()]
            .as_flattened()
            .iter()
            .copied()
            .fold(f64::INFINITY, lesser)
    }

    fn trace(&self, priced: Priced, tables: &mut Tables, values: Values) -> f64 {
        let (n, done) = (
            priced.setup.len(),
            &*table(&mut tables.forward, self.states),
        );
        // Among these levels of a period, the state that is cheapest with these extra costs.
        let best = |t: usize, levels: Range<usize>, unit: f64, startup: f64| {
            let mut best = (f64::INFINITY, levels.start, false);
            for level in levels {
                let [off, on] = done[self.stages[t].state(level)];
                let cost = lesser(off + startup, on) - unit * self.levels[level];
                if cost < best.0 {
                    best = (cost, level, on < off + startup);
                }
            }
            (best.1, best.2)
        };
        let ((mut level, mut is_on), mut other_costs) =
            (best(n, self.stages[n].window.clone(), 0.0, 0.0), 0.0);
        for t in (1..=n).rev() {
            let stage = &self.stages[t];
            let has_stock = level > stage.window.start || !stage.starts_empty;
            if values.flags.len() > n && (has_stock || priced.fixings[n + t - 1] == Fixing::On) {
                values.flags[n + t - 1] = 1.0;
                other_costs += stage.storage;
            }
            if is_on {
                let (origin, was_on) = best(
                    t - 1,
                    self.origins_of(t, level),
                    priced.unit[t - 1],
                    stage.startup,
                );
                (values.flags[t - 1], values.quantities[t - 1]) =
                    (1.0, self.levels[level] - self.levels[origin]);
                other_costs += if was_on { 0.0 } else { stage.startup };
                (level, is_on) = (origin, was_on);
            } else {
                (level, is_on) = best(t - 1, level..level + 1, 0.0, 0.0);
            }
        }
        other_costs
    }

    fn alternatives(&self, priced: Priced, tables: &mut Tables, costs: &mut [[f64; 2]]) {
        let (n, rest) = (priced.setup.len(), table(&mut tables.backward, self.states));
        self.backward_pass(priced, rest, &mut tables.spare);
        let done = table(&mut tables.forward, self.states);
        for (t, stage) in self.stages[1..].iter().enumerate() {
            let (mut by_machine, mut by_stock) = ([f64::INFINITY; 2], [f64::INFINITY; 2]);
            for state in stage.states() {
                let through = [0, 1].map(|on| done[state][on] + rest[state][on]);
                by_machine = [0, 1].map(|on| lesser(by_machine[on], through[on]));
                let has_stock = usize::from(state > stage.first_state || !stage.starts_empty);
                by_stock[has_stock] = lesser(by_stock[has_stock], lesser(through[0], through[1]));
            }
            costs[t] = by_machine;
            if let Some(storage) = costs.get_mut(n + t) {
                *storage = [
                    by_stock[0],
                    lesser(by_stock[1], by_stock[0] + stage.storage),
                ];
            }
        }
    }

    fn effort(&self) -> u64 {
        (2 * self.steps() + 15 * self.stages.len()) as u64
    }
}

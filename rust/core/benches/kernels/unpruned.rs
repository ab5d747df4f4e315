//! HB's graph with every arc, as the yardstick for the pruned search. It is written to be fast
//! (dense arrays, no paths kept), and takes only unit demands and a capacity of 1.

use lotcut_core::{Item, Role};

pub struct Graph {
    needed: Vec<usize>,
    /// Where each size's counts of empty buckets begin among a free count's states.
    offsets: Vec<usize>,
    /// By period, free periods, size and empty buckets.
    costs: Vec<Vec<f64>>,
}

impl Graph {
    pub fn new(item: &Item) -> Self {
        let horizon = item.periods();
        let (mut needed, mut offsets) = (vec![0], vec![0]);
        for t in 0..horizon {
            needed.push(needed[t] + item.demand[t] as usize);
        }
        for size in 0..=horizon {
            offsets.push(offsets[size] + horizon.checked_div(size).unwrap_or(0) + 1);
        }
        let layer = |t: usize| vec![0.0; (t - needed[t] + 1) * offsets[horizon + 1]];
        Self {
            costs: (0..=horizon).map(layer).collect(),
            needed,
            offsets,
        }
    }

    pub fn largest_violation(&mut self, values: &[f64]) -> f64 {
        let horizon = self.needed.len() - 1;
        let value = |role: Role, t: usize| values[role as usize * horizon + t - 1];
        let slot = |free: usize, size: usize, empty: usize| {
            free * self.offsets[horizon + 1] + self.offsets[size] + empty
        };
        self.costs
            .iter_mut()
            .for_each(|layer| layer.fill(f64::INFINITY));
        self.costs[0][0] = 0.0;
        let mut least = 0.0_f64;
        for t in 0..=horizon {
            let (done, later) = self.costs.split_at_mut(t + 1);
            let mut reach = |end: usize, slot: usize, cost: f64| {
                let best = &mut later[end - t - 1][slot];
                *best = best.min(cost);
            };
            let sizes = (0..=t).flat_map(|size| {
                (0..=t.checked_div(size).unwrap_or(0)).map(move |empty| (size, empty))
            });
            for (size, empty) in sizes {
                for free in 0..=t - self.needed[t] {
                    let mut cost = done[t][slot(free, size, empty)];
                    least = least.min(cost);
                    if cost.is_infinite() || t == horizon {
                        continue;
                    }
                    let supply = free + self.needed[t];
                    reach(
                        t + 1,
                        slot(supply + 1 - self.needed[t + 1], size, empty),
                        cost,
                    );
                    for end in t + 1..=horizon {
                        cost += value(
                            if end == t + 1 {
                                Role::Setup
                            } else {
                                Role::Startup
                            },
                            end,
                        );
                        let (largest, spare) = if end - t > size {
                            (end - t, 1)
                        } else {
                            (size, empty + usize::from(end - t == size))
                        };
                        let opens = usize::from(supply < self.needed[end]);
                        if spare >= opens {
                            reach(
                                end,
                                slot(
                                    supply + opens * largest - self.needed[end],
                                    largest,
                                    spare - opens,
                                ),
                                cost - opens as f64,
                            );
                        }
                    }
                }
            }
        }
        -least
    }
}

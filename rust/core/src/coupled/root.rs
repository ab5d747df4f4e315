//! What the root's prices say about each member.

use super::lanes::Lane;
use super::master::Slot;
use super::member::Member;
use super::programs::Fixing;
use super::relaxation::Relaxation;

#[derive(Clone)]
pub(super) struct Root {
    pub prices: Vec<Lane>,
    pub bound: f64,
    /// By member: its cheapest plan at those prices, and the least that changing a flag adds to it.
    pub values: Vec<f64>,
    pub stiffness: Vec<f64>,
    /// The members that the master mixes.
    pub mixed: Vec<usize>,
    /// By member and flag: at least how much the bound rises with the flag off, and on.
    penalties: Vec<[f32; 2]>,
    stride: usize,
}

impl Root {
    pub fn of(relaxation: &mut Relaxation) -> Self {
        let (stride, members) = (relaxation.stride, relaxation.members.clone());
        let (mut penalties, mut stiffness) = (vec![[0.0; 2]; members.len() * stride], Vec::new());
        let bound = relaxation.penalties(&mut Vec::new(), |i, own| {
            let free = own
                .iter()
                .enumerate()
                .filter(|(flag, _)| members[i].fixings[*flag] == Fixing::Free);
            let mut least = f64::INFINITY;
            for (flag, pair) in free {
                penalties[i * stride + flag] =
                    pair.map(|penalty| (penalty as f32).next_down().max(0.0));
                least = least.min(pair[0].max(pair[1]));
            }
            stiffness.push(least);
        });
        let prices = relaxation.centre.prices.clone();
        let value = |member: &&Member| {
            relaxation
                .pricer
                .cheapest(member, prices.as_flattened(), &member.fixings)
        };
        let values = members.iter().map(value).collect();
        let master = &relaxation.master;
        let mixed = master
            .basis
            .slots
            .iter()
            .filter_map(|&slot: &Slot| master.member_in(slot))
            .collect();
        Self {
            prices,
            bound,
            values,
            stiffness,
            mixed,
            penalties,
            stride,
        }
    }

    pub fn penalties_of(&self, member: usize) -> &[[f32; 2]] {
        &self.penalties[member * self.stride..][..self.stride]
    }
}

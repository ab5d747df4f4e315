use super::*;
use crate::Item;
use crate::coupled::{Machine, Product};

fn product(demand: &[f64], setup: f64, holding: f64) -> Product {
    let every = |value: f64| vec![value; demand.len()];
    Product {
        item: Item::uncapacitated(demand.to_vec()),
        holding_cost: every(holding),
        startup_cost: every(0.0),
        storage_cost: every(0.0),
        price: every(0.0),
        backlog_cost: every(0.0),
        lost_sales_cost: every(f64::INFINITY),
        machines: vec![Machine {
            setup_cost: every(setup),
            unit_cost: every(0.0),
            uses: Vec::new(),
        }],
    }
}

fn run(products: Vec<Product>, order: Vec<usize>) -> Result<Outcome, Error> {
    let links = Links {
        lead_time: vec![0, 0],
        receipts: vec![vec![0.0; 3]; 2],
        needs: vec![Need {
            parent: 0,
            component: 1,
            quantity: 2.0,
        }],
        order,
    };
    let settings = Settings {
        gap: 1e-6,
        threads: 1,
        rounds: 4,
    };
    solve(
        &Plant {
            resources: Vec::new(),
            products,
        },
        &links,
        settings,
        &|_| false,
    )
}

#[test]
fn a_parent_follows_the_dear_set_up_of_its_component() {
    let found = run(
        vec![
            product(&[10.0; 3], 5.0, 3.0),
            product(&[0.0; 3], 500.0, 1.4),
        ],
        vec![0, 1],
    )
    .unwrap();
    assert_eq!(found.plans[0].production, [30.0, 0.0, 0.0]);
    assert_eq!(found.cost, 595.0);
    assert!((590.0..=595.0).contains(&found.bound));
}

#[test]
fn the_bound_allows_for_using_up_a_dear_component() {
    let mut component = product(&[0.0; 3], 0.0, 10.0);
    component.item.initial_stock = 20.0;
    // Making ten at once costs 5 + 3 * 10, where keeping the components costs 600.
    let found = run(vec![product(&[0.0; 3], 5.0, 1.0), component], vec![0, 1]).unwrap();
    assert!(found.bound <= 35.0);
}

#[test]
fn a_component_before_its_parent_is_refused() {
    assert!(run(vec![product(&[1.0; 3], 1.0, 1.0); 2], vec![1, 0]).is_err());
}

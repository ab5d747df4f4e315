//! `lotcut._core`: conversion between numpy and `lotcut-core`, and nothing else.
//!
//! Arguments are copied before the GIL is released, so other threads cannot change them meanwhile.

mod guard;
mod proof;

use std::sync::{Mutex, PoisonError};

use lotcut_core as core;
use lotcut_core::exact::{self, Outcome};
use numpy::ndarray::{Array3, ArrayView1, Axis};
use numpy::{
    IntoPyArray, PyArray1, PyArray3, PyReadonlyArray1, PyReadonlyArray2, PyReadonlyArray3,
};
use pyo3::prelude::*;

use guard::InputError;

type Floats<'py> = PyReadonlyArray1<'py, f64>;
type Indices<'py> = PyReadonlyArray1<'py, i64>;
type Vector<'py, T> = Bound<'py, PyArray1<T>>;
/// Five rows (demand, safety stock, stock limit, capacity, sales limit), the opening stock, and
/// all-or-nothing.
type ItemArgument<'py> = (PyReadonlyArray2<'py, f64>, f64, bool);
type SeparatorArgument<'py> = (ItemArgument<'py>, [bool; 6], Vec<String>);
type BindingArgument<'py> = (Indices<'py>, Indices<'py>, Floats<'py>, Floats<'py>);
/// Row starts, indices, coefficients, right sides, violations, and positions in `FAMILIES`.
type CutsResult<'py> = (
    Vector<'py, i32>,
    Vector<'py, i32>,
    Vector<'py, f64>,
    Vector<'py, f64>,
    Vector<'py, f64>,
    Vector<'py, u8>,
);

fn rows<'a, const N: usize>(
    rows: impl Iterator<Item = ArrayView1<'a, f64>>,
) -> PyResult<[Vec<f64>; N]> {
    let rows: Vec<_> = rows.map(|row| row.to_vec()).collect();
    rows.try_into()
        .map_err(|_| InputError::new_err(format!("expected {N} rows")))
}

fn new_item(arrays: [Vec<f64>; 5], initial_stock: f64, all_or_nothing: bool) -> core::Item {
    let [demand, safety_stock, stock_limit, capacity, sales_limit] = arrays;
    core::Item {
        demand,
        initial_stock,
        safety_stock,
        stock_limit,
        capacity,
        sales_limit,
        all_or_nothing,
    }
}

fn to_item(item: &ItemArgument) -> PyResult<core::Item> {
    Ok(new_item(
        rows(item.0.as_array().outer_iter())?,
        item.1,
        item.2,
    ))
}

fn to_separator(
    py: Python<'_>,
    (item, roles, names): &SeparatorArgument,
) -> PyResult<core::Separator> {
    let item = to_item(item)?;
    guard::run(py, |_| {
        let families: Result<Vec<_>, _> = names
            .iter()
            .map(|name| core::FamilyId::from_name(name))
            .collect();
        core::Separator::new(item, core::Roles(*roles), &families?)
    })
}

fn unsigned(values: &Indices) -> Vec<usize> {
    values.as_array().iter().map(|&v| v as usize).collect()
}

fn to_binding((starts, columns, weights, constants): &BindingArgument) -> core::Binding {
    core::Binding {
        starts: unsigned(starts),
        columns: unsigned(columns),
        weights: weights.as_array().to_vec(),
        constants: constants.as_array().to_vec(),
    }
}

fn from_cuts(py: Python<'_>, cuts: core::Cuts) -> CutsResult<'_> {
    let families: Vec<u8> = cuts.families.iter().map(|&family| family as u8).collect();
    (
        cuts.starts.into_pyarray(py),
        cuts.indices.into_pyarray(py),
        cuts.coefficients.into_pyarray(py),
        cuts.rhs.into_pyarray(py),
        cuts.violations.into_pyarray(py),
        families.into_pyarray(py),
    )
}

#[pyclass(frozen, module = "lotcut._core")]
struct Separator(Mutex<core::Separator>);

#[pymethods]
impl Separator {
    #[new]
    fn new(py: Python<'_>, specification: SeparatorArgument) -> PyResult<Self> {
        Ok(Self(Mutex::new(to_separator(py, &specification)?)))
    }

    fn separate<'py>(
        &self,
        py: Python<'py>,
        values: Floats,
        min_violation: f64,
        max_cuts: usize,
    ) -> PyResult<CutsResult<'py>> {
        let values = values.as_array().to_vec();
        let options = core::Options {
            min_violation,
            max_cuts,
            ..Default::default()
        };
        let cuts = guard::run(py, |stop| {
            let mut separator = self.0.lock().map_err(broken)?;
            separator.separate(&values, options, stop)
        })?;
        Ok(from_cuts(py, cuts))
    }
}

/// A panic may have left half a row in the buffers, and a cut built on that could be invalid.
fn broken<T>(_: PoisonError<T>) -> core::Error {
    core::Error::Input("this object failed earlier and cannot be used again".into())
}

#[pyclass(frozen, module = "lotcut._core")]
struct ModelSeparator(Mutex<core::ModelSeparator>);

#[pymethods]
impl ModelSeparator {
    #[new]
    fn new(
        py: Python<'_>,
        items: Vec<(SeparatorArgument, BindingArgument)>,
        lower: Floats,
        upper: Floats,
    ) -> PyResult<Self> {
        let bind =
            |(separator, binding): &_| Ok((to_separator(py, separator)?, to_binding(binding)));
        let items = items.iter().map(bind).collect::<PyResult<_>>()?;
        let bounds = lower
            .as_array()
            .iter()
            .copied()
            .zip(upper.as_array().iter().copied())
            .collect();
        let separator = guard::run(py, |_| core::ModelSeparator::new(items, bounds))?;
        Ok(Self(Mutex::new(separator)))
    }

    fn separate<'py>(
        &self,
        py: Python<'py>,
        solution: Floats,
        min_violation: f64,
        max_cuts_a_family: usize,
        threads: usize,
    ) -> PyResult<CutsResult<'py>> {
        let solution = solution.as_array().to_vec();
        let options = core::Options {
            min_violation,
            max_cuts_a_family,
            sparsest: true,
            rest_idle_families: true,
            ..Default::default()
        };
        let cuts = guard::run(py, |stop| {
            let mut separator = self.0.lock().map_err(broken)?;
            separator.separate(&solution, options, threads, stop)
        })?;
        Ok(from_cuts(py, cuts))
    }
}

/// Cumulative demand, cumulative demand plus limit, and the stock shift, each from period 0.
#[pyfunction]
fn normal_form<'py>(
    py: Python<'py>,
    item: ItemArgument,
    name: &str,
) -> PyResult<[Vector<'py, f64>; 3]> {
    let item = to_item(&item)?;
    let forms = guard::run(py, |_| Ok(core::Forms::new(&item)))?;
    let form = match name {
        "supply" => forms.supply,
        "cover" => forms.cover,
        "net" => forms.net,
        _ => return Err(InputError::new_err(format!("unknown normal form {name}"))),
    };
    Ok([form.cumulative, form.ceiling, form.shift].map(|values| values.into_pyarray(py)))
}

/// Solves each item alone. `data` is (5, items, periods) and `costs` (6, items, periods). Returns
/// each item's algorithm, "infeasible" or "unsupported", and production, set-ups and sales.
#[pyfunction]
fn solve_items<'py>(
    py: Python<'py>,
    data: PyReadonlyArray3<f64>,
    initial_stock: Floats,
    all_or_nothing: PyReadonlyArray1<bool>,
    costs: PyReadonlyArray3<f64>,
    threads: usize,
) -> PyResult<(Vec<&'static str>, Bound<'py, PyArray3<f64>>)> {
    let (data, costs) = (data.as_array(), costs.as_array());
    let per_item = data.axis_iter(Axis(1)).zip(costs.axis_iter(Axis(1)));
    let scalars = initial_stock
        .as_array()
        .into_iter()
        .zip(all_or_nothing.as_array());
    let mut tasks = Vec::new();
    for ((data, costs), (&opening, &fixed_lots)) in per_item.zip(scalars) {
        let [setup, unit, holding, startup, storage, price] = rows(costs.outer_iter())?;
        let costs = exact::Costs {
            setup,
            unit,
            holding,
            startup,
            storage,
            price,
        };
        tasks.push((
            new_item(rows(data.outer_iter())?, opening, fixed_lots),
            costs,
        ));
    }
    let outcomes = guard::run(py, |stop| {
        core::map_in_parallel(tasks.into_iter(), threads, stop, |(item, costs)| {
            exact::solve(&item, &costs, stop)
        })
    })?;
    let mut plans = Array3::zeros((3, outcomes.len(), data.dim().2));
    let mut names = Vec::with_capacity(outcomes.len());
    for (i, outcome) in outcomes.into_iter().enumerate() {
        names.push(match outcome {
            Outcome::Infeasible => "infeasible",
            Outcome::Unsupported => "unsupported",
            Outcome::Optimal(plan, algorithm) => {
                for t in 0..plan.production.len() {
                    plans[[0, i, t]] = plan.production[t];
                    plans[[1, i, t]] = f64::from(plan.setup[t]);
                    plans[[2, i, t]] = plan.sales[t];
                }
                algorithm
            }
        });
    }
    Ok((names, plans.into_pyarray(py)))
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add(
        "FAMILIES",
        core::FamilyId::ALL.map(core::FamilyId::name).to_vec(),
    )?;
    module.add("HOLE_BUCKET_PERIODS", core::HOLE_BUCKET_PERIODS)?;
    module.add_class::<Separator>()?;
    module.add_class::<ModelSeparator>()?;
    module.add_class::<proof::Prover>()?;
    module.add_function(wrap_pyfunction!(normal_form, module)?)?;
    module.add_function(wrap_pyfunction!(solve_items, module)?)
}

//! The built-in operators, and a problem's own.

use metaheur::{Random, Run, Space, Variable};
use pareto::{Crossover, Mutation, Nsga2, Parents, dominates, from_fn};

use crate::search::{cube, zdt1};

/// Children of two parents, one all 0.45 and one all 0.55.
fn children(search: Nsga2, variables: usize) -> Vec<Vec<f64>> {
    let run = Run::new().with_start(vec![0.45; variables]).with_start(vec![0.55; variables]);
    let mut session = search.with_population(2).start(&cube(variables), 2, &run).unwrap();
    session.ask();
    session.tell(&[0.0, 1.0, 1.0, 0.0]).unwrap();
    let mut children = Vec::new();
    while let Some(points) = session.ask() {
        children.extend(points.map(Vec::from));
        session.tell(&[f64::NAN; 4]).unwrap();
    }
    children
}

fn is_new(value: f64) -> bool {
    value != 0.45 && value != 0.55
}

fn share(values: &[f64], test: impl Fn(f64) -> bool) -> f64 {
    values.iter().filter(|&&value| test(value)).count() as f64 / values.len() as f64
}

#[test]
fn simulated_binary_crossover_has_its_published_spread() {
    let search = Nsga2::default().with_crossover(Crossover::simulated_binary(2.0));
    let mut values = children(search.with_mutation_chance(0.0), 40).concat();
    values.retain(|&value| is_new(value));
    // The spread is below β with the probability β³/2 up to 1, and 1 − β⁻³/2 beyond.
    for (spread, expected) in [(0.5, 0.0625), (1.0, 0.5), (2.0, 0.9375)] {
        let found = share(&values, |value| (value - 0.5).abs() < 0.05 * spread);
        assert!((found - expected).abs() < 0.005, "{spread}: {found}");
    }
    assert!((share(&values, |value| value < 0.5) - 0.5).abs() < 0.005);
}

#[test]
fn polynomial_mutation_has_its_published_spread() {
    let search = Nsga2::default().with_mutation(Mutation::polynomial(100.0));
    let values = children(search.with_crossover_chance(0.0), 1).concat();
    // A step exceeds δ with the probability (1 − δ)¹⁰¹.
    let far = share(&values, |value| ((value - 0.5).abs() - 0.05).abs() > 0.01);
    assert!((far - 0.99_f64.powi(101)).abs() < 0.02, "{far}");
}

#[test]
fn one_point_crossover_joins_a_head_to_a_tail() {
    let search = Nsga2::default().with_crossover(Crossover::OnePoint).with_mutation_chance(0.0);
    let mut cuts = [0; 4];
    for child in children(search, 5) {
        assert!(!child.iter().any(|&value| is_new(value)));
        let changes: Vec<_> = (0..4).filter(|&at| child[at] != child[at + 1]).collect();
        assert!(changes.len() <= 1);
        changes.iter().for_each(|&at| cuts[at] += 1);
    }
    assert!(cuts.iter().all(|&count| count > 2000), "{cuts:?}");
}

#[test]
fn a_redraw_changes_exactly_as_many_genes_as_it_says() {
    for (variables, changed) in [(5, 2), (1, 1)] {
        let search = Nsga2::default().with_mutation(Mutation::redraw(2));
        let search = search.with_crossover_chance(0.0).with_mutation_chance(1.0);
        for child in children(search, variables) {
            assert_eq!(child.iter().filter(|&&value| is_new(value)).count(), changed);
        }
    }
}

#[test]
fn an_operator_sees_the_population_in_order_and_starts_from_the_chosen_member() {
    let operator = |parents: &Parents<'_>, random: &mut Random, child: &mut [f64]| {
        let (chosen, members) = (parents.chosen(), 0..parents.count());
        assert_eq!(child, parents.point(chosen));
        assert_eq!(child[0], parents.costs(chosen)[0]);
        assert!(members.clone().map(|member| parents.costs(member)).is_sorted());
        let beaten = members.clone().any(|at| dominates(parents.costs(at), parents.costs(chosen)));
        assert_eq!(beaten, parents.rank(chosen) > 0);
        assert!((1..=3).contains(&parents.neighbour(3, random).abs_diff(chosen)));
        assert_eq!(parents.neighbour(0, random), chosen);
        assert!(members.contains(&parents.neighbour(usize::MAX, random)));
        assert_eq!(parents.point(usize::MAX), parents.point(members.end - 1));
        parents.vary(random, &mut []);
        parents.vary(random, child);
    };
    let run = Run::new().with_evaluations(1000);
    Nsga2::default().with_population(20).minimize_with(&zdt1(4), &run, operator).unwrap();
}

#[test]
fn an_operator_s_children_are_brought_into_the_space() {
    let (unit, stepped) = (Variable::linear(0.0, 1.0), Variable::stepped(0.0, 100.0, 10.0));
    let space = Space::new([unit, unit, Variable::log(1.0, 9.0), stepped, unit]).unwrap();
    let run = Run::new().with_start([0.25, 0.5, 2.0, 0.0, 0.5]);
    let mut session = Nsga2::default().with_population(2).start(&space, 1, &run).unwrap();
    session.ask();
    session.tell(&[1.0, f64::NAN]).unwrap();
    let wild = [f64::NAN, f64::INFINITY, -3.0, 26.0, 0.1];
    let mut points = session.ask_with(|_, _, child| child.copy_from_slice(&wild)).unwrap();
    assert!(points.all(|point| point == [0.25, 1.0, 1.0, 30.0, 0.1]));
}

#[test]
fn an_operator_that_changes_nothing_still_ends() {
    let front = Nsga2::default().minimize_with(&zdt1(2), &Run::new(), |_, _, _| ()).unwrap();
    assert_eq!(front.evaluations(), 10_000);
}

#[test]
fn an_operator_that_knows_the_problem_solves_1200_variables_on_any_number_of_threads() {
    // Distance from the data against distance from 0: the front is the data, scaled by 0 to 1.
    let data: Vec<f64> = (0..1200).map(|at| f64::from(at).sin().abs()).collect();
    let distance = |x: &[f64], scale: f64| {
        x.iter().zip(&data).map(|(x, datum)| (x - scale * datum).powi(2)).sum::<f64>().sqrt()
    };
    let problem = from_fn(cube(1200), |x| [distance(x, 1.0), distance(x, 0.0)]);
    let descend = |_: &Parents<'_>, random: &mut Random, child: &mut [f64]| {
        let scale = random.uniform();
        child.iter_mut().zip(&data).for_each(|(x, datum)| *x += 0.9 * (scale * datum - *x));
    };
    let [one, two] = [1, 2].map(|threads| {
        let run = Run::new().with_evaluations(2_000).with_threads(threads);
        Nsga2::default().minimize_with(&problem, &run, descend).unwrap()
    });
    assert_eq!(one, two);
    let length = distance(&data, 0.0);
    assert!(one.costs().all(|costs| costs[0] + costs[1] < 1.02 * length));
}

#[test]
fn a_tournament_favours_the_lower_rank_and_then_the_less_crowded() {
    let mut session = Nsga2::default().with_population(4).start(&cube(1), 2, &Run::new()).unwrap();
    session.ask();
    session.tell(&[0.0, 2.0, 1.0, 1.0, 2.0, 0.0, 3.0, 3.0]).unwrap();
    session.ask_with(|parents, random, _| {
        let winners: Vec<_> = (0..10_000).map(|_| parents.tournament(random) as f64).collect();
        // Of the 16 pairs, the front's middle wins 3 and the dominated member only its own.
        for (member, pairs) in [(0.0, 6.0), (1.0, 3.0), (2.0, 6.0), (3.0, 1.0)] {
            assert!((share(&winners, |winner| winner == member) - pairs / 16.0).abs() < 0.025);
        }
    });
}

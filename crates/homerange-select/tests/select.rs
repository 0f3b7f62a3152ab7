//! The index, the search, the other criteria and the simulated truths.

use geo_types::Rect;
use homerange_core::toolkit::Path;
use homerange_core::{Error, HomeRange, Level, MaxStep, Track};
use homerange_geometry::Region;
use homerange_select::{
    AucGrid, Axis, HeldOutScorer, Ranker, Search, Shape, Simulation, Split, Top, Validator,
};

fn lattice() -> Track {
    Track::new((0..100).map(|i| (f64::from(i % 10), f64::from(i / 10)))).unwrap()
}

fn square(from: f64, to: f64) -> HomeRange {
    HomeRange::new(
        Rect::new((from, from), (to, to)).to_polygon(),
        Level::default(),
    )
    .unwrap()
}

#[test]
fn the_index_has_its_closed_form_on_a_lattice() {
    // Four corner cells of 2.5 by 2.5, then edge cells of 1 by 2.5, in a box of 13 by 13.
    let ranking = Ranker::new(&lattice())
        .unwrap()
        .lambda(2.0)
        .rank([&square(-2.0, 11.0)])
        .unwrap();
    let wanted = 100.0 * (4.0 * 6.25 + 6.0 * 2.5) / 169.0 + 2.0 * 4.0 / std::f64::consts::PI;
    assert!((ranking.scores()[0].value() - wanted).abs() < 1e-9);
    let share = Ranker::new(&lattice())
        .unwrap()
        .top(Top::Percent(3.5))
        .box_area(50.0)
        .rank([&square(-2.0, 11.0)])
        .unwrap();
    assert!((share.scores()[0].excess() - 50.0).abs() < 1e-9);
}

#[test]
fn a_range_with_too_few_fixes_is_flagged_and_not_first() {
    let ranking = Ranker::new(&lattice())
        .unwrap()
        .rank([&square(0.0, 8.0), &square(-50.0, 50.0)])
        .unwrap();
    let [small, large] = ranking.scores() else {
        panic!("two scores")
    };
    assert!(
        small.value() < large.value() && small.warning().is_some() && small.fixes_inside() == 81
    );
    assert_eq!(ranking.best(), 1);
}

#[test]
fn bad_settings_are_errors() {
    let ranker = Ranker::new(&lattice()).unwrap();
    for broken in [
        ranker.clone().lambda(f64::NAN),
        ranker.clone().top(0),
        ranker.clone().box_area(0.0),
    ] {
        assert!(matches!(
            broken.rank([&square(0.0, 9.0)]),
            Err(Error::InvalidParameter { .. })
        ));
    }
    assert!(ranker.rank([]).is_err());
}

#[test]
fn the_search_finds_the_deepest_of_several_dips() {
    let bumpy = |h: f64| (3.0 * h.ln()).cos() + 0.05 * (h.ln() - 3.0).powi(2);
    let least = (1..100_000)
        .map(|i| bumpy(f64::from(i) / 100.0))
        .fold(f64::INFINITY, f64::min);
    let tuning = Search::over(Axis::numbers("h", 1.0..=1000.0))
        .minimise(|at| Ok((bumpy(at[0]), ())))
        .unwrap();
    assert!(tuning.best().objective() - least < 1e-3 && tuning.warnings().is_empty());
}

#[test]
fn few_integers_are_all_tried() {
    let needle = |at: &[f64]| Ok((f64::from(at[0] != 83.0), ()));
    let tuning = Search::over(Axis::integers("k", 10..=120))
        .minimise(needle)
        .unwrap();
    assert_eq!(
        (tuning.trials().len(), tuning.best().values()),
        (111, &[83.0][..])
    );
    let odd = Search::over(Axis::odd_integers("window", 4..=10))
        .minimise(|at| Ok((at[0], ())))
        .unwrap();
    assert_eq!(
        odd.trials()
            .iter()
            .map(|trial| trial.values()[0])
            .collect::<Vec<_>>(),
        [5.0, 7.0, 9.0]
    );
}

#[test]
fn an_edge_and_failed_values_are_reported() {
    let falling = |at: &[f64]| {
        if at[0] < 2.0 {
            Err(Error::NeedsTimes)
        } else {
            Ok((-at[0], ()))
        }
    };
    let tuning = Search::over(Axis::numbers("h", 1.0..=9.0))
        .minimise(falling)
        .unwrap();
    assert!(
        tuning.warnings()[0].message().contains("upper edge")
            && tuning.warnings()[1].message().contains("no result")
    );
    assert_eq!(
        Search::over(Axis::numbers("h", 0.1..=1.0)).minimise(falling),
        Err(Error::NeedsTimes)
    );
}

#[test]
fn a_search_widens_to_a_best_value_beyond_its_edge_but_not_beyond_its_limits() {
    let best = |axis: Axis, target: f64| {
        let tuning = Search::over(axis)
            .minimise(|values| Ok(((values[0] / target).ln().abs(), ())))
            .unwrap();
        (tuning.best().values()[0], tuning.warnings().len())
    };
    let k = || Axis::integers("k", 10..=30);
    assert_eq!(best(k(), 100.0), (30.0, 1));
    assert_eq!(best(k().widening_within(3.0..=500.0), 100.0), (100.0, 0));
    assert_eq!(best(k().widening_within(3.0..=500.0), 4.0), (4.0, 0));
    assert_eq!(best(k().widening_within(3.0..=70.0), 100.0), (70.0, 1));
    let (h, warnings) = best(
        Axis::numbers("h", 100.0..=400.0).widening_within(0.0..=f64::INFINITY),
        3000.0,
    );
    assert!((h / 3000.0 - 1.0).abs() < 0.01 && warnings == 0, "{h}");
}

#[test]
fn a_crumb_behind_a_neck_is_no_corridor() {
    // Wearing 10 off each border leaves a square of `side` − 20.
    let count = |side: f64| {
        let parts = [
            ((0.0, 0.0), (100.0, 100.0)),
            ((100.0, 15.0), (200.0, 20.0)),
            ((200.0, 0.0), (200.0 + side, side)),
        ];
        let shape =
            homerange_geometry::union(&parts.map(|(a, b)| Rect::new(a, b).to_polygon())).unwrap();
        homerange_select::corridors(&HomeRange::new(shape, Level::default()).unwrap(), 20.0)
            .unwrap()
    };
    assert_eq!([count(25.0), count(39.0), count(41.0)], [0, 0, 1]);
}

#[test]
fn true_ranges_hold_their_level() {
    for shape in [
        Shape::Blob,
        Shape::TwoPatches,
        Shape::Horseshoe,
        Shape::Ring,
        Shape::Park,
        Shape::Shore,
        Shape::River,
        Shape::Den,
        Shape::Patchy,
    ] {
        for (hours, percent) in [(0.0, 95.0), (0.0, 50.0), (4.0, 95.0)] {
            let simulation = Simulation::new(shape)
                .fixes(100_000)
                .autocorrelation(hours * 3600.0);
            let truth = Region::new(
                simulation
                    .true_range(Level::percent(percent).unwrap())
                    .unwrap()
                    .polygons(),
            )
            .unwrap();
            let inside = truth.count_covered(simulation.track().unwrap().points()) as f64 / 1000.0;
            assert!(
                (inside - percent).abs() < 0.5,
                "{shape:?} at {hours} h holds {inside}%"
            );
        }
    }
}

#[test]
fn blocks_expose_the_autocorrelation_that_a_random_split_hides() {
    let track = Simulation::new(Shape::Blob)
        .fixes(2000)
        .autocorrelation(1e8)
        .track()
        .unwrap();
    let hull =
        |part: &Track| HomeRange::new(homerange_geometry::convex_hull(part.points())?, Level::FULL);
    let coverage = |split| {
        Validator::new(&track, split)
            .unwrap()
            .held_out_coverage(hull)
            .unwrap()
    };
    assert!(coverage(Split::Random(1)) > 0.98 && coverage(Split::Blocks) < 0.95);
    let curve = Validator::new(&track, Split::Blocks)
        .unwrap()
        .area_curve(hull);
    assert!(curve.len() == 10 && curve[9].0 == 2000 && curve.is_sorted_by_key(|point| point.1));
}

#[test]
fn no_step_bridges_a_held_out_block() {
    let track = Simulation::new(Shape::Blob).fixes(200).track().unwrap();
    let step = Path::of(&track).unwrap().median_step();
    let unbroken = |part: &Track| {
        let steps = Path::of(part)?.bridged(MaxStep::Unlimited)?.steps;
        assert!(steps.len() > 150 && steps.iter().all(|bridged| bridged.duration == step));
        Ok(square(-1e9, 1e9))
    };
    assert_eq!(
        Validator::new(&track, Split::Blocks)
            .unwrap()
            .held_out_coverage(unbroken),
        Ok(1.0)
    );
}

#[test]
fn held_out_density_is_the_mean_log() {
    let validator = Validator::new(&lattice(), Split::Random(4)).unwrap();
    let score = |value: f64| {
        validator
            .held_out_log_density(|_, points| Ok(vec![value; points.len()]))
            .unwrap()
    };
    assert!((score(1.0 / 81.0) + 81.0_f64.ln()).abs() < 1e-12);
    assert!((score(0.0) + (81.0_f64 * 81.0).ln()).abs() < 1e-12);
}

#[test]
fn auc_is_one_for_a_density_on_the_used_cells_alone() {
    let track = Track::new([
        (0.0, 0.0),
        (100.0, 0.0),
        (0.0, 100.0),
        (100.0, 100.0),
        (50.0, 50.0),
    ])
    .unwrap();
    let near_a_fix = |p: geo_types::Coord| {
        track
            .points()
            .iter()
            .any(|fix| (p - *fix).x == 5.0 && (p - *fix).y == 5.0)
    };
    let grid = AucGrid::with_cell(&track, 10.0).unwrap();
    assert_eq!(
        (
            grid.auc(|p| f64::from(near_a_fix(p))),
            grid.auc(|p| f64::from(!near_a_fix(p)))
        ),
        (1.0, 0.0)
    );
}

#[test]
fn the_held_out_score_has_its_closed_form_on_a_lattice() {
    // In time order, each fold is two columns. The box of the others misses it only at either end.
    let track = Track::timed(lattice().points().to_vec(), (0..100).map(f64::from)).unwrap();
    let scorer = HeldOutScorer::new(&track).unwrap();
    let boxed = scorer
        .test(|part| HomeRange::new(part.bounds().to_polygon(), Level::default()))
        .unwrap();
    assert_eq!(boxed.coverage_by_fold(), [0.0, 1.0, 1.0, 1.0, 0.0]);
    assert_eq!(boxed.area_by_fold(), [63.0, 81.0, 81.0, 81.0, 63.0]);
    assert!(
        boxed.missed().len() == 40 && boxed.missed().iter().all(|p| !(2.0..=7.0).contains(&p.x))
    );
    assert!((boxed.score(0.01) - (0.4 + 0.738)).abs() < 1e-12);

    // At no price the differences are 1, 0, 0, 0 and 1, whose variance is 0.3.
    let [whole, vast] = [9.0, 99.0].map(|side| scorer.test(|_| Ok(square(0.0, side))).unwrap());
    assert!((boxed.standard_error_from(&whole, 0.0) - (0.3_f64 / 5.0).sqrt()).abs() < 1e-12);
    assert!(
        !boxed.differs_from(&whole, 0.0)
            && vast.differs_from(&whole, 0.01)
            && !whole.differs_from(&whole, 0.01)
    );
    let nearly_whole = scorer.test(|_| Ok(square(0.0, 9.01))).unwrap();
    assert!(
        nearly_whole.standard_error_from(&whole, 0.01) == 0.01
            && !nearly_whole.differs_from(&whole, 0.01)
    );
    assert!(scorer.test(|_| Err(Error::too_few_fixes(1, 2))).is_err());
}

#[test]
fn at_the_true_price_the_true_range_has_the_least_held_out_score() {
    let simulation = Simulation::new(Shape::Blob).fixes(20_000);
    let scorer = HeldOutScorer::new(&simulation.track().unwrap()).unwrap();
    let price = 0.05 / (std::f64::consts::TAU * 2000.0 * 1000.0);
    let [small, truth, large] = [90.0, 95.0, 98.0].map(|percent| {
        scorer
            .test(|_| simulation.true_range(Level::percent(percent)?))
            .unwrap()
            .score(price)
    });
    assert!(truth < small && truth < large, "{small} {truth} {large}");
}

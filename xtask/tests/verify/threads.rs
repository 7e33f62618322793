//! That a parallel plan uses the pool, and does without one that cannot start.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Barrier};

use half::f16;
use ndarray::{ArrayD, Axis, s};
use wht::{KacRotation, Ordering, Plan, Transform};

/// Whether the call gives the global pool any work. Its threads do nothing but look for that.
fn uses_the_pool(call: impl FnOnce()) -> bool {
    let gate = Arc::new(Barrier::new(rayon::current_num_threads() + 1));
    let flags = Arc::new([AtomicBool::new(false), AtomicBool::new(false)]);
    let (own_gate, own_flags) = (Arc::clone(&gate), Arc::clone(&flags));
    rayon::spawn_broadcast(move |_| {
        let [is_done, has_worked] = &*own_flags;
        own_gate.wait();
        while !is_done.load(SeqCst) {
            has_worked.fetch_or(rayon::yield_now() == Some(rayon::Yield::Executed), SeqCst);
            std::thread::yield_now();
        }
        own_gate.wait();
    });
    let [is_done, has_worked] = &*flags;
    gate.wait();
    call();
    is_done.store(true, SeqCst);
    gate.wait();
    has_worked.load(SeqCst)
}

/// Runs one test alone in a process with these variables, unless this is that process.
fn is_alone(test: &str, variables: [(&str, &str); 2]) -> bool {
    if std::env::var_os("WHT_ALONE").is_some() {
        return true;
    }
    let mut child = std::process::Command::new(std::env::current_exe().unwrap());
    child.args(["--exact", test, "--test-threads=1"]).env("WHT_ALONE", "1").envs(variables);
    let output = child.output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
    false
}

#[test]
fn half_floats_and_rotations_are_shared() {
    let variables = [("RAYON_NUM_THREADS", "2"), ("RUST_BACKTRACE", "0")];
    if !is_alone("threads::half_floats_and_rotations_are_shared", variables) {
        return;
    }
    let rows = || vec![f16::ONE; 1 << 18];
    for (len, parallel) in [(16, true), (1024, true), (1 << 16, true), (1024, false)] {
        let plan = Plan::builder(len).parallel(parallel).build().unwrap();
        assert_eq!(uses_the_pool(|| plan.forward(&mut rows()).unwrap()), parallel, "{len}");
    }
    let rotation = KacRotation::new(256, 1).unwrap().parallel(true);
    assert!(uses_the_pool(|| rotation.forward(&mut rows()).unwrap()));
}

#[test]
fn every_form_of_call_is_shared() {
    let variables = [("RAYON_NUM_THREADS", "2"), ("RUST_BACKTRACE", "0")];
    if !is_alone("threads::every_form_of_call_is_shared", variables) {
        return;
    }
    for parallel in [false, true] {
        let maps: [Box<dyn Transform<f32>>; 2] = [
            Box::new(Plan::builder(512).parallel(parallel).build().unwrap()),
            Box::new(KacRotation::new(512, 1).unwrap().parallel(parallel)),
        ];
        for map in maps {
            let is_shared = |what, call: &mut dyn FnMut() -> Result<(), wht::Error>| {
                assert_eq!(uses_the_pool(|| call().unwrap()), parallel, "{what}");
            };
            let (mut flat, pixels) = (vec![0.0; 1 << 19], vec![1_u8; 1 << 19]);
            is_shared("axis", &mut || map.forward_axis(&mut flat, &[512, 1024], 0));
            is_shared("from", &mut || map.forward_from(&pixels, &mut flat));
            let mut array = ArrayD::zeros(&[600, 1100][..]);
            for (what, crop, axis) in [
                ("cropped columns", s![..512, 1..], 0),
                ("cropped rows", s![.., ..512], 1),
                ("steps", s![.., ..1024;2], 1),
            ] {
                let mut view = array.slice_mut(crop).into_dyn();
                is_shared(what, &mut || map.forward_view(view.view_mut(), Axis(axis)));
            }
        }
    }
}

#[test]
#[cfg(target_pointer_width = "64")]
fn a_pool_that_cannot_start_is_no_panic() {
    let variables = [("RAYON_NUM_THREADS", "2"), ("RUST_MIN_STACK", "1000000000000000000")];
    if is_alone("threads::a_pool_that_cannot_start_is_no_panic", variables) {
        assert!(std::thread::Builder::new().spawn(|| ()).is_err());
        let mut row = vec![1.0_f32; 1 << 20];
        let plan = Plan::builder(row.len()).ordering(Ordering::Paley).parallel(true).build();
        plan.unwrap().forward(&mut row).unwrap();
        assert_eq!(row[..2], [1_048_576.0, 0.0]);
    }
}
